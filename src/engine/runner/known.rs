//! Known-failures files: on each line a full name or a glob, then perhaps `=>` and how it fails,
//! then perhaps a `#` comment.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use super::record::{Record, Verdict};
use super::select::{Patterns, pattern_for};
use super::way::Way;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files;
use crate::engine::support::kind::Kind;
use crate::engine::support::text::quote;

const ARROW: &str = " => ";

#[derive(Debug, Clone)]
pub struct KnownFailures {
    pub path: PathBuf,
    lines: Vec<String>,
    line_end: &'static str,
    entries: Vec<Entry>,
    patterns: Patterns,
}

#[derive(Debug, Clone)]
struct Entry {
    /// The index in `lines`.
    line: usize,
    pattern: String,
    /// With none, any failure is known.
    ways: BTreeSet<Way>,
}

/// A line's entry and its comment. A `#` starts a comment at the start or after white space.
fn split(line: &str) -> (&str, &str) {
    let starts_comment =
        |at: &usize| line[..*at].chars().next_back().is_none_or(char::is_whitespace);
    let at =
        line.match_indices('#').map(|found| found.0).find(starts_comment).unwrap_or(line.len());
    (line[..at].trim(), &line[at..])
}

impl Entry {
    /// An arrow that no ways follow is part of a name.
    fn parse(line: usize, text: &str) -> Self {
        let with_ways = text.rsplit_once(ARROW).and_then(|(pattern, ways)| {
            let ways = ways.split(',').map(|way| Way::from_name(way.trim()));
            Some((pattern.trim_end(), ways.collect::<Option<_>>()?))
        });
        let (pattern, ways) = with_ways.unwrap_or((text, BTreeSet::new()));
        Self { line, pattern: pattern.to_owned(), ways }
    }

    fn allows(&self, way: Way) -> bool {
        self.ways.is_empty() || self.ways.iter().any(|known| !way.is_worse_than(*known))
    }
}

fn spell(pattern: &str, ways: &BTreeSet<Way>) -> String {
    let names: Vec<_> = ways.iter().map(|way| way.name()).collect();
    [pattern, if ways.is_empty() { "" } else { ARROW }, &names.join(", ")].concat()
}

impl KnownFailures {
    pub fn load(path: &Path) -> Result<Self> {
        if let Some(kind) = Kind::of_file(path).filter(|kind| *kind != Kind::KnownFailures) {
            let cause = format!("it is {}, not a known-failures file", kind.describe());
            return Err(Error::in_file(path, cause));
        }
        Self::parse(path, &files::read_text(path)?)
    }

    /// An update drops whatever matches no case, so it would empty a file that was named by mistake.
    pub fn load_to_update(path: &Path) -> Result<Self> {
        let known = if path.exists() { Self::load(path)? } else { Self::parse(path, "")? };
        let is_foreign = |entry: &&Entry| !entry.pattern.contains(['/', '*']);
        match known.entries.iter().find(is_foreign) {
            None => Ok(known),
            Some(Entry { line, pattern, .. }) => Err(Error::at_line(
                path,
                line + 1,
                format!(
                    "{} is not the full name of a case, so this file is not rewritten",
                    quote(pattern)
                ),
            )),
        }
    }

    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let lines: Vec<_> = text.lines().map(str::to_owned).collect();
        let entries = lines.iter().enumerate().map(|(at, line)| Entry::parse(at, split(line).0));
        let entries: Vec<_> = entries.filter(|entry| !entry.pattern.is_empty()).collect();
        let patterns = Patterns::new(entries.iter().map(|entry| entry.pattern.as_str()))
            .map_err(|(entry, cause)| Error::at_line(path, entries[entry].line + 1, cause))?;
        Ok(Self { path: path.to_owned(), lines, line_end, entries, patterns })
    }

    pub fn lists(&self, name: &str) -> bool {
        self.patterns.is_match(name)
    }

    /// `None` if the case is not listed. The error is the milder way in which it is.
    pub fn excuses(&self, name: &str, way: Way) -> Option<std::result::Result<(), Way>> {
        let entries: Vec<_> =
            self.patterns.matches(name).into_iter().map(|at| &self.entries[at]).collect();
        if entries.iter().any(|entry| entry.allows(way)) {
            return Some(Ok(()));
        }
        entries.iter().flat_map(|entry| &entry.ways).max().copied().map(Err)
    }

    /// Starts following a run. With `for_rewrite`, it keeps what [`Usage::rewrite`] needs.
    pub fn usage(&self, for_rewrite: bool) -> Usage<'_> {
        let entries = vec![EntryUsage::default(); self.entries.len()];
        Usage { known: self, entries, for_rewrite, outcomes: HashMap::new(), failed: Vec::new() }
    }
}

