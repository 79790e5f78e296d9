//! What a key must be, and which key of a set is used.

use super::{Page, carries};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::Field;
use crate::protocols::jws::samples::{
    KID, KIDS, OTHER_SEED, SEED, base64url, header, key, named_key, padded, rsa_key,
    seeds_with_zeros, signed, to_verify, to_verify_in,
};
use crate::protocols::shared::ed25519;

pub fn single(page: &mut Page) {
    let good = &page.jws.clone();
    let with = |name, value: Json| to_verify(good, &key(&SEED).with(name, value));
    page.start(to_verify(good, &key(&SEED)));
    for (id, name, value) in [
        ("use-sig", "use", Json::from("sig")),
        ("key-ops-verify", "key_ops", array!["verify"]),
        ("alg-eddsa", "alg", "EdDSA".into()),
        ("unknown-member", "x-note", "key$$1".into()),
    ] {
        let why = format!("A key whose `{name}` is {value} verifies.");
        page.accepts(id, "key-members", &why, with(name, value));
    }
    for (name, value) in [("kty", "EC"), ("kty", "okp"), ("crv", "X25519"), ("crv", "Ed448")] {
        let id = format!("{name}-{}", value.to_ascii_lowercase());
        let why = format!("With the `{name}` `{value}`, the same bytes are no Ed25519 key.");
        page.malformed(&id, "key-type", &why, with(name, value.into())).refused("key-type");
    }
    let x = ed25519::public_key(&SEED);
    for (id, why, x) in [
        ("x-long", "A byte follows the key in `x`.", base64url([&x[..], &[0]].concat())),
        ("x-padded", "`x` is padded with `=`.", padded(&base64url(x))),
    ] {
        page.malformed(id, "key-form", why, with("x", x.into())).should().refused("key-encoding");
    }
    let [_, (_, seed), ..] = seeds_with_zeros();
    let jws = signed(header(KID).to_string(), &page.payload, &seed);
    let short = key(&seed).with("x", base64url(&ed25519::public_key(&seed)[..31]));
    page.malformed(
        "x-short",
        "key-form",
        "`x` lacks its last byte, a zero.",
        to_verify(&jws, &short),
    )
    .should()
    .mended(to_verify(&jws, &key(&seed)))
    .refused("key-encoding");

    for (id, rule, name, value, twin) in [
        ("use-enc", "key-use", "use", Json::from("enc"), "use-sig"),
        ("key-ops-sign", "key-ops", "key_ops", array!["sign"], "key-ops-verify"),
        ("key-ops-derive", "key-ops", "key_ops", array!["deriveKey"], "key-ops-verify"),
        ("key-ops-empty", "key-ops", "key_ops", array![], "key-ops-verify"),
        ("alg-es256", "key-alg", "alg", "ES256".into(), "alg-eddsa"),
    ] {
        let why = format!("A key whose `{name}` is {value} is not for this.");
        page.malformed(id, rule, &why, with(name, value)).should().twin(twin).refused(rule);
    }
    let why = "The only key signed, but has another kid than the header.";
    page.either("other-kid", "lone-key-kid", why, with("kid", "key-2".into()), None);
}

pub fn sets(page: &mut Page) {
    let good = &page.jws.clone();
    let (ours, theirs) = (&named_key(KID, &SEED), &named_key("key-2", &OTHER_SEED));
    page.start(to_verify_in(good, array![ours, theirs]));
    let others = (10..42).map(|n| named_key(&format!("key-{n}"), &[n; 32]));
    for (id, why, keys) in [
        ("alone", "The set has one key.", array![ours]),
        ("last", "The key comes last of two.", array![theirs, ours]),
        ("last-of-many", "The key comes last of 33.", others.chain([ours.clone()]).collect()),
    ] {
        page.accepts(id, "kid", why, to_verify_in(good, keys));
    }
    let noted = object! { "x-note" => "key$$1", "keys" => array![ours] }.pretty();
    let input = to_verify_in(good, array![]).with("jwks", Field::bytes(noted));
    page.accepts("unknown-member", "key-members", "Other members of a set are ignored.", input);

    let (rotated, by_them) = (named_key(KID, &OTHER_SEED), header(KID).to_string());
    let by_them = signed(by_them, &page.payload, &OTHER_SEED);
    let why = "The kid has another key than in the cases before, and that key signed.";
    page.accepts("rotated/new-key", "kid", why, to_verify_in(&by_them, array![&rotated]));
    let why = "The key that signed had this kid in the cases before, but is not in this set.";
    page.forged("rotated/old-key", "signature", why, to_verify_in(good, array![&rotated]))
        .twin("alone")
        .refused("signature");
    for (id, why, keys) in [
        ("empty", "The set is empty.", array![]),
        ("absent", "The key is not there.", array![theirs]),
    ] {
        page.forged(id, "signature", why, to_verify_in(good, keys)).refused("no-key");
    }
    names(page);
    hints(page, good, ours, theirs);
    neighbours(page, good, ours);
}

