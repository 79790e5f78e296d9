//! Ed25519 private keys in files. No error repeats any part of a key.

use std::path::Path;

use ed25519_dalek::SigningKey;
use ed25519_dalek::pkcs8::DecodePrivateKey;

use crate::engine::support::error::{InFile, Result};
use crate::engine::support::files;
use crate::protocols::shared::ed25519::Seed;

/// Reads a key in OpenSSL's PEM, or as a seed of 64 hex digits.
pub fn read_seed(path: &Path) -> Result<Seed> {
    parse_seed(&files::read_text(path)?).in_file(path)
}

pub fn parse_seed(text: &str) -> std::result::Result<Seed, &'static str> {
    if text.contains("-----BEGIN ") {
        return parse_pem(text);
    }
    let mut seed = [0; 32];
    hex::decode_to_slice(text.trim(), &mut seed)
        .map_err(|_| "not a private key: expected PKCS#8 PEM or a seed of 64 hex digits")?;
    Ok(seed)
}

/// Reads the PKCS#8 block of a PEM text, whatever its line ends, indents and blank lines.
pub fn parse_pem(text: &str) -> std::result::Result<Seed, &'static str> {
    const BEGIN: &str = "-----BEGIN PRIVATE KEY-----";
    const END: &str = "-----END PRIVATE KEY-----";
    let Some((_, rest)) = text.split_once(BEGIN) else {
        return Err(if text.contains("BEGIN ENCRYPTED PRIVATE KEY") {
            "the key is encrypted; decrypt it with `openssl pkey`"
        } else if text.contains("BEGIN PUBLIC KEY") {
            "this is a public key; the private key is needed"
        } else {
            "no PKCS#8 `PRIVATE KEY` block; make one with `openssl genpkey -algorithm ed25519`"
        });
    };
    let (body, _) = rest.split_once(END).ok_or("the PEM block has no END line")?;
    let body: String = body.split_whitespace().collect();
    let der = base64::Engine::decode(&base64::prelude::BASE64_STANDARD, body)
        .map_err(|_| "the PEM block is not base64")?;
    let key =
        SigningKey::from_pkcs8_der(&der).map_err(|_| "the PEM block is not an Ed25519 key")?;
    Ok(key.to_bytes())
}
