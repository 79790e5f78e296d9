//! Steps 7 to 11, and the sender's own checks, as an [`Sdk`] does them.

use super::Habit::*;
use super::Sdk;
use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::json::Json;
use crate::engine::vector::Fields;
use crate::protocols::aweb::ops::request::{self, optional};
use crate::protocols::aweb::reference::peer::Peer;
use crate::protocols::aweb::reference::verify::{
    Context, Custody, Lifetime, Pin, Seen, State, Status,
};

#[derive(Clone, Copy)]
enum Step {
    Signature,
    Registry,
    Recipient,
    Dedup,
    Pins,
}

/// One message on its way through the steps.
struct Inbox<'a> {
    sdk: Sdk<'a>,
    envelope: Json,
    context: Context,
    state: State,
    sender: Pin,
}

impl Sdk<'_> {
    fn steps(self) -> [Step; 5] {
        use Step::*;
        match () {
            () if self.has(DedupFirst) => [Dedup, Signature, Registry, Recipient, Pins],
            () if self.has(RecipientFirst) => [Recipient, Signature, Registry, Dedup, Pins],
            () if self.has(DedupBeforeRecipient) => [Signature, Registry, Dedup, Recipient, Pins],
            () if self.has(PinsBeforeRecipient) => [Signature, Registry, Pins, Recipient, Dedup],
            () if self.has(DedupLast) => [Signature, Registry, Recipient, Pins, Dedup],
            () if self.has(RegistryLast) => [Signature, Recipient, Dedup, Pins, Registry],
            () => [Signature, Registry, Recipient, Dedup, Pins],
        }
    }

    pub(super) fn receive(self, input: &Fields) -> Answer {
        let (mut context, state) = (request::context(input)?, request::state(input)?);
        let Some(envelope) = self.received(input)? else {
            return Ok(request::outcome(Status::Failed, false, false, &state));
        };
        let text = |name: &str| envelope[name].as_str().map(str::to_owned);
        if text("lifetime").as_deref() == Some("ephemeral") && self.has(LifetimeFromEnvelope) {
            context.lifetime = Lifetime::Ephemeral;
        }
        let sender = Pin {
            address: text("from").unwrap_or_default(),
            did: text("from_did").unwrap_or_default(),
            stable_id: text("from_stable_id")
                .filter(|id| !(id.is_empty() && self.has(OmitsEmptyId))),
        };
        context.registry_did.take_if(|_| sender.stable_id.is_none());
        let inbox = Inbox { sdk: self, envelope, context, state, sender };
        Ok(match self.steps().into_iter().find_map(|step| inbox.stop_at(step)) {
            Some(status) => inbox.refuse(status),
            None => inbox.accept(),
        })
    }

    pub(super) fn check_peer(self, input: &Fields) -> Result<&'static str, OpError> {
        let (peer, pin) = (request::peer(input)?, optional::<Peer>(input, "pin")?);
        let registry =
            optional::<String>(input, "registry_did")?.filter(|_| peer.stable_id.is_some());
        if !self.checks(registry.as_ref().is_none_or(|did| *did == peer.did), PeerIgnoresRegistry) {
            return Ok("HARD_ERROR");
        }
        let is_confirmed = registry.as_ref() == Some(&peer.did);
        let is_trusted = pin.is_none_or(|pin| {
            let ids = (pin.stable_id.as_deref(), peer.stable_id.as_deref());
            self.trusts_key(ids, pin.did == peer.did, is_confirmed) == Some(true)
        });
        Ok(if self.checks(is_trusted, PeerIgnoresPins) { "SEND" } else { "WARN" })
    }

    /// Whether a key stands against a pin with no announcement. `None` if none could save it.
    fn trusts_key(
        self,
        (pinned_id, id): (Option<&str>, Option<&str>),
        is_pinned_key: bool,
        is_confirmed: bool,
    ) -> Option<bool> {
        let keeps_id = self.keeps_id(pinned_id, id);
        let by_registry = is_confirmed && !self.has(HoldsConfirmedKey);
        let by_id = pinned_id.is_some() && keeps_id && self.checks(by_registry, TrustsStableId);
        if by_id || (by_registry && self.has(RegistryMovesAnyPin)) {
            return Some(true);
        }
        self.checks(keeps_id, IgnoresPinnedId).then_some(is_pinned_key)
    }
}

