//! Keys and key sets (RFC 7517), Ed25519 keys (RFC 8037, 2) and thumbprints (RFC 7638).

use super::compact;
use super::refusal::Refusal;
use crate::engine::primitives::digest::sha256;
use crate::engine::primitives::json::{self, Json, object};
use crate::engine::support::text::excerpt;
use crate::protocols::shared::ed25519::{self, Seed};

pub fn parse(text: &[u8]) -> Result<Json, Refusal> {
    json::parse(text).map_err(|error| Refusal::new("key-json", error.to_string()))
}

/// The entries of a key set, whatever they are.
pub fn parse_set(text: &[u8]) -> Result<Vec<Json>, Refusal> {
    let entries = parse(text)?["keys"].as_array().map(<[Json]>::to_vec);
    entries.ok_or_else(|| Refusal::new("key-json", "a JWKS is an object with the array `keys`"))
}

pub fn public_key(key: &Json) -> Result<[u8; 32], Refusal> {
    if key["kty"].as_str() != Some("OKP") || key["crv"].as_str() != Some("Ed25519") {
        let [kty, crv] = ["kty", "crv"].map(|name| excerpt(key[name].to_string(), 40));
        let cause = format!("the key has `kty` {kty} and `crv` {crv}, not OKP and Ed25519");
        return Err(Refusal::new("key-type", cause));
    }
    member(key, "x")
}

pub fn private_key(key: &Json) -> Result<Seed, Refusal> {
    let (public_key, seed) = (public_key(key)?, member(key, "d")?);
    if ed25519::public_key(&seed) != public_key {
        return Err(Refusal::new("key-pair", "the key's `x` is not the public half of its `d`"));
    }
    Ok(seed)
}

fn member(key: &Json, name: &str) -> Result<[u8; 32], Refusal> {
    let missing = || Refusal::new("key-member", format!("the key has no `{name}`"));
    let bytes = key.get(name).ok_or_else(missing)?.as_str().and_then(compact::decode);
    bytes.and_then(|bytes| bytes.try_into().ok()).ok_or_else(|| {
        Refusal::new("key-encoding", format!("the key's `{name}` is not 32 bytes of base64url"))
    })
}

/// RFC 7517, 4.2 and 4.3. `operation` is `sign` or `verify`.
pub fn check_purpose(key: &Json, operation: &str) -> Result<(), Refusal> {
    if key.get("use").is_some_and(|purpose| purpose.as_str() != Some("sig")) {
        return Err(Refusal::new("key-use", "the key's `use` is not `sig`"));
    }
    let allows = |ops: &Json| ops.as_array().is_some_and(|ops| ops.contains(&operation.into()));
    if !key.get("key_ops").is_none_or(allows) {
        return Err(Refusal::new("key-ops", format!("the key's `key_ops` lacks `{operation}`")));
    }
    Ok(())
}

/// RFC 7517, 4.4.
pub fn check_alg(key: &Json, header: &Json) -> Result<(), Refusal> {
    if key.get("alg").is_some_and(|alg| *alg != header["alg"]) {
        return Err(Refusal::new("key-alg", "the key's `alg` is not the header's"));
    }
    Ok(())
}

/// The required members alone, in order, with no white space.
pub fn thumbprint_input(key: &Json) -> Result<String, Refusal> {
    let x = compact::encode(public_key(key)?);
    Ok(object! { "crv" => "Ed25519", "kty" => "OKP", "x" => x }.to_string())
}

pub fn thumbprint(key: &Json) -> Result<String, Refusal> {
    Ok(compact::encode(sha256(thumbprint_input(key)?.as_bytes())))
}
