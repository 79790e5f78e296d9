//! A case: an input, and what an implementation must make of it.

use std::fmt;

use super::Fields;
use crate::engine::support::named;

/// One case of a vector file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// Unique within its file. The case's full name is `<file name>/<id>`.
    pub id: String,
    /// What the adapter is asked to do.
    pub op: String,
    /// How much a wrong answer matters.
    pub level: Level,
    /// The ids of the rules that the case tests, the main one first.
    pub rules: Vec<String>,
    /// Why the expectation is right. May be empty.
    pub why: String,
    /// The optional parts or revisions of the spec without which it does not apply.
    pub needs: Vec<String>,
    /// For a negative case, the id of the valid case in its file from which it differs in one thing.
    pub twin: Option<String>,
    /// What a wrong answer means, where the expectation and the answer do not show it.
    pub harm: Option<Harm>,
    /// What the adapter is given.
    pub input: Fields,
    /// What it must answer.
    pub expect: Expect,
}

impl Case {
    /// A `must` case with no rules.
    pub fn new(
        id: impl Into<String>,
        op: impl Into<String>,
        input: Fields,
        expect: Expect,
    ) -> Self {
        let level = if matches!(expect, Expect::Policy(_)) { Level::Policy } else { Level::Must };
        let (rules, why, needs, twin, harm) = Default::default();
        Self { id: id.into(), op: op.into(), level, rules, why, needs, twin, harm, input, expect }
    }

    /// A case that only asks: it has no id, and its expectation is open.
    pub(crate) fn request(op: &str, input: Fields) -> Self {
        Self::new("", op, input, Expect::Output(Fields::new()))
    }

    /// Roughly the bytes that this case holds.
    pub(crate) fn size(&self) -> usize {
        self.id.len() + self.why.len() + self.input.size() + self.expect.size()
    }
}

named! {
    /// What a wrong answer means, from the worst.
    Harm {
        /// It lets through what its signer did not sign, or had no right to.
        AcceptsForgery = "accepts-forgery",
        /// Its hashes or signatures do not match those of other implementations.
        WrongBytes = "wrong-bytes",
        /// It turns down what it should take.
        RefusesValid = "refuses-valid",
        /// It crashes, hangs or reports an error.
        Breaks = "breaks",
        /// It takes input that is not well formed.
        AcceptsMalformed = "accepts-malformed",
        /// It decides rightly, but gives another status or code.
        WrongStatus = "wrong-status",
    }
}

/// How much a wrong answer matters.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Level {
    /// A wrong answer fails.
    #[default]
    Must,
    /// A wrong answer warns, and fails a strict run.
    Should,
    /// The spec leaves a choice. An answer outside the allowed outcomes fails.
    Policy,
}

impl Level {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Must => "must",
            Self::Should => "should",
            Self::Policy => "policy",
        }
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        [Self::Must, Self::Should, Self::Policy].into_iter().find(|level| level.name() == name)
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What an implementation must answer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expect {
    /// An output that has each of these fields, exactly.
    Output(Fields),
    /// Any clean refusal. The text is the reference's reason.
    Reject(String),
    /// An output whose bytes may vary, and which the reference checks.
    Verify(Box<Verify>),
    /// One of several named outcomes.
    Policy(Box<Policy>),
}

/// A check of an output by a second op, which the reference runs.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verify {
    /// The checking op.
    pub op: String,
    /// Its input, but for the fields in `take`.
    pub input: Fields,
    /// The fields of the adapter's output that join `input`.
    pub take: Vec<String>,
    /// What the checking op must answer.
    pub output: Fields,
}

/// A choice that the spec leaves open.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Policy {
    /// The name by which a config pins it.
    pub name: String,
    /// The allowed outcomes by name. None is itself a policy.
    pub outcomes: Vec<(String, Expect)>,
}

impl Expect {
    /// The expectations of which one must be met: a policy's outcomes, or this one alone.
    pub(crate) fn choices(&self) -> impl Iterator<Item = &Self> {
        let (own, outcomes) = match self {
            Self::Policy(policy) => (None, &policy.outcomes[..]),
            _ => (Some(self), &[][..]),
        };
        own.into_iter().chain(outcomes.iter().map(|outcome| &outcome.1))
    }

    fn size(&self) -> usize {
        match self {
            Self::Output(fields) => fields.size(),
            Self::Reject(reason) => reason.len(),
            Self::Verify(verify) => verify.input.size() + verify.output.size(),
            Self::Policy(_) => self.choices().map(Self::size).sum(),
        }
    }

    pub(crate) fn reject(reason: &str) -> Self {
        Self::Reject(reason.to_owned())
    }

    pub(crate) fn verify(op: &str, input: Fields, take: &[&str], output: Fields) -> Self {
        let take = take.iter().map(|name| (*name).to_owned()).collect();
        Self::Verify(Box::new(Verify { op: op.to_owned(), input, take, output }))
    }

    pub(crate) fn policy<'a>(
        name: &str,
        outcomes: impl IntoIterator<Item = (&'a str, Self)>,
    ) -> Self {
        let outcomes = outcomes.into_iter().map(|(name, expect)| (name.to_owned(), expect));
        Self::Policy(Box::new(Policy { name: name.to_owned(), outcomes: outcomes.collect() }))
    }
}

/// A named list of cases.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct VectorFile {
    pub name: String,
    pub cases: Vec<Case>,
    /// What a published file holds that no case checks, such as "v01.json: the tally".
    pub not_checked: Vec<String>,
}

impl VectorFile {
    pub fn new(name: impl Into<String>, cases: Vec<Case>) -> Self {
        Self { name: name.into(), cases, not_checked: Vec::new() }
    }
}
