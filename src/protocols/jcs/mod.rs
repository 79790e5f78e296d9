//! RFC 8785, the JSON Canonicalization Scheme. The reference is [`crate::protocols::shared::jcs`].

mod cases;
mod faults;
mod fuzz;
mod ops;
mod published;
mod samples;
mod sweep;
mod tool;

use super::{Generators, Protocol, suite};
use crate::engine::vector::published::Reader;

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[suite(Generators {
        suite: "jcs",
        files: cases::files,
        sweeps: sweep::all,
        fuzz: fuzz::request,
        leeway: ops::leeway,
    })],
    readers: &[Reader::Folder(published::read)],
    faults: faults::faults,
    pairings: &[],
    needs: ops::needs,
    tool: Some(tool::TOOL),
};
