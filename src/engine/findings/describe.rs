//! Saying what a set of failures shows, and no more.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use super::clues::{self, Clue, Failed};
use super::finding::{Diagnosis, Finding};
use super::group::group;
use super::symptom::Symptom;
use super::traits::{Sample, Trait};
use crate::engine::primitives::json;
use crate::engine::runner::{Failure, FailureKind, Record, Way};
use crate::engine::support::order;
use crate::engine::support::text::{count, excerpt, quote};
use crate::engine::vector::{Case, Expect, Field, Harm};

/// The most other symptoms that a finding spells out.
const MAX_OTHERS: usize = 3;

/// The findings of these failures, worst first. `passed` may be empty, as for a saved report.
pub fn findings(
    records: &[&Record<'static>],
    passed: &[Sample],
    diagnoses: &[Diagnosis],
) -> Vec<Finding> {
    let all = clues::gather(records, passed, diagnoses);
    let (mut findings, mut named) = (Vec::new(), BTreeMap::<&str, (&Diagnosis, Vec<_>)>::new());
    let fault = |failed: &Failed| diagnoses.iter().find(|found| found.cases.contains(failed.name));
    for set in group(&all) {
        let set: Vec<_> = set.into_iter().map(|at| &all[at]).collect();
        let faults: Vec<_> = set.iter().filter_map(|failed| fault(failed)).collect();
        // A fault is a cause only where faults leave nothing of the set unexplained.
        if faults.len() == set.len() {
            for (failed, fault) in set.into_iter().zip(faults) {
                named.entry(&fault.cause).or_insert((fault, Vec::new())).1.push(failed);
            }
            continue;
        }
        let share = |cause: &str| faults.iter().filter(|fault| fault.cause == cause).count();
        let most = diagnoses.iter().find(|fault| 2 * share(&fault.cause) > set.len());
        findings
            .push(Finding { resembles: most.map(|fault| fault.cause.clone()), ..describe(set) });
    }
    findings.extend(named.into_values().map(|(fault, set)| Finding {
        cause: Some(fault.cause.clone()),
        fix: Some(fault.fix.clone()),
        ..describe(set)
    }));
    order::sort_by_key(&mut findings, |finding| (finding.harm, Reverse(finding.count())));
    findings
}

/// `set` is not empty.
fn describe(mut set: Vec<&Failed>) -> Finding {
    let mut keys = BTreeMap::<&str, usize>::new();
    set.iter().for_each(|failed| *keys.entry(&failed.key).or_default() += 1);
    // Of wrong answers the smallest input reads best. Of breakdowns the first tells most.
    let best = (0..set.len()).min_by_key(|at| {
        let Failed { failure, symptom, case, key, .. } = set[*at];
        let size = if failure.kind.is_breakdown() { 0 } else { case.input.size() };
        let is_mute = (symptom.is_not_run(), !symptom.is_legible());
        (failure.harm, is_mute, Reverse(keys[key.as_str()]), size)
    });
    set[..=best.unwrap_or(0)].rotate_right(1);
    let lead = set[0];

    let mut summary = match &lead.symptom {
        Symptom::Broke(FailureKind::Error, _) | Symptom::Refused { .. } => in_own_words(lead),
        _ => lead.key.clone(),
    };
    if let Some(shared) = shared_trait(&set) {
        summary += &format!(", where the input has {shared}");
    }
    let judged = set.iter().filter(|failed| !failed.symptom.is_not_run());
    let rules: HashSet<_> = judged.filter_map(|failed| failed.case.rules.first()).collect();
    match (lead.case.rules.first(), rules.len()) {
        (None, _) | (_, 0) => {}
        (Some(rule), 1) => summary += &format!(" (rule {})", quote(rule)),
        // One rule among many says little, unless it is the one that a forgery gets past.
        (_, many @ 5..) if lead.failure.harm != Harm::AcceptsForgery => {
            summary += &format!(" (across {many} rules)")
        }
        (Some(rule), few) => summary += &format!(" (rule {} and {} more)", quote(rule), few - 1),
    }

    let mut others: Vec<_> = keys.iter().filter(|(key, _)| **key != lead.key).collect();
    order::sort_by_key(&mut others, |(_, cases)| Reverse(**cases));
    let also =
        |(key, cases): &(&&str, &usize)| format!("also, in {}, {key}", count(**cases, "case"));
    let mut notes: Vec<_> = others.iter().take(MAX_OTHERS).map(also).collect();
    if others.len() > MAX_OTHERS {
        notes.push(format!("and {}", count(others.len() - MAX_OTHERS, "more symptom")));
    }
    notes.extend(blame(set.iter().map(|failed| (failed.case, failed.failure))).map(str::to_owned));
    Finding {
        notes,
        symptoms: keys.keys().map(|key| (*key).to_owned()).collect(),
        cases: set.iter().map(|failed| failed.name.to_owned()).collect(),
        ..Finding::new(lead.failure.harm, summary)
    }
}

/// The key, with the adapter's message in place of its gist.
fn in_own_words(failed: &Failed) -> String {
    let lead = failed.key.split_once(": ").map_or(failed.key.as_str(), |parts| parts.0);
    let message = failed.failure.answer.as_ref().err().map(ToString::to_string).unwrap_or_default();
    format!("{lead}: `{}`", excerpt(message.lines().next().unwrap_or_default(), 72))
}

/// A trait of every input. A word must be short and shared by many, or it is there by chance.
fn shared_trait<'a>(set: &[&'a Failed]) -> Option<&'a Trait> {
    set[0].clues.iter().find_map(|clue| {
        let Clue::Trait(one) = clue else { return None };
        let least = match one {
            Trait::Word(word) if word.len() > 24 => return None,
            Trait::Word(_) => 8,
            _ => 2,
        };
        (set.len() >= least && set.iter().all(|failed| failed.clues.contains(clue))).then_some(one)
    })
}

/// Where else than in the library the cause of all these failures may lie.
pub fn blame<'a>(failures: impl Iterator<Item = (&'a Case, &'a Failure)>) -> Option<&'static str> {
    let mut suspects = failures.map(|(case, failure)| {
        let may_refuse = case.expect.choices().any(|choice| matches!(choice, Expect::Reject(_)));
        let bad_json = case.input.iter().find_map(|(_, field)| {
            let Field::Bytes(bytes) = field else { return None };
            let is_json = b"{[\"".contains(bytes.trim_ascii_start().first()?);
            (is_json && json::parse(bytes).is_err()).then_some(bytes)
        });
        match failure.way {
            Way::Error if may_refuse => Some(
                "the adapter may be the cause: it replies `error` where a refusal is due, so it may not catch the library's exception and reply `reject`",
            ),
            Way::Accepted if bad_json.is_some_and(|bytes| std::str::from_utf8(bytes).is_err()) => Some(
                "the adapter may be the cause: the input is not UTF-8, and a lossy decoding hides that from the library",
            ),
            Way::Accepted if bad_json.is_some() => Some(
                "the JSON parser may be the cause: a strict one refuses the input, and a lenient one hides the flaw from the library",
            ),
            _ => None,
        }
    });
    let first = suspects.next()??;
    suspects.all(|other| other.is_some()).then_some(first)
}
