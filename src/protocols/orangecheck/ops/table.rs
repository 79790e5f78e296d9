//! Each op with its fields.

use super::input::{self, identities_of, refuse};
use super::lines::{self, identities_json};
use super::names::*;
use super::objects;
use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, Number};
use crate::engine::vector::{Field, FieldError, Fields, fields};
use crate::protocols::Role::{Builder, Parser};
use crate::protocols::orangecheck::reference::{Rule, attest, lock, stamp, vote};
use crate::protocols::{Op, Role, Slot};

const MESSAGE: Slot = Slot::bytes("message", "The canonical message");
const SIGNATURE: Slot = Slot::json("signature", "A BIP-322 signature");
const PRIVATE_KEY: Slot = Slot::json("private_key", "The signer's key in WIF");
const ADDRESS: Slot = Slot::json("address", "The signer's Bitcoin address");
const NONCE: Slot = Slot::json("nonce", "32 lower-case hex digits");
const ISSUED_AT: Slot = Slot::json("issued_at", "A UTC timestamp");
const EXTENSIONS: Slot = Slot::json("extensions", "An object of strings").optional();
const IDENTITIES: Slot = Slot::json("identities", "An array of {protocol, identifier}");
const FORMATTED: Slot = Slot::bytes("formatted", "The value of the `identities` line");
const HEADER: Slot = Slot::json("header", "The first line");
const FIELDS: Slot = Slot::json("fields", "An array of [name, value], in order");
const DEVICE_ID: Slot = Slot::json("device_id", "The device");
const ID: Slot = Slot::json("id", "A SHA-256 in lower-case hex");
const JSON: Slot = Slot::bytes("json", "The object, as a JSON text");
const CANONICAL: Slot = Slot::bytes("canonical", "The object's canonical form, with its final LF");
const HASH: Slot = Slot::json("content_hash", "`sha256:` and 64 lower-case hex digits");
const LENGTH: Slot = Slot::json("content_length", "A number of bytes");
const MIME: Slot = Slot::json("content_mime", "A media type");
const SIGNED_AT: Slot = Slot::json("signed_at", "A UTC timestamp");

const PARSED: Slot = Slot::json("status", "`decode_error` or `ok`");
const VERIFIED: Slot =
    Slot::json("status", "`decode_error`, `address_mismatch`, `sig_invalid` or `ok`");
const SIGNED: Slot = Slot::json("status", "`decode_error`, `sig_invalid` or `ok`");
const IDENTIFIED: Slot =
    Slot::json("status", "`decode_error`, `id_mismatch`, `sig_invalid` or `ok`");

/// A parser that answers with a `status` turns input down as a verifier does.
const JUDGE: Role = Role::Verifier("status", &["ok"]);

/// `op!(role, NAME, about, [input] -> [output], run)`. Without `run`, it is a builder or a parser.
macro_rules! op {
    ($role:expr, $name:ident, $about:literal, [$($input:expr),*] -> [$($output:expr),*]) => {
        op!($role, $name, $about, [$($input),*] -> [$($output),*], |input| lines::run($name, input))
    };
    ($role:expr, $name:ident, $about:literal, [$($input:expr),*] -> [$($output:expr),*], $run:expr) => {
        Op { name: $name, about: $about, role: $role, input: &[$($input),*], output: &[$($output),*], run: $run }
    };
}

