//! Payloads, signing, offline verification and relaying, as an [`Sdk`] does them.

use super::Habit::*;
use super::Sdk;
use crate::engine::adapter::OpError;
use crate::engine::primitives::json::{Json, Object};
use crate::engine::vector::Fields;
use crate::protocols::aweb::ops::request::{key, optional};
use crate::protocols::aweb::reference::Refusal;
use crate::protocols::aweb::reference::envelope::{
    Envelope, OPTIONAL, REQUIRED, is_timestamp, is_uuid_v4,
};
use crate::protocols::aweb::reference::verify::Status;
use crate::protocols::aweb::samples::SIGNED;
use crate::protocols::shared::jcs;

const TRANSPORT: [&str; 5] =
    ["signature", "server", "signing_key_id", "rotation_announcement", "rotation_announcements"];

fn is_known(name: &str) -> bool {
    SIGNED.contains(&name) || TRANSPORT.contains(&name)
}

impl Sdk<'_> {
    pub(super) fn parse(self, bytes: &[u8]) -> Result<Json, OpError> {
        let json = self.read_json(bytes)?;
        let members = json.as_object().ok_or_else(|| OpError::reject("not an object"))?;
        if self.has(RefusesUnknown) && !members.iter().all(|member| is_known(member.0)) {
            return Err(OpError::reject("unknown field"));
        }
        if self.has(FoldsNames) {
            let fold = |name: &str| name.to_uppercase().to_lowercase();
            return Ok(Object::from_iter(members.iter().map(|it| (fold(it.0), it.1))).into());
        }
        Ok(json)
    }

    /// The envelope of a receiver. `None` if it is no JSON object, and the SDK calls that FAILED.
    pub(super) fn received(self, input: &Fields) -> Result<Option<Json>, OpError> {
        let bytes = input.bytes("envelope")?;
        // JSON's grammar allows what only I-JSON forbids.
        let is_json = |it: Refusal| matches!(it.code, "duplicate-key" | "number-overflow");
        match self.parse(bytes) {
            Err(_)
                if Envelope::parse(bytes).is_err_and(|it| !is_json(it))
                    && self.has(FailsBadText) =>
            {
                Ok(None)
            }
            parsed => parsed.map(Some),
        }
    }

    fn is_signed(self, name: &str) -> bool {
        match name {
            "from_stable_id" => !self.has(StableIdsUnsigned),
            "to_stable_id" => !self.has(StableIdsUnsigned) && !self.has(ToStableIdUnsigned),
            "message_id" => !self.has(MessageIdUnsigned),
            "server" => self.has(SignsServer),
            "signing_key_id" => self.has(SignsKeyId),
            "rotation_announcements" => self.has(SignsAnnouncements),
            _ => SIGNED.contains(&name) || (self.has(SignsUnknown) && !is_known(name)),
        }
    }

    pub(super) fn payload(self, envelope: &Json) -> Result<Vec<u8>, OpError> {
        let present = envelope.as_object().into_iter().flat_map(Object::iter).map(|it| it.0);
        let names = SIGNED.into_iter().chain(present.filter(|name| !SIGNED.contains(name)));
        let mut members = Vec::new();
        for name in names.filter(|name| self.is_signed(name)) {
            let is_optional = OPTIONAL.contains(&name);
            let value = match envelope.get(name) {
                Some(Json::Null) if self.has(KeepsNull) => Json::Null,
                None | Some(Json::Null) if is_optional && self.has(AbsentAsNull) => Json::Null,
                None | Some(Json::Null) if is_optional && self.has(AbsentAsEmpty) => "".into(),
                None | Some(Json::Null) => continue,
                Some(Json::String(text)) => match text.strip_suffix('Z') {
                    _ if text.is_empty() && self.has(OmitsEmpty) => continue,
                    _ if text.is_empty() && is_optional && self.has(OmitsEmptyId) => continue,
                    Some(time) if name == "timestamp" && self.has(RewritesTimestamp) => {
                        format!("{time}+00:00").into()
                    }
                    _ if matches!(name, "from" | "to") && self.has(LowersAddresses) => {
                        text.to_lowercase().into()
                    }
                    _ => text.into(),
                },
                Some(other) if self.checks(!SIGNED.contains(&name), AnyType) => other.clone(),
                Some(_) => return Err(OpError::reject("not a string")),
            };
            members.push((name, value));
        }
        Ok(self.canonical(members.iter().map(|(name, value)| (*name, value)).collect()))
    }

    pub(super) fn sign_message(self, envelope: &Json, input: &Fields) -> Result<String, OpError> {
        let (seed, registered) = (key(input, "seed")?, optional::<String>(input, "stable_id")?);
        let text = |name: &str| envelope[name].as_str();
        let fits = |name, test: &dyn Fn(&str) -> bool| text(name).is_none_or(test);
        let is_time = |time: &str| {
            if is_timestamp(time) {
                return true;
            }
            let time = if self.has(SignsUtcOffset) { &time.replace("+00:00", "Z") } else { time };
            is_timestamp(&if self.has(SignsLeapSecond) {
                time.replace(":60", ":59")
            } else {
                time.into()
            })
        };
        let is_complete = REQUIRED.iter().all(|name| match &envelope[*name] {
            Json::String(text) if self.has(EmptyIsMissing) => !text.is_empty(),
            value => !value.is_null(),
        });
        let is_well_formed = fits("timestamp", &is_time)
            && fits("message_id", &is_uuid_v4)
            && fits("type", &|it| {
                it == "mail" || (it == "chat" && fits("subject", &str::is_empty))
            });
        let has_id = self.keeps_id(registered.as_deref(), text("from_stable_id"));
        let is_fit = self.checks(is_complete, SignsIncomplete)
            && self.checks(is_well_formed, SignsAnyForm)
            && self.checks(has_id, IgnoresPresence)
            && self.checks(fits("from_did", &|did| did == self.did_of(&seed)), SignsAsAnyone);
        if !is_fit {
            return Err(OpError::reject("not a message that this key can sign"));
        }
        Ok(self.sign(&seed, &self.payload(envelope)?))
    }

    /// Steps 1 to 6.
    pub(super) fn offline(self, envelope: &Json) -> Status {
        let unless = |habit, usual, other| if self.has(habit) { other } else { usual };
        let (signature, key_id) = (&envelope["signature"], &envelope["signing_key_id"]);
        let did = if self.has(KeyFromKeyId) && !key_id.is_null() {
            key_id
        } else {
            &envelope["from_did"]
        };
        let is_blank = signature.as_str() == Some("") && self.has(EmptySignatureIsAbsent);
        if did.is_null() || signature.is_null() || is_blank {
            return unless(UnsignedFails, Status::Unverified, Status::Failed);
        }
        let prefix = if self.has(PrefixWithoutZ) { "did:key:" } else { "did:key:z" };
        let Some(text) = did.as_str().filter(|text| text.starts_with(prefix)) else {
            return unless(OtherMethodFails, Status::Unverified, Status::Failed);
        };
        if self.decode_did(text).is_none() {
            return unless(BadDidUnverified, Status::Failed, Status::Unverified);
        }
        if !key_id.is_null() && key_id != did && self.has(FailsOtherKeyId) {
            return Status::Failed;
        }
        let payload = match envelope["signed_payload"].as_str() {
            Some(text) if self.has(TrustsSignedPayload) => Ok(text.into()),
            _ => self.payload(envelope),
        };
        let holds = payload.is_ok_and(|bytes| self.holds(did, &bytes, signature));
        if self.checks(holds, IgnoresVerdict) { Status::Verified } else { Status::Failed }
    }

    pub(super) fn check_relay(self, input: &Fields) -> Result<Json, OpError> {
        let sent = self.parse(input.bytes("sent")?)?;
        let delivered = self.parse(input.bytes("delivered")?)?;
        let transport = match () {
            () if self.has(RelayIgnoresSignature) => &[],
            () if self.has(RelayComparesTransport) => &TRANSPORT[..],
            () => &TRANSPORT[..1],
        };
        let differs = |name: &&str| match () {
            () if self.has(RelayMissesAdditions) && sent[*name].is_null() => false,
            () if self.has(KeepsNull) => sent.get(name) != delivered.get(name),
            () => jcs::to_bytes(&sent[*name]) != jcs::to_bytes(&delivered[*name]),
        };
        let mut changed: Vec<_> = SIGNED.iter().chain(transport).copied().filter(differs).collect();
        changed.sort_unstable();
        Ok(changed.into_iter().collect())
    }
}
