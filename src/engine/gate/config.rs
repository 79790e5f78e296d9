//! `canoncheck.toml`: named adapters, and what each is held to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Deserialize;
use toml::Spanned;

use super::setup::Entrant;
use crate::engine::adapter::template::{Argument, Piece, Template};
use crate::engine::adapter::{DEFAULT_TIMEOUT, Kind, Launch, Spec};
use crate::engine::suite::Registry;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::{did_you_mean, quote};
use crate::engine::support::{files, kind, toml_file};

pub const FILE_NAME: &str = "canoncheck.toml";
const FORMAT: &str = "canoncheck-config/1";

pub struct Config {
    pub path: PathBuf,
    /// Whether its adapters run when a command names none.
    pub run_by_default: bool,
    /// The adapter that answers the ops that are not built in.
    pub reference: Option<String>,
    adapters: BTreeMap<String, Entrant<'static>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default, rename = "format")]
    _format: serde::de::IgnoredAny,
    #[serde(default)]
    run_by_default: bool,
    reference: Option<Spanned<String>>,
    #[serde(default)]
    adapters: BTreeMap<Spanned<String>, Table>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    command: Option<CommandLine>,
    pipe: Option<CommandLine>,
    /// The ops that a pipe does.
    pipe_ops: Option<Vec<String>>,
    /// A command line for each op makes the adapter a one-shot one.
    ops: Option<BTreeMap<String, Template>>,
    folder: Option<PathBuf>,
    #[serde(default)]
    env: BTreeMap<String, String>,
    timeout: Option<Spanned<f64>>,
    #[serde(default)]
    version: String,
    #[serde(default)]
    suites: Vec<Spanned<String>>,
    #[serde(default)]
    missing_ops: Vec<String>,
    #[serde(default)]
    lacks: Vec<String>,
    known_failures: Option<PathBuf>,
    #[serde(default)]
    policies: toml::Table,
}

#[derive(Deserialize)]
#[serde(try_from = "toml::Value")]
enum CommandLine {
    Line(String),
    Words(Vec<String>),
}

impl TryFrom<toml::Value> for CommandLine {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> std::result::Result<Self, Self::Error> {
        let words = value
            .as_array()
            .and_then(|words| words.iter().map(|word| word.as_str().map(str::to_owned)).collect());
        match (value.as_str(), words.filter(|words: &Vec<_>| !words.is_empty())) {
            (Some(line), _) if !line.trim().is_empty() => Ok(Self::Line(line.to_owned())),
            (_, Some(words)) => Ok(Self::Words(words)),
            _ => Err("a command is a string or an array of strings, and is not empty"),
        }
    }
}

/// A time-out in seconds, from a flag or a config.
pub fn timeout(seconds: f64) -> std::result::Result<Duration, &'static str> {
    let is_sane = (0.001..=1e6).contains(&seconds);
    is_sane
        .then(|| Duration::from_secs_f64(seconds))
        .ok_or("a time-out is from 0.001 to 1000000 seconds")
}

impl Config {
    pub fn load(registry: &Registry, path: &Path) -> Result<Self> {
        if path != Path::new("-") && path.try_exists().is_ok_and(|exists| !exists) {
            let cause = "there is no such config; run this in its folder, name it with --config, or write one with `canoncheck init`";
            return Err(Error::in_file(path, cause));
        }
        Self::parse(registry, path, &files::read_text(path)?)
    }

    /// The config at `path`, if it sets this key. A command that names no config checks no other.
    pub fn load_if_it_sets(registry: &Registry, path: &Path, key: &str) -> Result<Option<Self>> {
        let text = files::read_bytes(path).map(|bytes| kind::plain(&bytes)).unwrap_or_default();
        let sets =
            text.lines().any(|line| line.trim_start_matches([' ', '\t', '"']).starts_with(key));
        sets.then(|| Self::load(registry, path)).transpose()
    }

    pub fn parse(registry: &Registry, path: &Path, text: &str) -> Result<Self> {
        let file: File = toml_file::parse(path, text, FORMAT)?;
        let mut adapters = BTreeMap::new();
        for (name, table) in file.adapters {
            let entrant = table
                .entrant(registry, name.get_ref(), path.parent().unwrap_or(Path::new("")))
                .map_err(|(offset, cause)| {
                    let line = toml_file::line_at(text, offset.unwrap_or(name.span().start));
                    Error::at_line(
                        path,
                        line,
                        format!("adapter {}: {cause}", quote(name.get_ref())),
                    )
                })?;
            adapters.insert(name.into_inner(), entrant);
        }
        if let Some(name) =
            file.reference.as_ref().filter(|name| !adapters.contains_key(name.get_ref()))
        {
            let hint = did_you_mean(name.get_ref(), adapters.keys().map(String::as_str));
            let cause =
                format!("the reference {} is not one of the adapters{hint}", quote(name.get_ref()));
            return Err(Error::at_line(path, toml_file::line_at(text, name.span().start), cause));
        }
        let reference = file.reference.map(Spanned::into_inner);
        Ok(Self { path: path.to_owned(), run_by_default: file.run_by_default, reference, adapters })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.adapters.keys().map(String::as_str)
    }

