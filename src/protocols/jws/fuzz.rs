//! Valid and nearly valid requests for every op.

use super::ops::{SIGN, SIGNING_INPUT, THUMBPRINT, VERIFY, VERIFY_JWKS};
use super::samples::{
    KID, KIDS, OTHER_SEED, base64url, header, in_standard_alphabet, key, named_key, padded,
    private_key, rsa_key, sealed, segment, signed, to_sign, to_verify, to_verify_in, with_key,
    with_s_plus_l, with_signature,
};
use crate::engine::primitives::json::{Json, array};
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::arbitrary;
use crate::protocols::shared::ed25519::Seed;

pub fn request(rng: &mut Rng) -> (&'static str, Fields) {
    let (seed, kid, payload) = (rng.bytes(), text(rng), payload(rng));
    let mut header = header(&kid);
    if rng.one_in(10) {
        header = header.with("alg", "Ed25519");
    }
    if rng.one_in(3) {
        header = header.with(rng.pick(&["typ", "cty"]), text(rng));
    }
    match rng.below(12) {
        0 => {
            let header = Field::bytes(arbitrary::spell(rng, &header));
            (SIGNING_INPUT, fields! { "header" => header, "payload" => payload })
        }
        1 => {
            let key = if rng.one_in(3) { private_key(&seed) } else { named_key(&kid, &seed) };
            (THUMBPRINT, fields! { "jwk" => Field::bytes(arbitrary::spell(rng, &key)) })
        }
        2..=4 => {
            let input =
                with_key(to_sign(header, &payload, &seed), &marked(rng, private_key(&seed)));
            (SIGN, if rng.one_in(6) { input.with("detached", true) } else { input })
        }
        _ => verifying(rng, header, payload, &seed),
    }
}

fn text(rng: &mut Rng) -> String {
    match rng.below(4) {
        0 => KID.to_owned(),
        1 => rng.pick(KIDS).1.to_owned(),
        _ => arbitrary::string(rng) + "k",
    }
}

fn payload(rng: &mut Rng) -> Vec<u8> {
    match rng.below(4) {
        0 => arbitrary::string(rng).into_bytes(),
        1 => {
            let value = arbitrary::value(rng, 2);
            arbitrary::spell(rng, &value).into_bytes()
        }
        _ => {
            let longest = rng.pick(&[4, 64, 64, 1024]);
            (0..rng.below(longest))
                .map(|_| if rng.one_in(4) { 0 } else { rng.u64() as u8 })
                .collect()
        }
    }
}

/// Now and then, the key with a member that limits or spoils it.
fn marked(rng: &mut Rng, key: Json) -> Json {
    match rng.below(30) {
        0 | 1 => key.with("use", rng.pick(&["sig", "enc"])),
        2 | 3 => key.with("key_ops", array![rng.pick(&["sign", "verify"])]),
        4 => key.with("alg", rng.pick(&["EdDSA", "ES256"])),
        5 => key.with("crv", rng.pick(&["X25519", "Ed448", "ed25519"])),
        6 => key.without(rng.pick(&["kty", "crv", "x"])),
        _ => key,
    }
}

fn verifying(rng: &mut Rng, header: Json, payload: Vec<u8>, seed: &Seed) -> (&'static str, Fields) {
    let kid = header["kid"].as_str().unwrap_or_default().to_owned();
    let header = match rng.below(20) {
        0 => header.with("alg", rng.pick(&["none", "HS256", "eddsa", "Ed448", ""])),
        1 => header.without(rng.pick(&["alg", "kid"])),
        2 => header.with("x-note", 1).with("crit", array!["x-note"]),
        3 | 4 => header.with("x-note", arbitrary::value(rng, 1)),
        _ => header,
    };
    let mut text = arbitrary::spell(rng, &header).into_bytes();
    if rng.one_in(12) {
        arbitrary::damage(rng, &mut text);
    }
    let mut jws = signed(text, &payload, seed);
    if rng.one_in(3) {
        jws = spoilt(rng, &jws, seed);
    }
    let is_detached = rng.one_in(8);
    if is_detached {
        jws = segment(&jws, 1, |_| String::new());
    }
    let (op, input) = if rng.one_in(2) {
        (VERIFY, to_verify(&jws, &marked(rng, key(seed))))
    } else {
        (VERIFY_JWKS, to_verify_in(&jws, keys(rng, &kid, seed)))
    };
    (op, if is_detached { input.with("payload", payload) } else { input })
}

fn spoilt(rng: &mut Rng, jws: &str, seed: &Seed) -> String {
    let index = rng.below(3);
    let changed = match rng.below(8) {
        0 => return sealed(jws, &OTHER_SEED),
        1 => return with_signature(jws, with_s_plus_l),
        2 => return segment(jws, 1, |_| base64url(payload(rng))),
        3 => segment(jws, index, padded),
        4 => segment(jws, index, in_standard_alphabet),
        _ => segment(jws, index, |text| {
            let mut bytes = text.as_bytes().to_vec();
            arbitrary::damage(rng, &mut bytes);
            String::from_utf8_lossy(&bytes).into_owned()
        }),
    };
    if index < 2 && rng.one_in(2) { sealed(&changed, seed) } else { changed }
}

/// The signer's key, mostly, among keys whose kids are close to its own.
fn keys(rng: &mut Rng, kid: &str, seed: &Seed) -> Json {
    let mut entries = vec![marked(rng, named_key(kid, seed))];
    if rng.one_in(12) {
        entries.clear();
    }
    for _ in 0..rng.pick(&[0, 1, 1, 2, 12]) {
        entries.push(match rng.below(40) {
            0 => rsa_key("rsa"),
            1 => named_key(&kid.to_uppercase(), &OTHER_SEED),
            _ => named_key(&format!("{kid}{}", arbitrary::character(rng)), &rng.bytes()),
        });
    }
    rng.shuffle(&mut entries);
    entries.into()
}
