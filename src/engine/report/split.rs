//! Cutting a JSON report into its results and the rest, so that it is never in memory whole.
//!
//! This only follows strings and brackets. The parser judges each piece afterwards.

use std::io::{self, BufRead};

use crate::engine::support::files::MAX_FILE;

/// The report, its `adapters`, one adapter, and that adapter's `results`.
const RESULTS_DEPTH: usize = 4;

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
pub fn outline(mut source: impl BufRead, limit: usize) -> io::Result<(Vec<u8>, Vec<Start>)> {
    let (mut text, mut starts, mut nesting) = (Vec::new(), Vec::new(), Nesting::default());
    let (mut here, mut is_skipping) = (Start { offset: 0, line: 1 }, false);
    loop {
        let chunk = source.fill_buf()?;
        if chunk.is_empty() {
            return Ok((text, starts));
        }
        for byte in chunk.iter().copied() {
            let is_bare = nesting.step(byte);
            (here.offset, here.line) = (here.offset + 1, here.line + usize::from(byte == b'\n'));
            is_skipping &= nesting.depth >= RESULTS_DEPTH;
            if is_skipping && byte != b'\n' {
                continue;
            }
            let names_results = |text: &[u8]| {
                text.trim_ascii_end()
                    .strip_suffix(b":")
                    .is_some_and(|name| name.trim_ascii_end().ends_with(b"\"results\""))
            };
            let opens =
                is_bare && byte == b'[' && nesting.depth == RESULTS_DEPTH && names_results(&text);
            text.push(byte);
            if opens {
                text.extend(starts.len().to_string().bytes());
                starts.push(here);
                is_skipping = true;
            }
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
