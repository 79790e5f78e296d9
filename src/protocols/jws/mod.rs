//! JSON Web Signature (RFC 7515) in the compact serialization, with Ed25519 (RFC 8037).

mod cases;
mod faults;
mod fuzz;
mod ops;
mod published;
pub mod reference;
pub mod samples;
mod sweep;
#[cfg(test)]
mod tests;

use super::{Generators, Protocol, suite};
use crate::engine::vector::published::Reader;

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[suite(Generators {
        suite: "jws",
        files: cases::files,
        sweeps: sweep::all,
        fuzz: fuzz::request,
        leeway: ops::leeway::leeway,
    })],
    readers: &[Reader::File(published::read)],
    faults: faults::all,
    pairings: ops::pairings::PAIRINGS,
    needs: ops::needs,
    tool: None,
};
