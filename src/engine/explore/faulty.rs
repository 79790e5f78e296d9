//! Running the faults of the catalogue.

use crate::engine::adapter::{Adapter, Answer, OpError, call_guarded};
use crate::engine::protocol::{Fault, Ops};
use crate::engine::runner::judge::judge;
use crate::engine::suite::Registry;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::{did_you_mean, quote};
use crate::engine::vector::{Case, Fields};

/// Starts the name of an adapter that is a fault.
pub const PREFIX: &str = "fault:";

/// The reference, but for one fault.
pub struct Faulty(pub Fault);

impl Faulty {
    pub fn named(registry: &Registry, name: &str) -> Result<Self> {
        registry.faults().find(|fault| fault.name == name).map(Self).ok_or_else(|| {
            let hint = did_you_mean(name, registry.faults().map(|fault| fault.name));
            Error::new(format!("no fault {} in `canoncheck list faults`{hint}", quote(name)))
        })
    }
}

impl Adapter for Faulty {
    fn name(&self) -> String {
        format!("{PREFIX}{}", self.0.name)
    }

    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").to_owned()
    }

    fn ops(&self) -> Vec<String> {
        self.0.ops.iter().map(|op| (*op).to_owned()).collect()
    }

    fn call(&self, op: &str, input: &Fields) -> Answer {
        (self.0.run)(op, input)
    }
}

/// What a fault answers, if that is wrong. A panic is a bug in the catalogue, and shows nothing.
pub fn wrong_answer(ops: &Ops, fault: &Fault, case: &Case) -> Option<Answer> {
    let reply = fault
        .ops
        .contains(&case.op.as_str())
        .then(|| call_guarded(|| (fault.run)(&case.op, &case.input)))?;
    let is_wrong = reply.breakdown.is_none()
        && !judge(&case.expect, &reply.answer, &|op, input| ops.run(op, input)).is_met();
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
