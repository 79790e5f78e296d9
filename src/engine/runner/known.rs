//! Known-failures files: a full name or glob a line, and `#` comments.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::select::{Patterns, pattern_for};
use super::{Record, Verdict};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files;
use crate::engine::support::text::quote;

#[derive(Debug, Clone)]
pub struct KnownFailures {
    pub path: PathBuf,
    lines: Vec<String>,
    line_end: &'static str,
    /// The index in `lines` of each entry.
    entries: Vec<usize>,
    patterns: Patterns,
}

/// A line's entry and its comment. A `#` starts a comment at the start or after white space.
fn split(line: &str) -> (&str, &str) {
    let starts_comment =
        |at: &usize| line[..*at].chars().next_back().is_none_or(char::is_whitespace);
    let at =
        line.match_indices('#').map(|found| found.0).find(starts_comment).unwrap_or(line.len());
    (line[..at].trim(), &line[at..])
}

impl KnownFailures {
    pub fn load(path: &Path) -> Result<Self> {
        Self::parse(path, &files::read_text(path)?)
    }

    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let lines: Vec<_> = text.lines().map(str::to_owned).collect();
        let entries: Vec<_> =
            (0..lines.len()).filter(|at| !split(&lines[*at]).0.is_empty()).collect();
        let patterns = Patterns::new(entries.iter().map(|at| split(&lines[*at]).0))
            .map_err(|(entry, cause)| Error::at_line(path, entries[entry] + 1, cause))?;
        Ok(Self { path: path.to_owned(), lines, line_end, entries, patterns })
    }

    pub fn lists(&self, name: &str) -> bool {
        self.patterns.is_match(name)
    }

    /// Starts following a run. With `for_rewrite`, it keeps what [`Usage::rewrite`] needs.
    pub fn usage(&self, for_rewrite: bool) -> Usage<'_> {
        let entries = vec![EntryUsage::default(); self.entries.len()];
        Usage { known: self, entries, for_rewrite, passed: BTreeSet::new(), failed: Vec::new() }
    }
}

/// What each entry of a file matched in one adapter's run.
pub struct Usage<'a> {
    known: &'a KnownFailures,
    entries: Vec<EntryUsage>,
    for_rewrite: bool,
    passed: BTreeSet<String>,
    /// Failures that no entry lists.
    failed: Vec<String>,
}

#[derive(Clone, Default)]
struct EntryUsage {
    is_used: bool,
    /// The cases that it matches and that the adapter has the op for, run or not.
    names: BTreeSet<String>,
}

impl Usage<'_> {
    /// Notes that a case exists, whether or not this run selects it.
    pub fn exists(&mut self, name: &str, is_covered: bool) {
        for entry in self.known.patterns.matches(name) {
            self.entries[entry].is_used = true;
            if self.for_rewrite && is_covered {
                self.entries[entry].names.insert(name.to_owned());
            }
        }
    }

    pub fn record(&mut self, record: &Record) {
        match record.verdict {
            Verdict::Stale if self.for_rewrite => _ = self.passed.insert(record.item.name.clone()),
            Verdict::Fail if self.for_rewrite => self.failed.push(record.item.name.clone()),
            _ => {}
        }
    }

    /// What this saw exist, with what `other` saw pass and fail.
    pub fn with_outcomes(self, other: Self) -> Self {
        Self { passed: other.passed, failed: other.failed, ..self }
    }

    /// A complaint for each entry that matches no case.
    pub fn unused(&self) -> Vec<String> {
        let unused =
            self.known.entries.iter().zip(&self.entries).filter(|(_, usage)| !usage.is_used);
        let complain = |(at, _): (&usize, _)| {
            let entry = quote(split(&self.known.lines[*at]).0);
            let cause = format!("the known failure {entry} is stale: it matches no case");
            Error::at_line(&self.known.path, at + 1, cause).to_string()
        };
        unused.map(complain).collect()
    }

    /// The file as it should be after this run. Every comment stays, and so does every entry that
    /// still holds. A glob that now covers a passing case gives way to the names of the rest.
    pub fn rewrite(&self) -> String {
        let mut usages = self.known.entries.iter().zip(&self.entries).peekable();
        let mut lines = Vec::new();
        for (at, line) in self.known.lines.iter().enumerate() {
            match usages.next_if(|usage| *usage.0 == at) {
                Some((_, usage)) if !usage.is_used || !usage.names.is_disjoint(&self.passed) => {
                    lines.extend(
                        Some(split(line).1.to_owned()).filter(|comment| !comment.is_empty()),
                    );
                    lines
                        .extend(usage.names.difference(&self.passed).map(|name| pattern_for(name)));
                }
                _ => lines.push(line.clone()),
            }
        }
        lines.extend(self.failed.iter().map(|name| pattern_for(name)));
        lines.into_iter().map(|line| line + self.known.line_end).collect()
    }
}
