//! The three things that one SDK signs and another verifies, for `interop`.

use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{self, Json, array, object};
use crate::engine::vector::{Fields, fields};
use crate::protocols::Pairing;
use crate::protocols::aweb::reference::{did, log};
use crate::protocols::aweb::samples::{Agent, TIMESTAMP, text, unsigned_entry};
use crate::protocols::aweb::{cases, ops};

pub const PAIRINGS: &[Pairing] = &[
    Pairing {
        suite: "aweb",
        sign: ops::SIGN,
        verify: ops::VERIFY_SIGNATURE,
        samples: cases::samples,
        to_verify: |sample, signed| {
            with_member(sample, "signature", signed.json("signature").ok()?)
        },
        accepted: || fields! { "status" => "VERIFIED" },
        tamper: |input| with_member(&input, "body", &"tampered".into()).unwrap_or(input),
    },
    Pairing {
        suite: "aweb",
        sign: ops::SIGN_LINK,
        verify: ops::VERIFY_CHAIN,
        samples: links,
        to_verify: chain,
        accepted: || fields! { "valid" => true },
        tamper: |input| {
            let links = input.json("links").ok().and_then(Json::as_array).unwrap_or_default();
            let links: Json = links.iter().map(backdated).collect();
            input.with("links", links)
        },
    },
    Pairing {
        suite: "aweb",
        sign: ops::SIGN_ENTRY,
        verify: ops::VERIFY_ENTRY,
        samples: entries,
        to_verify: |sample, signed| {
            let entry = sample.json("entry").ok()?.clone();
            Some(hashed(entry.with("signature", signed.json("signature").ok()?)))
        },
        accepted: || fields! { "valid" => true },
        // The hash is made to fit, so that only the signature can give the change away.
        tamper: |input| input.json("entry").map(backdated).map_or(input, hashed),
    },
];

fn with_member(input: &Fields, name: &str, value: &Json) -> Option<Fields> {
    let envelope = json::parse(input.bytes("envelope").ok()?).ok()?;
    Some(fields! { "envelope" => text(&envelope.with(name, value)) })
}

fn backdated(signed: &Json) -> Json {
    signed.clone().with("timestamp", "2020-01-01T00:00:00Z")
}

fn hashed(entry: Json) -> Fields {
    let hash = sha256_hex(&log::payload(&entry));
    fields! { "entry" => entry.with("entry_hash", hash) }
}

fn links() -> Vec<(String, Fields)> {
    let sample = |number| {
        let old = Agent::at(&format!("interop/{number}"));
        let input = fields! { "seed" => old.seed, "new_did" => old.rotated().did, "timestamp" => TIMESTAMP };
        (format!("link-{number}"), input)
    };
    (1..=4).map(sample).collect()
}

fn chain(sample: &Fields, signed: &Fields) -> Option<Fields> {
    let old_did = did::of_seed(sample.bytes("seed").ok()?.try_into().ok()?);
    let new_did = sample.str("new_did").ok()?;
    let link = object! {
        "old_did" => &old_did,
        "new_did" => new_did,
        "timestamp" => sample.str("timestamp").ok()?,
        "old_key_signature" => signed.json("signature").ok()?,
    };
    Some(fields! { "pinned_did" => old_did, "from_did" => new_did, "links" => array![link] })
}

fn entries() -> Vec<(String, Fields)> {
    let agent = Agent::at("interop/log");
    let first = agent.entry(None, &agent);
    let rotation = agent.entry(Some(&first), &agent.rotated());
    let update = agent.entry(Some(&first), &agent);
    let sample = |(name, entry): (&str, Json)| {
        (name.to_owned(), fields! { "seed" => agent.seed, "entry" => unsigned_entry(entry) })
    };
    [("create", first), ("rotate", rotation), ("update", update)].map(sample).into()
}
