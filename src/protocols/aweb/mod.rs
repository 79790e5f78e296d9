//! aWeb message signing, and the ClawDID identity log behind it.

mod agents;
mod cases;
mod choices;
mod ops;
mod published;
mod reference;
mod request;

use super::{Generators, Protocol};
use crate::vector::published::Reader;

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[Generators {
        suite: "aweb",
        files: cases::files,
        fuzz: |rng| {
            (
                ops::ENCODE_DID,
                crate::vector::fields! { "public_key" => agents::Agent::new("", rng.bytes()).key },
            )
        },
        leeway: |_, _| super::Leeway::None,
    }],
    readers: &[Reader::File(published::read)],
    faults: Vec::new,
    pairings: &[],
    tool: None,
};
