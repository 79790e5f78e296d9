//! BIP-322, signed messages for any Bitcoin address.

mod cases;
mod choices;
mod craft;
mod faults;
mod fuzz;
mod keys;
mod leeway;
mod ops;
mod published;
mod reference;
#[cfg(test)]
mod tests;

pub use bitcoin::Network;
pub use keys::{AddressKind, TestKey, test_key};
pub use reference::{Validity, address, sign, verify};

use super::{Generators, Pairing, Protocol};
use crate::engine::vector::published::Reader;

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[Generators {
        suite: "bip322",
        files: cases::files,
        fuzz: fuzz::request,
        leeway: leeway::leeway,
    }],
    readers: &[Reader::File(published::read)],
    faults: faults::all,
    pairings: &[Pairing {
        suite: "bip322",
        sign: ops::SIGN,
        verify: ops::VERIFY,
        samples: cases::samples,
        to_verify: |sample, signed| {
            Some(
                sample
                    .clone()
                    .without("private_keys")
                    .with("signature", signed.str("signature").ok()?),
            )
        },
        accepted: || Validity::Valid.into(),
        tamper: |input| {
            let message = [b"not ", input.bytes("message").unwrap_or_default()].concat();
            input.with("message", message)
        },
    }],
    needs: |_, _| Vec::new(),
    tool: None,
};
