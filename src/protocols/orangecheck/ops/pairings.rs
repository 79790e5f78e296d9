//! Who signs and who verifies, for `interop`.
//!
//! A line message has no signing op of its own: any BIP-322 signer signs it.

use super::names::*;
use crate::engine::primitives::json::{self, Json, array};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::Pairing;
use crate::protocols::orangecheck::samples::{NONCE, Sample, Specimen, signers};

pub const PAIRINGS: &[Pairing] = &[
    Pairing {
        to_verify: for_address,
        ..of_lines("orangecheck-documented", DOCUMENTED_VERIFY, || lines(&Sample::page_attest()))
    },
    Pairing {
        to_verify: for_address,
        ..of_lines("orangecheck-attest", ATTEST_VERIFY, || {
            lines(&Sample::attest().add("scope", "caf\u{e9} \u{1f34a}"))
        })
    },
    Pairing {
        to_verify: |sample, signed| Some(with_signature(sample, signed)?.with("now", Sample::NOW)),
        ..of_lines("orangecheck-auth", AUTH_VERIFY, || lines(&Sample::auth()))
    },
    of_lines("orangecheck-lock", LOCK_VERIFY_STATEMENT, || lines(&Sample::binding_v3())),
    of_objects("orangecheck-lock", LOCK_SIGN, LOCK_VERIFY, || {
        let recipients = [("bc1qzoe", "b"), ("bc1qbob", "a")];
        objects("envelope", &Specimen::lock().addressed_to(&recipients).with("$TEXT", "caf\u{e9}"))
    }),
    of_objects("orangecheck-stamp", STAMP_SIGN, STAMP_VERIFY, || {
        objects("stamp", &Specimen::stamp())
    }),
    of_objects("orangecheck-vote", VOTE_SIGN, VOTE_VERIFY, || {
        let poll = objects("poll", &Specimen::poll().with("$TEXT", "caf\u{e9} <&>"));
        [poll, objects("ballot", &Specimen::ballot()), objects("reveal", &Specimen::reveal())]
            .concat()
    }),
];

type Samples = Vec<(String, Fields)>;

const fn of_lines(suite: &'static str, verify: &'static str, samples: fn() -> Samples) -> Pairing {
    let to_verify = with_signature;
    Pairing {
        suite,
        sign: BIP322_SIGN,
        verify,
        samples,
        to_verify,
        accepted,
        tamper: alter_message,
    }
}

const fn of_objects(
    suite: &'static str,
    sign: &'static str,
    verify: &'static str,
    samples: fn() -> Samples,
) -> Pairing {
    Pairing {
        suite,
        sign,
        verify,
        samples,
        to_verify: signed_object,
        accepted,
        tamper: alter_object,
    }
}

fn accepted() -> Fields {
    fields! { "status" => "ok" }
}

/// Every verifier must take P2WPKH and P2TR, which are the first two signers.
fn lines(sample: &Sample) -> Samples {
    let samples = signers()[..2].iter().map(|(kind, key)| {
        let input = fields! {
            "address" => &key.address,
            "message" => Field::bytes(sample.set("address", &key.address).text()),
            "private_keys" => array![&key.wif],
        };
        ((*kind).to_owned(), input)
    });
    samples.collect()
}

fn objects(name: &str, specimen: &Specimen) -> Samples {
    let samples = signers()[..2].iter().map(|(kind, key)| {
        (format!("{name}-{kind}"), specimen.with("$SIGNER", &key.address).sign(key).1)
    });
    samples.collect()
}

fn with_signature(sample: &Fields, signed: &Fields) -> Option<Fields> {
    let (message, signature) = (sample.bytes("message").ok()?, signed.str("signature").ok()?);
    Some(fields! { "message" => message, "signature" => signature })
}

fn for_address(sample: &Fields, signed: &Fields) -> Option<Fields> {
    Some(with_signature(sample, signed)?.with("address", sample.str("address").ok()?))
}

fn object_in(fields: &Fields) -> Option<Json> {
    json::parse(fields.bytes("json").ok()?).ok()
}

fn signed_object(sample: &Fields, signed: &Fields) -> Option<Fields> {
    let input = fields! { "json" => signed.bytes("json").ok()? };
    match object_in(sample).filter(|object| object.get("reveal_sk").is_some()) {
        Some(reveal) => Some(input.with("creator", &reveal["sig"]["pubkey"])),
        None => Some(input),
    }
}

/// Another nonce or device, so that the message stays well formed.
fn alter_message(input: Fields) -> Fields {
    let text = String::from_utf8_lossy(input.bytes("message").unwrap_or_default());
    let altered = text.replace(NONCE, &"0".repeat(32));
    input.with("message", Field::bytes(altered))
}

/// The ID of a stamp covers `signed_at`, and that of any other object every member.
fn alter_object(input: Fields) -> Fields {
    let object = object_in(&input).unwrap_or_default().with("signed_at", "2001-01-01T00:00:00Z");
    input.with("json", Field::bytes(object.to_string()))
}
