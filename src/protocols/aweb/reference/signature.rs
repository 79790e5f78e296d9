//! Signatures as they travel: Ed25519, in standard base64 with no padding.

use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;

use super::did::PublicKey;
use super::require;
use crate::protocols::shared::ed25519::{self, Seed};

pub fn sign(seed: &Seed, payload: &[u8]) -> String {
    BASE64_STANDARD_NO_PAD.encode(ed25519::sign(seed, payload))
}

pub fn check(key: &PublicKey, payload: &[u8], signature: &str) -> Result<(), String> {
    let signature = BASE64_STANDARD_NO_PAD
        .decode(signature)
        .map_err(|cause| format!("the signature is not standard, unpadded base64: {cause}"))?;
    require(signature.len() == 64, "the signature is not 64 bytes")?;
    require(ed25519::verify(key, payload, &signature), "the signature does not hold")
}
