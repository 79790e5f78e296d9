//! Reading a request's fields as the reference's types, and writing them back.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::engine::adapter::OpError;
use crate::engine::primitives::json::Json;
use crate::engine::support::text::quote;
use crate::engine::vector::{FieldError, Fields, fields};
use crate::protocols::aweb::reference::Refusal;
use crate::protocols::aweb::reference::peer::Peer;
use crate::protocols::aweb::reference::verify::{Context, Pin, State, Status};

type Result<T> = std::result::Result<T, FieldError>;

impl From<Refusal> for OpError {
    fn from(refusal: Refusal) -> Self {
        Self::refuse(refusal.code, refusal.detail)
    }
}

/// A seed or a public key.
pub fn key(input: &Fields, name: &str) -> std::result::Result<[u8; 32], OpError> {
    let bytes = input.bytes(name)?;
    bytes.try_into().map_err(|_| {
        OpError::refuse("key-length", format_args!("`{name}` has {} bytes, not 32", bytes.len()))
    })
}

pub fn object<'a>(input: &'a Fields, name: &str) -> Result<&'a Json> {
    let value = input.json(name)?;
    value.as_object().map(|_| value).ok_or_else(|| FieldError::new(name, "must be an object"))
}

/// The elements of a field under test. What is not an array has none, and so is not valid.
pub fn list<'a>(input: &'a Fields, name: &str) -> Result<&'a [Json]> {
    Ok(input.json(name)?.as_array().unwrap_or_default())
}

/// A field under test that may be left out, which is the same as `null`.
pub fn or_null<'a>(input: &'a Fields, name: &str) -> Result<&'a Json> {
    input.get(name).map_or(Ok(&Json::Null), |_| input.json(name))
}

/// A field that is not under test, and so has to have exactly its documented shape.
pub fn typed<T: Serialize + DeserializeOwned>(input: &Fields, name: &str) -> Result<T> {
    let json = input.json(name)?;
    let value = serde_json::from_str(&json.to_string())
        .map_err(|cause| FieldError::new(name, format!("has the wrong shape: {cause}")))?;
    if to_json(&value) != *json {
        return Err(FieldError::new(name, "has a member that is unknown, `null` or unnamed"));
    }
    Ok(value)
}

pub fn optional<T: Serialize + DeserializeOwned>(input: &Fields, name: &str) -> Result<Option<T>> {
    input.get(name).map(|_| typed(input, name)).transpose()
}

pub fn to_json(value: &impl Serialize) -> Json {
    let text = serde_json::to_string(value).expect("these types have only strings as names");
    text.parse().expect("serde_json writes strict JSON")
}

pub fn context(input: &Fields) -> Result<Context> {
    Ok(Context {
        receiver: typed(input, "receiver")?,
        now: typed(input, "now")?,
        window: typed(input, "window")?,
        lifetime: typed(input, "lifetime")?,
        custody: typed(input, "custody")?,
        registry_did: optional(input, "registry_did")?,
    })
}

pub fn state(input: &Fields) -> Result<State> {
    let state = State { pins: typed(input, "pins")?, seen: typed(input, "seen")? };
    match repeated_address(&state.pins) {
        Some(address) => Err(FieldError::new("pins", format!("pins {} twice", quote(address)))),
        None => Ok(state),
    }
}

pub fn repeated_address(pins: &[Pin]) -> Option<&str> {
    let mut addresses = std::collections::HashSet::new();
    pins.iter().map(|pin| pin.address.as_str()).find(|address| !addresses.insert(*address))
}

pub fn peer(input: &Fields) -> Result<Peer> {
    Ok(Peer { did: typed(input, "did")?, stable_id: optional(input, "stable_id")? })
}

/// The output of `aweb.verify`.
pub fn outcome(status: Status, rotated: bool, degraded: bool, state: &State) -> Fields {
    fields! {
        "status" => status.name(),
        "deliver" => status.delivers(),
        "rotated" => rotated,
        "degraded" => degraded,
        "pins" => to_json(&state.pins),
        "seen" => to_json(&state.seen),
    }
}