/// What each entry of a file matched in one adapter's run.
pub struct Usage<'a> {
    known: &'a KnownFailures,
    entries: Vec<EntryUsage>,
    for_rewrite: bool,
    /// How each listed or failing case failed; `None` if it did not.
    outcomes: HashMap<String, Option<Way>>,
    /// Failures that no entry excuses, in order.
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
        if self.for_rewrite
            && matches!(record.verdict, Verdict::Stale | Verdict::Fail | Verdict::Known)
        {
            let name = &record.item.name;
            self.outcomes.insert(name.clone(), record.failure.as_ref().map(|failure| failure.way));
            self.failed.extend((record.verdict == Verdict::Fail).then(|| name.clone()));
        }
    }

    /// What this saw exist, with what `other` saw pass and fail.
    pub fn with_outcomes(self, other: Self) -> Self {
        Self { outcomes: other.outcomes, failed: other.failed, ..self }
    }

    /// A complaint for each entry that matches no case.
    pub fn unused(&self) -> Vec<String> {
        let unused =
            self.known.entries.iter().zip(&self.entries).filter(|(_, usage)| !usage.is_used);
        let complain = |(entry, _): (&Entry, _)| {
            let mut cause =
                format!("the known failure {} is stale: it matches no case", quote(&entry.pattern));
            if entry.pattern.contains("=>") {
                let ways: Vec<_> = Way::ALL.iter().map(|way| way.name()).collect();
                cause +=
                    &format!("\nhint: the ways that can follow ` => ` are {}", ways.join(", "));
            }
            Error::at_line(&self.known.path, entry.line + 1, cause).to_string()
        };
        unused.map(complain).collect()
    }

    /// The file as it should be after this run. Every comment stays, and so does every entry that
    /// still holds. A glob that now covers a passing case gives way to the names of the rest.
    pub fn rewrite(&self) -> String {
        let mut usages = self.known.entries.iter().zip(&self.entries).peekable();
        let mut lines = Vec::new();
        // The cases whose way in this run an entry has come to state.
        let mut stated = BTreeSet::new();
        for (at, line) in self.known.lines.iter().enumerate() {
            let Some((entry, usage)) = usages.next_if(|usage| usage.0.line == at) else {
                lines.push(line.clone());
                continue;
            };
            let (old, comment) = split(line);
            let outcome = |name: &String| self.outcomes.get(name).copied();
            let ways: Option<BTreeSet<_>> = usage.names.iter().map(|name| outcome(name)?).collect();
            if !usage.is_used || usage.names.iter().any(|name| outcome(name) == Some(None)) {
                lines.extend((!comment.is_empty()).then(|| comment.to_owned()));
                let rest = usage.names.iter().filter(|name| outcome(name) != Some(None));
                lines.extend(rest.map(|name| self.line_for(name, &entry.ways)));
                stated.extend(&usage.names);
            } else if let Some(ways) = ways.filter(|ways| {
                !ways.is_empty() && (usage.names.len() == 1 || entry.ways.is_empty())
            }) {
                lines.push(line.replacen(old, &spell(&entry.pattern, &ways), 1));
                stated.extend(&usage.names);
            } else {
                lines.push(line.clone());
            }
        }
        let new = self.failed.iter().filter(|name| !stated.contains(name));
        lines.extend(new.map(|name| self.line_for(name, &BTreeSet::new())));
        lines.into_iter().map(|line| line + self.known.line_end).collect()
    }

    /// An entry for one case: with the way that it failed, or with `before` if it did not run.
    fn line_for(&self, name: &str, before: &BTreeSet<Way>) -> String {
        let now = self.outcomes.get(name).copied().flatten().map(|way| BTreeSet::from([way]));
        spell(&pattern_for(name), now.as_ref().unwrap_or(before))
    }
}
