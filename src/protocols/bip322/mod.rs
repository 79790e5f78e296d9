//! BIP-322, signed messages for any Bitcoin address.

mod keys;
mod ops;
mod reference;

pub use bitcoin::Network;
pub use keys::{AddressKind, TestKey, test_key};
pub use reference::{Validity, sign, verify};

use super::Protocol;

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[],
    readers: &[],
    faults: Vec::new,
    pairings: &[],
    tool: None,
};
