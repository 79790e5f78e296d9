//! Reading the JWKS and picking the key.

use super::{Page, set};
use crate::engine::primitives::json::{Json, array, object};
use crate::protocols::jws::samples::weak_key_and_signature;
use crate::protocols::shared::ed25519;
use crate::protocols::veribiota::samples::artifacts::small_bundle;
use crate::protocols::veribiota::samples::{
    self, KID, OTHER_KID, OTHER_SEED, SEED, Scene, base64url, jwk, key_set, rsa_jwk,
};

pub fn write(page: &mut Page) {
    let good = &page.start();
    let (ours, theirs) = (&jwk(KID, &SEED), &jwk(OTHER_KID, &OTHER_SEED));
    files(page, good, ours);
    selection(page, good, ours, theirs);
    key_types(page, good, ours);
    choices(page, good, ours);
}

fn files(page: &mut Page, good: &Scene, ours: &Json) {
    let whole = key_set(array![ours]);
    for (id, why, file) in [
        ("missing", "There is no JWKS.", None),
        ("empty", "The JWKS is an empty file.", Some(String::new())),
        ("truncated", "The JWKS is not JSON.", Some(whole[..whole.len() - 1].to_owned())),
        ("bare-key", "A lone key is no key set.", Some(ours.to_string())),
        ("bare-array", "Nor is an array of keys.", Some(array![ours].to_string())),
        ("keys-not-an-array", "`keys` is an array.", Some(key_set(ours.clone()))),
    ] {
        page.case(format!("file/{id}"), "unreadable", why)
            .exits(&good.jwks_file(file.as_deref()), 1);
    }
    let entry = ours.clone().with("use", "sig").with("alg", "EdDSA");
    let rich =
        object! { "note" => "test keys", "keys" => array![entry] }.pretty().replace('\n', "\r\n");
    page.case("file/more-members", "key-selection", "Other members and CRLF do no harm.")
        .exits(&good.jwks_file(Some(&rich)), 0);
}

fn selection(page: &mut Page, good: &Scene, ours: &Json, theirs: &Json) {
    let named = |kid: &str| array![jwk(kid, &SEED)];
    for (id, why, keys, code) in [
        ("first", "The key comes first of two.", array![ours, theirs], 0),
        ("last", "The key comes last of two.", array![theirs, ours], 0),
        ("none", "The set is empty.", array![], 2),
        ("absent", "No key has the kid.", array![theirs], 2),
        ("only-key", "The only key signed, but has another kid.", named(OTHER_KID), 2),
        (
            "crossed",
            "The key that signed has another kid, and the kid another key.",
            array![jwk(KID, &OTHER_SEED), jwk(OTHER_KID, &SEED)],
            2,
        ),
        ("other-case", "A kid is case-sensitive.", named(&KID.to_ascii_uppercase()), 2),
        ("longer-kid", "A kid matches whole.", named(&format!("{KID}-old")), 2),
    ] {
        page.case(format!("kid/{id}"), "key-selection", why).exits(&good.keys(keys), code);
    }
    for (id, kid) in [("non-ascii", "clé 🧬"), ("proto", "__proto__"), ("dollars", "key$$1")] {
        let header = samples::header(page.profile, kid).to_string();
        let scene = Scene::signed(small_bundle(), good.payload().to_owned(), header, kid, SEED);
        page.case(format!("kid/{id}"), "key-selection", "Any string can be a kid.")
            .exits(&scene, 0);
    }
}

