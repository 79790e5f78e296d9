//! The verification procedure, steps 1 to 11. The main function is [`verify`].

use serde::{Deserialize, Serialize};

use super::envelope::Envelope;
use super::{did, require, rotation, signature};
use crate::engine::support::text::quote;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Verified,
    VerifiedCustodial,
    Unverified,
    Failed,
    IdentityMismatch,
    /// Step 8 drops a message without naming a status for it.
    Duplicate,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Verified => "VERIFIED",
            Self::VerifiedCustodial => "VERIFIED_CUSTODIAL",
            Self::Unverified => "UNVERIFIED",
            Self::Failed => "FAILED",
            Self::IdentityMismatch => "IDENTITY_MISMATCH",
            Self::Duplicate => "DUPLICATE",
        }
    }

    pub fn delivers(self) -> bool {
        matches!(self, Self::Verified | Self::VerifiedCustodial | Self::Unverified)
    }

    fn because(self, reason: impl Into<String>) -> Stop {
        Stop { status: self, reason: reason.into() }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Receiver {
    pub did: String,
    pub previous_dids: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stable_id: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Lifetime {
    Persistent,
    Ephemeral,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Custody {
    #[serde(rename = "self")]
    #[value(name = "self")]
    Own,
    Custodial,
    Unknown,
}

/// What the receiver knows apart from the message and its [`State`].
#[derive(Debug, Clone)]
pub struct Context {
    pub receiver: Receiver,
    pub now: u64,
    pub window: u64,
    pub lifetime: Lifetime,
    pub custody: Custody,
    /// ClawDID's current key for the sender's stable ID, if it answered.
    pub registry_did: Option<String>,
}

/// The identity that is trusted for an address. This is also a part of the state file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pin {
    pub address: String,
    pub did: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stable_id: Option<String>,
}

/// A message that was verified. This is also a part of the state file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Seen {
    pub from: String,
    pub from_did: String,
    pub message_id: String,
    pub at: u64,
}

/// What a receiver remembers between messages.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct State {
    pub pins: Vec<Pin>,
    pub seen: Vec<Seen>,
}

/// Why a message is not verified.
#[derive(Debug, Clone)]
pub struct Stop {
    pub status: Status,
    pub reason: String,
}

/// How a verified sender stands with the pins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    Ephemeral,
    FirstContact,
    Pinned,
    Rotated,
}

#[derive(Debug, Clone)]
pub struct Verified {
    pub status: Status,
    pub trust: Trust,
    /// The sender has a stable ID that ClawDID did not confirm.
    pub degraded: bool,
    /// Only a verified message has a new state, so no refusal can change a pin.
    pub state: State,
}

/// Steps 1 to 6, which need nothing but the message. Gives the sender's did:key.
pub fn verify_signature(envelope: &Envelope) -> Result<&str, Stop> {
    let (Some(from_did), Some(signature)) = (envelope.get("from_did"), envelope.get("signature"))
    else {
        let absent = if envelope.get("signature").is_none() { "signature" } else { "from_did" };
        return Err(Status::Unverified.because(format!("the message has no `{absent}`")));
    };
    let Some(from_did) = from_did.as_str().filter(|did| did.starts_with(did::KEY_PREFIX)) else {
        return Err(Status::Unverified.because("`from_did` does not start with `did:key:z`"));
    };
    let failed = |reason: String| Status::Failed.because(reason);
    let key = did::decode(from_did).map_err(|cause| failed(format!("`from_did`: {cause}")))?;
    let payload = envelope.payload().map_err(|cause| failed(cause.detail))?;
    let signature = signature.as_str().ok_or_else(|| failed("`signature` is no string".into()))?;
    signature::check(&key, &payload, signature).map_err(failed)?;
    Ok(from_did)
}

