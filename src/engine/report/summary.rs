//! What is kept of a run, and whether its gate holds. Its size does not grow with the number of cases.

use std::collections::BTreeSet;

use super::column::Column;
use super::counts::Counts;
use super::head::Head;
use super::problem::{Problem, exit};
use crate::engine::runner::Verdict;
use crate::engine::support::order;
use crate::engine::support::text::count;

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

    /// Why the run has its status, and what that covers.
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
        format!("{}; {}", parts.join(", "), self.coverage())
    }

    /// What was judged, and how much of it ran. It stands beside the status in every format.
    pub fn coverage(&self) -> String {
        let ran = |column: &Column| match column.identity.is_reference() && self.columns.len() == 1
        {
            true => format!("only the built-in reference ran, on {}", column.coverage()),
            false => format!("{} ran {}", column.identity, column.coverage()),
        };
        let mut parts: Vec<_> = self.columns.iter().map(ran).collect();
        let idle = self.head.idle_files.len();
        parts.extend((idle > 0).then(|| format!("{} gave no case", count(idle, "file"))));
        let qualifiers = Some(self.head.qualifiers().join(", ")).filter(|all| !all.is_empty());
        parts.join("; ") + &qualifiers.map_or(String::new(), |all| format!(" ({all})"))
    }

    /// Each suite that any adapter met, in order.
    pub fn suites(&self) -> Vec<&str> {
        let mut seen = BTreeSet::new();
        let all = self.columns.iter().flat_map(|column| &column.suites);
        all.map(|suite| suite.0.as_str()).filter(|suite| seen.insert(*suite)).collect()
    }

    pub fn rule_ids(&self) -> BTreeSet<&str> {
        order::gather(
            self.columns.iter().flat_map(|column| column.rules.keys()).map(String::as_str),
        )
    }

    pub fn policies(&self) -> BTreeSet<&str> {
        order::gather(
            self.columns.iter().flat_map(|column| column.choices.keys()).map(String::as_str),
        )
    }
}
