//! A message as a server delivers it: fields to display, and perhaps the text that was signed.

use serde::Deserialize;

use super::common::{Status, Stop, is_blank, text};
use super::{envelope, time};
use crate::engine::primitives::json::{self, Json, object};
use crate::protocols::aweb::reference::did::{AW_PREFIX, KEY_PREFIX};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Mail,
    Chat,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Mail => "mail",
            Self::Chat => "chat",
        }
    }

    /// What a signed text must claim to be a message at all. The same key signs other documents.
    pub fn required_claims(self) -> &'static [&'static str] {
        match self {
            Self::Mail => &["type", "body", "from_did", "subject"],
            Self::Chat => &["type", "body", "from_did"],
        }
    }
}

/// The routing fields of a delivered message, and the signed field that each shows.
const ROUTES: [(&str, &str); 5] = [
    ("from_address", "from"),
    ("from_alias", "from"),
    ("from_agent", "from"),
    ("to_address", "to"),
    ("to_alias", "to"),
];

/// A message whose signature holds.
pub struct Opened {
    pub status: Status,
    /// The object that was signed.
    pub claims: Json,
}

pub fn open(kind: Kind, message: &Json) -> Result<Opened, Stop> {
    if is_blank(&message["signed_payload"]) {
        return open_rebuilt(kind, message);
    }
    let claims = signed_claims(message)?;
    if let Some(name) = kind.required_claims().iter().find(|name| claims.get(name).is_none()) {
        return Err(Status::Failed.because(format!("`signed_payload` has no `{name}`")));
    }
    if let Some(name) = contradictions(kind, message, &claims).first() {
        return Err(Status::Failed.because(format!("`{name}` contradicts `signed_payload`")));
    }
    let is_legacy = is_blank(&claims["conversation_id"]) && !is_blank(&message["conversation_id"]);
    Ok(Opened { status: if is_legacy { Status::VerifiedLegacy } else { Status::Verified }, claims })
}

/// What `signed_payload` says, once its signature holds over its own bytes.
pub fn signed_claims(message: &Json) -> Result<Json, Stop> {
    let failed = |cause: &dyn std::fmt::Display| {
        Status::Failed.because(format!("`signed_payload` is not JSON text: {cause}"))
    };
    let signed = &message["signed_payload"];
    let payload = signed.as_str().ok_or_else(|| failed(&signed.kind()))?.as_bytes();
    let claims = json::parse(payload);
    let claimed = claims.as_ref().map_or("", |claims| text(claims, "from_did"));
    envelope::check_signature(payload, or(claimed, text(message, "from_did")), message)?;
    claims.map_err(|cause| failed(&cause))
}

/// The displayed fields that differ from what was signed. A field that was not signed is no claim.
pub fn contradictions(kind: Kind, message: &Json, claims: &Json) -> Vec<&'static str> {
    let has_text = !message["body"].is_null() || !message["subject"].is_null();
    let same_name = envelope::signed_fields().filter(|name| {
        let (shown, Some(claim)) = (&message[*name], claims.get(name)) else { return false };
        match *name {
            "type" => text(claims, name) != kind.name() || !(shown.is_null() || shown == claim),
            "body" | "subject" if shown.is_null() => {
                has_text && kind.required_claims().contains(name) && claim.as_str() != Some("")
            }
            "body" | "subject" => shown != claim,
            _ if shown.is_null() || shown.as_str() == Some("") || shown == claim => false,
            "from_did" => !stands_for(shown, claim, &claims["from_stable_id"]),
            // A sender that could not resolve the recipient's key signs an empty one.
            "to_did" => !is_blank(claim) && !stands_for(shown, claim, &claims["to_stable_id"]),
            "timestamp" => !is_same_time(shown, claim),
            _ => true,
        }
    });
    // A signed `from` or `to` is an address, an alias or a DID. Only its own kind contradicts it.
    let routes = ROUTES.into_iter().filter(|(name, signed)| {
        let (shown, claim) = (text(message, name), text(claims, signed));
        let is_alias = !claim.is_empty() && !claim.contains(['/', '~', ':']);
        let is_comparable = if name.ends_with("address") { claim.contains('/') } else { is_alias };
        let is_named = shown == claim || claim.split(',').any(|one| one == shown);
        is_comparable && !shown.is_empty() && !is_named
    });
    let (created, signed) = (&message["created_at"], &claims["timestamp"]);
    let is_redated = !is_blank(created) && !is_blank(signed) && !is_same_time(created, signed);
    same_name.chain(routes.map(|pair| pair.0)).chain(is_redated.then_some("created_at")).collect()
}

/// A displayed did:aw may stand for a signed did:key, if it was signed too.
fn stands_for(shown: &Json, claim: &Json, stable_id: &Json) -> bool {
    let starts = |value: &Json, prefix| value.as_str().is_some_and(|id| id.starts_with(prefix));
    shown == stable_id && starts(shown, AW_PREFIX) && starts(claim, KEY_PREFIX)
}

fn is_same_time(a: &Json, b: &Json) -> bool {
    let seconds = |value: &Json| time::seconds(value.as_str()?);
    a == b || seconds(a).is_some_and(|a| Some(a) == seconds(b))
}

/// The sender as the reader is shown it.
pub fn sender(message: &Json) -> &str {
    or(text(message, "from_address"), or(text(message, "from_alias"), text(message, "from_agent")))
}

fn open_rebuilt(kind: Kind, message: &Json) -> Result<Opened, Stop> {
    let rebuilt = rebuild(kind, message);
    let opened = |status| move |claims| Opened { status, claims };
    envelope::verify(&rebuilt).map(opened(Status::Verified)).or_else(|stop| {
        let legacy = envelope::verify(&rebuilt.without("conversation_id"));
        legacy.map(opened(Status::VerifiedLegacy)).map_err(|_| stop)
    })
}

/// The envelope that the sender must have signed, from the fields that are displayed.
fn rebuild(kind: Kind, message: &Json) -> Json {
    let own = match kind {
        Kind::Mail => object! {
            "subject" => &message["subject"],
            "priority" => &message["priority"],
            "timestamp" => &message["created_at"],
        },
        Kind::Chat => object! { "timestamp" => &message["timestamp"] },
    };
    let routed = envelope::without_normal_priority(own)
        .with("type", kind.name())
        .with("from", sender(message))
        .with("to", or(text(message, "to_address"), text(message, "to_alias")));
    let copied = ["body", "from_did", "to_did", "signature", "signing_key_id"];
    copied.iter().chain(&envelope::IDS).fold(routed, |all, name| all.with(name, &message[*name]))
}

/// The first, unless it is empty.
pub fn or<'a>(first: &'a str, second: &'a str) -> &'a str {
    if first.is_empty() { second } else { first }
}
