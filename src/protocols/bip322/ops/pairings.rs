//! What one library signs and another verifies, for `interop`.

use crate::protocols::Pairing;
use crate::protocols::bip322::reference::Validity;
use crate::protocols::bip322::{cases, ops};

pub const PAIRINGS: &[Pairing] = &[Pairing {
    suite: "bip322",
    sign: ops::SIGN,
    verify: ops::VERIFY,
    samples: cases::samples,
    to_verify: |sample, signed| {
        Some(
            sample.clone().without("private_keys").with("signature", signed.str("signature").ok()?),
        )
    },
    accepted: || Validity::Valid.into(),
    tamper: |input| {
        let message = [b"not ", input.bytes("message").unwrap_or_default()].concat();
        input.with("message", message)
    },
}];
