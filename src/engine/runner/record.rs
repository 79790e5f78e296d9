//! A case on its way through a run, and what became of it.

use std::borrow::Cow;
use std::sync::Arc;

use super::way::{FailureKind, Way};
use crate::engine::adapter::{Answer, Gap};
use crate::engine::support::named;
use crate::engine::vector::{Case, Harm};

/// Puts the next item in a slot, with the buffers of any that is there, or empties it at the end.
pub type Source<'r, 'a> = &'r mut (dyn FnMut(&mut Option<Item<'a>>) + Send);
pub type Sink<'r, 'a> = &'r mut (dyn FnMut(&mut Record<'a>) + Send);

/// Where a case came from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Origin {
    /// Its suite, or the name of its file if it was not reached through a suite.
    pub suite: String,
    /// The target that runs it again.
    pub target: String,
}

#[derive(Debug, Clone)]
pub struct Item<'a> {
    /// Its place among all the cases of the targets, before any is filtered out.
    pub index: u64,
    /// The full name.
    pub name: String,
    pub origin: Arc<Origin>,
    pub case: Cow<'a, Case>,
}

impl Item<'_> {
    pub fn to_static(&self) -> Item<'static> {
        let Self { index, name, origin, case } = self.clone();
        Item { index, name, origin, case: Cow::Owned(case.into_owned()) }
    }

    /// The full name of its twin.
    pub fn twin_name(&self) -> Option<String> {
        let twin = self.case.twin.as_ref()?;
        Some([self.name.strip_suffix(&self.case.id)?, twin].concat())
    }
}

/// One adapter's result on one case.
#[derive(Debug, Clone)]
pub struct Record<'a> {
    pub item: Item<'a>,
    pub verdict: Verdict,
    /// For a policy: its name, and the outcome that the adapter took.
    pub choice: Option<Box<(String, String)>>,
    /// There whenever the answer was not right.
    pub failure: Option<Box<Failure>>,
    /// Why the case is not covered.
    pub gap: Option<Box<Gap>>,
}

impl<'a> Record<'a> {
    pub fn not_covered(item: Item<'a>, gap: Gap) -> Self {
        let gap = Some(Box::new(gap));
        Self { item, verdict: Verdict::NotCovered, choice: None, failure: None, gap }
    }

    pub fn to_static(&self) -> Record<'static> {
        Record {
            item: self.item.to_static(),
            verdict: self.verdict,
            choice: self.choice.clone(),
            failure: self.failure.clone(),
            gap: self.gap.clone(),
        }
    }

    /// Roughly the bytes that keeping this record takes.
    pub fn size(&self) -> usize {
        let failure = self.failure.as_ref().map_or(0, |failure| {
            failure.stderr.len()
                + failure.answer.as_ref().map_or(failure.message.len(), |f| f.size())
        });
        512 + self.item.name.len() + self.item.case.size() + failure
    }
}

named! {
    /// What became of a case.
    Verdict {
        /// The answer was right.
        Pass = "pass",
        /// The answer was wrong, or the adapter broke.
        Fail = "fail",
        /// The answer was right, but the case is listed as a known failure. This fails the gate.
        Stale = "stale",
        /// The answer to a `should` case was wrong.
        Warn = "warn",
        /// The answer was wrong, and the case is listed as a known failure.
        Known = "known-failure",
        /// The adapter lacks the case's op or a part that it needs, or does not pass its twin.
        NotCovered = "not-covered",
    }
}

impl Verdict {
    pub(crate) fn fails_gate(self) -> bool {
        matches!(self, Self::Fail | Self::Stale)
    }
}

#[derive(Debug, Clone)]
pub struct Failure {
    pub kind: FailureKind,
    pub way: Way,
    pub harm: Harm,
    /// What was wrong. The first line stands alone.
    pub message: String,
    /// What the adapter answered, cut short if it was far larger than the case.
    pub answer: Answer,
    pub stderr: String,
}
