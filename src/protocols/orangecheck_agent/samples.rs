//! Keys and envelopes for cases, faults and the fuzzer. The main type is [`Scene`].

use std::sync::LazyLock;

use jiff::SignedDuration;

use super::ops::names::*;
use super::ops::request::value_names;
use super::ops::table::OPS;
use super::reference::{Envelope, Kind, envelope, message};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::{Field, Fields};
use crate::protocols::bip322::{AddressKind, Network, TestKey, test_key};
use crate::protocols::orangecheck::reference::wallet;

pub const ISSUED: &str = "2027-03-01T00:00:00Z";
pub const SIGNED: &str = "2027-03-10T12:00:00Z";
pub const EXPIRES: &str = "2027-03-31T00:00:00Z";
pub const EARLIER: &str = "2027-03-09T12:00:00Z";
pub const DAY: i64 = 86_400_000;
/// A party of no chain.
pub const STRANGER: usize = 11;

pub const ADDRESS_KINDS: [(&str, AddressKind); 4] = [
    ("p2wpkh", AddressKind::P2wpkh),
    ("p2tr", AddressKind::P2tr),
    ("p2sh", AddressKind::P2shP2wpkh),
    ("p2pkh", AddressKind::P2pkh),
];

/// Each party's keys, in the order of [`ADDRESS_KINDS`].
static KEYS: LazyLock<Vec<[TestKey; 4]>> = LazyLock::new(|| {
    let key = |party, kind| test_key(&format!("oc-agent {party}"), kind, Network::Bitcoin);
    (0..=STRANGER).map(|party| ADDRESS_KINDS.map(|(_, kind)| key(party, kind))).collect()
});

/// Party 0 is the root's principal, and party n + 1 is the agent of link n.
pub fn party(number: usize) -> &'static str {
    address(number, 0)
}

pub fn address(party: usize, kind: usize) -> &'static str {
    &KEYS[party][kind].address
}

pub fn private_key(address: &str) -> Option<&'static str> {
    KEYS.iter().flatten().find(|key| key.address == address).map(|key| key.wif.as_str())
}

/// The signature of a party's address on any text.
pub fn signature(address: &str, text: &str) -> Option<String> {
    wallet::sign(address, text.as_bytes(), private_key(address)?).ok()
}

pub fn digest(label: &str) -> String {
    sha256_hex(label.as_bytes())
}

/// A timestamp some milliseconds after another, with decimals only if it needs them.
pub fn after(time: &str, millis: i64) -> String {
    let total = message::millis(time).expect("a sample's time is well formed") + millis;
    let whole = message::EPOCH.saturating_add(SignedDuration::from_secs(total.div_euclid(1000)));
    match total.rem_euclid(1000) {
        0 => format!("{whole}Z"),
        fraction => format!("{whole}.{fraction:03}Z"),
    }
}

/// A copy with the member at a path such as `sig.value` replaced, or removed.
pub fn edited(json: &Json, path: &str, value: Option<&Json>) -> Json {
    let mut members = json.as_object().cloned().unwrap_or_default();
    match (path.split_once('.'), value) {
        (Some((name, rest)), _) => members.insert(name, edited(&json[name], rest, value)),
        (None, Some(value)) => members.insert(path, value),
        (None, None) => drop(members.remove(path)),
    }
    members.into()
}

/// The envelope with the ID that its members give, and a real signature or a placeholder.
pub fn sealed(kind: Kind, json: &Json, is_signed: bool) -> Json {
    let read = Envelope::read(kind, json).ok();
    let id = read.as_ref().map_or_else(|| digest("unreadable"), |it| it.id.clone());
    let signer = read.as_ref().map_or(json["sig"]["pubkey"].clone(), |it| it.signer().into());
    let value = signer.as_str().filter(|_| is_signed).and_then(|signer| signature(signer, &id));
    let sig = json["sig"].clone().with("pubkey", signer);
    json.clone().with("id", id).with("sig", sig.with("value", value.as_deref().unwrap_or("AAAA")))
}

