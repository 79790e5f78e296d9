//! Reading files within limits and as people save them.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::error::{Error, InFile, Result};
use crate::engine::primitives::json::{self, Json};

/// The largest file that is read whole, and the longest line of one that is streamed.
pub const MAX_FILE: usize = 64 << 20;

/// The exact bytes of a file, or of stdin for `-`. Use this for bytes under test.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    read_up_to(path, MAX_FILE)
}

pub fn read_up_to(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin().lock())
    } else {
        Box::new(File::open(path).in_file(path)?)
    };
    let mut bytes = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut bytes).in_file(path)?;
    if bytes.len() > limit {
        let cause = format!("larger than the limit of {} MiB", limit >> 20);
        return Err(Error::in_file(path, cause));
    }
    Ok(bytes)
}

/// A text file in UTF-8 or UTF-16, without its byte-order mark. Never for bytes under test.
pub fn read_text(path: &Path) -> Result<String> {
    decode(read_bytes(path)?).in_file(path)
}

/// [`read_text`], parsed as strict JSON.
pub fn read_json(path: &Path) -> Result<Json> {
    json::parse(read_text(path)?.as_bytes()).in_file(path)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
    Utf32,
}

/// The encoding that a file's first bytes show, and the length of its byte-order mark.
/// Without a mark, a zero byte in the first character gives UTF-16 away.
pub fn sniff(start: &[u8]) -> (Encoding, usize) {
    match start {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => (Encoding::Utf32, 0),
        [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
        [0xff, 0xfe, ..] => (Encoding::Utf16 { big_endian: false }, 2),
        [0xfe, 0xff, ..] => (Encoding::Utf16 { big_endian: true }, 2),
        [_, 0, ..] => (Encoding::Utf16 { big_endian: false }, 0),
        [0, _, ..] => (Encoding::Utf16 { big_endian: true }, 0),
        _ => (Encoding::Utf8, 0),
    }
}

/// Decodes a whole text file. The error names the line.
pub fn decode(mut bytes: Vec<u8>) -> std::result::Result<String, String> {
    let (encoding, mark) = sniff(&bytes);
    bytes.drain(..mark);
    decode_as(encoding, bytes).map_err(|(line, cause)| format!("line {line}: {cause}"))
}

/// Decodes text that has no byte-order mark. The error is a line number and a cause.
pub fn decode_as(
    encoding: Encoding,
    bytes: Vec<u8>,
) -> std::result::Result<String, (usize, String)> {
    let fail = |before: &[u8], what: &str| {
        let line = memchr::memchr_iter(b'\n', before).count() + 1;
        (line, format!("{what}; save the file as UTF-8"))
    };
    match encoding {
        Encoding::Utf32 => Err(fail(b"", "this is UTF-32 or binary data")),
        Encoding::Utf8 => String::from_utf8(bytes).map_err(|error| {
            let (before, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            fail(before, &format!("byte 0x{:02x} is not UTF-8", rest[0]))
        }),
        Encoding::Utf16 { big_endian } => {
            let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
            let (pairs, odd_byte) = bytes.as_chunks::<2>();
            let mut text = String::with_capacity(pairs.len());
            for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
                text.push(c.map_err(|_| fail(text.as_bytes(), "a lone surrogate in UTF-16"))?);
            }
            match odd_byte {
                [] => Ok(text),
                _ => Err(fail(text.as_bytes(), "the UTF-16 ends within a character")),
            }
        }
    }
}

/// Whether the path ends in this extension, in either case.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Whether writing goes to an open stream, and so replaces nothing, even if a file is behind it.
pub fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
        || path.starts_with("/dev/fd")
        || path == Path::new("/dev/stdout")
        || path == Path::new("/dev/stderr")
}

/// The folder that holds `path`; `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// One spelling for all the paths that lead to a file, whether or not it exists yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(fs::canonicalize(folder_of(path)).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

pub fn is_same(a: &Path, b: &Path) -> bool {
    identity(a) == identity(b)
}

/// Refuses an output that would replace `input`, which the error calls `what`.
pub fn spare(out: Option<&Path>, input: &Path, what: &str) -> Result<()> {
    if out.is_some_and(|out| out != Path::new("-") && out.is_file() && is_same(out, input)) {
        return Err(Error::in_file(input, format_args!("the output would overwrite {what}")));
    }
    Ok(())
}

/// The first bytes of a file as [`plain`](super::kind::plain) text, to tell what it is.
pub fn glimpse(path: &Path) -> String {
    let mut bytes = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(4096).read_to_end(&mut bytes));
    super::kind::plain(&bytes).trim_start().to_owned()
}

pub use super::output::write_atomic;
