//! How many cases had each verdict.

use std::fmt;

use crate::engine::runner::Verdict;
use crate::engine::support::text::count;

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
