//! The people of the cases, and the words in which the cases are written.

use crate::engine::primitives::json::Json;
use crate::engine::vector::{Field, Fields, VectorFile, fields};
use crate::protocols::Draft;
use crate::protocols::aweb::ops::choices::Choice;
use crate::protocols::aweb::ops::{VERIFY, VERIFY_SIGNATURE};
use crate::protocols::aweb::samples::{self, Agent};

pub fn alice() -> Agent {
    Agent::at("mycompany/researcher")
}

pub fn bob() -> Agent {
    Agent::at("acme/monitor")
}

pub fn mallory() -> Agent {
    Agent::at("evil/mallory")
}

/// Alice with her first key and the three after it.
pub fn alices() -> [Agent; 4] {
    let mut next = alice();
    std::array::from_fn(|_| {
        let after = next.rotated();
        std::mem::replace(&mut next, after)
    })
}

/// Mallory's key at Alice's address, claiming her stable ID.
pub fn impostor() -> Agent {
    Agent { address: alice().address, stable_id: alice().stable_id, ..mallory() }
}

pub const OTHER_ID: &str = "0b9e8d7c-6f5a-4e3d-9c2b-1a0f9e8d7c6b";

/// Another well-formed value for a signed field.
pub fn other_value(name: &str) -> String {
    match name {
        "from" | "to" => mallory().address,
        "from_did" | "to_did" => mallory().did,
        "from_stable_id" | "to_stable_id" => mallory().stable_id,
        "type" => "chat".into(),
        "message_id" => OTHER_ID.into(),
        "timestamp" => "2026-02-22T10:00:01Z".into(),
        _ => "all red".into(),
    }
}

/// The transport fields other than `signature`, as an honest sender or server would set them.
pub fn transport_fields() -> [(&'static str, Json); 4] {
    let link = Agent::at("an earlier key").link(&alice());
    [
        ("server", "aweb.example.com".into()),
        ("signing_key_id", alice().did.into()),
        ("rotation_announcement", link.clone()),
        ("rotation_announcements", vec![link].into()),
    ]
}

pub fn envelope(json: &Json) -> Fields {
    fields! { "envelope" => samples::text(json) }
}

pub fn status(status: &str) -> Fields {
    fields! { "status" => status }
}

pub fn valid(valid: bool) -> Fields {
    fields! { "valid" => valid }
}

pub fn payload(bytes: impl AsRef<[u8]>) -> Fields {
    fields! { "payload" => Field::bytes(bytes) }
}

pub fn string(value: &Json) -> &str {
    value.as_str().expect("an agent wrote a string here")
}

/// Starts a case of a policy.
pub fn choose<'a>(file: &'a mut VectorFile, id: &str, choice: Choice, why: &str) -> Draft<'a> {
    file.case(id, choice.name, why)
}

/// A message on its way into Bob's inbox, and all that Bob knows.
#[derive(Clone)]
pub struct Arrival {
    pub message: Json,
    pub input: Fields,
}

impl Arrival {
    pub fn of(message: Json) -> Self {
        Self { input: samples::inbox(&message, &bob()), message }
    }

    pub fn with(&self, name: &str, value: impl Into<Field>) -> Self {
        Self { message: self.message.clone(), input: self.input.clone().with(name, value) }
    }

    pub fn given(&self, name: &str) -> Json {
        self.input.json(name).cloned().unwrap_or_default()
    }

    /// The output when the message is not verified, and so no pin changes.
    pub fn stopped(&self, status: &str) -> Fields {
        fields! {
            "status" => status,
            "deliver" => status == "UNVERIFIED",
            "rotated" => false,
            "degraded" => false,
            "pins" => self.given("pins"),
        }
    }

    /// The output when the message is verified and these are the pins afterwards.
    pub fn verified(&self, pins: Json) -> Fields {
        let unconfirmed =
            !self.message["from_stable_id"].is_null() && self.given("registry_did").is_null();
        let output = self.stopped("VERIFIED").with("deliver", true).with("degraded", unconfirmed);
        output.with("pins", pins)
    }

    pub fn rotated(&self, pins: Json) -> Fields {
        self.verified(pins).with("rotated", true)
    }
}

pub fn custodial(output: Fields) -> Fields {
    output.with("status", "VERIFIED_CUSTODIAL")
}

/// The ways in which a case about a message ends.
pub trait Ends: Sized {
    /// `aweb.verify_signature` gives this status.
    fn checks_as(self, message: &Json, status: &str);
    /// `aweb.verify` gives this output.
    fn arrives(self, arrival: &Arrival, output: Fields);

    /// Names the arrival that would be verified, from which this one differs in one thing.
    fn unlike(self, good: &Arrival) -> Self;

    fn stops(self, arrival: &Arrival, status: &str) {
        self.arrives(arrival, arrival.stopped(status));
    }

    fn gets_verified(self, arrival: &Arrival, pins: Json) {
        self.arrives(arrival, arrival.verified(pins));
    }
}

impl Ends for Draft<'_> {
    fn checks_as(self, message: &Json, expected: &str) {
        self.given(VERIFY_SIGNATURE, envelope(message)).gives(status(expected));
    }

    fn arrives(self, arrival: &Arrival, output: Fields) {
        self.given(VERIFY, arrival.input.clone()).gives(output);
    }

    fn unlike(self, good: &Arrival) -> Self {
        self.mended(good.input.clone())
    }
}
