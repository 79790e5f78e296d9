//! What changed between two runs.

use std::hash::{DefaultHasher, Hasher};

use super::saved::{Saved, SavedAdapter};
use crate::engine::runner::{Record, Verdict};
use crate::engine::support::error::Result;
use crate::engine::support::text::excerpt;

const MAX_NAMED: usize = 10_000;

/// The cases of one adapter that changed in one way.
pub struct Change {
    pub adapter: String,
    /// "newly failing", "newly fixed" or "no longer run".
    pub what: &'static str,
    pub count: u64,
    /// The first of them.
    pub cases: Vec<String>,
}

/// Adapters are paired by name; if each run has only one, those two are paired.
pub fn compare(old: &Saved, new: &Saved) -> Result<Vec<Change>> {
    let is_pair = |a: &SavedAdapter, b: &SavedAdapter| {
        a.identity.name == b.identity.name || (old.adapters.len(), new.adapters.len()) == (1, 1)
    };
    let mut changes = Vec::new();
    for adapter in &new.adapters {
        let before = old.adapters.iter().find(|before| is_pair(before, adapter));
        changes.extend(between(&adapter.identity.name, before, Some(adapter))?);
    }
    for gone in old
        .adapters
        .iter()
        .filter(|before| !new.adapters.iter().any(|adapter| is_pair(before, adapter)))
    {
        changes.extend(between(&gone.identity.name, Some(gone), None)?);
    }
    Ok(changes)
}

/// Gives each case that ran a hash of its name, whose last bit says whether the answer was wrong.
/// It goes by the answer, not the verdict: listing a case as a known failure fixes nothing.
fn each_answer(adapter: Option<&SavedAdapter>, mut take: impl FnMut(u64, &Record)) -> Result<()> {
    adapter.into_iter().try_for_each(|adapter| {
        adapter.records(|record| {
            let mut hasher = DefaultHasher::new();
            hasher.write(record.item.name.as_bytes());
            if record.verdict != Verdict::NotCovered {
                take(hasher.finish() << 1 | u64::from(record.failure.is_some()), &record);
            }
        })
    })
}

fn between(
    adapter: &str,
    old: Option<&SavedAdapter>,
    new: Option<&SavedAdapter>,
) -> Result<[Change; 3]> {
    let [mut failing, mut fixed, mut gone] = ["newly failing", "newly fixed", "no longer run"]
        .map(|what| Change { adapter: excerpt(adapter, 120), what, count: 0, cases: Vec::new() });
    let mut was = Vec::new();
    each_answer(old, |answer, _| was.push(answer))?;
    was.sort_unstable();
    let place = |answer: u64| was.binary_search_by_key(&(answer >> 1), |other| other >> 1).ok();
    let mut is_run = vec![false; was.len()];
    each_answer(new, |answer, record| {
        let before = place(answer).inspect(|at| is_run[*at] = true);
        match (before.is_some_and(|at| was[at] & 1 == 1), answer & 1 == 1) {
            (false, true) => failing.add(record),
            (true, false) => fixed.add(record),
            _ => {}
        }
    })?;
    each_answer(old.filter(|_| is_run.contains(&false)), |answer, record| {
        if place(answer).is_some_and(|at| !is_run[at]) {
            gone.add(record);
        }
    })?;
    Ok([failing, fixed, gone])
}

impl Change {
    fn add(&mut self, record: &Record) {
        self.count += 1;
        self.cases.extend((self.cases.len() < MAX_NAMED).then(|| excerpt(&record.item.name, 300)));
    }
}
