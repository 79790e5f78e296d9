//! RFC 8032, Ed25519. The reference is [`crate::protocols::shared::ed25519`].

mod cases;
mod choices;
mod curve;
mod faults;
mod fuzz;
mod ops;

use super::{Generators, Pairing, Protocol};
use crate::engine::vector::{Fields, fields};

pub static PROTOCOL: Protocol = Protocol {
    ops: ops::OPS,
    suites: &[Generators {
        suite: "ed25519",
        files: cases::files,
        fuzz: fuzz::request,
        leeway: fuzz::leeway,
    }],
    readers: &[],
    faults: faults::faults,
    pairings: &[Pairing {
        suite: "ed25519",
        sign: ops::SIGN,
        verify: ops::VERIFY,
        samples: cases::samples,
        to_verify,
        accepted: || fields! { "valid" => true },
        tamper: |input| {
            let message = [input.bytes("message").unwrap_or_default(), b"!"].concat();
            input.with("message", message)
        },
    }],
    needs: |_, _| Vec::new(),
    tool: None,
};

fn to_verify(sample: &Fields, signed: &Fields) -> Option<Fields> {
    Some(fields! {
        "public_key" => curve::Signer::from_seed(sample.bytes("seed").ok()?).public_key,
        "message" => sample.bytes("message").ok()?,
        "signature" => signed.bytes("signature").ok()?,
    })
}