/// A valid input of a kind's builder.
pub fn values(kind: Kind) -> Fields {
    let all = object! {
        "parent_id" => digest("parent"),
        "principal" => party(0),
        "agent" => party(1),
        "scopes" => array!["ln:send(max_sats<=1000)"],
        "bond" => Json::Null,
        "issued_at" => ISSUED,
        "expires_at" => EXPIRES,
        "nonce" => &digest("nonce")[..32],
        "address" => party(1),
        "content_hash" => format!("sha256:abc{}", &digest("content")[3..]),
        "content_length" => 2048,
        "content_mime" => "text/plain",
        "signed_at" => SIGNED,
        "delegation_id" => digest("delegation"),
        "scope_exercised" => "ln:send(max_sats=500)",
        "reason" => "",
    };
    value_names(kind).map(|name| (name, &all[name])).collect()
}

/// The envelope of a builder's input, with no ID or signature.
pub fn unsigned(kind: Kind, values: &Fields) -> Json {
    let members = values.iter().filter_map(|(name, _)| Some((name, values.json(name).ok()?)));
    envelope::unsigned(kind, &Json::Object(members.collect()))
}

/// A claim of an anchor in a block, whose proof is no proof.
pub fn anchor(height: u32) -> Json {
    object! {
        "status" => "confirmed",
        "proof" => "AAAA",
        "calendars" => array![],
        "block_height" => height,
        "block_hash" => digest("block"),
        "upgraded_at" => SIGNED,
    }
}

/// One envelope of a scene.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// Link 0 is the root.
    Link(usize),
    Action,
    Revocation(usize),
}

pub const ROOT: Part = Part::Link(0);

/// A chain, an action under its last link, and revocations. It is valid until it is changed.
#[derive(Clone)]
pub struct Scene {
    depth: usize,
    /// The link that each revocation names.
    targets: Vec<usize>,
    /// Changes that the signers make, and then changes to what they have signed.
    edits: [Vec<(Part, String, Option<Json>)>; 2],
    extra: Fields,
    is_signed: bool,
}

impl Scene {
    /// A root with this many sub-delegations below it.
    pub fn of_depth(depth: usize) -> Self {
        let extra = Fields::new();
        Self { depth, targets: Vec::new(), edits: Default::default(), extra, is_signed: false }
    }

    /// Changes a member before it is signed.
    pub fn set(&self, part: Part, path: &str, value: impl Into<Json>) -> Self {
        self.change(0, part, path, Some(value.into()))
    }

    /// Changes a member after it is signed.
    pub fn tamper(&self, part: Part, path: &str, value: impl Into<Json>) -> Self {
        self.change(1, part, path, Some(value.into()))
    }

    /// Removes a member after it is signed.
    pub fn remove(&self, part: Part, path: &str) -> Self {
        self.change(1, part, path, None)
    }

    fn change(&self, stage: usize, part: Part, path: &str, value: Option<Json>) -> Self {
        let mut scene = self.clone();
        scene.edits[stage].push((part, path.to_owned(), value));
        scene
    }

    /// Sets an input field, such as `now`.
    pub fn given(&self, name: &str, value: impl Into<Field>) -> Self {
        Self { extra: self.extra.clone().with(name, value), ..self.clone() }
    }

    /// Moves both the action and the clock.
    pub fn at(&self, time: &str) -> Self {
        self.set(Part::Action, "signed_at", time).given("now", time)
    }

    pub fn window(&self, link: usize, issued: &str, expires: &str) -> Self {
        self.set(Part::Link(link), "issued_at", issued).set(Part::Link(link), "expires_at", expires)
    }

    pub fn grants(&self, link: usize, scopes: &[&str]) -> Self {
        self.set(Part::Link(link), "scopes", Json::from_iter(scopes.iter().copied()))
    }

    pub fn exercises(&self, scope: &str) -> Self {
        self.set(Part::Action, "scope_exercised", scope)
    }

    /// Adds a revocation of a link.
    pub fn revoked(&self, link: usize, signer: &str, time: &str) -> Self {
        let part = Part::Revocation(self.targets.len());
        let mut scene = self.set(part, "signer.address", signer).set(part, "signed_at", time);
        scene.targets.push(link);
        scene
    }

    /// Gives it real signatures, which the verifier checks.
    pub fn signed(&self) -> Self {
        Self { is_signed: true, ..self.clone() }
    }

    pub fn envelope(&self, part: Part) -> Json {
        self.finish(part, &self.link_ids())
    }

