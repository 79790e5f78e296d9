//! The ops of the `jws` suite, and the optional parts that a request calls on.

pub mod leeway;
pub mod pairings;

use super::reference::compact::{self, Jws};
use super::reference::{self, ED25519, Keys, jwk};
use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Expect, Field, FieldError, Fields, fields};
use crate::protocols::{Op, Role, Slot};

pub const SIGNING_INPUT: &str = "jws.signing_input";
pub const SIGN: &str = "jws.sign";
pub const VERIFY: &str = "jws.verify";
pub const VERIFY_JWKS: &str = "jws.verify_jwks";
pub const THUMBPRINT: &str = "jws.thumbprint";

const JWS: Slot = Slot::bytes("jws", "A JWS in the compact serialization");
const PAYLOAD: Slot = Slot::bytes("payload", "The payload");
const DETACHED: Slot = Slot::bytes("payload", "The payload, if it is detached").optional();
const VERIFIED: &[Slot] =
    &[PAYLOAD, Slot::json("header", "The header. Only the reference needs to give it").optional()];

pub const OPS: &[Op] = &[
    Op {
        name: SIGNING_INPUT,
        about: "Gives the bytes that are signed.",
        role: Role::Builder,
        input: &[Slot::bytes("header", "The header's text, to be kept as it is"), PAYLOAD],
        output: &[Slot::bytes("signing_input", "The first two segments of the JWS")],
        run: |input| {
            let text = compact::signing_input(input.bytes("header")?, input.bytes("payload")?);
            Ok(fields! { "signing_input" => Field::bytes(text) })
        },
    },
    Op {
        name: SIGN,
        about: "Signs a payload.",
        role: Role::Builder,
        input: &[
            Slot::json("header", "The header, to be spelt in any way"),
            PAYLOAD,
            Slot::bytes("jwk", "The private key, as a JWK"),
            Slot::json("detached", "`true` to leave the payload segment empty").optional(),
        ],
        output: &[JWS],
        run: sign,
    },
    Op {
        name: VERIFY,
        about: "Gives the payload of a JWS that a key signed, and refuses any other.",
        role: Role::Verifier("", &[]),
        input: &[JWS, Slot::bytes("jwk", "The public key, as a JWK"), DETACHED],
        output: VERIFIED,
        run: |input| verify(VERIFY, input),
    },
    Op {
        name: VERIFY_JWKS,
        about: "Verifies a JWS with the key that its `kid` picks from a set.",
        role: Role::Verifier("", &[]),
        input: &[JWS, Slot::bytes("jwks", "The public keys, as a JWK Set"), DETACHED],
        output: VERIFIED,
        run: |input| verify(VERIFY_JWKS, input),
    },
    Op {
        name: THUMBPRINT,
        about: "Gives the SHA-256 thumbprint of an Ed25519 key.",
        role: Role::Builder,
        input: &[Slot::bytes("jwk", "A public or private key, as a JWK")],
        output: &[Slot::json("thumbprint", "The digest in base64url")],
        run: |input| {
            Ok(fields! { "thumbprint" => jwk::thumbprint(&jwk::parse(input.bytes("jwk")?)?)? })
        },
    },
];

fn sign(input: &Fields) -> Answer {
    let (header, payload) = (input.json("header")?, input.bytes("payload")?);
    let is_detached = is_detached(input)?;
    let jws = reference::sign(header, payload, &jwk::parse(input.bytes("jwk")?)?)?;
    Ok(fields! { "jws" => Field::bytes(if is_detached { compact::detach(&jws) } else { jws }) })
}

fn verify(op: &str, input: &Fields) -> Answer {
    let (jws, detached) = (input.bytes("jws")?, detached_payload(input)?);
    let (header, payload) = reference::verify(jws, detached, &keys(op, input)?)?;
    Ok(fields! { "payload" => payload, "header" => header })
}

pub fn keys(op: &str, input: &Fields) -> Result<Keys, OpError> {
    Ok(match op {
        VERIFY_JWKS => Keys::Set(jwk::parse_set(input.bytes("jwks")?)?),
        _ => Keys::One(jwk::parse(input.bytes("jwk")?)?),
    })
}

pub fn is_detached(input: &Fields) -> Result<bool, FieldError> {
    let Some(field) = input.get("detached") else { return Ok(false) };
    let flag = if let Field::Json(value) = field { value.as_bool() } else { None };
    flag.ok_or_else(|| FieldError::new("detached", "must be `true` or `false`"))
}

pub fn detached_payload(input: &Fields) -> Result<Option<&[u8]>, FieldError> {
    input.get("payload").map(|_| input.bytes("payload")).transpose()
}

/// The header of a request to sign or to verify, or `null` if there is none that parses.
pub fn header(input: &Fields) -> Json {
    let in_jws = || {
        let jws = Jws::parse(str::from_utf8(input.bytes("jws").ok()?).ok()?).ok()?;
        reference::parse_header(&jws.header).ok()
    };
    input.json("header").ok().cloned().or_else(in_jws).unwrap_or_default()
}

/// The input of `verify` for what `sign` makes of this request, but for the JWS itself.
pub fn counterpart(request: &Fields) -> Option<Fields> {
    let key = jwk::parse(request.bytes("jwk").ok()?).ok()?.without("d").without("key_ops");
    let input = fields! { "jwk" => Field::bytes(key.to_string()) };
    let payload = request.bytes("payload").ok()?;
    Some(if is_detached(request).ok()? { input.with("payload", payload) } else { input })
}

/// A signer may spell the header as it likes, so the reference verifies what it signed.
pub fn signs(request: &Fields) -> Option<Expect> {
    let (header, payload) = (request.json("header").ok()?, request.bytes("payload").ok()?);
    let output = fields! { "header" => header, "payload" => payload };
    Some(Expect::verify(VERIFY, counterpart(request)?, &["jws"], output))
}

pub fn needs(op: &str, input: &Fields) -> Vec<&'static str> {
    let (answer, is_detached) = match op {
        SIGN => (sign(input), is_detached(input) == Ok(true)),
        VERIFY | VERIFY_JWKS => (verify(op, input), input.get("payload").is_some()),
        _ => return Vec::new(),
    };
    let code = answer.as_ref().err().and_then(OpError::code);
    let parts = [
        ("jws.alg-ed25519", header(input)["alg"].as_str() == Some(ED25519)),
        ("jws.detached", is_detached),
        ("jws.key-use", code == Some("key-use")),
        ("jws.key-ops", code == Some("key-ops")),
        ("jws.key-alg", code == Some("key-alg")),
    ];
    parts.into_iter().filter_map(|(part, is_needed)| is_needed.then_some(part)).collect()
}
