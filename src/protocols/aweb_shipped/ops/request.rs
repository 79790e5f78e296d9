//! Between an op's fields and the reference's types.

use serde::de::DeserializeOwned;

use crate::engine::primitives::json::{Json, object};
use crate::engine::vector::{FieldError, Fields, fields};
use crate::protocols::aweb::reference::verify::{Custody, Lifetime, Pin};
use crate::protocols::aweb_shipped::reference::log::Head;
use crate::protocols::aweb_shipped::reference::pins::Contact;
use crate::protocols::aweb_shipped::reference::trust::Party;
use crate::protocols::aweb_shipped::reference::{Status, text};
use crate::protocols::shared::ed25519::Seed;

type Result<T> = std::result::Result<T, FieldError>;

/// A JSON field, which is `null` if it is absent.
pub fn json<'a>(input: &'a Fields, name: &str) -> &'a Json {
    input.json(name).unwrap_or(&Json::Null)
}

/// The JSON fields as one object.
pub fn object(input: &Fields) -> Json {
    Json::Object(input.iter().map(|(name, _)| (name, json(input, name))).collect())
}

pub fn typed<T: DeserializeOwned>(input: &Fields, name: &str) -> Result<T> {
    read(json(input, name), name)
}

pub fn read<T: DeserializeOwned>(value: &Json, name: &str) -> Result<T> {
    serde_json::from_str(&value.to_string())
        .map_err(|cause| FieldError::new(name, format!("is not valid: {cause}")))
}

pub fn bytes32(input: &Fields, name: &str) -> Result<Seed> {
    input.bytes(name)?.try_into().map_err(|_| FieldError::new(name, "must be 32 bytes"))
}

pub fn entries(input: &Fields) -> Result<&[Json]> {
    input.json("entries")?.as_array().ok_or_else(|| FieldError::new("entries", "must be an array"))
}

/// An entry that was verified earlier, if the field is there.
pub fn head(input: &Fields, name: &str) -> Result<Option<Head>> {
    let given = json(input, name);
    let string = |member| given[member].as_str().map(str::to_owned);
    let read = || {
        // The reference has no use for it, but an SDK's cache has.
        string("state_hash")?;
        let (entry_hash, current_did_key) = (string("entry_hash")?, string("current_did_key")?);
        Some(Head { seq: given["seq"].as_u64()?, entry_hash, current_did_key })
    };
    let problem = "must have `seq`, `entry_hash`, `state_hash` and `current_did_key`";
    (!given.is_null()).then(|| read().ok_or_else(|| FieldError::new(name, problem))).transpose()
}

/// A field that has to be an object.
pub fn members<'a>(input: &'a Fields, name: &str) -> Result<&'a Json> {
    let given = input.json(name)?;
    given.as_object().map(|_| given).ok_or_else(|| FieldError::new(name, "must be an object"))
}

/// The party whose fields start with `side`.
pub fn party<'a>(input: &'a Fields, side: &str) -> Result<Party<'a>> {
    let did = input.str(&format!("{side}_did"))?;
    Ok(Party { did, stable_id: input.str(&format!("{side}_stable_id"))? })
}

/// A request to the pin pass.
pub struct PinRequest<'a> {
    pub status: Status,
    pub contact: Contact<'a>,
    pub pins: Vec<Pin>,
}

impl<'a> PinRequest<'a> {
    pub fn read(input: &'a Fields) -> Result<Self> {
        let agent = input.json("agent")?;
        let contact = Contact {
            address: input.str("address")?,
            sender: party(input, "from")?,
            carrier: json(input, "announcements"),
            lifetime: read::<Lifetime>(&agent["lifetime"], "agent.lifetime")?,
            custody: read::<Custody>(&agent["custody"], "agent.custody")?,
            controller_did: text(agent, "controller_did"),
            is_confirmed: typed(input, "confirmed_current_key")?,
            now: typed(input, "now")?,
        };
        Ok(Self { status: typed(input, "status")?, contact, pins: typed(input, "pins")? })
    }

    pub fn is_examined(&self) -> bool {
        let Contact { address, sender, .. } = self.contact;
        self.status.is_accepted() && !address.is_empty() && !sender.did.is_empty()
    }

    /// The pin at the sender's address.
    pub fn pin(&self) -> Option<&Pin> {
        self.pins.iter().find(|pin| pin.address == self.contact.address)
    }

    /// The output if the sender passes.
    pub fn accepted(&self) -> Fields {
        let mut pins = self.pins.clone();
        let status = self.contact.record(self.status, &mut pins);
        pin_output(status, &pins)
    }

    /// The output if the pins stay as they are.
    pub fn held(&self, status: Status) -> Fields {
        pin_output(status, &self.pins)
    }
}

pub fn pin_output(status: Status, pins: &[Pin]) -> Fields {
    fields! { "status" => status.name(), "pins" => pin_list(pins) }
}

/// Pins as they travel: in the order of their addresses.
pub fn pin_list(pins: &[Pin]) -> Json {
    let mut sorted: Vec<_> = pins.iter().collect();
    sorted.sort_by_key(|pin| &pin.address);
    let each = |pin: &Pin| {
        let plain = object! { "address" => &pin.address, "did" => &pin.did };
        pin.stable_id.iter().fold(plain, |plain, id| plain.with("stable_id", id))
    };
    sorted.into_iter().map(each).collect()
}
