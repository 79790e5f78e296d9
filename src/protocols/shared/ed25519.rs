//! Ed25519 (RFC 8032), over `ed25519-dalek`.

use ed25519_dalek::{Signature, Signer, SigningKey, VerifyingKey};

/// The 32 secret bytes that a key pair is derived from.
pub type Seed = [u8; 32];

pub fn public_key(seed: &Seed) -> [u8; 32] {
    SigningKey::from_bytes(seed).verifying_key().to_bytes()
}

pub fn sign(seed: &Seed, message: &[u8]) -> [u8; 64] {
    SigningKey::from_bytes(seed).sign(message).to_bytes()
}

/// Strict verification: a wrong length, S ≥ L, and a key or R of small order all give `false`.
pub fn verify(public_key: &[u8], message: &[u8], signature: &[u8]) -> bool {
    let (Some(key), Ok(signature)) = (decode(public_key), Signature::from_slice(signature)) else {
        return false;
    };
    key.verify_strict(message, &signature).is_ok()
}

/// RFC 8032, 5.1.3. The crate also takes y ≥ p and a negative zero x, which the RFC refuses.
fn decode(public_key: &[u8]) -> Option<VerifyingKey> {
    let key = VerifyingKey::try_from(public_key).ok()?;
    (key.to_edwards().compress().as_bytes() == public_key).then_some(key)
}
