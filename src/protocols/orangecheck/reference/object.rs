//! What the signed JSON objects of Lock, Stamp and Vote share.

use super::{Flaw, Rule, Status, check_signature};
use crate::engine::primitives::json::{self, Json};
use crate::protocols::shared::jcs;

/// A status, and the ID that the object's contents give.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Verified {
    pub status: Status,
    pub id: String,
}

pub fn parse(text: &[u8]) -> Result<Json, Flaw> {
    let value = json::parse(text).map_err(|error| Rule::Json.broken(error.to_string()))?;
    let detail = || format!("expected an object, found {}", value.kind());
    Rule::Json.demand(value.as_object().is_some(), detail)?;
    Ok(value)
}

/// RFC 8785 and a final LF.
pub fn canonical(object: &Json) -> Vec<u8> {
    let mut bytes = jcs::to_bytes(object);
    bytes.push(b'\n');
    bytes
}

/// The object with `sig.value` set.
pub fn with_signature(object: &Json, signature: &str) -> Result<Json, Flaw> {
    let sig = &object["sig"];
    Rule::Json.demand(sig.as_object().is_some(), || "`sig` is not an object".into())?;
    Ok(object.clone().with("sig", sig.clone().with("value", signature)))
}

/// The member at a path such as `sig.value`; `null` if there is none.
pub fn member<'a>(object: &'a Json, path: &str) -> &'a Json {
    path.split('.').fold(object, |value, name| &value[name])
}

pub fn string<'a>(object: &'a Json, path: &str) -> Result<&'a str, Flaw> {
    let missing = || Rule::Members.broken(format!("`{path}` is missing or not a string"));
    member(object, path).as_str().ok_or_else(missing)
}

pub fn constant(object: &Json, path: &str, wanted: &str) -> Result<(), Flaw> {
    let holds = member(object, path).as_str() == Some(wanted);
    Rule::Members.demand(holds, || format!("`{path}` is not `{wanted}`"))
}

pub fn version(object: &Json, known: u32) -> Result<(), Flaw> {
    Rule::Version.demand(object["v"] == known.into(), || format!("`v` is not {known}"))
}

/// Verifies `sig` over the 64 hex characters of `id`. `claimed` is the ID that the object states.
pub fn verify(
    object: &Json,
    signer: &str,
    id: String,
    claimed: Option<&str>,
) -> Result<Verified, Flaw> {
    constant(object, "sig.alg", "bip322")?;
    let (pubkey, signature) = (string(object, "sig.pubkey")?, string(object, "sig.value")?);
    let status = if claimed.is_some_and(|claimed| claimed != id) {
        Status::IdMismatch
    } else if pubkey != signer {
        Status::SigInvalid
    } else {
        check_signature(signer, id.as_bytes(), signature)
    };
    Ok(Verified { status, id })
}
