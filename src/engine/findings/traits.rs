//! What failing inputs have, and passing inputs of the same op lack. The main type is [`Trait`].

use std::collections::{BTreeSet, HashMap};
use std::fmt;

use crate::engine::primitives::json::{self, Json};
use crate::engine::support::text::quote;
use crate::engine::vector::{Case, Field, Fields};

/// Only this much of a field is searched for words.
const MAX_BYTES: usize = 8 << 10;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Trait {
    Class(&'static str),
    Empty(String),
    Word(String),
}

impl fmt::Display for Trait {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Class(class) => f.write_str(class),
            Self::Empty(name) => write!(f, "an empty {}", quote(name)),
            Self::Word(word) => f.write_str(&quote(word)),
        }
    }
}

/// A case, and whether every right answer turns it down.
pub type Sample<'a> = (&'a Case, bool);

#[derive(Default)]
struct Tally {
    failed: usize,
    failed_valid: usize,
    /// Of the valid cases, and of the negative ones.
    passed: [usize; 2],
}

/// For each failed case, the traits that set it apart from the cases of its op that passed.
pub fn telling(failed: &[Sample], passed: &[Sample]) -> Vec<BTreeSet<Trait>> {
    let mut all: Vec<_> = failed.iter().map(|(case, _)| of(&case.input)).collect();
    let mut ops = HashMap::<&str, ([usize; 2], HashMap<Trait, Tally>)>::new();
    for ((case, is_negative), traits) in failed.iter().zip(&all) {
        let tallies = &mut ops.entry(&case.op).or_default().1;
        for one in traits {
            let tally = tallies.entry(one.clone()).or_default();
            tally.failed += 1;
            tally.failed_valid += usize::from(!is_negative);
        }
    }
    for (case, is_negative) in passed {
        let Some((total, tallies)) = ops.get_mut(case.op.as_str()) else { continue };
        total[usize::from(*is_negative)] += 1;
        for one in of(&case.input) {
            if let Some(tally) = tallies.get_mut(&one) {
                tally.passed[usize::from(*is_negative)] += 1;
            }
        }
    }
    for ((case, _), traits) in failed.iter().zip(&mut all) {
        let (total, tallies) = &ops[case.op.as_str()];
        traits.retain(|one| {
            let tally = &tallies[one];
            // A bug that refuses valid input passes negative cases by luck, so they do not count.
            let kinds = if tally.failed_valid > 0 { 1 } else { 2 };
            let [with, total] = [&tally.passed, total].map(|n| n[..kinds].iter().sum::<usize>());
            4 * with <= tally.failed && 4 * with < total
        });
    }
    all
}

fn of(input: &Fields) -> BTreeSet<Trait> {
    let mut traits = BTreeSet::new();
    for (name, field) in input.iter() {
        match field {
            Field::Bytes(bytes) if bytes.is_empty() => {
                _ = traits.insert(Trait::Empty(name.to_owned()))
            }
            Field::Bytes(bytes) => match (bytes.len() <= MAX_BYTES).then(|| json::parse(bytes)) {
                Some(Ok(value)) => add_value(name, &value, &mut traits),
                _ => add_text(bytes, &mut traits),
            },
            Field::Json(value) if value.size() <= MAX_BYTES => add_value(name, value, &mut traits),
            Field::Json(_) => {}
        }
    }
    traits
}

fn add_value(name: &str, value: &Json, traits: &mut BTreeSet<Trait>) {
    match value {
        Json::String(text) if text.is_empty() => _ = traits.insert(Trait::Empty(name.to_owned())),
        Json::String(text) => add_text(text.as_bytes(), traits),
        Json::Array(items) => items.iter().for_each(|item| add_value(name, item, traits)),
        Json::Object(members) => members.iter().for_each(|(name, value)| {
            add_text(name.as_bytes(), traits);
            add_value(name, value, traits);
        }),
        other => _ = traits.insert(Trait::Word(other.to_string())),
    }
}

fn add_text(bytes: &[u8], traits: &mut BTreeSet<Trait>) {
    let Ok(text) = std::str::from_utf8(bytes) else {
        traits.insert(Trait::Class("bytes that are not UTF-8"));
        return;
    };
    for c in text.chars().filter(|c| !matches!(c, ' '..='~' | '\n')).take(MAX_BYTES) {
        let class = match c {
            '\r' => Some("a carriage return"),
            '\t' => Some("a tab"),
            '\u{feff}' => Some("a byte-order mark"),
            '\u{2028}' | '\u{2029}' => Some("U+2028 or U+2029"),
            '\u{10000}'.. => Some("a character above U+FFFF"),
            _ => None,
        };
        let wider = if c.is_ascii() { "a control character" } else { "a character outside ASCII" };
        traits.extend(class.into_iter().chain([wider]).map(Trait::Class));
    }
    for word in words(&bytes[..bytes.len().min(MAX_BYTES)]) {
        let is_hex = word.len() >= 16 && word.bytes().all(|byte| byte.is_ascii_hexdigit());
        if is_hex && word.contains(|c: char| c.is_ascii_uppercase()) {
            traits.insert(Trait::Class("upper-case hex"));
        }
        traits.insert(Trait::Word(word.to_owned()));
    }
}

/// The runs of three or more ASCII letters, digits and underscores.
pub fn words(bytes: &[u8]) -> impl Iterator<Item = &str> {
    let runs = bytes.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_');
    runs.filter(|run| run.len() >= 3).filter_map(|run| std::str::from_utf8(run).ok())
}
