//! Cutting a JSON report into its results and the rest, so that it is never in memory whole.
//!
//! This only follows strings and brackets. The parser judges each piece afterwards.

use std::io::{self, BufRead};

use super::column::MAX_KEPT;
use crate::engine::support::files::MAX_FILE;

/// The report, its `adapters`, one adapter, and that adapter's `results` or `findings`.
const LIST_DEPTH: usize = 4;
/// Then one finding, and its `cases`.
const NAMES_DEPTH: usize = LIST_DEPTH + 2;

/// Follows a JSON text, a byte at a time.
#[derive(Default)]
struct Nesting {
    depth: usize,
    in_string: bool,
    is_escaped: bool,
}

impl Nesting {
    /// Whether the byte is outside every string.
    fn step(&mut self, byte: u8) -> bool {
        if self.in_string {
            self.in_string = self.is_escaped || byte != b'"';
            self.is_escaped = !self.is_escaped && byte == b'\\';
            return false;
        }
        match byte {
            b'"' => self.in_string = true,
            b'[' | b'{' => self.depth += 1,
            b']' | b'}' => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        !self.in_string
    }
}

/// Where an adapter's results begin, just after their `[`.
#[derive(Debug, Clone, Copy)]
pub struct Start {
    pub offset: u64,
    pub line: usize,
}

/// The text with each `results` array holding only its own number, and where each began. Line ends
/// are kept, so that an error names the right line.
///
/// A finding's `cases` end after as many as a run keeps in full, which are listed first. The
/// results say again which finding has the others.
pub fn outline(mut source: impl BufRead, limit: usize) -> io::Result<(Vec<u8>, Vec<Start>)> {
    let (mut text, mut starts, mut nesting) = (Vec::new(), Vec::new(), Nesting::default());
    let mut here = Start { offset: 0, line: 1 };
    // All is left out until the array of this depth ends.
    let mut skipped = usize::MAX;
    // The names so far, inside a finding's `cases`.
    let (mut in_findings, mut names) = (false, None);
    loop {
        let chunk = source.fill_buf()?;
        if chunk.is_empty() {
            return Ok((text, starts));
        }
        for byte in chunk.iter().copied() {
            let is_bare = nesting.step(byte);
            (here.offset, here.line) = (here.offset + 1, here.line + usize::from(byte == b'\n'));
            if nesting.depth >= skipped {
                text.extend((byte == b'\n').then_some(byte));
                continue;
            }
            skipped = usize::MAX;
            match (is_bare.then_some(byte), nesting.depth) {
                (Some(b'['), LIST_DEPTH) if ends_with_name(&text, b"\"results\"") => {
                    text.extend(format!("[{}", starts.len()).bytes());
                    starts.push(here);
                    skipped = LIST_DEPTH;
                    continue;
                }
                (Some(b'[' | b'{'), LIST_DEPTH) => {
                    in_findings = ends_with_name(&text, b"\"findings\"")
                }
                (Some(b'[' | b'{'), NAMES_DEPTH) => {
                    names = (in_findings && ends_with_name(&text, b"\"cases\"")).then_some(0)
                }
                (Some(b','), NAMES_DEPTH) => {
                    names = names.map(|names| names + 1);
                    if names == Some(MAX_KEPT) {
                        skipped = NAMES_DEPTH;
                        continue;
                    }
                }
                _ => {}
            }
            text.push(byte);
        }
        let length = chunk.len();
        source.consume(length);
        if text.len() > limit {
            return Err(io::Error::other(format!(
                "larger than the limit of {} MiB, apart from its results",
                limit >> 20
            )));
        }
    }
}

/// Whether the value of the member with this quoted name comes next.
fn ends_with_name(text: &[u8], name: &[u8]) -> bool {
    let before = text.trim_ascii_end().strip_suffix(b":");
    before.is_some_and(|before| before.trim_ascii_end().ends_with(name))
}

/// The elements of an array, from just after its `[`.
pub struct Elements<R> {
    source: R,
    /// The line on which the text that was last given starts.
    pub line: usize,
    text: Vec<u8>,
    is_first: bool,
    is_done: bool,
}

impl<R: BufRead> Elements<R> {
    pub fn new(source: R, line: usize) -> Self {
        Self { source, line, text: Vec::new(), is_first: true, is_done: false }
    }

    /// The next element, with the white space around it.
    pub fn next(&mut self) -> io::Result<Option<&[u8]>> {
        if self.is_done {
            return Ok(None);
        }
        self.line += memchr::memchr_iter(b'\n', &self.text).count();
        self.text.clear();
        let mut nesting = Nesting { depth: 1, ..Nesting::default() };
        loop {
            let chunk = self.source.fill_buf()?;
            if chunk.is_empty() || self.text.len() > 16 * MAX_FILE {
                return Err(io::Error::other("a result has no end"));
            }
            let is_end = |byte: &u8| {
                nesting.step(*byte) && (nesting.depth == 0 || nesting.depth == 1 && *byte == b',')
            };
            let end = chunk.iter().position(is_end);
            let length = end.unwrap_or(chunk.len());
            self.text.extend(&chunk[..length]);
            self.source.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                self.is_done = nesting.depth == 0;
                let is_empty = std::mem::take(&mut self.is_first)
                    && self.is_done
                    && self.text.trim_ascii().is_empty();
                return Ok((!is_empty).then_some(&self.text));
            }
        }
    }
}
