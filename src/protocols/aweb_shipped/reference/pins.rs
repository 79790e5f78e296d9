//! The pin pass: trust on first use. The main type is [`Contact`].

use super::announcement::{Announcement, Handover};
use super::common::{Status, Stop, text};
use super::trust::Party;
use crate::engine::primitives::json::Json;
use crate::engine::support::text::quote;
use crate::protocols::aweb::reference::Refusal;
use crate::protocols::aweb::reference::verify::{Custody, Lifetime, Pin, Trust};

/// A sender whose signature holds, and what the receiver has found out about it.
#[derive(Debug, Clone)]
pub struct Contact<'a> {
    pub address: &'a str,
    pub sender: Party<'a>,
    /// The object that has the announcements, if there are any.
    pub carrier: &'a Json,
    pub lifetime: Lifetime,
    pub custody: Custody,
    pub controller_did: &'a str,
    /// What the registry pass gave.
    pub is_confirmed: bool,
    pub now: i64,
}

impl Contact<'_> {
    /// How the sender stands with the pins, which only [`Self::record`] changes.
    pub fn check(&self, pins: &[Pin]) -> Result<Trust, Stop> {
        if self.lifetime == Lifetime::Ephemeral {
            return Ok(Trust::Ephemeral);
        }
        let trust = match pins.iter().find(|pin| pin.address == self.address) {
            Some(pin) => self.follows(pin)?,
            None => Trust::FirstContact,
        };
        // Anyone can write a stable ID into a message, so a new address does not get round its pin.
        let namesakes = || pins.iter().filter(|pin| self.has_id_of(pin));
        if let Some(pin) = namesakes().next()
            && !namesakes().any(|pin| self.follows(pin).is_ok())
        {
            let reason = format!("the sender's stable ID is pinned to {}", quote(&pin.did));
            return Err(Status::IdentityMismatch.because(reason));
        }
        Ok(trust)
    }

    /// Pins a sender that has passed, and gives its status.
    pub fn record(&self, status: Status, pins: &mut Vec<Pin>) -> Status {
        if self.lifetime == Lifetime::Ephemeral {
            return status;
        }
        let new = Pin {
            address: self.address.into(),
            did: self.sender.did.into(),
            stable_id: self.sender.did_aw().map(Into::into),
        };
        match pins.iter_mut().find(|pin| pin.address == self.address) {
            Some(pin) => *pin = new,
            None => pins.push(new),
        }
        let is_custodial = self.custody == Custody::Custodial && status == Status::Verified;
        if is_custodial { Status::VerifiedCustodial } else { status }
    }

    pub fn has_id_of(&self, pin: &Pin) -> bool {
        pin.stable_id.is_some() && pin.stable_id.as_deref() == self.sender.did_aw()
    }

    /// Whether the pin is to a stable identity that the sender does not claim.
    pub fn displaces(&self, pin: &Pin) -> bool {
        pin.stable_id.is_some() && !self.has_id_of(pin)
    }

    fn follows(&self, pin: &Pin) -> Result<Trust, Stop> {
        if pin.did == self.sender.did && !self.displaces(pin) {
            return Ok(Trust::Pinned);
        }
        // A log proves which key an identity has, and nothing of which address it may claim.
        if self.is_confirmed && self.has_id_of(pin) {
            return Ok(Trust::Rotated);
        }
        let mut cause = "the message announces no change".to_owned();
        for kind in Announcement::BOTH {
            match self.flaws(kind, pin).as_deref() {
                None => {}
                Some([]) => return Ok(Trust::Rotated),
                Some([flaw, ..]) => cause = format!("its `{}` fails: {flaw}", kind.member()),
            }
        }
        let pinned = pin.stable_id.as_ref().filter(|_| self.displaces(pin)).unwrap_or(&pin.did);
        let reason = format!("{} is pinned to {}, and {cause}", quote(&pin.address), quote(pinned));
        Err(Status::IdentityMismatch.because(reason))
    }

    /// Why an announcement does not move this pin to the sender. `None` if there is none.
    pub fn flaws(&self, kind: Announcement, pin: &Pin) -> Option<Vec<Refusal>> {
        let body = self.carrier.get(kind.member()).filter(|body| !body.is_null())?;
        // A controller may name the identity that it replaces by its stable ID.
        let named_id = pin.stable_id.as_deref().filter(|id| *id == text(body, "old_did"));
        let wanted = Handover {
            address: self.address,
            old_did: named_id.filter(|_| self.displaces(pin)).unwrap_or(&pin.did),
            new_did: self.sender.did,
            controller_did: self.controller_did,
            now: self.now,
        };
        let mut flaws = kind.flaws(body, &wanted);
        if kind == Announcement::Rotation && self.displaces(pin) {
            flaws.push(Refusal::new("identity", "only a controller can change the stable ID"));
        }
        Some(flaws)
    }
}
