//! OrangeCheck Agent: delegations, actions and revocations.

mod cases;
mod faults;
mod fuzz;
mod ops;
mod published;
mod reference;
mod samples;
mod sweep;
#[cfg(test)]
mod tests;

use super::{Generators, Protocol, suite};
use crate::engine::vector::published::Reader;

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::table::OPS,
    suites: &[suite(Generators {
        suite: "orangecheck-agent",
        files: cases::files,
        sweeps: sweep::all,
        fuzz: fuzz::request,
        leeway: ops::leeway::leeway,
    })],
    readers: &[Reader::File(published::read)],
    faults: faults::all,
    pairings: ops::pairings::PAIRINGS,
    needs: ops::needs::needs,
    tool: None,
};
