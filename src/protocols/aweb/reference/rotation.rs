//! Rotation announcements: an old key's word that a new key follows it.

use super::{did, require, signature, string};
use crate::engine::primitives::json::{Json, object};
use crate::protocols::shared::jcs;

/// The bytes that the old key signs.
pub fn payload(old_did: &str, new_did: &str, timestamp: &str) -> Vec<u8> {
    jcs::to_bytes(&object! { "old_did" => old_did, "new_did" => new_did, "timestamp" => timestamp })
}

/// Checks that `links` lead from the pinned key to the sender's.
pub fn check_chain(pinned_did: &str, from_did: &str, links: &[Json]) -> Result<(), String> {
    require(!links.is_empty(), "the chain has no link")?;
    let mut current = pinned_did;
    for (link, number) in links.iter().zip(1..) {
        current = follow(current, link).map_err(|cause| format!("link {number}: {cause}"))?;
    }
    require(current == from_did, &format!("the chain does not end at {from_did}"))
}

/// The key that a link hands over to.
fn follow<'a>(current: &str, link: &'a Json) -> Result<&'a str, String> {
    let (old_did, new_did) = (string(link, "old_did")?, string(link, "new_did")?);
    require(old_did == current, "`old_did` is not the key that was trusted before it")?;
    let key = did::decode(old_did).map_err(|cause| format!("`old_did`: {cause}"))?;
    let payload = payload(old_did, new_did, string(link, "timestamp")?);
    signature::check(&key, &payload, string(link, "old_key_signature")?)?;
    Ok(new_did)
}
