//! Running the faults of the catalogue.

use crate::adapter::{Adapter, Answer, OpError, call_guarded};
use crate::protocols::{self, Fault, Reference, reference};
use crate::runner::judge::judge;
use crate::support::error::{Error, Result};
use crate::support::text::{did_you_mean, quote};
use crate::vector::{Case, Fields};

/// Starts the name of an adapter that is a fault.
pub const PREFIX: &str = "fault:";

/// The reference, but for one fault.
pub struct Faulty(pub Fault);

impl Faulty {
    pub fn named(name: &str) -> Result<Self> {
        protocols::faults().find(|fault| fault.name == name).map(Self).ok_or_else(|| {
            let hint = did_you_mean(name, protocols::faults().map(|fault| fault.name));
            Error::new(format!("no fault {} in `canoncheck list faults`{hint}", quote(name)))
        })
    }
}

impl Adapter for Faulty {
    fn name(&self) -> String {
        format!("{PREFIX}{}", self.0.name)
    }

    fn version(&self) -> String {
        Reference.version()
    }

    fn ops(&self) -> Vec<String> {
        self.0.ops.iter().map(|op| (*op).to_owned()).collect()
    }

    fn call(&self, op: &str, input: &Fields) -> Answer {
        (self.0.run)(op, input)
    }
}

/// What a fault answers, if that is wrong. A panic is a bug in the catalogue, and shows nothing.
pub fn wrong_answer(fault: &Fault, case: &Case) -> Option<Answer> {
    let reply = fault
        .ops
        .contains(&case.op.as_str())
        .then(|| call_guarded(|| (fault.run)(&case.op, &case.input)))?;
    let is_wrong =
        reply.breakdown.is_none() && !judge(&case.expect, &reply.answer, reference).is_met();
    is_wrong.then_some(reply.answer)
}

/// Refusals are alike whatever their words. An adapter may send more fields than the op has.
pub fn is_alike(fault: &Answer, adapter: &Answer) -> bool {
    match (fault, adapter) {
        (Ok(fault), Ok(adapter)) => adapter.includes(fault),
        (Err(OpError::Reject(_)), Err(OpError::Reject(_))) => true,
        _ => false,
    }
}
