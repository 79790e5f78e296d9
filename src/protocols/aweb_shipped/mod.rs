//! aWeb as its SDKs ship it.

mod cases;
mod faults;
mod fuzz;
mod ops;
mod published;
pub(super) mod reference;
mod samples;
mod sweep;
#[cfg(test)]
mod tests;

use super::{Generators, Protocol, suite};
use crate::engine::vector::published::Reader;

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[suite(Generators {
        suite: "aweb-shipped",
        files: cases::files,
        sweeps: sweep::all,
        fuzz: fuzz::request,
        leeway: ops::leeway,
    })],
    readers: &[Reader::File(published::read)],
    faults: faults::all,
    pairings: ops::PAIRINGS,
    needs: ops::needs,
    tool: None,
};
