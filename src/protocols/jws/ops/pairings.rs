//! What one adapter signs and another verifies, for `interop`.

use super::{SIGN, VERIFY, VERIFY_JWKS, counterpart};
use crate::engine::primitives::json::array;
use crate::engine::vector::{Field, Fields};
use crate::protocols::Pairing;
use crate::protocols::jws::reference::{compact, jwk};
use crate::protocols::jws::samples::{
    KID, KIDS, OTHER_SEED, PAYLOAD, SEED, header, key_set, named_key, payloads, segment, to_sign,
};

const WITH_A_KEY: Pairing = Pairing {
    suite: "jws",
    sign: SIGN,
    verify: VERIFY,
    samples,
    to_verify,
    accepted: Fields::new,
    tamper,
};

pub const PAIRINGS: &[Pairing] =
    &[WITH_A_KEY, Pairing { verify: VERIFY_JWKS, to_verify: to_verify_in_a_set, ..WITH_A_KEY }];

/// None needs an optional part.
fn samples() -> Vec<(String, Fields)> {
    let payloads = payloads()
        .into_iter()
        .map(|(name, payload)| (format!("payload/{name}"), to_sign(header(KID), &payload, &SEED)));
    let kids = KIDS
        .iter()
        .map(|(name, kid)| (format!("kid/{name}"), to_sign(header(kid), PAYLOAD, &SEED)));
    payloads.chain(kids).collect()
}

fn to_verify(sample: &Fields, signed: &Fields) -> Option<Fields> {
    Some(counterpart(sample)?.with("jws", signed.bytes("jws").ok()?))
}

fn to_verify_in_a_set(sample: &Fields, signed: &Fields) -> Option<Fields> {
    let input = to_verify(sample, signed)?;
    let key = jwk::parse(input.bytes("jwk").ok()?).ok()?;
    let key = key.with("kid", &sample.json("header").ok()?["kid"]);
    let jwks = key_set(array![named_key("retired", &OTHER_SEED), key]);
    Some(input.without("jwk").with("jwks", Field::bytes(jwks)))
}

fn tamper(input: Fields) -> Fields {
    let jws = String::from_utf8_lossy(input.bytes("jws").unwrap_or_default());
    let changed = segment(&jws, 1, |_| compact::encode("another payload"));
    input.with("jws", Field::bytes(changed))
}
