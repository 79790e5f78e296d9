//! What a sender checks before it signs: steps 2 and 3 of Path 1.

use serde::{Deserialize, Serialize};

use super::did;

/// A recipient, as the server resolves it or as it is pinned.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Peer {
    pub did: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stable_id: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Decision {
    Send,
    Warn,
    HardError,
}

impl Decision {
    pub fn name(self) -> &'static str {
        match self {
            Self::Send => "SEND",
            Self::Warn => "WARN",
            Self::HardError => "HARD_ERROR",
        }
    }
}

pub fn check(peer: &Peer, registry_did: Option<&str>, pin: Option<&Peer>) -> Decision {
    let registry_did = peer.stable_id.as_ref().and(registry_did);
    if registry_did.is_some_and(|did| did != peer.did) {
        return Decision::HardError;
    }
    let Some(pin) = pin else { return Decision::Send };
    let same_id = did::keeps_stable_id(pin.stable_id.as_deref(), peer.stable_id.as_deref());
    let confirmed = pin.stable_id.is_some() && registry_did.is_some();
    if same_id && (pin.did == peer.did || confirmed) { Decision::Send } else { Decision::Warn }
}
