//! Choosing cases by name, op and shard.

use std::collections::HashMap;
use std::fmt;
use std::str::FromStr;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use crate::engine::primitives::digest::sha256;
use crate::engine::support::text::{is_hidden, quote};

/// Names and globs. Each also matches itself literally, and `*` matches across `/`.
#[derive(Debug, Clone, Default)]
pub struct Patterns {
    literals: HashMap<String, Vec<usize>>,
    globs: GlobSet,
    /// The pattern that each glob came from.
    sources: Vec<usize>,
}

impl Patterns {
    /// The error is the place of the bad pattern in the list, and the cause.
    pub fn new<'a>(patterns: impl IntoIterator<Item = &'a str>) -> Result<Self, (usize, String)> {
        let mut all = Self::default();
        let mut globs = GlobSetBuilder::new();
        for (place, pattern) in patterns.into_iter().enumerate() {
            all.literals.entry(pattern.to_owned()).or_default().push(place);
            if pattern.contains(['*', '?', '[', '{']) {
                let glob = GlobBuilder::new(pattern).backslash_escape(false).build();
                globs.add(glob.map_err(|error| {
                    (place, format!("bad glob {}: {}", quote(pattern), error.kind()))
                })?);
                all.sources.push(place);
            }
        }
        all.globs = globs.build().map_err(|error| (0, error.to_string()))?;
        Ok(all)
    }

    pub fn is_empty(&self) -> bool {
        self.literals.is_empty()
    }

    pub fn is_match(&self, name: &str) -> bool {
        self.literals.contains_key(name) || self.globs.is_match(name)
    }

    /// The places of the patterns that match.
    pub fn matches(&self, name: &str) -> Vec<usize> {
        let mut places = self.literals.get(name).cloned().unwrap_or_default();
        places.extend(self.globs.matches(name).into_iter().map(|glob| self.sources[glob]));
        places.sort_unstable();
        places.dedup();
        places
    }
}

/// A pattern for this name that is safe on one line of a terminal or of a known-failures file.
pub fn pattern_for(name: &str) -> String {
    let mut pattern = String::new();
    for (at, c) in name.char_indices() {
        let at_edge = at == 0 || at + c.len_utf8() == name.len();
        match c {
            '*' | '?' | '[' | ']' | '{' | '}' | '#' | '>' => pattern.extend(['[', c, ']']),
            ' ' if at_edge => pattern.push_str("[ ]"),
            // A glob's `?` is one byte.
            c if is_hidden(c) => pattern.extend(std::iter::repeat_n('?', c.len_utf8())),
            c => pattern.push(c),
        }
    }
    pattern
}

/// `K/N`: the Kth of N parts, counting from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub number: u64,
    pub of: u64,
}

impl Shard {
    /// A case's shard depends on its full name alone, on every machine and in every release.
    pub fn holds(self, name: &str) -> bool {
        let digest = sha256(name.as_bytes());
        u64::from_be_bytes(std::array::from_fn(|at| digest[at])) % self.of == self.number - 1
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('/').and_then(|(k, n)| k.parse().ok().zip(n.parse().ok()));
        let shard = parts
            .map(|(number, of)| Self { number, of })
            .filter(|s| (1..=s.of).contains(&s.number));
        shard.ok_or("expected K/N with K from 1 to N, such as 2/4")
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}

/// Which of the loaded cases run.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    pub filters: Vec<String>,
    pub ops: Vec<String>,
    pub shard: Option<Shard>,
    name_patterns: Patterns,
    op_patterns: Patterns,
}

impl Selection {
    pub fn new(
        filters: Vec<String>,
        ops: Vec<String>,
        shard: Option<Shard>,
    ) -> Result<Self, String> {
        let compile = |list: &[String]| {
            Patterns::new(list.iter().map(String::as_str)).map_err(|error| error.1)
        };
        Ok(Self {
            name_patterns: compile(&filters)?,
            op_patterns: compile(&ops)?,
            filters,
            ops,
            shard,
        })
    }

    pub fn is_all(&self) -> bool {
        self.filters.is_empty() && self.ops.is_empty() && self.shard.is_none()
    }

    /// Whether a case gets through the filters, whichever shard it is in.
    pub fn admits(&self, name: &str, op: &str) -> bool {
        (self.name_patterns.is_empty() || self.name_patterns.is_match(name)) && self.admits_op(op)
    }

    pub fn admits_op(&self, op: &str) -> bool {
        self.op_patterns.is_empty() || self.op_patterns.is_match(op)
    }

    pub fn unmatched(&self) -> Unmatched<'_> {
        Unmatched {
            selection: self,
            names: (0..self.filters.len()).collect(),
            ops: (0..self.ops.len()).collect(),
        }
    }

    pub fn in_shard(&self, name: &str) -> bool {
        self.shard.is_none_or(|shard| shard.holds(name))
    }
}

/// The globs of a selection that no case has matched yet. A misspelt one must not pass unseen.
pub struct Unmatched<'a> {
    selection: &'a Selection,
    names: Vec<usize>,
    ops: Vec<usize>,
}

impl Unmatched<'_> {
    pub fn see(&mut self, name: &str, op: &str) {
        let strike = |left: &mut Vec<usize>, patterns: &Patterns, text| {
            if !left.is_empty() {
                let matched = patterns.matches(text);
                left.retain(|place| !matched.contains(place));
            }
        };
        strike(&mut self.names, &self.selection.name_patterns, name);
        strike(&mut self.ops, &self.selection.op_patterns, op);
    }

    pub fn complaints(&self) -> impl Iterator<Item = String> {
        let names = self.names.iter().map(|at| {
            let hint = "a filter matches a whole name, such as `jcs/keys/*`; `canoncheck list cases` shows them";
            format!("the filter {} matches no case\nhint: {hint}", quote(&self.selection.filters[*at]))
        });
        names.chain(self.ops.iter().map(|at| {
            let hint = "with no target, only the suites that an adapter has ops for are run; `canoncheck list ops` shows the ops";
            format!("--op {} matches no case\nhint: {hint}", quote(&self.selection.ops[*at]))
        }))
    }
}
