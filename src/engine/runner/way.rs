//! How a case fails, as a known-failures file records it, and what the failure means.

use crate::engine::adapter::Answer;
use crate::engine::protocol::Role;
use crate::engine::support::named;
use crate::engine::vector::{Case, Expect, Harm};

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

named! {
    /// From the mildest.
    Way {
        Policy = "policy",
        Refused = "refused",
        Mismatch = "mismatch",
        /// It let through what it must turn down, by an output or by a verifier's yes.
        Accepted = "accepted",
        Error = "error",
        Crash = "crash",
        Timeout = "timeout",
        Protocol = "protocol",
    }
}

impl Way {
    pub fn of(kind: FailureKind, role: Role, expect: &Expect, answer: &Answer) -> Self {
        let accepts = answer.as_ref().is_ok_and(|output| role.accepts(output));
        match kind {
            FailureKind::Policy => Self::Policy,
            FailureKind::Error => Self::Error,
            FailureKind::Crash | FailureKind::NotRun => Self::Crash,
            FailureKind::Timeout => Self::Timeout,
            FailureKind::Protocol => Self::Protocol,
            FailureKind::Refused => Self::Refused,
            _ if accepts && role.is_negative(expect) => Self::Accepted,
            _ => Self::Mismatch,
        }
    }

    /// An acceptance is always news. Which way a dying process shows depends on timing.
    pub fn is_worse_than(self, known: Self) -> bool {
        self != known && (self == Self::Accepted || self.min(Self::Crash) > known.min(Self::Crash))
    }

    /// What failing this way means. A case's own `harm` is that of the wrong answer that it invites:
    /// for a negative case an acceptance, and for any other a clean answer.
    pub fn harm(self, role: Role, case: &Case, answer: &Answer) -> Harm {
        let is_verifier = matches!(role, Role::Verifier(..));
        let accepts = answer.as_ref().is_ok_and(|output| role.accepts(output));
        let usual = match self {
            Self::Error | Self::Crash | Self::Timeout | Self::Protocol => return Harm::Breaks,
            Self::Accepted if is_verifier => Harm::AcceptsForgery,
            Self::Accepted => Harm::AcceptsMalformed,
            _ if role.is_negative(&case.expect) => return Harm::WrongStatus,
            _ if !accepts => return Harm::RefusesValid,
            _ if is_verifier => Harm::WrongStatus,
            _ => Harm::WrongBytes,
        };
        case.harm.unwrap_or(usual)
    }
}
