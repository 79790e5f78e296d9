//! Holding one answer against one expectation.

use crate::engine::adapter::{Answer, OpError};
use crate::engine::vector::{Expect, Fields, Verify};

/// Runs the second op of an [`Expect::Verify`]. In the product this is the reference.
pub type Checker<'a> = &'a (dyn Fn(&str, &Fields) -> Answer + Sync);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Judgement<'a> {
    /// The answer is right. For a policy, this is the outcome that it took.
    Met(Option<&'a str>),
    /// A clean answer, but not the expected one.
    Wrong,
    /// The adapter broke, which meets no expectation.
    Broken,
}

impl Judgement<'_> {
    pub fn is_met(self) -> bool {
        matches!(self, Self::Met(_))
    }
}

pub fn judge<'a>(expect: &'a Expect, answer: &Answer, checker: Checker) -> Judgement<'a> {
    let met = match (expect, answer) {
        (_, Err(OpError::Error(_))) => return Judgement::Broken,
        (Expect::Policy(policy), _) => {
            let taken = policy.outcomes.iter().find(|o| judge(&o.1, answer, checker).is_met());
            return taken.map_or(Judgement::Wrong, |outcome| Judgement::Met(Some(&outcome.0)));
        }
        (Expect::Reject(_), answer) => answer.is_err(),
        (Expect::Output(wanted), Ok(output)) => output.includes(wanted),
        (Expect::Verify(verify), Ok(output)) => {
            check(verify, output, checker).is_ok_and(|checked| checked.includes(&verify.output))
        }
        (Expect::Output(_) | Expect::Verify(_), Err(OpError::Reject(_))) => false,
    };
    if met { Judgement::Met(None) } else { Judgement::Wrong }
}

/// What the checking op makes of an adapter's output.
pub fn check(verify: &Verify, output: &Fields, checker: Checker) -> Answer {
    let mut input = verify.input.clone();
    for name in &verify.take {
        let missing = || OpError::Error(format!("the reply has no field `{name}`"));
        input = input.with(name, output.get(name).ok_or_else(missing)?.clone());
    }
    checker(&verify.op, &input)
}
