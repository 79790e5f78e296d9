//! The two ways to hand an address to a new key. The main type is [`Announcement`].

use serde::Deserialize;

use super::common::{text, unmet};
use super::time;
use crate::engine::primitives::json::Json;
use crate::protocols::aweb::reference::{Refusal, did, signature};
use crate::protocols::shared::jcs;

/// How far an announcement's time may be from now, in seconds.
pub const MAX_AGE: i64 = 7 * 24 * 60 * 60;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Announcement {
    /// The old key's word.
    Rotation,
    /// The word of the controller of the address's namespace.
    Replacement,
}

/// What an announcement has to say to be of use.
pub struct Handover<'a> {
    pub address: &'a str,
    pub old_did: &'a str,
    pub new_did: &'a str,
    pub controller_did: &'a str,
    pub now: i64,
}

impl Announcement {
    pub const BOTH: [Self; 2] = [Self::Rotation, Self::Replacement];

    /// The member of a message that carries it.
    pub fn member(self) -> &'static str {
        match self {
            Self::Rotation => "rotation_announcement",
            Self::Replacement => "replacement_announcement",
        }
    }

    pub fn signed_fields(self) -> &'static [&'static str] {
        match self {
            Self::Rotation => &["new_did", "old_did", "timestamp"],
            Self::Replacement => &["address", "controller_did", "new_did", "old_did", "timestamp"],
        }
    }

    /// The members with the signer's did:key and with the signature.
    pub fn proof(self) -> (&'static str, &'static str) {
        match self {
            Self::Rotation => ("old_did", "old_key_signature"),
            Self::Replacement => ("controller_did", "controller_signature"),
        }
    }

    pub fn payload(self, body: &Json) -> Vec<u8> {
        let fields = self.signed_fields().iter().map(|name| (*name, text(body, name)));
        jcs::to_bytes(&Json::Object(fields.collect()))
    }

    pub fn is_signed(self, body: &Json) -> bool {
        let (signer, proof) = self.proof();
        did::decode(text(body, signer))
            .is_ok_and(|key| signature::check(&key, &self.payload(body), text(body, proof)).is_ok())
    }

    /// Why it does not make this handover. It does if there is no reason.
    pub fn flaws(self, body: &Json, wanted: &Handover) -> Vec<Refusal> {
        let says = |name, value| !self.signed_fields().contains(&name) || text(body, name) == value;
        let age = time::seconds(text(body, "timestamp")).map(|at| wanted.now.saturating_sub(at));
        unmet([
            (says("old_did", wanted.old_did), "old", "`old_did` is not the pinned key"),
            (says("new_did", wanted.new_did), "new", "`new_did` is not the sender's key"),
            (says("address", wanted.address), "address", "it is for another address"),
            (
                says("controller_did", wanted.controller_did),
                "controller",
                "`controller_did` is not the address's controller",
            ),
            (age.is_some(), "timestamp", "`timestamp` is not a real RFC 3339 time"),
            (age.is_none_or(|age| age <= MAX_AGE), "expired", "it is over seven days old"),
            (age.is_none_or(|age| age >= -MAX_AGE), "future", "it is over seven days ahead"),
            (self.is_signed(body), "signature", "its signature does not hold"),
        ])
    }
}