/// A key with a kid that is nearly the same comes first.
fn names(page: &mut Page) {
    let near = [
        ("other-case", "key-1", "KEY-1"),
        ("longer", "key-1", "key-10"),
        ("shorter", "key-10", "key-1"),
        ("untrimmed", "key-1 ", "key-1"),
        ("composed", "cle\u{301}", "clé"),
        ("same-number", "1.0", "1"),
        ("after-nul", "a\0b", "a\0c"),
    ];
    let awkward = KIDS.iter().map(|(id, kid)| (*id, *kid, "key$1"));
    for (id, kid, decoy) in near.into_iter().chain(awkward) {
        let keys = array![named_key(decoy, &OTHER_SEED), named_key(kid, &SEED)];
        let input = to_verify_in(&page.under(header(kid).to_string()), keys);
        page.accepts(&format!("kid/{id}"), "kid", "A kid matches only itself, exactly.", input);
    }
    let jws = page.under(r#"{"alg":"EdDSA","kid":"key\u002d1"}"#);
    let input = to_verify_in(&jws, array![named_key(KID, &SEED)]);
    page.accepts("kid/escaped", "kid", "A kid is compared after unescaping.", input);
}

fn hints(page: &mut Page, good: &str, ours: &Json, theirs: &Json) {
    let (renamed, stale) = (named_key("key-2", &SEED), named_key(KID, &OTHER_SEED));
    for (id, why, keys, code) in [
        ("unknown", "The only key signed, but has another kid.", array![&renamed], "no-key"),
        (
            "crossed",
            "The kid's key did not sign; another did.",
            array![&stale, &renamed],
            "signature",
        ),
    ] {
        page.malformed(&format!("hint/{id}"), "kid-only", why, to_verify_in(good, keys))
            .should()
            .refused(code);
    }
    let nameless = page.under(r#"{"alg":"EdDSA"}"#);
    for (id, rule, why, jws, keys) in [
        ("no-kid/one-key", "no-kid", "The header has no kid.", &*nameless, array![ours]),
        (
            "no-kid/two-keys",
            "no-kid-many",
            "Nor here, with two keys.",
            &nameless,
            array![theirs, ours],
        ),
        (
            "repeated-kid",
            "repeated-kid",
            "The second key with the kid signed.",
            good,
            array![stale, ours],
        ),
    ] {
        page.either(id, rule, why, to_verify_in(jws, keys), None);
    }
    for (id, name, value) in
        [("key-use", "use", Json::from("enc")), ("key-ops", "key_ops", array!["deriveKey"])]
    {
        let why = format!("The kid's key has the `{name}` {value}.");
        let input = to_verify_in(good, array![ours.clone().with(name, value), theirs]);
        page.malformed(id, id, &why, input).should().refused(id);
    }
}

fn neighbours(page: &mut Page, good: &str, ours: &Json) {
    let other = || named_key("key-2", &OTHER_SEED);
    for (id, why, entry) in [
        ("rsa", "An RSA key comes first.", rsa_key("key-2")),
        ("rsa-with-the-kid", "Keys of two types may share a kid.", rsa_key(KID)),
        ("x25519", "An X25519 key comes first.", other().with("crv", "X25519")),
        ("unknown-type", "A key of an unknown type comes first.", other().with("kty", "x-new")),
        ("unknown-curve", "A key on an unknown curve comes first.", other().with("crv", "x-new")),
        ("no-x", "A key without `x` comes first.", other().without("x")),
    ] {
        let (input, output) = (to_verify_in(good, array![entry, ours]), carries(&page.payload));
        page.verifying(&format!("beside/{id}"), "foreign-keys", why, input).should().gives(output);
    }
}
