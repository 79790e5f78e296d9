//! The recipient pass and the registry pass.

use serde::Deserialize;

use super::common::{Status, Stop};
use crate::engine::support::text::quote;
use crate::protocols::aweb::reference::did::AW_PREFIX;

/// A key and a stable ID. Either may be empty.
#[derive(Debug, Clone, Copy)]
pub struct Party<'a> {
    pub did: &'a str,
    pub stable_id: &'a str,
}

impl<'a> Party<'a> {
    /// Any other kind of stable ID, `did:claw:` too, counts as none.
    pub fn did_aw(self) -> Option<&'a str> {
        self.stable_id.starts_with(AW_PREFIX).then_some(self.stable_id)
    }
}

pub fn check_recipient(own: Party, to: Party) -> Result<(), Stop> {
    let is_own_id = |id: &str| own.stable_id.is_empty() || id.eq_ignore_ascii_case(own.stable_id);
    let (named, is_ours) = if !own.stable_id.is_empty() && !to.stable_id.is_empty() {
        (to.stable_id, is_own_id(to.stable_id))
    } else if to.did.is_empty() || own.did.is_empty() {
        return Ok(());
    } else if to.did.starts_with(AW_PREFIX) {
        (to.did, is_own_id(to.did))
    } else {
        (to.did, to.did == own.did)
    };
    let reason = || format!("the message is for {}, not this receiver", quote(named));
    is_ours.then_some(()).ok_or_else(|| Status::IdentityMismatch.because(reason()))
}

/// What came of looking a stable ID up.
#[derive(Debug, Clone, Deserialize)]
pub struct Lookup {
    pub outcome: Outcome,
    #[serde(default)]
    pub current_did_key: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Verified,
    OkDegraded,
    StaleCache,
    HardError,
}

/// Whether the registry confirms the sender's key. Only a did:aw is looked up.
pub fn check_registry(sender: Party, look_up: impl Fn(&str) -> Lookup) -> Result<bool, Stop> {
    let Some(id) = sender.did_aw().filter(|_| !sender.did.is_empty()) else { return Ok(false) };
    let Lookup { outcome, current_did_key: key } = look_up(id);
    let mismatch = |reason: String| Err(Status::IdentityMismatch.because(reason));
    match outcome {
        Outcome::Verified if key == sender.did => Ok(true),
        Outcome::Verified if key.is_empty() => Ok(false),
        Outcome::Verified => {
            mismatch(format!("the registry gives {} for the sender's stable ID", quote(&key)))
        }
        Outcome::OkDegraded => Ok(false),
        Outcome::StaleCache => Err(Status::VerificationStale.because("the answer is out of date")),
        Outcome::HardError => mismatch("the sender's identity log is not valid".into()),
    }
}
