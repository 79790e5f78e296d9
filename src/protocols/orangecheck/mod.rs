//! OrangeCheck: the `documented` profile of the family's page, and the `shipped` one of its specs.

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

use super::{Generators, Protocol, suite};

macro_rules! suite {
    ($protocol:ident) => {
        suite(Generators {
            suite: concat!("orangecheck-", stringify!($protocol)),
            files: cases::$protocol::files,
            sweeps: sweep::$protocol,
            fuzz: fuzz::$protocol,
            leeway: ops::leeway::leeway,
        })
    };
}

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[
        suite!(documented),
        suite!(attest),
        suite!(auth),
        suite!(lock),
        suite!(stamp),
        suite!(vote),
    ],
    readers: published::READERS,
    faults: faults::all,
    pairings: ops::pairings::PAIRINGS,
    needs: ops::needs::needs,
    tool: Some(tool::TOOL),
};
