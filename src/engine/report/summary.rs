//! What is kept of a run. Its size does not grow with the number of cases.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::{Problem, exit};
use crate::engine::adapter::Gap;
use crate::engine::runner::select::Shard;
use crate::engine::runner::{Record, Verdict};
use crate::engine::suite::Rule;
use crate::engine::support::text::{count, excerpt};
use crate::engine::vector::Expect;

/// Failures are kept whole up to these limits, for each adapter and verdict. The rest are counted.
const MAX_KEPT: u64 = 2000;
const MAX_KEPT_BYTES: usize = 12 << 20;
/// The most rules, policies or ops that are counted one by one.
const MAX_KEYS: usize = 5000;

/// What was asked of a run.
#[derive(Debug, Clone, Default)]
pub struct Head {
    /// The version of canoncheck that ran it.
    pub version: String,
    pub targets: Vec<String>,
    pub filters: Vec<String>,
    pub ops: Vec<String>,
    pub shard: Option<Shard>,
    pub strict: bool,
    /// Of every case in the targets, selected or not. Empty if no report file needs it.
    pub digest: String,
    pub rules: BTreeMap<String, Rule>,
    pub not_checked: Vec<String>,
}

impl Head {
    /// "shard 1/2", "strict" and so on: whatever makes this run other than a plain one.
    pub fn qualifiers(&self) -> Vec<String> {
        let globs = |flag: &'static str, globs: &[String]| {
            globs
                .iter()
                .map(|glob| format!("{flag} {}", excerpt(glob, 80)))
                .take(5)
                .collect::<Vec<_>>()
        };
        let shard = self.shard.map(|shard| format!("shard {shard}"));
        let strict = self.strict.then(|| "strict".to_owned());
        shard
            .into_iter()
            .chain(globs("filter", &self.filters))
            .chain(globs("op", &self.ops))
            .chain(strict)
            .collect()
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Identity {
    /// Unique within a run.
    pub name: String,
    pub version: String,
    /// The arguments of `canoncheck run` that select this adapter. `None` if there are none.
    pub arguments: Option<Vec<String>>,
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            format!("{} {}", excerpt(&self.name, 120), excerpt(&self.version, 60)).trim_end(),
        )
    }
}

/// A fault that explains some of an adapter's wrong answers.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnosis {
    pub fault: String,
    pub cause: String,
    pub fix: String,
    /// Full names.
    pub cases: BTreeSet<String>,
}

/// What is known of an adapter only when its cases have run.
#[derive(Debug, Clone, Default)]
pub struct Remarks {
    pub seconds: f64,
    pub notes: Vec<String>,
    pub diagnoses: Vec<Diagnosis>,
}

/// The number of cases with each verdict.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counts([u64; Verdict::ALL.len()]);

impl Counts {
    pub fn add(&mut self, verdict: Verdict) {
        self.0[verdict as usize] += 1;
    }

    pub fn of(&self, verdict: Verdict) -> u64 {
        self.0[verdict as usize]
    }

    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    pub fn ran(&self) -> u64 {
        self.total() - self.of(Verdict::NotCovered)
    }

    pub fn failing(&self) -> u64 {
        self.of(Verdict::Fail) + self.of(Verdict::Stale)
    }

    /// The verdict that says most about these cases.
    pub fn worst(&self) -> Verdict {
        let order = [Verdict::Fail, Verdict::Stale, Verdict::Known, Verdict::Warn, Verdict::Pass];
        order.into_iter().find(|verdict| self.of(*verdict) > 0).unwrap_or(Verdict::NotCovered)
    }

    /// `11/12, 1 failed`, for a cell of a matrix.
    pub fn brief(&self) -> String {
        if self.ran() == 0 {
            return if self.total() == 0 { "-" } else { "not covered" }.to_owned();
        }
        let others = Verdict::ALL[1..].iter().filter(|verdict| self.of(**verdict) > 0);
        let others: String = others.map(|verdict| format!(", {}", self.phrase(*verdict))).collect();
        format!("{}/{}{others}", self.of(Verdict::Pass), self.total())
    }

