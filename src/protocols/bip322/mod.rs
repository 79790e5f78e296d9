//! BIP-322, signed messages for any Bitcoin address.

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

pub use bitcoin::Network;
pub use reference::{Validity, address, sign, verify};
pub use samples::{AddressKind, Kind, TestKey, Unsigned, test_key};

use super::{Generators, Protocol, suite};
use crate::engine::vector::published::Reader;

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[suite(Generators {
        suite: "bip322",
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
