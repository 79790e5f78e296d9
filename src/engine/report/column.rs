//! What is kept of one adapter's part of a run. The main type is [`Column`].

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::counts::Counts;
use crate::engine::adapter::Gap;
use crate::engine::findings::{self, Diagnosis, Finding, Unkept};
use crate::engine::runner::{Record, Verdict};
use crate::engine::support::text::{count, excerpt};
use crate::engine::vector::Expect;

/// Failures are kept whole up to these limits, for each adapter and verdict. The rest are counted.
pub const MAX_KEPT: u64 = 2000;
const MAX_KEPT_BYTES: usize = 12 << 20;
/// The most rules, policies or ops that are counted one by one.
const MAX_KEYS: usize = 5000;
/// The most symptoms that are told apart among the failures that are not kept.
const MAX_SYMPTOMS: usize = 100;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Identity {
    /// Unique within a run.
    pub name: String,
    pub version: String,
    /// The arguments of `canoncheck run` that select this adapter. `None` if there are none.
    pub arguments: Option<Vec<String>>,
}

impl Identity {
    /// Whether this is canoncheck's own implementation, whose passing says nothing of the user's.
    pub fn is_reference(&self) -> bool {
        self.arguments.as_ref().is_some_and(|words| {
            words.first().is_none_or(|flag| flag == "--adapter") && self.name == "reference"
        })
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            format!("{} {}", excerpt(&self.name, 120), excerpt(&self.version, 60)).trim_end(),
        )
    }
}

/// What is known of an adapter only when its cases have run.
#[derive(Debug, Clone, Default)]
pub struct Remarks {
    pub seconds: f64,
    /// The cases of its targets, before filters and shards.
    pub in_targets: u64,
    pub notes: Vec<String>,
    pub diagnoses: Vec<Diagnosis>,
    /// Worst first. After [`Column::settle`], every failed case is in exactly one.
    pub findings: Vec<Finding>,
}

/// What became of the cases that need one optional part.
#[derive(Debug, Default)]
pub struct PartTally {
    /// Right answers that an adapter without the part could not give.
    pub right: u64,
    pub wrong: u64,
    /// Cases that were left out, as the adapter says that it lacks the part.
    pub lacked: u64,
}

/// One adapter's part of a run.
#[derive(Debug, Default)]
pub struct Column {
    pub identity: Identity,
    pub counts: Counts,
    /// In the order of their first cases.
    pub suites: Vec<(String, Counts)>,
    pub rules: BTreeMap<String, Counts>,
    /// How often each outcome of each policy was taken.
    pub choices: BTreeMap<String, BTreeMap<String, u64>>,
    pub uncovered_ops: BTreeSet<String>,
    /// The optional parts that cases needed.
    pub parts: BTreeMap<String, PartTally>,
    /// The refusals that prove nothing, as the adapter does not pass their twins.
    pub unproven: u64,
    /// The first records that are neither a pass nor "not covered".
    pub kept: Vec<Record<'static>>,
    /// The other failed cases, by symptom.
    unkept: BTreeMap<String, Unkept>,
    kept_bytes: [usize; Verdict::ALL.len()],
    pub remarks: Remarks,
}

impl Column {
    pub fn new(identity: Identity) -> Self {
        Self { identity, ..Self::default() }
    }

    /// Counts a record, and says whether it was also kept.
    pub fn add(&mut self, record: &Record) -> bool {
        let (verdict, case, suite) = (record.verdict, &record.item.case, &record.item.origin.suite);
        self.counts.add(verdict);
        let place = self.suites.iter().rposition(|known| known.0 == *suite).unwrap_or_else(|| {
            self.suites.push((suite.clone(), Counts::default()));
            self.suites.len() - 1
        });
        self.suites[place].1.add(verdict);
        for rule in &case.rules {
            entry(&mut self.rules, rule).into_iter().for_each(|counts| counts.add(verdict));
        }
        let choice = match (record.choice.as_deref(), &case.expect) {
            (Some((policy, outcome)), _) => Some((policy, outcome.as_str())),
            (None, Expect::Policy(policy)) if record.failure.is_some() => {
                Some((&policy.name, "no allowed outcome"))
            }
            _ => None,
        };
        if let Some((policy, outcome)) = choice {
            let taken =
                entry(&mut self.choices, policy).and_then(|outcomes| entry(outcomes, outcome));
            taken.into_iter().for_each(|times| *times += 1);
        }
        self.add_coverage(record);
        let bytes = &mut self.kept_bytes[verdict as usize];
        let is_kept = !matches!(verdict, Verdict::Pass | Verdict::NotCovered)
            && self.counts.of(verdict) <= MAX_KEPT
            && *bytes < MAX_KEPT_BYTES;
        if is_kept {
            *bytes += record.size();
            self.kept.push(record.to_static());
        }
        is_kept
    }

