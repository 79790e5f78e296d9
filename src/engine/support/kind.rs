//! Telling by its content what a file is to canoncheck. The main type is [`Kind`].

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::files::{self, MAX_FILE};

/// From the first comment of each source file in `starters/`.
const STARTER_MARKS: [&str; 3] = [
    "A canoncheck adapter. An op refuses",
    "canoncheck's adapter protocol: one JSON object",
    "A small RFC 8785 that stands in for your library",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Vectors,
    Manifest,
    Config,
    KnownFailures,
    ExportManifest,
    /// Any other format of ours, such as a tool's state.
    State,
    PrivateKey,
    /// A source file that `init` wrote.
    Starter,
    Json,
    Junit,
    Markdown,
    Html,
    Badge,
}

impl Kind {
    /// `None` for a file that is nothing of ours, and for whatever is not a regular file.
    pub fn of_file(path: &Path) -> Option<Self> {
        if files::is_stream(path) || !path.is_file() {
            return None;
        }
        let (mut file, mut bytes) = (File::open(path).ok()?, Vec::new());
        file.by_ref().take(1 << 16).read_to_end(&mut bytes).ok()?;
        // A program that sorts names writes `format` after the cases.
        Self::of(&bytes).or_else(|| {
            plain(&bytes).trim_start().starts_with('{').then_some(())?;
            file.take(MAX_FILE as u64).read_to_end(&mut bytes).ok()?;
            Self::of(&bytes)
        })
    }

    /// A file need not be sound to be known: one with a typo is as much someone's work.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let text = plain(bytes);
        let text = text.trim_start();
        let opens = |start: &str, mark: &str| text.starts_with(start) && text.contains(mark);
        let has_line = |start: &str| text.lines().any(|line| line.trim_start().starts_with(start));
        let has_key = |key: &str| {
            let is_it = |line: &str| line.split_once('=').is_some_and(|pair| pair.0.trim() == key);
            text.lines().any(is_it)
        };
        Some(match () {
            _ if text.starts_with('{') => return Self::of_json(text),
            _ if opens("<?xml", "<testsuites name=\"canoncheck\"") => Self::Junit,
            _ if opens("<!DOCTYPE html>", "<title>canoncheck: ") => Self::Html,
            _ if opens("<svg ", "aria-label=\"canoncheck") => Self::Badge,
            _ if text.starts_with("# canoncheck: ") => Self::Markdown,
            _ if is_private_key(text) => Self::PrivateKey,
            // A page of notes may quote a config.
            _ if has_line("```") => return None,
            _ if STARTER_MARKS.iter().any(|mark| text.contains(mark)) => Self::Starter,
            _ if has_line("[adapters.") || has_line("[adapters]") => Self::Config,
            _ if has_key("name") && (has_key("files") || has_line("[ops")) => Self::Manifest,
            _ if lists_cases(text) => Self::KnownFailures,
            _ => return None,
        })
    }

    fn of_json(text: &str) -> Option<Self> {
        let format = text.match_indices("\"format\"").find_map(|(at, key)| {
            let value = text[at + key.len()..].trim_start().strip_prefix(':')?;
            value.trim_start().strip_prefix("\"canoncheck-")?.split(['/', '\\']).next()
        });
        Some(match format {
            Some("vectors") => Self::Vectors,
            Some("report") => Self::Json,
            Some("export") => Self::ExportManifest,
            Some(_) => Self::State,
            None if ["\"op\"", "\"input\"", "\"cases\""].iter().all(|key| text.contains(key)) => {
                Self::Vectors
            }
            None => return None,
        })
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::Vectors => "a vector file",
            Self::Manifest => "a suite manifest",
            Self::Config => "a config",
            Self::KnownFailures => "a known-failures file",
            Self::ExportManifest => "the manifest of an export",
            Self::State => "a state file",
            Self::PrivateKey => "a private key",
            Self::Starter => "part of an adapter",
            Self::Json => "a JSON report",
            Self::Junit => "a JUnit report",
            Self::Markdown => "a Markdown report",
            Self::Html => "an HTML report",
            Self::Badge => "a badge",
        }
    }
}

/// The ASCII of a text in UTF-8, UTF-16 or a code page, even if it is cut or damaged.
pub fn plain(bytes: &[u8]) -> String {
    bytes.iter().filter(|byte| (1..0x80).contains(*byte)).map(|byte| char::from(*byte)).collect()
}

/// In PEM, as a seed in hex, or in WIF.
fn is_private_key(text: &str) -> bool {
    let word = text.trim_end();
    let is_seed = word.len() == 64 && word.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_wif = matches!(word.len(), 51 | 52)
        && word.starts_with(['5', '9', 'K', 'L', 'c'])
        && word.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let is_pem = |line: &str| line.trim().starts_with("-----BEGIN") && line.contains("PRIVATE KEY");
    is_seed || is_wif || text.lines().any(is_pem)
}

/// Whether there is an entry, and each starts as a case's full name does.
fn lists_cases(text: &str) -> bool {
    let is_name = |line: &str| {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_*".contains(c);
        line.split_once('/').is_some_and(|(file, _)| !file.is_empty() && file.chars().all(is_plain))
    };
    let mut entries =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    entries.next().is_some_and(is_name) && entries.all(is_name)
}
