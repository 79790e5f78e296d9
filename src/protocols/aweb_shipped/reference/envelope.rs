//! The fields that a sender signs, and the check of a signature.

use super::common::{Status, Stop, is_blank, text};
use crate::engine::primitives::json::{Json, Object};
use crate::protocols::aweb::reference::{Refusal, did, signature};
use crate::protocols::shared::jcs;

/// The fields that are signed even when they are empty.
pub const ALWAYS: [&str; 8] =
    ["body", "from", "from_did", "subject", "timestamp", "to", "to_did", "type"];

/// The IDs, which are signed unless they are empty.
pub const IDS: [&str; 4] = ["conversation_id", "from_stable_id", "message_id", "to_stable_id"];

/// The options of mail and chat, which are signed unless they are empty or false.
pub const OPTIONS: [&str; 5] =
    ["hang_on", "priority", "reply_to", "sender_leaving", "wait_seconds"];

pub const MAX_INTEGER: u64 = (1 << 53) - 1;

pub fn signed_fields() -> impl Iterator<Item = &'static str> {
    ALWAYS.into_iter().chain(IDS).chain(OPTIONS)
}

/// The object that is signed.
pub fn claims(envelope: &Json) -> Result<Json, Refusal> {
    if envelope.as_object().is_none() {
        let detail = format!("an envelope is an object, not {}", envelope.kind());
        return Err(Refusal::new("not-an-object", detail));
    }
    let mut claims = Object::new();
    for name in signed_fields() {
        let value = &envelope[name];
        let (fits, wanted) = match name {
            "hang_on" | "sender_leaving" => (value.as_bool().is_some(), "a boolean"),
            "wait_seconds" => (value.as_u64().is_some_and(|n| n <= MAX_INTEGER), "whole seconds"),
            _ => (value.as_str().is_some(), "a string"),
        };
        if !fits && !value.is_null() {
            return Err(Refusal::new("field-type", format!("`{name}` is not {wanted}")));
        } else if !is_blank(value) {
            claims.insert(name, value);
        } else if ALWAYS.contains(&name) {
            claims.insert(name, "");
        }
    }
    Ok(claims.into())
}

/// The bytes that are signed. With these names and values, aWeb's canonical JSON is RFC 8785's.
pub fn payload(envelope: &Json) -> Result<Vec<u8>, Refusal> {
    claims(envelope).map(|claims| jcs::to_bytes(&claims))
}

/// Senders leave the usual priority out before they sign.
pub fn without_normal_priority(envelope: Json) -> Json {
    if text(&envelope, "priority") == "normal" { envelope.without("priority") } else { envelope }
}

/// The signature pass. `carrier` has the `signature`, and perhaps a `signing_key_id`.
pub fn check_signature(payload: &[u8], from_did: &str, carrier: &Json) -> Result<(), Stop> {
    let (signature, key_id) = (text(carrier, "signature"), text(carrier, "signing_key_id"));
    let parts = [("signature", signature.as_bytes()), ("from_did", from_did.as_bytes())];
    if let Some((name, _)) =
        parts.iter().chain(&[("signed_payload", payload)]).find(|part| part.1.is_empty())
    {
        return Err(Status::Unverified.because(format!("the message has no `{name}`")));
    }
    if !key_id.is_empty() && key_id != from_did {
        return Err(Status::Failed.because("`signing_key_id` is not `from_did`"));
    }
    if !from_did.starts_with(did::KEY_PREFIX) {
        return Err(Status::Unverified.because("`from_did` does not start with `did:key:z`"));
    }
    let key = did::decode(from_did)
        .map_err(|cause| Status::Failed.because(format!("`from_did`: {cause}")))?;
    signature::check(&key, payload, signature).map_err(|cause| Status::Failed.because(cause))
}

/// Checks an envelope's signature over its own fields, and gives the object that was signed.
pub fn verify(envelope: &Json) -> Result<Json, Stop> {
    let claims = claims(envelope).map_err(|cause| Status::Failed.because(cause))?;
    check_signature(&jcs::to_bytes(&claims), text(envelope, "from_did"), envelope)?;
    Ok(claims)
}
