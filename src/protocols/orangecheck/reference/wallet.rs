//! Signatures in the forms that OrangeCheck's own vectors have.
//!
//! Its specs say "base64", and its verifiers know neither BIP-322's prefixes nor its full format.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bitcoin::Transaction;
use bitcoin::consensus::{deserialize, serialize};

use crate::engine::adapter::OpError;
use crate::protocols::bip322;

/// A simple signature without its prefix, or a legacy one for P2PKH, which has no witness.
pub fn sign(address: &str, message: &[u8], private_key: &str) -> Result<String, OpError> {
    let signature = bip322::sign(address, message, &[private_key], None)?;
    if let Some(simple) = signature.strip_prefix("smp") {
        return Ok(simple.to_owned());
    }
    // Where there is no shorter form, the full one is still right.
    Ok(shorten(&signature, address, message, private_key).unwrap_or(signature))
}

fn shorten(full: &str, address: &str, message: &[u8], private_key: &str) -> Option<String> {
    let bytes = BASE64_STANDARD.decode(full.strip_prefix("ful")?).ok()?;
    let witness = deserialize::<Transaction>(&bytes).ok()?.input.into_iter().next()?.witness;
    if witness.is_empty() {
        let text = std::str::from_utf8(message).ok()?;
        return ::bip322::sign_legacy_encoded(address, text, private_key).ok();
    }
    Some(BASE64_STANDARD.encode(serialize(&witness)))
}
