//! VeriBiota's `veribiota-canon-v1`, as its page describes it and as its emitter writes it.

mod limits;
mod ops;
mod place;
mod published;
mod reference;
mod tool;

use super::Protocol;
use crate::vector::published::Reader;

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[],
    readers: &[Reader::File(published::read)],
    faults: Vec::new,
    pairings: &[],
    tool: Some(tool::TOOL),
};