pub fn verify(envelope: &Envelope, context: &Context, state: &State) -> Result<Verified, Stop> {
    let from_did = verify_signature(envelope)?;
    let stable_id = envelope.text("from_stable_id");

    // Path 1 has the cross-check between the signature and the recipient.
    let registry_did = stable_id.and(context.registry_did.as_deref());
    if let Some(other) = registry_did.filter(|did| *did != from_did) {
        let reason = format!("ClawDID gives {} for the sender's stable ID", quote(other));
        return Err(Status::IdentityMismatch.because(reason));
    }

    // Step 7.
    let from = envelope.text("from").ok_or_else(|| Status::Failed.because("`from` is absent"))?;
    check_recipient(envelope, &context.receiver).map_err(|cause| Status::Failed.because(cause))?;

    // Step 8.
    let mut state = state.clone();
    state.seen.retain(|seen| context.now.saturating_sub(seen.at) <= context.window);
    if let Some(id) = envelope.text("message_id") {
        let is_this = |s: &Seen| s.from == from && s.from_did == from_did && s.message_id == id;
        if state.seen.iter().any(is_this) {
            let reason = format!("message {} was already seen from this sender", quote(id));
            return Err(Status::Duplicate.because(reason));
        }
        let (from, from_did, message_id) = (from.into(), from_did.into(), id.into());
        state.seen.push(Seen { from, from_did, message_id, at: context.now });
    }

    // Steps 9 and 10.
    let sender =
        Pin { address: from.into(), did: from_did.into(), stable_id: stable_id.map(Into::into) };
    let trust = match (context.lifetime, state.pins.iter_mut().find(|pin| pin.address == from)) {
        (Lifetime::Ephemeral, _) => Trust::Ephemeral,
        (Lifetime::Persistent, None) => {
            state.pins.push(sender);
            Trust::FirstContact
        }
        (Lifetime::Persistent, Some(pin)) => {
            let trust = check_pin(pin, &sender, envelope, registry_did.is_some())
                .map_err(|cause| Status::IdentityMismatch.because(cause))?;
            *pin = sender;
            trust
        }
    };

    // Step 11.
    let status = match context.custody {
        Custody::Custodial => Status::VerifiedCustodial,
        Custody::Own | Custody::Unknown => Status::Verified,
    };
    Ok(Verified { status, trust, degraded: stable_id.is_some() && registry_did.is_none(), state })
}

fn check_recipient(envelope: &Envelope, receiver: &Receiver) -> Result<(), String> {
    let to_did = envelope.text("to_did").ok_or("`to_did` is absent")?;
    let is_ours = receiver.did == to_did || receiver.previous_dids.iter().any(|did| did == to_did);
    require(is_ours, &format!("the message is for {}, not this receiver", quote(to_did)))?;
    let ids = envelope.text("to_stable_id").zip(receiver.stable_id.as_deref());
    let is_ours = ids.is_none_or(|(theirs, ours)| did::same_stable_id(theirs, ours));
    require(is_ours, "`to_stable_id` is not this receiver's stable ID")
}

/// Steps 10b and 10c.
fn check_pin(
    pin: &Pin,
    sender: &Pin,
    envelope: &Envelope,
    registry_confirms: bool,
) -> Result<Trust, String> {
    let address = quote(&pin.address);
    let same_id = did::keeps_stable_id(pin.stable_id.as_deref(), sender.stable_id.as_deref());
    require(same_id, &format!("{address} is pinned to a stable ID that the message lacks"))?;
    if pin.did == sender.did {
        return Ok(Trust::Pinned);
    }
    // Anyone can write a stable ID into a message, so it vouches for a key only through ClawDID.
    if pin.stable_id.is_some() && registry_confirms {
        return Ok(Trust::Rotated);
    }
    let plural = envelope.get("rotation_announcements").map(|links| links.as_array());
    let singular = envelope.get("rotation_announcement").map(std::slice::from_ref);
    let mut cause = "the message announces no rotation".to_owned();
    for links in [singular, plural.map(Option::unwrap_or_default)].into_iter().flatten() {
        match rotation::check_chain(&pin.did, &sender.did, links) {
            Ok(()) => return Ok(Trust::Rotated),
            Err(flaw) => cause = format!("its announcement is not valid: {flaw}"),
        }
    }
    Err(format!("{address} is pinned to {}, and {cause}", quote(&pin.did)))
}
