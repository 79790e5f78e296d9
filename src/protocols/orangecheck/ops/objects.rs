//! The ops on signed JSON objects.

use super::input::{optional_str, refuse};
use super::lines::stamp_message;
use super::names::DECODE_ERROR;
use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::json::Json;
use crate::engine::vector::{FieldError, Fields, fields};
use crate::protocols::orangecheck::reference::object::{self, Verified};
use crate::protocols::orangecheck::reference::wallet;
use crate::protocols::orangecheck::reference::{Flaw, Status, lock, stamp, vote};

fn read(input: &Fields) -> Result<Json, OpError> {
    object::parse(input.bytes("json")?).map_err(refuse)
}

pub fn canonicalize(input: &Fields) -> Answer {
    Ok(fields! { "canonical" => object::canonical(&read(input)?) })
}

pub fn lock_canonicalize(input: &Fields) -> Answer {
    Ok(fields! { "canonical" => lock::canonical(&read(input)?).map_err(refuse)? })
}

pub fn id(input: &Fields, id: fn(&Json) -> Result<String, Flaw>) -> Answer {
    Ok(fields! { "id" => id(&read(input)?).map_err(refuse)? })
}

fn stamp_unsigned(input: &Fields) -> Result<stamp::Unsigned, FieldError> {
    let any = |name| input.get(name).map_or(Ok(Json::Null), |_| input.json(name).cloned());
    Ok(stamp::Unsigned { content_ref: any("content_ref")?, stake: any("stake")?, ots: any("ots")? })
}

pub fn stamp_build_envelope(input: &Fields) -> Answer {
    let (message, signature) = (stamp_message(input)?, input.str("signature")?);
    let envelope = stamp::envelope(&message, stamp_unsigned(input)?, signature).map_err(refuse)?;
    Ok(fields! { "canonical" => object::canonical(&envelope) })
}

/// The object with the signature of `sig.pubkey` over the hex characters of `id`.
fn signed(object: &Json, id: &str, private_key: &str) -> Result<Json, OpError> {
    let address = object::string(object, "sig.pubkey").map_err(refuse)?;
    let signature = wallet::sign(address, id.as_bytes(), private_key)?;
    object::with_signature(object, &signature).map_err(refuse)
}

pub fn lock_sign(input: &Fields) -> Answer {
    let (private_key, envelope) = (input.str("private_key")?, read(input)?);
    let id = lock::id(&envelope).map_err(refuse)?;
    let envelope = signed(&envelope, &id, private_key)?.with("id", id);
    Ok(fields! { "json" => lock::canonical(&envelope).map_err(refuse)? })
}

pub fn stamp_sign(input: &Fields) -> Answer {
    let (private_key, message) = (input.str("private_key")?, stamp_message(input)?);
    let envelope = stamp::envelope(&message, stamp::Unsigned::default(), "").map_err(refuse)?;
    let id = stamp::id(&message).map_err(refuse)?;
    Ok(fields! { "json" => object::canonical(&signed(&envelope, &id, private_key)?) })
}

pub fn vote_sign(input: &Fields) -> Answer {
    let (private_key, object) = (input.str("private_key")?, read(input)?);
    let id = vote::id(&object).map_err(refuse)?;
    Ok(fields! { "json" => object::canonical(&signed(&object, &id, private_key)?) })
}

pub fn verify(input: &Fields, verify: impl Fn(&Json) -> Result<Verified, Flaw>) -> Answer {
    Ok(verdict(object::parse(input.bytes("json")?).and_then(|object| verify(&object))))
}

/// The output of a `verify` op.
pub fn verdict(verified: Result<Verified, Flaw>) -> Fields {
    match verified {
        Ok(Verified { status: Status::Ok, id }) => fields! { "status" => "ok", "id" => id },
        Ok(Verified { status, .. }) => fields! { "status" => status.name() },
        Err(_) => fields! { "status" => DECODE_ERROR },
    }
}

pub fn vote_verify(input: &Fields) -> Answer {
    let creator = match read(input) {
        Ok(object) if object["kind"].as_str() == Some(vote::REVEAL) => input.str("creator")?,
        _ => optional_str(input, "creator")?.unwrap_or_default(),
    };
    verify(input, |object| vote::verify(object, creator))
}
