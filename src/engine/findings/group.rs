//! Sorting failures into sets that have one cause, as far as their clues show.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::clues::{Clue, Failed};
use super::edit::Edit;
use super::symptom::Symptom;
use crate::engine::runner::FailureKind;
use crate::engine::support::order;
use crate::engine::vector::Harm;

/// Places in the list of failures.
pub type Set = Vec<usize>;

pub fn group(all: &[Failed]) -> Vec<Set> {
    let mut by_key = BTreeMap::<&str, Set>::new();
    for (at, failed) in all.iter().enumerate() {
        by_key.entry(&failed.key).or_default().push(at);
    }
    let (not_run, mut sets): (Vec<_>, _) =
        by_key.into_values().partition(|set| all[set[0]].symptom.is_not_run());
    // What is typical of a set changes as it grows, so a second round can find more.
    for _ in 0..2 {
        sets = join_typical(all, sets);
    }
    for claim in [mirrors, overlap, follows_from] {
        adopt(all, &mut sets, claim);
    }
    // Cases that were not run follow from the breakdowns for which the adapter was given up on.
    let ends_process = |at: &&usize| matches!(all[**at].symptom, Symptom::Broke(kind, _) if kind != FailureKind::Error);
    let breakdowns = |set: &Set| set.iter().filter(ends_process).count();
    match sets.iter_mut().filter(|set| breakdowns(set) > 0).max_by_key(|set| breakdowns(set)) {
        Some(set) => set.extend(not_run.concat()),
        None => sets.extend(not_run),
    }
    sets.iter_mut().for_each(|set| set.sort_unstable());
    order::sort_by_key(&mut sets, |set| set[0]);
    sets
}

/// The clues that most of a set has. One case with two bugs must not link the two.
fn typical<'a>(all: &'a [Failed], set: &Set) -> impl Iterator<Item = &'a Clue<'a>> {
    let mut counts = BTreeMap::<_, usize>::new();
    set.iter()
        .flat_map(|at| &all[*at].clues)
        .for_each(|clue| *counts.entry(clue).or_default() += 1);
    let size = set.len();
    counts.into_iter().filter(move |(_, count)| 2 * count > size).map(|counted| counted.0)
}

/// Joins the sets that have a typical clue in common.
fn join_typical(all: &[Failed], sets: Vec<Set>) -> Vec<Set> {
    let mut parents: Vec<_> = (0..sets.len()).collect();
    let root = |parents: &[usize], mut at: usize| {
        while parents[at] != at {
            at = parents[at];
        }
        at
    };
    let mut holders = BTreeMap::new();
    for (at, set) in sets.iter().enumerate() {
        for clue in typical(all, set) {
            let roots = [*holders.entry(clue).or_insert(at), at].map(|at| root(&parents, at));
            parents[roots[0].max(roots[1])] = roots[0].min(roots[1]);
        }
    }
    let mut joined = vec![Set::new(); sets.len()];
    for (at, set) in sets.into_iter().enumerate() {
        joined[root(&parents, at)].extend(set);
    }
    joined.retain(|set| !set.is_empty());
    joined
}

/// Comparing each set with each other is left out past this many.
const MAX_COMPARED: usize = 100;

/// Gives each set, the smallest first, to the other that has the best claim above zero.
fn adopt(all: &[Failed], sets: &mut Vec<Set>, claim: fn(&[Failed], &Set, &Set) -> usize) {
    if sets.len() > MAX_COMPARED {
        return;
    }
    order::sort_by_key(sets, |set| (set.len(), all[set[0]].name));
    for at in 0..sets.len() {
        let others = (0..sets.len()).filter(|other| *other != at && !sets[*other].is_empty());
        let best = others.map(|other| (claim(all, &sets[at], &sets[other]), other)).max();
        if let Some((1.., other)) = best {
            let set = std::mem::take(&mut sets[at]);
            sets[other].extend(set);
        }
    }
    sets.retain(|set| !set.is_empty());
}

/// How many cases of a set have a counterpart in another, if most of each do. So it is with the
/// same bug in two profiles of a protocol.
fn mirrors(all: &[Failed], set: &Set, other: &Set) -> usize {
    let marks = |at: &usize| {
        all[*at]
            .clues
            .iter()
            .filter(|clue| matches!(clue, Clue::Name(..) | Clue::Topic(..) | Clue::Input(_)))
    };
    let matched = |ours: &Set, theirs: &Set| {
        let theirs: BTreeSet<_> = order::gather(theirs.iter().flat_map(marks));
        let count = ours.iter().filter(|at| marks(at).any(|mark| theirs.contains(mark))).count();
        if 2 * count > ours.len() { count } else { 0 }
    };
    matched(set, other).min(matched(other, set))
}

/// How many cases of a larger set have a clue that is typical of this one, if a fifth of them do.
fn overlap(all: &[Failed], set: &Set, other: &Set) -> usize {
    if other.len() < set.len() {
        return 0;
    }
    let holders = |clue| other.iter().filter(|at| all[**at].clues.contains(clue)).count();
    typical(all, set).map(holders).max().filter(|count| 5 * count >= other.len()).unwrap_or(0)
}

/// A hash that differs, or a signature that does not hold, says nothing of why. It is put down to
/// the wrong bytes of another op of the family, as signing and verifying build on those.
fn follows_from(all: &[Failed], set: &Set, other: &Set) -> usize {
    let is_mute = |failed: &Failed| match &failed.symptom {
        Symptom::Differs { edit, .. } => *edit == Edit::Digest,
        Symptom::Status { .. } => !failed.is_lax(),
        symptom => matches!(symptom, Symptom::Unverified(_)),
    };
    let ours = || set.iter().map(|at| &all[*at]);
    if !ours().all(is_mute) || ours().all(|failed| failed.failure.harm == Harm::WrongStatus) {
        return 0;
    }
    let families: HashSet<_> = ours().map(Failed::family).collect();
    let ops: HashSet<_> = ours().map(|failed| failed.case.op.as_str()).collect();
    let is_source = |failed: &&Failed| {
        failed.failure.harm == Harm::WrongBytes
            && families.contains(failed.family())
            && !ops.contains(failed.case.op.as_str())
    };
    other.iter().map(|at| &all[*at]).filter(is_source).count()
}