pub const OPS: &[Op] = &[
    op!(Builder, DOCUMENTED_BUILD,
        "Builds a message of the page's grammar under any of its headers.",
        [HEADER, FIELDS, EXTENSIONS, Slot::json("ack", "The value of the last line")] -> [MESSAGE]),
    op!(Builder, DOCUMENTED_BUILD_ATTEST, "Builds the page's Attest message.",
        [Slot::json("identities", "An array of strings"), ADDRESS,
         Slot::json("purpose", "Free text"), NONCE, ISSUED_AT, EXTENSIONS] -> [MESSAGE]),
    op!(JUDGE, DOCUMENTED_PARSE, "Parses a message of the page's grammar.",
        [MESSAGE] -> [PARSED, HEADER.optional(), FIELDS.optional()]),
    op!(Builder, DOCUMENTED_ID, "Gives the ID of a message.", [MESSAGE] -> [ID], id),
    op!(JUDGE, DOCUMENTED_VERIFY, "Verifies a signed message of the page's grammar.",
        [MESSAGE, SIGNATURE, ADDRESS] -> [VERIFIED]),
    op!(Builder, ATTEST_FORMAT_IDENTITIES, "Writes the list of identities.",
        [IDENTITIES] -> [FORMATTED], format_identities),
    op!(Parser, ATTEST_PARSE_IDENTITIES, "Reads the list of identities.",
        [FORMATTED] -> [IDENTITIES], parse_identities),
    op!(Parser, ATTEST_BOND, "Reads the value of the `bond` extension.",
        [Slot::json("value", "The text after `bond: `")] -> [Slot::json("sats", "A number")],
        |input| Ok(fields! { "sats" => attest::bond(input.str("value")?).map_err(refuse)? })),
    op!(Builder, ATTEST_BUILD, "Builds an attestation's message.",
        [ADDRESS, IDENTITIES, NONCE, ISSUED_AT, EXTENSIONS] -> [MESSAGE]),
    op!(JUDGE, ATTEST_PARSE, "Parses an attestation's message.",
        [MESSAGE] -> [PARSED, ADDRESS.optional(), IDENTITIES.optional(), NONCE.optional(),
                      ISSUED_AT.optional(), EXTENSIONS]),
    op!(Builder, ATTEST_ID, "Gives the ID of an attestation.", [MESSAGE] -> [ID], id),
    op!(Builder, ATTEST_SCORE, "Computes `score_v0`.",
        [Slot::json("sats_bonded", "A whole number"), Slot::json("days_unspent", "A whole number")]
        -> [Slot::json("score", "A number with at most two decimals")], score),
    op!(JUDGE, ATTEST_VERIFY, "Verifies a signed attestation, apart from its bond and its times.",
        [MESSAGE, SIGNATURE, ADDRESS] -> [VERIFIED]),
    op!(Builder, AUTH_BUILD, "Builds an auth challenge.",
        [ADDRESS, NONCE, ISSUED_AT, Slot::json("expires_at", "A UTC timestamp"),
         Slot::json("audience", "The relying party's origin").optional(),
         Slot::json("purpose", "A label for the flow").optional()] -> [MESSAGE]),
    op!(JUDGE, AUTH_VERIFY, "Verifies a signed auth challenge.",
        [MESSAGE, SIGNATURE, Slot::json("now", "The verifier's clock, as a UTC timestamp"),
         Slot::json("expected_nonce", "The nonce that was issued").optional(),
         Slot::json("expected_audience", "The audience to insist on").optional(),
         Slot::json("expected_purpose", "The purpose to insist on").optional()]
        -> [Slot::json("status", "`malformed`, `expired`, `not_yet_valid`, `nonce_mismatch`, \
                `audience_mismatch`, `purpose_mismatch`, `sig_invalid` or `ok`"),
            ADDRESS.optional()]),
    op!(Builder, LOCK_BUILD_BINDING,
        "Builds the statement that binds a device: v3 with `nostr_pk`, else v2.",
        [ADDRESS, Slot::json("device_pk", "An X25519 key in hex"),
         Slot::json("nostr_pk", "A Nostr key in hex").optional(), DEVICE_ID,
         Slot::json("created_at", "A UTC timestamp")] -> [MESSAGE]),
    op!(Builder, LOCK_BUILD_REVOCATION, "Builds the statement that revokes a device.",
        [ADDRESS, DEVICE_ID, Slot::json("revoked_at", "A UTC timestamp")] -> [MESSAGE]),
    op!(JUDGE, LOCK_PARSE_STATEMENT, "Parses a binding or a revocation.",
        [MESSAGE] -> [PARSED, HEADER.optional(), FIELDS.optional()]),
    op!(JUDGE, LOCK_VERIFY_STATEMENT, "Verifies a signed binding or revocation.",
        [MESSAGE, SIGNATURE] -> [SIGNED]),
    op!(Builder, LOCK_CANONICALIZE, "Writes a Lock envelope's canonical form.",
        [JSON] -> [CANONICAL], objects::lock_canonicalize),
    op!(Builder, LOCK_ID, "Gives the ID of a Lock envelope.",
        [JSON] -> [ID], |input| objects::id(input, lock::id)),
    op!(Builder, LOCK_SIGN, "Fills in a Lock envelope's `id` and `sig.value`.",
        [JSON, PRIVATE_KEY] -> [JSON], objects::lock_sign),
    op!(JUDGE, LOCK_VERIFY, "Verifies a Lock envelope's ID and its sender's signature.",
        [JSON] -> [IDENTIFIED, ID.optional()], |input| objects::verify(input, lock::verify)),
    op!(Builder, STAMP_BUILD, "Builds a stamp's message and gives its ID.",
        [ADDRESS, HASH, LENGTH, MIME, SIGNED_AT] -> [MESSAGE, ID]),
    op!(JUDGE, STAMP_PARSE, "Parses a stamp's message.",
        [MESSAGE] -> [PARSED, ADDRESS.optional(), HASH.optional(), LENGTH.optional(),
                      MIME.optional(), SIGNED_AT.optional()]),
    op!(Builder, STAMP_BUILD_ENVELOPE, "Builds a stamp's envelope around a given signature.",
        [ADDRESS, HASH, LENGTH, MIME, SIGNED_AT,
         Slot::json("content_ref", "Where the content is, or null").optional(),
         Slot::json("stake", "An object, or null").optional(),
         Slot::json("ots", "An object, or null").optional(), SIGNATURE]
        -> [CANONICAL], objects::stamp_build_envelope),
    op!(Builder, STAMP_CANONICALIZE, "Writes a Stamp envelope's canonical form.",
        [JSON] -> [CANONICAL], objects::canonicalize),
    op!(Builder, STAMP_SIGN, "Builds and signs a stamp's envelope.",
        [ADDRESS, HASH, LENGTH, MIME, SIGNED_AT, PRIVATE_KEY] -> [JSON], objects::stamp_sign),
    op!(JUDGE, STAMP_VERIFY, "Verifies a Stamp envelope's ID and signature.",
        [JSON] -> [IDENTIFIED, ID.optional()], |input| objects::verify(input, stamp::verify)),
    op!(Builder, VOTE_CANONICALIZE, "Writes the canonical form of a poll, ballot or reveal.",
        [JSON] -> [CANONICAL], objects::canonicalize),
    op!(Builder, VOTE_ID, "Gives the ID of a poll, ballot or reveal.",
        [JSON] -> [ID], |input| objects::id(input, vote::id)),
    op!(Builder, VOTE_COMMIT, "Gives the commitment of a secret ballot.",
        [Slot::json("poll_id", "The poll's ID"), Slot::json("voter", "The voter's address"),
         Slot::json("option", "The chosen option's id")]
        -> [Slot::json("commit", "A SHA-256 in lower-case hex")]),
    op!(Builder, VOTE_SIGN, "Fills in the `sig.value` of a poll, ballot or reveal.",
        [JSON, PRIVATE_KEY] -> [JSON], objects::vote_sign),
    op!(JUDGE, VOTE_VERIFY, "Verifies the signature of a poll, ballot or reveal.",
        [JSON, Slot::json("creator", "For a reveal: its poll's creator").optional()]
        -> [SIGNED, ID.optional()], objects::vote_verify),
];

fn id(input: &Fields) -> Answer {
    Ok(fields! { "id" => sha256_hex(input.bytes("message")?) })
}

fn format_identities(input: &Fields) -> Answer {
    let list = attest::format_identities(&identities_of(input)?).map_err(refuse)?;
    Ok(fields! { "formatted" => Field::bytes(list) })
}

fn parse_identities(input: &Fields) -> Answer {
    let list = std::str::from_utf8(input.bytes("formatted")?);
    let list = list.map_err(|error| refuse(Rule::Utf8.broken(error.to_string())))?;
    attest::parse_identities(list).map_err(refuse)?;
    Ok(fields! { "identities" => identities_json(list) })
}

fn score(input: &Fields) -> Answer {
    let whole = |name| {
        let number = input::number(input, name)?.as_i64();
        number.ok_or_else(|| FieldError::new(name, "must be a whole number"))
    };
    let (sats, days) = (whole("sats_bonded")?, whole("days_unspent")?);
    let (Ok(sats), Ok(days)) = (sats.try_into(), days.try_into()) else {
        return Err(OpError::refuse("score-range", "sats and days cannot be negative"));
    };
    Ok(fields! { "score" => Json::from(Number::from_f64(attest::score(sats, days) / 100.0)) })
}
