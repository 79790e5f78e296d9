//! The part of a process's stderr that is kept: its start, where a panic gives its message before
//! a long backtrace, and its end, where an exception gives it after one.

use crate::engine::support::text::visible;

const START_BYTES: usize = 2048;
const END_BYTES: usize = 4096;
const START_LINES: usize = 8;
const END_LINES: usize = 20;
/// The most lines that [`Stderr::text`] gives.
pub const MAX_LINES: usize = START_LINES + 1 + END_LINES;

#[derive(Default)]
pub struct Stderr(Vec<u8>);

impl Stderr {
    pub fn push(&mut self, chunk: &[u8]) {
        const CUT: &[u8] = "\n…\n".as_bytes();
        self.0.extend_from_slice(chunk);
        if self.0.len() > START_BYTES + CUT.len() + END_BYTES {
            self.0.splice(START_BYTES..self.0.len() - END_BYTES, CUT.iter().copied());
        }
    }

    pub fn text(&self) -> String {
        let shown = |line: &[u8]| visible(line.trim_ascii_end()).replace("⟨TAB⟩", "    ");
        let lines =
            self.0.trim_ascii_end().split(|byte| *byte == b'\n').skip_while(|line| line.is_empty());
        let mut lines: Vec<_> = lines.map(shown).collect();
        if lines.len() > MAX_LINES {
            lines.splice(START_LINES..lines.len() - END_LINES, ["…".to_owned()]);
        }
        lines.join("\n")
    }
}
