//! aWeb message signing, and the ClawDID identity log behind it.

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
mod tool;

use self::ops::{leeway, pairings};
use super::{Generators, Protocol, suite};
use crate::engine::vector::published::Reader;

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[suite(Generators {
        suite: "aweb",
        files: cases::files,
        sweeps: sweep::all,
        fuzz: fuzz::request,
        leeway: leeway::leeway,
    })],
    readers: &[Reader::File(published::read)],
    faults: faults::all,
    pairings: pairings::PAIRINGS,
    needs: ops::needs::needs,
    tool: Some(tool::TOOL),
};
