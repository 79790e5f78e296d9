//! What a protocol consists of. The main type is [`Protocol`].

use super::sweep::Sweep;
use crate::engine::adapter::Answer;
use crate::engine::support::error::Result;
use crate::engine::support::rng::Rng;
use crate::engine::vector::published::Reader;
use crate::engine::vector::{Expect, Fields, VectorFile};

/// Everything that one folder of `protocols/` adds to canoncheck.
pub struct Protocol {
    pub ops: &'static [Op],
    pub suites: &'static [Generators],
    pub readers: &'static [Reader],
    pub faults: fn() -> Vec<Fault>,
    pub pairings: &'static [Pairing],
    pub needs: Needs,
    pub tool: Option<Tool>,
}

/// The optional parts or revisions of the spec that a request calls on, as the `[parts]` of a
/// manifest name them. It marks generated, published and fuzzed cases alike.
pub type Needs = fn(op: &str, input: &Fields) -> Vec<&'static str>;

/// An op and its reference implementation.
pub struct Op {
    pub name: &'static str,
    /// One sentence.
    pub about: &'static str,
    pub role: Role,
    pub input: &'static [Slot],
    pub output: &'static [Slot],
    /// Refuses with [`OpError::refuse`](crate::OpError::refuse). A request that breaks the op's
    /// own contract, such as a missing field, gets an error instead, so that it can never pass.
    pub run: fn(&Fields) -> Answer,
}

/// What an op is for. It tells which cases are negative, and what a wrong answer means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It makes bytes from its own user's data: it builds, hashes or signs.
    Builder,
    /// It reads text from others, and refuses what is malformed.
    Parser,
    /// It judges what others signed. It accepts when the output field has one of these values,
    /// each a string's text or other JSON. With no field named, any output accepts.
    Verifier(&'static str, &'static [&'static str]),
}

impl Role {
    /// Whether this output lets the input through.
    pub fn accepts(self, output: &Fields) -> bool {
        let Self::Verifier(field, values) = self else { return true };
        output
            .json(field)
            .ok()
            .is_none_or(|value| values.contains(&value.as_str().unwrap_or(&value.to_string())))
    }

    /// Whether every right answer turns the input down.
    pub fn is_negative(self, expect: &Expect) -> bool {
        expect.choices().all(|choice| match choice {
            Expect::Output(output) => !self.accepts(output),
            choice => matches!(choice, Expect::Reject(_)),
        })
    }
}

/// One field of an op's input or output.
pub struct Slot {
    pub name: &'static str,
    pub is_bytes: bool,
    pub is_optional: bool,
    pub about: &'static str,
}

impl Slot {
    pub const fn bytes(name: &'static str, about: &'static str) -> Self {
        Self { name, is_bytes: true, is_optional: false, about }
    }

    pub const fn json(name: &'static str, about: &'static str) -> Self {
        Self { is_bytes: false, ..Self::bytes(name, about) }
    }

    pub const fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }
}

/// The code behind `suites/<suite>.toml`.
pub struct Generators {
    pub suite: &'static str,
    /// The golden files. Each is named `<suite>/<topic>` and written to `vectors/<name>.json`.
    pub files: fn() -> Vec<VectorFile>,
    /// What the file `<suite>/sweep` is made from.
    pub sweeps: fn() -> Vec<Sweep>,
    /// One valid or nearly valid request: an op of this suite and its input.
    pub fuzz: fn(&mut Rng) -> (&'static str, Fields),
    /// How far a correct implementation may differ from the reference on any request, whether it
    /// comes from `fuzz` or from shrinking one.
    pub leeway: fn(op: &str, input: &Fields) -> Leeway,
}

/// How far a correct implementation may differ from the reference on one request.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Leeway {
    /// It must give the reference's output, or refuse where the reference refuses.
    None,
    /// The reference's answer is only a `should`.
    Should,
    /// It must meet this expectation: a policy, a check by another op, or only some fields.
    Allowed(Expect),
    /// The spec does not say, or open choices overlap. Any clean answer is right.
    Open,
}

/// A plausible wrong implementation, which computes its answers from the input.
pub struct Fault {
    /// `<protocol>.<what-goes-wrong>`, for good.
    pub name: &'static str,
    /// What is wrong, as a lower-case phrase: "keys sorted by code point".
    pub cause: &'static str,
    /// What to do, as a lower-case phrase: "sort by UTF-16 code unit".
    pub fix: &'static str,
    /// The ops whose answers it can change. `run` is called with no others.
    pub ops: &'static [&'static str],
    pub run: Box<FaultFn>,
}

pub type FaultFn = dyn Fn(&str, &Fields) -> Answer + Send + Sync;

impl Fault {
    pub fn new(
        name: &'static str,
        cause: &'static str,
        fix: &'static str,
        ops: &'static [&'static str],
        run: impl Fn(&str, &Fields) -> Answer + Send + Sync + 'static,
    ) -> Self {
        Self { name, cause, fix, ops, run: Box::new(run) }
    }
}

/// A signing op and the op that verifies what it signs, for `interop`.
pub struct Pairing {
    pub suite: &'static str,
    pub sign: &'static str,
    pub verify: &'static str,
    /// Named inputs of `sign` that every signer should accept.
    pub samples: fn() -> Vec<(String, Fields)>,
    /// The input of `verify`, from a sample and a signer's output. `None` if that lacks a field.
    pub to_verify: fn(sample: &Fields, signed: &Fields) -> Option<Fields>,
    /// The fields with which `verify` accepts.
    pub accepted: fn() -> Fields,
    /// Changes what was signed in an input of `verify`, which must then not accept it.
    pub tamper: fn(Fields) -> Fields,
}

/// The reference implementation as a command, such as `canoncheck jcs`.
#[derive(Clone, Copy)]
pub struct Tool {
    pub command: fn() -> clap::Command,
    /// Gives the exit code.
    pub run: fn(&clap::ArgMatches) -> Result<u8>,
    /// The exit code for bad usage, and for an `Err` from `run`.
    pub error_code: u8,
}
