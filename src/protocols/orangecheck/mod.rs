//! OrangeCheck: the `documented` profile of the family's page, and the `shipped` one of its specs.

mod cases;
mod levels;
mod ops;
mod published;
mod reference;
mod samples;
mod wallet;

use super::{Generators, Protocol};

macro_rules! suite {
    ($protocol:ident) => {
        Generators {
            suite: concat!("orangecheck-", stringify!($protocol)),
            files: cases::$protocol::files,
            fuzz: |_| samples::Sample::attest().builds().remove(0),
            leeway: |_, _| super::Leeway::Open,
        }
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
    faults: Vec::new,
    pairings: &[],
    tool: None,
};
