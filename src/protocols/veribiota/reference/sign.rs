//! Signing, and the refusals to sign that reading an artifact has not already made.

use super::artifact::Artifact;
use super::{Refusal, hash_tag, jws};
use crate::engine::primitives::json::object;
use crate::engine::support::files;
use crate::engine::support::text::quote;
use crate::protocols::shared::ed25519::Seed;
use crate::protocols::shared::keys;

pub const ALG: &str = "Ed25519";

pub fn private_key(pem: &[u8]) -> Result<Seed, Refusal> {
    let text = files::decode(pem.to_vec()).map_err(|cause| Refusal::new("key", cause))?;
    keys::parse_pem(&text).map_err(|cause| Refusal::new("key", cause))
}

pub fn check_kid(kid: &str) -> Result<(), Refusal> {
    if kid.trim_matches([' ', '\t', '\r', '\n']).is_empty() {
        return Err(Refusal::new("kid", "the kid is blank"));
    }
    Ok(())
}

pub fn is_utc_time(text: &str) -> bool {
    let pattern = text.replace(|c: char| c.is_ascii_digit(), "0");
    let fraction = pattern.strip_prefix("0000-00-00T00:00:00").and_then(|p| p.strip_suffix('Z'));
    let is_fraction = |f: &str| f != "." && ".000000000".starts_with(f);
    // The date parser would take a leap second.
    fraction.is_some_and(is_fraction)
        && &text[17..19] != "60"
        && text[..19].parse::<jiff::civil::DateTime>().is_ok()
}

pub fn check_issued_at(issued_at: &str) -> Result<(), Refusal> {
    if is_utc_time(issued_at) {
        return Ok(());
    }
    let cause = format!("{} is not a UTC time such as 2026-03-01T12:00:00Z", quote(issued_at));
    Err(Refusal::new("issued-at", cause))
}

/// The artifact with a new signature block.
pub fn sign(
    artifact: Artifact,
    seed: &Seed,
    kid: &str,
    issued_at: &str,
) -> Result<Artifact, Refusal> {
    check_kid(kid)?;
    check_issued_at(issued_at)?;
    let payload = artifact.payload();
    let input = jws::signing_input(jws::header(artifact.profile, kid), &payload);
    let block = object! {
        "alg" => ALG,
        "kid" => kid,
        "issuedAt" => issued_at,
        "payloadHash" => hash_tag(payload.as_bytes()),
        "canonicalization" => &artifact.body["canonicalization"],
        "jws" => jws::seal(&input, seed),
    };
    Ok(Artifact { signature: Some(block), ..artifact })
}
