//! How far a correct library may differ from the reference on one request.

use super::{SIGN, SIGNING_INPUT, THUMBPRINT, VERIFY_JWKS, header, keys, signs};
use crate::engine::primitives::json::{Json, array};
use crate::engine::vector::{Expect, Fields};
use crate::protocols::jws::reference::compact::{self, Jws};
use crate::protocols::jws::reference::{Keys, jwk};
use crate::protocols::jws::samples::has_small_order;
use crate::protocols::shared::ed25519;
use crate::protocols::{Leeway, reference};

/// The RFC sets no limits, but libraries do. These are the sizes that all must take.
const MAX_HEADER: usize = 256;
const MAX_PAYLOAD: usize = 1 << 16;

pub fn leeway(op: &str, input: &Fields) -> Leeway {
    if op == SIGNING_INPUT {
        return Leeway::None;
    }
    let (Ok(keys), header) = (keys(op, input), header(input)) else { return Leeway::Open };
    // RFC 7797 changes what is signed, and libraries differ on keys of small order.
    let is_weak = |key| jwk::public_key(key).is_ok_and(|key| has_small_order(&key));
    if header.get("b64").is_some() || keys.all().iter().any(is_weak) {
        return Leeway::Open;
    }
    let output = match reference(op, input) {
        Ok(output) => output,
        Err(refusal) => return of_refusal(op, refusal.code().unwrap_or_default(), input, &keys),
    };
    let payload = output.bytes("payload").or(input.bytes("payload")).unwrap_or_default();
    let is_plain = keys.all().iter().all(|key| is_plain_key(op, key, &header))
        && (op == THUMBPRINT || is_plain_header(op, input, &header) && is_named(&keys, &header))
        && payload.len() <= MAX_PAYLOAD;
    match op {
        _ if !is_plain => Leeway::Open,
        THUMBPRINT => Leeway::None,
        SIGN => signs(input).map_or(Leeway::Open, Leeway::Allowed),
        _ => Leeway::Allowed(Expect::Output(output.without("header"))),
    }
}

fn of_refusal(op: &str, code: &str, input: &Fields, keys: &Keys) -> Leeway {
    match code {
        // A signer may fill in `alg`, and know more extensions and kinds of key.
        "alg" | "crit" | "kid" if op == SIGN => Leeway::Open,
        "key-type" if op == THUMBPRINT || op == SIGN => Leeway::Open,
        "signature" | "key-type" | "key-member" if op == VERIFY_JWKS && any_signed(input, keys) => {
            Leeway::Should
        }
        "segments" | "base64url" | "invalid-json" | "invalid-utf8" | "alg" | "crit" => Leeway::None,
        "signature" | "key-type" => Leeway::None,
        "kid" | "no-key" | "key-use" | "key-ops" | "key-alg" => Leeway::Should,
        "key-member" | "key-encoding" | "key-pair" => Leeway::Should,
        _ => Leeway::Open,
    }
}

/// `kid` is only a hint, so a verifier may try every key of the set.
fn any_signed(input: &Fields, keys: &Keys) -> bool {
    let text = String::from_utf8_lossy(input.bytes("jws").unwrap_or_default());
    let Ok(mut jws) = Jws::parse(&text) else { return false };
    jws.signing_input += &compact::encode(input.bytes("payload").unwrap_or_default());
    let mut usable = keys.all().iter().filter_map(|key| jwk::public_key(key).ok());
    usable.any(|key| ed25519::verify(&key, jws.signing_input.as_bytes(), &jws.signature))
}

fn is_plain_key(op: &str, key: &Json, header: &Json) -> bool {
    let is_plain = |(name, value): (&str, &Json)| match name {
        "kty" | "crv" | "x" => true,
        "d" => [SIGN, THUMBPRINT].contains(&op) && jwk::private_key(key).is_ok(),
        "kid" => value.as_str().is_some_and(|kid| !kid.is_empty()),
        "use" => value.as_str() == Some("sig"),
        "alg" => *value == header["alg"],
        "key_ops" => *value == array![if key.get("d").is_some() { "sign" } else { "verify" }],
        _ => false,
    };
    jwk::public_key(key).is_ok() && key.as_object().is_some_and(|key| key.iter().all(is_plain))
}

/// Registered members have a syntax that a library may check, and a signer may refuse others.
fn is_plain_header(op: &str, input: &Fields, header: &Json) -> bool {
    let is_plain = |(name, value): (&str, &Json)| match name {
        "alg" | "kid" | "typ" | "cty" => value.as_str().is_some_and(|text| !text.is_empty()),
        _ => op != SIGN && name.starts_with("x-"),
    };
    let size = match input.bytes("jws") {
        Ok(jws) => jws.iter().take_while(|byte| **byte != b'.').count() * 3 / 4,
        Err(_) => header.to_string().len(),
    };
    size <= MAX_HEADER && header.as_object().is_some_and(|members| members.iter().all(is_plain))
}

/// Whether the header and the keys agree on one key.
fn is_named(keys: &Keys, header: &Json) -> bool {
    match keys {
        Keys::One(key) => key.get("kid").is_none_or(|kid| *kid == header["kid"]),
        Keys::Set(_) => header.get("kid").is_some() && keys.candidates(header).len() == 1,
    }
}