    fn phrase(&self, verdict: Verdict) -> String {
        let number = self.of(verdict);
        match verdict {
            Verdict::Pass => format!("{number} passed"),
            Verdict::Fail => format!("{number} failed"),
            Verdict::Stale => format!("{number} stale"),
            Verdict::Warn => count(number, "warning"),
            Verdict::Known => count(number, "known failure"),
            Verdict::NotCovered => format!("{number} not covered"),
        }
    }
}

impl std::iter::Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, more| {
            Self(std::array::from_fn(|at| sum.0[at] + more.0[at]))
        })
    }
}

/// `12 passed, 1 failed, 3 not covered`, and then the other verdicts that occur.
impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rare =
            [Verdict::Warn, Verdict::Known, Verdict::Stale].into_iter().filter(|v| self.of(*v) > 0);
        let shown = [Verdict::Pass, Verdict::Fail, Verdict::NotCovered].into_iter().chain(rare);
        f.write_str(&shown.map(|verdict| self.phrase(verdict)).collect::<Vec<_>>().join(", "))
    }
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
                    tally.wrong += u64::from(record.failure.is_some());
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

#[derive(Debug, Default)]
pub struct Summary {
    pub head: Head,
    pub columns: Vec<Column>,
    pub problems: Vec<Problem>,
}

impl Summary {
    pub fn counts(&self) -> Counts {
        self.columns.iter().map(|column| column.counts).sum()
    }

    pub fn is_complete(&self) -> bool {
        !self.problems.iter().any(|problem| problem.kind.cuts_short())
    }

    /// The one place that decides whether the gate holds.
    pub fn exit_code(&self) -> u8 {
        let is_idle =
            self.columns.is_empty() || self.columns.iter().any(|column| column.counts.ran() == 0);
        let applies = |code: &u8| {
            self.problems.iter().any(|problem| problem.kind.exit_code() == *code)
                || (*code == exit::FAILED && self.counts().failing() > 0)
                || (*code == exit::NO_CASE && is_idle)
        };
        exit::BY_RANK.into_iter().find(applies).unwrap_or(exit::HOLDS)
    }

    /// `PASS`, `FAIL` or `INCOMPLETE`.
    pub fn status(&self) -> &'static str {
        match self.exit_code() {
            exit::HOLDS => "PASS",
            _ if self.is_complete() => "FAIL",
            _ => "INCOMPLETE",
        }
    }

    /// Why the run has its status, in a few words.
    pub fn reason(&self) -> String {
        let counts = self.counts();
        let mut parts = Vec::new();
        match self.exit_code() {
            exit::HOLDS => parts.push("the gate holds".to_owned()),
            exit::INTERRUPTED => parts.push("the run was interrupted".to_owned()),
            exit::BAD_INPUT => parts.push("a file could not be read or written".to_owned()),
            exit::WOULD_NOT_START => parts.push("an adapter would not start".to_owned()),
            exit::NO_CASE if counts.ran() == 0 => parts.push("no case ran".to_owned()),
            _ if self.problems.is_empty() => {}
            _ => parts.push(count(self.problems.len(), "error")),
        }
        for (verdict, noun) in
            [(Verdict::Fail, "failed case"), (Verdict::Stale, "stale known failure")]
        {
            parts.extend((counts.of(verdict) > 0).then(|| count(counts.of(verdict), noun)));
        }
        let qualifiers = self.head.qualifiers();
        parts.join(", ")
            + &if qualifiers.is_empty() {
                String::new()
            } else {
                format!(" ({})", qualifiers.join(", "))
            }
    }

    /// Each suite that any adapter met, in order.
    pub fn suites(&self) -> Vec<&str> {
        let mut seen = BTreeSet::new();
        let all = self.columns.iter().flat_map(|column| &column.suites);
        all.map(|suite| suite.0.as_str()).filter(|suite| seen.insert(*suite)).collect()
    }

    pub fn rule_ids(&self) -> BTreeSet<&str> {
        self.columns.iter().flat_map(|column| column.rules.keys()).map(String::as_str).collect()
    }

    pub fn policies(&self) -> BTreeSet<&str> {
        self.columns.iter().flat_map(|column| column.choices.keys()).map(String::as_str).collect()
    }
}
