//! A finding, and keeping every failed case in exactly one.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use crate::engine::support::order;
use crate::engine::vector::{Fields, Harm};

/// A fault of the catalogue that gives some of an adapter's wrong answers.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnosis {
    pub fault: String,
    pub cause: String,
    pub fix: String,
    /// Full names.
    pub cases: BTreeSet<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    /// The worst of its cases.
    pub harm: Harm,
    /// There only if it is proven.
    pub cause: Option<String>,
    pub fix: Option<String>,
    /// The cause of a fault that is a near match.
    pub resembles: Option<String>,
    /// What was observed.
    pub summary: String,
    /// More that was observed, and where else than in the library the cause may lie.
    pub notes: Vec<String>,
    pub smallest: Option<Smallest>,
    /// The keys of its symptoms, by which it is known in another shard.
    pub symptoms: BTreeSet<String>,
    /// The full names of its kept cases, the best example first.
    pub cases: Vec<String>,
    /// Its cases that were counted but not kept: how many have each symptom.
    pub unkept: BTreeMap<String, u64>,
}

/// What shrinking one case of a finding gave.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Smallest {
    pub op: String,
    pub input: Fields,
    /// What is wrong with the answer to it.
    pub problem: String,
    /// The nearest input that got a right answer.
    pub neighbour: Option<Fields>,
}

/// The failures with one symptom that were counted but not kept.
#[derive(Debug, Clone)]
pub struct Unkept {
    pub harm: Harm,
    pub count: u64,
}

impl Finding {
    pub fn new(harm: Harm, summary: String) -> Self {
        let (cause, fix, resembles, notes, smallest, symptoms, cases, unkept) = Default::default();
        Self { harm, cause, fix, resembles, summary, notes, smallest, symptoms, cases, unkept }
    }

    pub fn count(&self) -> u64 {
        self.cases.len() as u64 + self.unkept.values().sum::<u64>()
    }

    /// The cause and its fix where they are known, and else what was observed.
    pub fn headline(&self) -> String {
        match (&self.cause, &self.fix) {
            (Some(cause), Some(fix)) => format!("{cause}; {fix}"),
            (Some(cause), None) => cause.clone(),
            (None, _) => match &self.resembles {
                Some(cause) => format!("{}; resembles: {cause}", self.summary),
                None => self.summary.clone(),
            },
        }
    }

    /// Turns a claim into a likeness.
    pub fn doubt(&mut self) {
        self.resembles = self.cause.take().or(self.resembles.take());
        self.fix = None;
    }

    fn rank(&self) -> (Harm, Reverse<u64>) {
        (self.harm, Reverse(self.count()))
    }

    /// Takes in another finding of the same cause. The worse of the two speaks for both.
    pub(super) fn join(&mut self, mut other: Self) {
        if other.rank() < self.rank() {
            std::mem::swap(self, &mut other);
        }
        if self.cause != other.cause {
            self.doubt();
            other.doubt();
        }
        self.resembles = self.resembles.take().or(other.resembles);
        self.smallest = self.smallest.take().or(other.smallest);
        self.symptoms.extend(other.symptoms);
        self.cases.extend(other.cases);
    }
}

/// Adds the findings of another shard. Those with a cause or a symptom in common become one.
pub fn absorb(findings: &mut Vec<Finding>, more: Vec<Finding>) {
    for mut new in more {
        let is_same = |known: &Finding, new: &Finding| match (&known.cause, &new.cause) {
            (Some(ours), Some(theirs)) => ours == theirs,
            _ => !known.symptoms.is_disjoint(&new.symptoms),
        };
        while let Some(at) = findings.iter().position(|known| is_same(known, &new)) {
            new.join(findings.remove(at));
        }
        findings.push(new);
    }
}

/// Gives each failure to exactly one finding, and puts the worst first. `kept` are the names of the
/// kept failures, and `explain` makes findings of those that none has yet.
pub fn settle(
    findings: &mut Vec<Finding>,
    mut kept: HashSet<&str>,
    unkept: &BTreeMap<String, Unkept>,
    explain: impl FnOnce(&HashSet<&str>) -> Vec<Finding>,
) {
    for finding in findings.iter_mut() {
        finding.cases.retain(|name| kept.remove(name.as_str()));
        finding.unkept.clear();
    }
    if !kept.is_empty() {
        findings.extend(explain(&kept));
    }
    for (key, tally) in unkept {
        let owners = (0..findings.len()).filter(|at| findings[*at].symptoms.contains(key));
        let at = owners.min_by_key(|at| Reverse(findings[*at].cases.len())).unwrap_or_else(|| {
            let summary = format!("past the failures that are kept in full: {key}");
            let symptoms = [key.clone()].into();
            findings.push(Finding { symptoms, ..Finding::new(tally.harm, summary) });
            findings.len() - 1
        });
        findings[at].harm = findings[at].harm.min(tally.harm);
        findings[at].unkept.insert(key.clone(), tally.count);
    }
    findings.retain(|finding| finding.count() > 0);
    order::sort_by_key(findings, Finding::rank);
}