    pub fn entrant(&self, name: &str) -> Result<Entrant<'static>> {
        self.adapters.get(name).cloned().ok_or_else(|| {
            let known: Vec<_> = self.names().chain(["reference"]).map(quote).collect();
            Error::in_file(
                &self.path,
                format!("no adapter {}; there are {}", quote(name), known.join(", ")),
            )
        })
    }
}

/// The offset in the file, where it is known better than the adapter's own, and the cause.
type Mistake = (Option<usize>, String);

impl Table {
    /// Paths are relative to `base`, the config's folder.
    fn entrant(
        self,
        registry: &Registry,
        name: &str,
        base: &Path,
    ) -> std::result::Result<Entrant<'static>, Mistake> {
        let mistake = |cause: &str| (None, cause.to_owned());
        if name == "reference"
            || name.starts_with(crate::engine::explore::faulty::PREFIX)
            || name.is_empty()
        {
            return Err(mistake("the name is empty, or that of a built-in adapter"));
        }
        let folder = Some(self.folder.as_ref().map_or(base.to_owned(), |folder| base.join(folder)));
        let folder = folder.filter(|folder| !folder.as_os_str().is_empty());
        let launch = |command: &CommandLine| {
            let launch = match command {
                CommandLine::Line(line) => Launch::from_line(line),
                CommandLine::Words(words) => Launch::from_words(words),
            };
            Launch { folder: folder.clone(), env: self.env.clone(), ..launch }
        };
        let kind = match (&self.command, &self.pipe, self.ops, self.pipe_ops) {
            (Some(command), None, None, None) => Kind::Persistent(launch(command)),
            (None, Some(command), None, ops) => {
                Kind::Pipe(launch(command), ops.unwrap_or_default())
            }
            (command, None, Some(ops), None) => {
                let words = match command {
                    Some(CommandLine::Line(line)) => {
                        shlex::split(line).ok_or(mistake("`command` has an unclosed quote"))?
                    }
                    Some(CommandLine::Words(words)) => words.clone(),
                    None => Vec::new(),
                };
                Kind::OneShot(
                    launch(&CommandLine::Words(words.clone())),
                    prefixed(&words, ops).map_err(|cause| mistake(&cause))?,
                )
            }
            _ => {
                return Err(mistake(
                    "it needs one of `command`, `pipe` (with optional `pipe_ops`), or `ops` tables",
                ));
            }
        };
        let timeout = self.timeout.map(|seconds| {
            timeout(*seconds.get_ref())
                .map_err(|cause| (Some(seconds.span().start), cause.to_owned()))
        });
        let timeout = timeout.transpose()?.unwrap_or(DEFAULT_TIMEOUT);
        let mut entrant = Entrant::new(Spec {
            kind,
            name: Some(name.to_owned()),
            version: self.version,
            timeout,
            lacks: self.lacks,
        });
        entrant.suites = self
            .suites
            .iter()
            .map(|suite| target(registry, suite, base))
            .collect::<std::result::Result<_, _>>()?;
        entrant.missing_ops = self.missing_ops;
        entrant.known_failures = self.known_failures.map(|path| base.join(path));
        add_pins(&mut entrant.pins, "", &self.policies).map_err(|cause| mistake(&cause))?;
        Ok(entrant)
    }
}

/// Puts the adapter's `command` before each op's arguments.
fn prefixed(
    words: &[String],
    mut ops: BTreeMap<String, Template>,
) -> std::result::Result<BTreeMap<String, Template>, String> {
    for (op, template) in &mut ops {
        template.args.splice(
            ..0,
            words.iter().map(|word| Argument::Word(vec![Piece::Literal(word.clone())])),
        );
        if template.args.is_empty() || template.exit.is_empty() {
            return Err(format!(
                "the op {} needs a program to run and at least one exit code",
                quote(op)
            ));
        }
    }
    Ok(ops)
}

fn target(
    registry: &Registry,
    suite: &Spanned<String>,
    base: &Path,
) -> std::result::Result<String, Mistake> {
    let (name, path) = (suite.get_ref(), base.join(suite.get_ref()));
    if registry.suite(name).is_some() || !(path.exists() || registry.suites_named(name).is_empty())
    {
        Ok(name.clone())
    } else if path.exists() && !name.is_empty() {
        Ok(path.to_string_lossy().into_owned())
    } else {
        let hint = did_you_mean(name, registry.names());
        Err((
            Some(suite.span().start),
            format!("{} is not a built-in suite, a file or a folder{hint}", quote(name)),
        ))
    }
}

/// TOML reads the unquoted key `jcs.big-integers` as two nested ones.
fn add_pins(
    pins: &mut BTreeMap<String, String>,
    prefix: &str,
    table: &toml::Table,
) -> std::result::Result<(), String> {
    table.iter().try_for_each(|(key, value)| {
        let name = format!("{prefix}{key}");
        match value {
            toml::Value::Table(inner) => add_pins(pins, &format!("{name}."), inner),
            toml::Value::String(outcome)
                if pins.insert(name.clone(), outcome.clone()).is_none() =>
            {
                Ok(())
            }
            _ => Err(format!(
                "the policy {} must be pinned once, to the name of an outcome",
                quote(&name)
            )),
        }
    })
}