fn key_types(page: &mut Page, good: &Scene, ours: &Json) {
    let key = ed25519::public_key(&SEED);
    let mut off_curve = [0; 32];
    off_curve[0] = 2;
    for (id, why, name, value) in [
        ("kty-ec", "`kty` is not `OKP`.", "kty", "EC".to_owned()),
        ("kty-oct", "A symmetric key cannot verify EdDSA.", "kty", "oct".to_owned()),
        ("crv-x25519", "X25519 is for key agreement.", "crv", "X25519".to_owned()),
        ("crv-ed448", "`crv` is another curve.", "crv", "Ed448".to_owned()),
        ("x-short", "`x` has 31 bytes.", "x", base64url(&key[..31])),
        ("x-hex", "`x` is in hex.", "x", hex::encode(key)),
        ("x-not-base64", "`x` does not decode.", "x", "not a key".to_owned()),
        ("x-off-curve", "`x` is no point on the curve.", "x", base64url(off_curve)),
    ] {
        page.case(format!("type/{id}"), "key-type", why)
            .exits(&good.keys(array![set(ours, name, value)]), 2);
    }
    let long = good.keys(array![set(ours, "x", base64url([&key[..], &[0]].concat()))]);
    let (rule, is_open) = page.pick(("key-type", false), ("long-key", true));
    page.case("type/x-long", rule, "A byte follows the key in `x`. The emitter checks no length.")
        .exits_by_choice(is_open, &long, &[("invalid", 2), ("accept", 0)]);
    for (id, name, value) in
        [("use-enc", "use", Json::from("enc")), ("key-ops", "key_ops", array!["deriveKey"])]
    {
        let why = format!("The key's `{name}` is {value}. The emitter's verifier does not look.");
        let scene = good.keys(array![set(ours, name, value)]);
        page.case(format!("purpose/{id}"), "key-use", why).exits_by_choice(
            true,
            &scene,
            &[("invalid", 2), ("ignore", 0)],
        );
    }
    let unused = set(&jwk(OTHER_KID, &OTHER_SEED), "crv", "X25519");
    page.case(
        "type/unused-entry",
        "key-type",
        "Only the key that is picked must be an Ed25519 key.",
    )
    .exits(&good.keys(array![unused, ours]), 0);
}

fn choices(page: &mut Page, good: &Scene, ours: &Json) {
    let without = |name| array![ours.clone().without(name)];
    for (id, why, keys, code) in [
        (
            "rsa-beside",
            "An RSA key lies beside the right one.",
            array![rsa_jwk(OTHER_KID), ours],
            0,
        ),
        ("rsa-with-the-kid", "The kid is an RSA key's.", array![rsa_jwk(KID)], 2),
        ("not-an-object", "An entry is `null`.", array![ours, Json::Null], 0),
        ("no-kid", "The only key has no `kid`.", without("kid"), 2),
        ("no-kty", "The key has no `kty`.", without("kty"), 2),
        ("no-crv", "The key has no `crv`.", without("crv"), 2),
        ("no-x", "The key has no `x`.", without("x"), 2),
    ] {
        let outcomes = page.pick([("skip", code), ("refuse", 1)], [("refuse", 1), ("skip", code)]);
        let why = format!("{why} RFC 7517 skips such an entry; the emitter's verifier gives up.");
        page.case(format!("foreign/{id}"), "foreign-keys", why).exits_by_choice(
            true,
            &good.keys(keys),
            &outcomes,
        );
    }

    let (stale, is_open) = (jwk(KID, &OTHER_SEED), page.is_documented());
    page.case(
        "repeated-kid/second-signed",
        "repeated-kid",
        "Two keys have the kid, and the second signed.",
    )
    .exits_by_choice(
        is_open,
        &good.keys(array![&stale, ours]),
        &[("first", 2), ("any", 0), ("refuse", 1)],
    );
    if !is_open {
        page.case(
            "repeated-kid/first-signed",
            "repeated-kid",
            "Two keys have the kid, and the first signed.",
        )
        .exits(&good.keys(array![ours, stale]), 0);
    }

    let (one, signature) = weak_key_and_signature();
    let weak = good.keys(array![set(ours, "x", base64url(one))]).signature(|_| signature);
    page.case(
        "small-order",
        "small-order",
        "Anyone can sign for the identity point, which RFC 8032 does not forbid.",
    )
    .exits_by_choice(true, &weak, &[("invalid", 2), ("accept", 0)]);
}
