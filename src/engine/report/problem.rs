//! What can fail a run besides its cases, and the exit codes.

use crate::engine::support::named;

/// The exit codes of `run`.
pub mod exit {
    pub const HOLDS: u8 = 0;
    pub const FAILED: u8 = 1;
    pub const BAD_INPUT: u8 = 2;
    pub const WOULD_NOT_START: u8 = 3;
    pub const NO_CASE: u8 = 4;
    pub const INTERRUPTED: u8 = crate::engine::support::interrupt::EXIT_CODE;

    /// When several apply, the first of these is given.
    pub const BY_RANK: [u8; 5] = [INTERRUPTED, BAD_INPUT, WOULD_NOT_START, FAILED, NO_CASE];
}

named! {
    ProblemKind {
        Interrupted = "interrupted",
        /// A streamed file was bad, or a file could not be written.
        BadFile = "bad-file",
        WouldNotStart = "would-not-start",
        /// An adapter broke the protocol, and no case can take the blame.
        Misbehaved = "misbehaved",
        /// An adapter lacks an op of a suite that it must cover.
        MissingOp = "missing-op",
        /// A known failure matches no case.
        StaleEntry = "stale-entry",
        /// A filter or a target gives no case.
        NoMatch = "no-match",
        /// An adapter ran no case.
        NoCase = "no-case",
        /// An adapter ran cases, and passed none.
        NonePassed = "none-passed",
        /// In a strict run, a file in a target gives no case.
        IdleFile = "idle-file",
        /// In a strict run, a case cites a rule that its suite lacks.
        UnknownRule = "unknown-rule",
    }
}

impl ProblemKind {
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Interrupted => exit::INTERRUPTED,
            Self::BadFile | Self::UnknownRule => exit::BAD_INPUT,
            Self::WouldNotStart => exit::WOULD_NOT_START,
            Self::Misbehaved
            | Self::MissingOp
            | Self::StaleEntry
            | Self::NonePassed
            | Self::IdleFile => exit::FAILED,
            Self::NoMatch | Self::NoCase => exit::NO_CASE,
        }
    }

    /// Whether cases that should have run may be missing.
    pub fn cuts_short(self) -> bool {
        matches!(self, Self::Interrupted | Self::BadFile | Self::WouldNotStart)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    pub kind: ProblemKind,
    /// The adapter's name, unless it concerns the whole run.
    pub adapter: Option<String>,
    /// The first line stands alone.
    pub message: String,
}

impl Problem {
    pub fn new(kind: ProblemKind, message: impl ToString) -> Self {
        Self { kind, adapter: None, message: message.to_string() }
    }

    pub fn of(adapter: &str, kind: ProblemKind, message: impl ToString) -> Self {
        Self { adapter: Some(adapter.to_owned()), ..Self::new(kind, message) }
    }

    /// The message, after the adapter's name.
    pub fn describe(&self) -> String {
        let name = self
            .adapter
            .as_ref()
            .map(|name| crate::engine::support::text::excerpt(name, 200) + ": ");
        name.unwrap_or_default() + &self.message
    }
}