impl Inbox<'_> {
    fn stop_at(&self, step: Step) -> Option<Status> {
        let (sdk, is_ephemeral) = (self.sdk, self.context.lifetime == Lifetime::Ephemeral);
        let skipped = |habit| is_ephemeral && sdk.has(habit);
        let (holds, otherwise) = match step {
            Step::Signature => {
                let status = sdk.offline(&self.envelope);
                (status == Status::Verified, status)
            }
            Step::Registry => (
                self.registry_agrees() || skipped(EphemeralSkipsRegistry),
                Status::IdentityMismatch,
            ),
            Step::Recipient if sdk.has(RecipientMismatchStatus) => {
                (self.is_for_us(), Status::IdentityMismatch)
            }
            Step::Recipient if self.has_only_wrong_id() && sdk.has(WrongIdIsMismatch) => {
                (false, Status::IdentityMismatch)
            }
            Step::Recipient => (self.is_for_us() || skipped(EphemeralSkipsAll), Status::Failed),
            Step::Dedup => (!self.is_replay() || skipped(EphemeralSkipsAll), Status::Duplicate),
            Step::Pins => (self.pin_allows(), Status::IdentityMismatch),
        };
        (!holds).then_some(otherwise)
    }

    fn registry_agrees(&self) -> bool {
        match &self.context.registry_did {
            Some(did) => self.sdk.checks(*did == self.sender.did, IgnoresRegistry),
            None => self.sender.stable_id.is_none() || !self.sdk.has(NeedsRegistry),
        }
    }

    fn is_for_us(&self) -> bool {
        let (by_key, by_id) = self.names_us();
        !self.envelope["from"].is_null() && self.sdk.checks(by_key && by_id, IgnoresRecipient)
    }

    fn has_only_wrong_id(&self) -> bool {
        self.names_us() == (true, false) && self.context.receiver.stable_id.is_some()
    }

    /// Whether the message is for the receiver's key, and whether for its stable ID.
    fn names_us(&self) -> (bool, bool) {
        let (sdk, receiver) = (self.sdk, &self.context.receiver);
        let remembered = match () {
            () if sdk.has(ForgetsOwnKeys) => 0,
            () if sdk.has(KeepsOneOwnKey) => 1,
            () => usize::MAX,
        };
        let mut ours = receiver.previous_dids.iter().rev().take(remembered).chain([&receiver.did]);
        let by_key = match self.envelope["to_did"].as_str() {
            None | Some("") if sdk.has(RecipientOptional) => true,
            to_did => ours.any(|did| Some(did.as_str()) == to_did),
        };
        let to_id = self.envelope["to_stable_id"].as_str();
        let by_id = match (
            to_id.filter(|id| !(id.is_empty() && sdk.has(OmitsEmptyId))),
            &receiver.stable_id,
        ) {
            (Some(theirs), Some(ours)) => sdk.checks(sdk.same_id(theirs, ours), IgnoresToStableId),
            (Some(_), None) => !sdk.has(FailsUnknownId),
            (None, _) => true,
        };
        (by_key, by_id)
    }

    fn is_live(&self, seen: &Seen) -> bool {
        let Context { now, window, .. } = self.context;
        match () {
            () if self.sdk.has(EndlessWindow) => true,
            () if self.sdk.has(WindowInMilliseconds) => {
                now.saturating_sub(seen.at) <= window / 1000
            }
            () if self.sdk.has(OpenWindow) => now.saturating_sub(seen.at) < window,
            () if self.sdk.has(UnsignedAge) => now.wrapping_sub(seen.at) <= window,
            () => now.saturating_sub(seen.at) <= window,
        }
    }

    fn is_replay(&self) -> bool {
        let sdk = self.sdk;
        let is_this = |seen: &Seen| {
            let is_sender = sdk.checks(seen.from == self.sender.address, DedupByKey)
                && sdk.checks(seen.from_did == self.sender.did, DedupByAddress);
            Some(seen.message_id.as_str()) == self.envelope["message_id"].as_str()
                && sdk.checks(is_sender, DedupAcrossSenders)
                && self.is_live(seen)
        };
        let remembered = if sdk.has(RemembersOneId) { 1 } else { usize::MAX };
        !sdk.has(NoDedup) && self.state.seen.iter().rev().take(remembered).any(is_this)
    }

    fn uses_pins(&self) -> bool {
        self.sdk.checks(self.context.lifetime == Lifetime::Persistent, PinsEphemeral)
    }

    fn place_of_pin(&self) -> Option<usize> {
        let position = self.state.pins.iter().position(|pin| match () {
            () if self.sdk.has(PinsByKey) => pin.did == self.sender.did,
            () if self.sdk.has(PinsFoldCase) => {
                pin.address.to_lowercase() == self.sender.address.to_lowercase()
            }
            () if self.sdk.has(PinsByAlias) => {
                pin.address.rsplit('/').next() == self.sender.address.rsplit('/').next()
            }
            () => pin.address == self.sender.address,
        });
        position.filter(|_| self.uses_pins())
    }

    fn pin_allows(&self) -> bool {
        let sdk = self.sdk;
        let Some(pin) = self.place_of_pin().map(|place| &self.state.pins[place]) else {
            let is_inherited = matches!(&*self.sender.address, "__proto__" | "constructor");
            return !(is_inherited && sdk.has(PinsInPlainObject));
        };
        let is_announced = !self.envelope["rotation_announcement"].is_null();
        let is_pinned_key =
            pin.did == self.sender.did && !(is_announced && sdk.has(AlwaysReadsAnnouncement));
        let ids = (pin.stable_id.as_deref(), self.sender.stable_id.as_deref());
        let is_confirmed = self.context.registry_did.as_ref() == Some(&self.sender.did);
        let trusted = sdk.trusts_key(ids, is_pinned_key, is_confirmed);
        sdk.checks(trusted.is_some_and(|trusted| trusted || self.is_announced(pin)), IgnoresPins)
    }

    fn is_announced(&self, pin: &Pin) -> bool {
        let sdk = self.sdk;
        let verdict = |name: &str, ignored_by, links: fn(&Json) -> &[Json]| {
            let value =
                Some(&self.envelope[name]).filter(|it| !it.is_null() && !sdk.has(ignored_by))?;
            let holds = sdk.chain_holds(&pin.did, &self.sender.did, links(value));
            Some(sdk.checks(holds, TrustsAnnouncement))
        };
        let one = verdict("rotation_announcement", IgnoresSingular, std::slice::from_ref);
        let many = verdict("rotation_announcements", IgnoresPlural, |it| {
            it.as_array().unwrap_or_default()
        });
        let is_vetoed = (many == Some(false) && sdk.has(BadPluralHolds))
            || (one == Some(false) && sdk.has(BadSingularHolds));
        !is_vetoed && (one == Some(true) || many == Some(true))
    }

    fn remember_id(&self, state: &mut State) {
        state.seen.retain(|seen| self.sdk.checks(self.is_live(seen), KeepsExpiredIds));
        state.seen.extend(self.envelope["message_id"].as_str().map(|id| Seen {
            from: self.sender.address.clone(),
            from_did: self.sender.did.clone(),
            message_id: id.to_owned(),
            at: self.context.now,
        }));
    }

    fn remember_key(&self, state: &mut State) {
        let mut pin = self.sender.clone();
        match self.place_of_pin().map(|place| &mut state.pins[place]) {
            Some(_) if self.sdk.has(NeverMovesPin) => {}
            Some(old) => {
                if self.sdk.has(KeepsPinnedId) {
                    pin.stable_id = old.stable_id.take();
                }
                *old = pin;
            }
            None if self.uses_pins() && !self.sdk.has(NeverPins) => state.pins.push(pin),
            None => {}
        }
    }

    fn refuse(&self, status: Status) -> Fields {
        let (sdk, mut state) = (self.sdk, self.state.clone());
        let remembers = match status {
            Status::Failed => sdk.has(RemembersFailed),
            Status::IdentityMismatch => sdk.has(RemembersHeld),
            Status::Duplicate => sdk.has(RenewsDuplicates),
            _ => false,
        };
        if remembers {
            self.remember_id(&mut state);
        }
        if (status == Status::IdentityMismatch && sdk.has(PinsOnMismatch))
            || (status == Status::Unverified && sdk.has(PinsUnverified))
        {
            self.remember_key(&mut state);
        }
        let delivers = match status {
            Status::Unverified => !sdk.has(HoldsUnverified),
            Status::IdentityMismatch => sdk.has(DeliversMismatch),
            _ => false,
        };
        request::outcome(status, false, false, &state).with("deliver", delivers)
    }

    fn accept(&self) -> Fields {
        let (sdk, mut state) = (self.sdk, self.state.clone());
        self.remember_id(&mut state);
        self.remember_key(&mut state);
        let rotated =
            self.place_of_pin().is_some_and(|at| self.state.pins[at].did != self.sender.did);
        let returns_early = sdk.has(IgnoresCustody)
            || (rotated && sdk.has(RotationLosesCustody))
            || (!self.uses_pins() && sdk.has(EphemeralLosesCustody));
        let status = match self.context.custody {
            Custody::Custodial if !returns_early => Status::VerifiedCustodial,
            Custody::Unknown if sdk.has(UnknownIsCustodial) => Status::VerifiedCustodial,
            _ => Status::Verified,
        };
        let degraded = self.sender.stable_id.is_some() && self.context.registry_did.is_none();
        request::outcome(status, rotated, degraded && !sdk.has(HidesDegraded), &state)
    }
}
