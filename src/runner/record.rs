//! A case on its way through a run, and what became of it.

use std::borrow::Cow;
use std::sync::Arc;

use crate::adapter::Answer;
use crate::vector::Case;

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

/// One adapter's result on one case.
#[derive(Debug, Clone)]
pub struct Record<'a> {
    pub item: Item<'a>,
    pub verdict: Verdict,
    /// For a policy: its name, and the outcome that the adapter took.
    pub choice: Option<Box<(String, String)>>,
    /// There whenever the answer was not right.
    pub failure: Option<Box<Failure>>,
}

impl Record<'_> {
    pub fn to_static(&self) -> Record<'static> {
        let Item { index, name, origin, case } = self.item.clone();
        let item = Item { index, name, origin, case: Cow::Owned(case.into_owned()) };
        Record {
            item,
            verdict: self.verdict,
            choice: self.choice.clone(),
            failure: self.failure.clone(),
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

/// An enum with a name for each variant, as reports spell it.
macro_rules! named {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$about])* $variant,)*
        }

        impl $name {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }

            pub(crate) fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|variant| variant.name() == name)
            }
        }
    };
}

pub(crate) use named;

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
        /// The adapter does not have the case's op.
        NotCovered = "not-covered",
    }
}

impl Verdict {
    pub(crate) fn fails_gate(self) -> bool {
        matches!(self, Self::Fail | Self::Stale)
    }
}

named! {
    FailureKind {
        /// An output, but not the expected one.
        Mismatch = "mismatch",
        /// An output where a refusal was expected.
        Accepted = "accepted",
        /// A refusal where an output was expected.
        Refused = "refused",
        /// An allowed outcome, but not the pinned one.
        Policy = "policy",
        /// The adapter answered `error`.
        Error = "error",
        Crash = "crash",
        Timeout = "timeout",
        Protocol = "protocol",
        NotRun = "not-run",
    }
}

impl FailureKind {
    /// Whether the adapter gave no answer that could be judged.
    pub fn is_breakdown(self) -> bool {
        !matches!(self, Self::Mismatch | Self::Accepted | Self::Refused | Self::Policy)
    }
}

#[derive(Debug, Clone)]
pub struct Failure {
    pub kind: FailureKind,
    /// What was wrong. The first line stands alone.
    pub message: String,
    /// What the adapter answered, cut short if it was far larger than the case.
    pub answer: Answer,
    pub stderr: String,
}
