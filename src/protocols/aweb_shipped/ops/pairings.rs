//! What one SDK signs, another must verify.

use super::request::json;
use super::table::{SIGN, SIGN_ENTRY, VERIFY_ENVELOPE, VERIFY_LOG, status};
use crate::engine::primitives::json::array;
use crate::engine::vector::{Fields, fields};
use crate::protocols::Pairing;
use crate::protocols::aweb_shipped::reference::{Status, text};
use crate::protocols::aweb_shipped::samples::{self, ALICE, BOB, Key, TEXTS};

pub static PAIRINGS: &[Pairing] = &[
    Pairing {
        suite: "aweb-shipped",
        sign: SIGN,
        verify: VERIFY_ENVELOPE,
        samples: envelopes,
        to_verify: |sample, signed| {
            let envelope = json(sample, "envelope").clone();
            Some(
                fields! { "envelope" => envelope.with("signature", signed.str("signature").ok()?) },
            )
        },
        accepted: || status(Status::Verified),
        tamper: |input| {
            let envelope = json(&input, "envelope").clone();
            let body = format!("{}.", text(&envelope, "body"));
            input.with("envelope", envelope.with("body", body))
        },
    },
    Pairing {
        suite: "aweb-shipped",
        sign: SIGN_ENTRY,
        verify: VERIFY_LOG,
        samples: || {
            let first = |key: Key| fields! { "seed" => key.seed(), "entry" => samples::first(key) };
            vec![("alice".into(), first(ALICE)), ("bob".into(), first(BOB))]
        },
        to_verify: |sample, signed| {
            let entry = json(sample, "entry").clone();
            let entry = entry.with("entry_hash", signed.str("entry_hash").ok()?);
            let entry = entry.with("signature", signed.str("signature").ok()?);
            Some(fields! { "did_aw" => &entry["did_aw"], "entries" => array![&entry] })
        },
        accepted: || fields! { "valid" => true },
        tamper: |input| {
            let entries = json(&input, "entries").as_array().unwrap_or_default().iter().cloned();
            let redated = entries.map(|entry| entry.with("timestamp", "2001-01-01T00:00:00Z"));
            let redated: Vec<_> = redated.collect();
            input.with("entries", redated)
        },
    },
];

/// Only the fields that every revision signs.
fn envelopes() -> Vec<(String, Fields)> {
    let texts = TEXTS.map(|(name, text)| (name, samples::mail().with("body", text)));
    let shapes = [("chat", samples::chat()), ("no-to-did", samples::mail().with("to_did", ""))];
    let sample = |(name, envelope): (&str, _)| {
        (name.to_owned(), fields! { "seed" => ALICE.seed(), "envelope" => envelope })
    };
    texts.into_iter().chain(shapes).map(sample).collect()
}
