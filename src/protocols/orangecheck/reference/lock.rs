//! OC Lock: statements that bind and revoke devices, and the envelope.

use super::object::{self, Verified};
use super::{
    Deviation, Ending, Flaw, Grammar, Message, Rule, Status, Timestamp, check_signature, values,
};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, array};

pub const GRAMMAR: Grammar = Grammar { protocol: "lock", ending: Ending::OptionalLf, check };

pub const BIND_V2: &str = "oc-lock:device-bind:v2";
pub const BIND_V3: &str = "oc-lock:device-bind:v3";
pub const REVOKE: &str = "oc-lock:device-revoke:v2";

/// The names of a statement's lines; none for an unknown header.
pub fn fields(header: &str) -> Option<&'static [&'static str]> {
    match header {
        BIND_V2 => Some(&["address", "device_pk", "device_id", "created_at"]),
        BIND_V3 => Some(&["address", "device_pk", "nostr_pk", "device_id", "created_at"]),
        REVOKE => Some(&["address", "device_id", "revoked_at"]),
        _ => None,
    }
}

fn check(message: &Message) -> Vec<Deviation> {
    let mut found = Vec::from_iter(message.check_header(&[BIND_V2, BIND_V3, REVOKE]));
    found.extend(fields(&message.header).and_then(|names| message.check_exactly(names)));
    found.extend(message.each(|line| match line.name.as_str() {
        "address" => values::token(Rule::Address, line),
        "device_pk" | "nostr_pk" => values::hex(Rule::Hex, line, 64),
        "device_id" => values::token(Rule::DeviceId, line),
        "created_at" | "revoked_at" => Timestamp::check(line),
        _ => Ok(()),
    }));
    found
}

/// Some wallets trim a text before they sign it, so the signature may leave out a final LF.
pub fn verify_statement(message: &Message, bytes: &[u8], signature: &str) -> Status {
    let check = |signed| check_signature(message.value("address"), signed, signature);
    match (check(bytes), bytes.strip_suffix(b"\n")) {
        (Status::SigInvalid, Some(trimmed)) => check(trimmed),
        (status, _) => status,
    }
}

/// Whether a relay may wrap the envelope's key for other recipients, so that they are not signed.
pub fn is_chat(envelope: &Json) -> bool {
    matches!(envelope["kind"].as_str(), Some("chat" | "chat-seal"))
}

pub fn canonical(envelope: &Json) -> Result<Vec<u8>, Flaw> {
    Ok(object::canonical(&with_sorted_recipients(envelope)?))
}

fn with_sorted_recipients(envelope: &Json) -> Result<Json, Flaw> {
    let malformed = || Rule::Recipients.broken("`recipients` is not a list of `device_id` holders");
    let mut keyed = Vec::new();
    for recipient in envelope["recipients"].as_array().ok_or_else(malformed)? {
        let device_id = recipient["device_id"].as_str().ok_or_else(malformed)?;
        keyed.push((device_id.encode_utf16().collect::<Vec<_>>(), recipient));
    }
    keyed.sort_by(|a, b| a.0.cmp(&b.0));
    let sorted: Json = keyed.into_iter().map(|(_, recipient)| recipient).collect();
    Ok(envelope.clone().with("recipients", sorted))
}

pub fn id(envelope: &Json) -> Result<String, Flaw> {
    let mut draft = object::with_signature(&with_sorted_recipients(envelope)?, "")?.with("id", "");
    if is_chat(envelope) {
        draft = draft.with("recipients", array![]);
    }
    Ok(sha256_hex(&object::canonical(&draft)))
}

pub fn verify(envelope: &Json) -> Result<Verified, Flaw> {
    object::version(envelope, 2)?;
    let (claimed, signer) =
        (object::string(envelope, "id")?, object::string(envelope, "from.address")?);
    object::verify(envelope, signer, id(envelope)?, Some(claimed))
}
