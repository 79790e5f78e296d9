//! aWeb message signing, and the ClawDID identity log behind it.

mod agents;
mod cases;
mod choices;
mod faults;
mod fuzz;
mod leeway;
mod ops;
mod pairings;
mod published;
pub(super) mod reference;
mod request;
mod sdk;
#[cfg(test)]
mod tests;
mod tool;

use super::{Generators, Protocol};
use crate::engine::vector::published::Reader;

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[Generators {
        suite: "aweb",
        files: cases::files,
        fuzz: fuzz::request,
        leeway: leeway::leeway,
    }],
    readers: &[Reader::File(published::read)],
    faults: faults::all,
    pairings: pairings::PAIRINGS,
    needs: |_, _| Vec::new(),
    tool: Some(tool::TOOL),
};