    /// The ID that each link is signed with.
    fn link_ids(&self) -> Vec<String> {
        let mut ids = Vec::new();
        for link in 0..=self.depth {
            let (kind, json) = self.draft(Part::Link(link), &ids);
            ids.push(sealed(kind, &json, false)["id"].as_str().unwrap_or_default().to_owned());
        }
        ids
    }

    fn draft(&self, part: Part, ids: &[String]) -> (Kind, Json) {
        let (kind, own) = match part {
            Part::Link(0) => (Kind::Delegation, values(Kind::Delegation)),
            Part::Link(n) => {
                let days = DAY * n.min(7) as i64;
                let own = values(Kind::Subdelegation)
                    .with("parent_id", &ids[n - 1])
                    .with("principal", party(n))
                    .with("agent", party(n + 1))
                    .with("scopes", array![format!("ln:send(max_sats<={})", 1000 - 10 * n)])
                    .with("issued_at", after(ISSUED, days))
                    .with("expires_at", after(EXPIRES, -days));
                (Kind::Subdelegation, own)
            }
            Part::Action => {
                let own = values(Kind::Action).with("address", party(self.depth + 1));
                (Kind::Action, own.with("delegation_id", &ids[self.depth]))
            }
            Part::Revocation(n) => {
                let own = values(Kind::Revocation).with("delegation_id", &ids[self.targets[n]]);
                (Kind::Revocation, own)
            }
        };
        (kind, self.apply(0, part, unsigned(kind, &own)))
    }

    fn finish(&self, part: Part, ids: &[String]) -> Json {
        let (kind, json) = self.draft(part, ids);
        self.apply(1, part, sealed(kind, &json, self.is_signed))
    }

    fn apply(&self, stage: usize, part: Part, json: Json) -> Json {
        let edits = self.edits[stage].iter().filter(|edit| edit.0 == part);
        edits.fold(json, |json, (_, path, value)| edited(&json, path, value.as_ref()))
    }

    /// The scene as the input of a verifier. One that takes a single link gets the last.
    pub fn input(&self, op: &str) -> Fields {
        let ids = self.link_ids();
        let link = |number| self.finish(Part::Link(number), &ids);
        let revocation = |number| self.finish(Part::Revocation(number), &ids);
        let mut input = Fields::new();
        input = match op {
            VERIFY_DELEGATION => input.with("delegation", link(0)),
            VERIFY_SUBDELEGATION => {
                input.with("subdelegation", link(self.depth)).with("parent", link(self.depth - 1))
            }
            VERIFY_REVOCATION => {
                input.with("revocation", revocation(0)).with("delegation", link(self.targets[0]))
            }
            _ => {
                let lists = [
                    ("chain", Vec::from_iter((1..=self.depth).map(link))),
                    ("revocations", Vec::from_iter((0..self.targets.len()).map(revocation))),
                ];
                input = input.with("action", self.finish(Part::Action, &ids));
                let lists = lists.into_iter().filter(|(_, list)| !list.is_empty());
                lists.fold(input.with("delegation", link(0)), |all, (name, it)| all.with(name, it))
            }
        };
        input = input.with("now", SIGNED).with("skip_signatures", true);
        input = self.extra.iter().fold(input, |all, (name, field)| all.with(name, field.clone()));
        let slots = OPS.iter().filter(|it| it.name == op).flat_map(|it| it.input);
        let slots = slots.filter(|slot| !self.is_signed || slot.name != "skip_signatures");
        slots.filter_map(|slot| Some((slot.name, input.get(slot.name)?.clone()))).collect()
    }

    /// The scene in which every party has an address of this entry of [`ADDRESS_KINDS`].
    pub fn with_addresses(&self, kind: usize) -> Self {
        let start = self.set(Part::Action, "signer.address", address(self.depth + 1, kind));
        (0..=self.depth).fold(start, |scene, n| {
            let scene = scene.set(Part::Link(n), "principal.address", address(n, kind));
            scene.set(Part::Link(n), "agent.address", address(n + 1, kind))
        })
    }

    /// The input with which [`SIGN`] signs one of its envelopes.
    pub fn to_sign(&self, part: Part) -> Fields {
        let json = edited(&self.envelope(part).with("id", ""), "sig.value", Some(&"".into()));
        let key = json["sig"]["pubkey"].as_str().and_then(private_key).unwrap_or_default();
        Fields::new().with("envelope", json).with("private_key", key)
    }
}
