//! The message envelope, its canonical payload and its signature. The main type is [`Envelope`].

use super::{Refusal, did, signature};
use crate::engine::primitives::json::{self, Json, Object};
use crate::engine::support::text::quote;
use crate::protocols::shared::ed25519::Seed;
use crate::protocols::shared::jcs;

/// The signed fields that every message has.
pub const REQUIRED: [&str; 9] =
    ["from", "from_did", "to", "to_did", "type", "message_id", "subject", "body", "timestamp"];

/// The fields that are signed when they are present.
pub const OPTIONAL: [&str; 2] = ["from_stable_id", "to_stable_id"];

pub fn signed_fields() -> impl Iterator<Item = &'static str> {
    REQUIRED.into_iter().chain(OPTIONAL)
}

/// A message: any JSON object.
#[derive(Debug, Clone)]
pub struct Envelope(Json);

impl Envelope {
    pub fn parse(text: &[u8]) -> Result<Self, Refusal> {
        Self::new(json::parse(text).map_err(|error| Refusal::new(error.0.kind.code(), error))?)
    }

    pub fn new(json: Json) -> Result<Self, Refusal> {
        if json.as_object().is_none() {
            let detail = format!("an envelope is an object, not {}", json.kind());
            return Err(Refusal::new("not-an-object", detail));
        }
        Ok(Self(json))
    }

    /// A field. One that is `null` is absent.
    pub fn get(&self, name: &str) -> Option<&Json> {
        self.0.get(name).filter(|value| !value.is_null())
    }

    /// A field that is a string.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.get(name)?.as_str()
    }

    /// The bytes that are signed.
    pub fn payload(&self) -> Result<Vec<u8>, Refusal> {
        let mut payload = Object::new();
        for name in signed_fields() {
            let Some(value) = self.get(name) else { continue };
            if value.as_str().is_none() {
                let detail = format!("`{name}` is {}, not a string", value.kind());
                return Err(Refusal::new("field-type", detail));
            }
            payload.insert(name, value);
        }
        Ok(jcs::to_bytes(&payload.into()))
    }

    /// The signature of a well-formed message. `stable_id` is the one that the signer registered.
    pub fn sign(&self, seed: &Seed, stable_id: Option<&str>) -> Result<String, Refusal> {
        let payload = self.payload()?;
        if let Some(name) = REQUIRED.iter().find(|name| self.get(name).is_none()) {
            return Err(Refusal::new("missing-field", format!("`{name}` is required")));
        }
        let text = |name| self.text(name).unwrap_or_default();
        let demand = |holds: bool, code, name, wanted: &str| {
            let found = self.text(name).map_or("absent".to_owned(), quote);
            let refusal = || Refusal::new(code, format!("`{name}` is {found}, not {wanted}"));
            holds.then_some(()).ok_or_else(refusal)
        };
        let signer = did::of_seed(seed);
        demand(
            text("from_did") == signer,
            "wrong-key",
            "from_did",
            &format!("the key's {signer}"),
        )?;
        let has_id = did::keeps_stable_id(stable_id, self.text("from_stable_id"));
        demand(has_id, "presence", "from_stable_id", "the signer's stable ID")?;
        demand(matches!(text("type"), "mail" | "chat"), "type", "type", "`mail` or `chat`")?;
        let subject_fits = text("type") == "mail" || text("subject").is_empty();
        demand(subject_fits, "chat-subject", "subject", "empty, as in any chat")?;
        demand(is_uuid_v4(text("message_id")), "message-id", "message_id", "a UUID of version 4")?;
        demand(is_timestamp(text("timestamp")), "timestamp", "timestamp", TIMESTAMP_FORM)?;
        Ok(signature::sign(seed, &payload))
    }

    /// The fields that a relay must leave alone and did not, sorted.
    pub fn changed_in(&self, delivered: &Self) -> Vec<&'static str> {
        let value = |envelope: &Self, name| envelope.get(name).map(jcs::to_bytes);
        let verbatim = signed_fields().chain(["signature"]);
        let mut changed: Vec<_> =
            verbatim.filter(|name| value(self, *name) != value(delivered, *name)).collect();
        changed.sort_unstable();
        changed
    }
}

/// Ends the sentence "the timestamp is not …".
pub const TIMESTAMP_FORM: &str = "a real time of the form 2026-02-22T10:00:00Z";

pub fn is_timestamp(text: &str) -> bool {
    // jiff would read a leap second as :59, and it has a year 0.
    has_shape(text, "9999-99-99T99:99:99Z")
        && !text.starts_with("0000")
        && !text.ends_with("60Z")
        && text.trim_end_matches('Z').parse::<jiff::civil::DateTime>().is_ok()
}

pub fn is_uuid_v4(text: &str) -> bool {
    has_shape(text, "xxxxxxxx-xxxx-4xxx-vxxx-xxxxxxxxxxxx")
}

/// In `shape`, `9` is any digit, `x` any hex digit and `v` the variant digit of a UUID.
fn has_shape(text: &str, shape: &str) -> bool {
    text.len() == shape.len()
        && text.bytes().zip(shape.bytes()).all(|(byte, wanted)| match wanted {
            b'9' => byte.is_ascii_digit(),
            b'x' => byte.is_ascii_hexdigit(),
            b'v' => b"89abAB".contains(&byte),
            _ => byte == wanted,
        })
}
