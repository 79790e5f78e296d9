//! VeriBiota's `veribiota-canon-v1`, as its page describes it and as its emitter writes it.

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
mod tool;

use super::{Generators, Protocol, suite};
use crate::engine::vector::published::Reader;
use reference::Profile::{Documented, Shipped};

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[
        suite(Generators {
            suite: "veribiota-documented",
            files: || cases::files(Documented),
            sweeps: || sweep::all(Documented),
            fuzz: |rng| fuzz::request(Documented, rng),
            leeway: ops::leeway::leeway,
        }),
        suite(Generators {
            suite: "veribiota-shipped",
            files: || cases::files(Shipped),
            sweeps: || sweep::all(Shipped),
            fuzz: |rng| fuzz::request(Shipped, rng),
            leeway: ops::leeway::leeway,
        }),
        suite(Generators {
            suite: "veribiota-engine",
            files: || cases::engine::files(cases::files(Shipped)),
            sweeps: sweep::engine,
            fuzz: fuzz::engine_request,
            leeway: ops::leeway::leeway,
        }),
    ],
    readers: &[Reader::File(published::read)],
    faults: faults::all,
    pairings: &[
        ops::pairings::of("veribiota-documented", Documented),
        ops::pairings::of("veribiota-shipped", Shipped),
    ],
    needs: ops::needs,
    tool: Some(tool::TOOL),
};