    /// Counts a failed case that was not kept, and gives the symptom that it is counted under.
    pub fn add_unkept(&mut self, record: &Record) -> Option<String> {
        let harm = record.failure.as_ref().filter(|_| record.verdict == Verdict::Fail)?.harm;
        let key = Some(findings::key(record))
            .filter(|key| self.unkept.len() < MAX_SYMPTOMS || self.unkept.contains_key(key))
            .unwrap_or_else(|| "other symptoms".to_owned());
        let tally = self.unkept.entry(key.clone()).or_insert(Unkept { harm, count: 0 });
        *tally = Unkept { harm: harm.min(tally.harm), count: tally.count + 1 };
        Some(key)
    }

    /// The kept records of failed cases.
    pub fn failed(&self) -> Vec<&Record<'static>> {
        self.kept.iter().filter(|record| record.verdict == Verdict::Fail).collect()
    }

    /// Where nothing passes and something breaks, it is the set-up that has failed.
    pub fn is_down(&self) -> bool {
        let mut failures = self.kept.iter().flat_map(|record| &record.failure);
        self.counts.of(Verdict::Pass) + self.counts.of(Verdict::Stale) == 0
            && failures.any(|failure| failure.kind.is_breakdown())
    }

    /// Takes the remarks, and makes their findings fit the records. An old report has none.
    pub fn settle(&mut self, mut remarks: Remarks) {
        let failed = self.failed();
        let names = failed.iter().map(|record| record.item.name.as_str()).collect();
        findings::settle(&mut remarks.findings, names, &self.unkept, |left| {
            let left = failed.iter().copied().filter(|record| left.contains(&*record.item.name));
            findings::findings(&left.collect::<Vec<_>>(), &[], &remarks.diagnoses)
        });
        self.remarks = remarks;
    }

    fn add_coverage(&mut self, record: &Record) {
        let case = &record.item.case;
        match record.gap.as_deref() {
            Some(Gap::Op) => {
                if self.uncovered_ops.len() < MAX_KEYS && !self.uncovered_ops.contains(&case.op) {
                    self.uncovered_ops.insert(case.op.clone());
                }
            }
            Some(Gap::Part(part)) => {
                entry(&mut self.parts, part).into_iter().for_each(|tally| tally.lacked += 1)
            }
            Some(Gap::Twin(_)) => self.unproven += 1,
            None => {
                let is_telling = matches!(case.expect, Expect::Output(_) | Expect::Verify(_))
                    && case.twin.is_none();
                for part in &case.needs {
                    let Some(tally) = entry(&mut self.parts, part) else { continue };
                    tally.wrong +=
                        u64::from(matches!(record.verdict, Verdict::Fail | Verdict::Known));
                    tally.right += u64::from(record.failure.is_none() && is_telling);
                }
            }
        }
    }

    /// What is not covered, and why: a line for each part and op.
    pub fn gaps(&self) -> Vec<String> {
        let lacked = self.parts.iter().filter(|part| part.1.lacked > 0).map(|(part, tally)| {
            format!("{} of {}, which it lacks", count(tally.lacked, "case"), excerpt(part, 120))
        });
        let unproven = (self.unproven > 0).then(|| {
            format!("{} whose valid twin it does not pass", count(self.unproven, "refusal"))
        });
        lacked.chain(unproven).chain(self.uncovered_ops.iter().map(|op| excerpt(op, 120))).collect()
    }

    /// The cases of its targets, whether or not they were selected and covered.
    pub fn in_targets(&self) -> u64 {
        self.remarks.in_targets.max(self.counts.total())
    }

    /// `85 of 1666 cases in jcs and ed25519`: how much ran, and of what.
    pub fn coverage(&self) -> String {
        let suites = match &self.suites[..] {
            [] => String::new(),
            [only] => format!(" in {}", excerpt(&only.0, 60)),
            [one, other] => format!(" in {} and {}", excerpt(&one.0, 60), excerpt(&other.0, 60)),
            all => format!(" in {} suites", all.len()),
        };
        format!("{} of {}{suites}", self.counts.ran(), count(self.in_targets(), "case"))
    }

    pub fn suite(&self, name: &str) -> Counts {
        self.suites.iter().find(|suite| suite.0 == name).map(|suite| suite.1).unwrap_or_default()
    }

    /// `round`, or `refuse (3), round (9)` where the adapter took more than one outcome.
    pub fn choice(&self, policy: &str) -> String {
        let Some(outcomes) = self.choices.get(policy) else { return "-".to_owned() };
        let show = |(outcome, times): (&String, &u64)| match outcomes.len() {
            1 => excerpt(outcome, 60),
            _ => format!("{} ({times})", excerpt(outcome, 60)),
        };
        outcomes.iter().map(show).collect::<Vec<_>>().join(", ")
    }
}

fn entry<'a, T: Default>(map: &'a mut BTreeMap<String, T>, key: &str) -> Option<&'a mut T> {
    if !map.contains_key(key) && map.len() < MAX_KEYS {
        map.insert(key.to_owned(), T::default());
    }
    map.get_mut(key)
}
