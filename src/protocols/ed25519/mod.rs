//! RFC 8032, Ed25519. The reference is [`crate::protocols::shared::ed25519`].

mod cases;
mod faults;
mod fuzz;
mod ops;
mod samples;
mod sweep;

use super::{Generators, Protocol, suite};

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[suite(Generators {
        suite: "ed25519",
        files: cases::files,
        sweeps: sweep::all,
        fuzz: fuzz::request,
        leeway: ops::leeway,
    })],
    readers: &[],
    faults: faults::faults,
    pairings: ops::PAIRINGS,
    needs: |_, _| Vec::new(),
    tool: None,
};
