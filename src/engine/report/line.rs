//! A line of a failure's details, which each format styles in its own way.

use crate::engine::support::text::inert;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Faint,
    /// In the expected bytes only.
    Expected,
    /// In the adapter's bytes only.
    Actual,
}

/// Its text holds no hidden character.
#[derive(Debug, Clone)]
pub struct Line {
    pub label: &'static str,
    pub spans: Vec<(Tone, String)>,
}

impl Line {
    pub fn new(label: &'static str) -> Self {
        Self { label, spans: Vec::new() }
    }

    pub fn plain(label: &'static str, text: impl AsRef<str>) -> Self {
        Self::toned(label, Tone::Plain, text)
    }

    pub fn toned(label: &'static str, tone: Tone, text: impl AsRef<str>) -> Self {
        let mut line = Self::new(label);
        line.push(tone, text);
        line
    }

    pub fn push(&mut self, tone: Tone, text: impl AsRef<str>) {
        if !text.as_ref().is_empty() {
            self.spans.push((tone, inert(text.as_ref())));
        }
    }

    /// The label, padded so that the texts of all lines start in one column.
    pub fn margin(&self) -> String {
        format!("{:<10}", self.label)
    }

    /// With no styling. A command for a CI runner cannot hide across two spans either.
    pub fn text(&self) -> String {
        inert(&self.spans.iter().fold(self.margin(), |line, span| line + &span.1))
    }
}
