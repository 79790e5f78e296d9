//! What changed between two runs.

use std::collections::HashMap;

use super::saved::{Saved, SavedAdapter};
use crate::engine::runner::{Record, Verdict};
use crate::engine::support::text::excerpt;

/// The cases of one adapter that changed in one way.
pub struct Change {
    pub adapter: String,
    /// "newly failing", "newly fixed" or "no longer run".
    pub what: &'static str,
    pub cases: Vec<String>,
}

/// Adapters are paired by name; if each run has only one, those two are paired.
pub fn compare(old: &Saved, new: &Saved) -> Vec<Change> {
    let is_pair = |a: &SavedAdapter, b: &SavedAdapter| {
        a.identity.name == b.identity.name || (old.adapters.len(), new.adapters.len()) == (1, 1)
    };
    let mut changes = Vec::new();
    for adapter in &new.adapters {
        let before = old.adapters.iter().find(|before| is_pair(before, adapter));
        changes.extend(between(
            &adapter.identity.name,
            before.map_or(&[], |b| &b.records),
            &adapter.records,
        ));
    }
    for gone in old
        .adapters
        .iter()
        .filter(|before| !new.adapters.iter().any(|adapter| is_pair(before, adapter)))
    {
        changes.extend(between(&gone.identity.name, &gone.records, &[]));
    }
    changes
}

fn between(adapter: &str, old: &[Record], new: &[Record]) -> [Change; 3] {
    // By the answer, not the verdict: listing a case as a known failure fixes nothing.
    fn wrong_by_name<'a>(records: &'a [Record]) -> HashMap<&'a str, bool> {
        let ran = records.iter().filter(|record| record.verdict != Verdict::NotCovered);
        ran.map(|record| (record.item.name.as_str(), record.failure.is_some())).collect()
    }
    let (was, is) = (wrong_by_name(old), wrong_by_name(new));
    let change = |what, records: &[Record], test: fn(Option<bool>, Option<bool>) -> bool| {
        let names = records.iter().map(|record| record.item.name.as_str());
        let changed = names.filter(|name| test(was.get(name).copied(), is.get(name).copied()));
        Change {
            adapter: excerpt(adapter, 120),
            what,
            cases: changed.map(|name| excerpt(name, 300)).collect(),
        }
    };
    [
        change("newly failing", new, |was, is| is == Some(true) && was != Some(true)),
        change("newly fixed", new, |was, is| is == Some(false) && was == Some(true)),
        change("no longer run", old, |was, is| is.is_none() && was.is_some()),
    ]
}
