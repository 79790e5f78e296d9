//! Signing inputs, signatures and thumbprints.

use super::Page;
use crate::engine::primitives::digest::sha256;
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::Draft;
use crate::protocols::jws::ops::{SIGN, SIGNING_INPUT, THUMBPRINT, signs};
use crate::protocols::jws::samples::{
    KID, KIDS, OTHER_SEED, PAYLOAD, SEED, base64url, header, joined, key, payloads,
    payloads_with_zeros, private_key, seed_where, seeds_with_zeros, text, to_sign, with_key,
};
use crate::protocols::shared::ed25519::{self, Seed};

pub fn signing_inputs(page: &mut Page) {
    let mut case = |id: String, why: &str, header: &str, payload: &[u8]| {
        page.case(id, "signing-input", why)
            .given(
                SIGNING_INPUT,
                fields! { "header" => Field::bytes(header), "payload" => payload },
            )
            .gives(fields! { "signing_input" => Field::bytes(joined(header, payload)) });
    };
    for (id, header) in [
        ("length-15", r#"{"alg":"EdDSA"}"#),
        ("length-16", r#"{"alg": "EdDSA"}"#),
        ("length-17", "{\"alg\":\"EdDSA\"}\r\n"),
        ("unsorted", r#"{"typ":"JWT","alg":"EdDSA"}"#),
        ("escaped", r#"{"alg":"\u0045dDSA","kid":"a\/b"}"#),
        ("non-ascii", r#"{"alg":"EdDSA","kid":"clé 🔑"}"#),
        ("dollars", r#"{"alg":"EdDSA","kid":"key$$1"}"#),
        ("url-alphabet", r#"{"alg":"EdDSA","kid":"??????~~~~~~"}"#),
    ] {
        case(format!("header/{id}"), "The header's own bytes are encoded.", header, PAYLOAD);
    }
    for (id, payload) in payloads() {
        let why = "A payload is any bytes, in base64url with no padding or line break.";
        case(format!("payload/{id}"), why, r#"{"alg":"EdDSA"}"#, &payload);
    }
}

fn verifies(draft: Draft, request: Fields) {
    let expect = signs(&request).expect("the request has a header, a payload and a key");
    draft.given(SIGN, request).expect(expect);
}

pub fn signatures(page: &mut Page) {
    let under = |header| to_sign(header, PAYLOAD, &SEED);
    let usual = || under(header(KID));
    let marked = |name, value: Json| with_key(usual(), &private_key(&SEED).with(name, value));
    let fully_specified = || under(header(KID).with("alg", "Ed25519"));
    for (id, why, request) in [
        ("alg-only", "Nothing is added to the header.", under(object! { "alg" => "EdDSA" })),
        ("typ-and-cty", "Members stay.", under(header(KID).with("typ", "a+jwt").with("cty", "b"))),
        (
            "other-key",
            "The same kid, with another key.",
            to_sign(header(KID), PAYLOAD, &OTHER_SEED),
        ),
        ("use-sig", "A key for signatures signs.", marked("use", "sig".into())),
        ("key-ops-sign", "A key that may sign signs.", marked("key_ops", array!["sign"])),
        ("alg-ed25519", "RFC 9864's name is kept.", fully_specified()),
    ] {
        verifies(page.case(id, "sign", why), request);
    }
    for (id, kid) in KIDS {
        verifies(
            page.case(format!("kid/{id}"), "sign", "A kid is any string."),
            under(header(kid)),
        );
    }
    let awkward = header(KID).with("typ", "a$$\"é").with("cty", "$&\\🔑");
    verifies(page.case("awkward-typ-and-cty", "sign", "So are these."), under(awkward));
    for (id, payload) in payloads() {
        let draft = page.case(format!("payload/{id}"), "sign", "A payload is any bytes.");
        verifies(draft, to_sign(header(KID), &payload, &SEED));
    }
    for (id, payload) in payloads_with_zeros() {
        let draft = page.case(format!("zeros/{id}"), "sign", "A signature has 64 bytes.");
        verifies(draft, to_sign(header(KID), &payload, &SEED));
    }
    for (id, seed) in seeds_with_zeros() {
        let draft = page.case(format!("zeros/{id}"), "sign", "A key has 32 bytes.");
        verifies(draft, to_sign(header(KID), PAYLOAD, &seed));
    }
    for (id, request) in [
        ("text", usual()),
        ("not-utf8", usual().with("payload", [0xff, 0, b'.'])),
        ("alg-ed25519", fully_specified()),
    ] {
        let why = "The encoded payload is signed, and then left out.";
        verifies(
            page.case(format!("detached/{id}"), "detach", why),
            request.with("detached", true),
        );
    }
    let extra = header(KID).with("x-note", object! { "b" => array![1, true], "a" => "é" });
    let why = "A producer may use names of its own.";
    verifies(page.case("private-member", "sign-any-header", why).should(), under(extra));
    let long = header(&String::from_utf8_lossy(&text(1100)));
    verifies(page.case("long-kid", "size", "The RFC sets no limit.").should(), under(long));
    refusals(page, &usual());
}

fn refusals(page: &mut Page, usual: &Fields) {
    for alg in ["ES256", "HS256", "eddsa"] {
        let why = format!("An Ed25519 key makes no `{alg}` signature.");
        page.case(format!("refuse/alg-{}", alg.to_ascii_lowercase()), "sign-alg", why)
            .given(SIGN, usual.clone().with("header", header(KID).with("alg", alg)))
            .refused("alg");
    }
    let with = |name, value: Json| private_key(&SEED).with(name, value);
    for (id, why, key, code) in [
        ("public-key", "A public key cannot sign.", key(&SEED), "key-member"),
        ("x25519", "X25519 is for key agreement.", with("crv", "X25519".into()), "key-type"),
    ] {
        page.case(format!("refuse/{id}"), "key-type", why)
            .given(SIGN, with_key(usual.clone(), &key))
            .refused(code);
    }
    let (short, long) = (base64url(&SEED[..31]), base64url([&SEED[..], &[0]].concat()));
    let stranger = key(&OTHER_SEED)["x"].clone();
    for (id, rule, why, key, code) in [
        ("d-short", "key-form", "`d` has 31 bytes.", with("d", short.into()), "key-encoding"),
        ("d-long", "key-form", "`d` has 33 bytes.", with("d", long.into()), "key-encoding"),
        ("other-x", "key-form", "`x` belongs to another `d`.", with("x", stranger), "key-pair"),
        ("use-enc", "key-use", "The key is for encryption.", with("use", "enc".into()), "key-use"),
        (
            "key-ops",
            "key-ops",
            "The key only verifies.",
            with("key_ops", array!["verify"]),
            "key-ops",
        ),
    ] {
        page.case(format!("refuse/{id}"), rule, why)
            .should()
            .given(SIGN, with_key(usual.clone(), &key))
            .refused(code);
    }
}

fn digest(seed: &Seed) -> [u8; 32] {
    let x = base64url(ed25519::public_key(seed));
    sha256(format!(r#"{{"crv":"Ed25519","kty":"OKP","x":"{x}"}}"#).as_bytes())
}

pub fn thumbprints(page: &mut Page) {
    let mut case = |id: &str, why: &str, text: String, seed: &Seed| {
        page.case(id, "thumbprint", why)
            .given(THUMBPRINT, fields! { "jwk" => Field::bytes(text) })
            .gives(fields! { "thumbprint" => base64url(digest(seed)) });
    };
    let plain = key(&SEED);
    let rich = plain.clone().with("kid", "key$$1").with("use", "sig").with("alg", "EdDSA");
    for (id, why, text) in [
        ("public", "`crv`, `kty` and `x` are hashed, in that order.", plain.to_string()),
        ("private", "A private key has its public key's.", private_key(&SEED).to_string()),
        ("optional-members", "Optional members are left out.", rich.to_string()),
        ("unknown-member", "So are unknown ones.", plain.clone().with("a", 1).to_string()),
        ("spaced", "The key's own layout plays no part.", plain.pretty()),
        ("escaped", "Nor do its escapes.", plain.to_string().replace("OKP", "\\u004fKP")),
    ] {
        case(id, why, text, &SEED);
    }
    let has_both = |seed: &Seed| {
        ['-', '_'].into_iter().all(|c| base64url(digest(seed)).matches(c).count() > 1)
    };
    let digests = [
        ("digest-starts-with-zero", seed_where(|seed| digest(seed)[0] == 0)),
        ("digest-ends-with-zero", seed_where(|seed| digest(seed)[31] == 0)),
        ("url-alphabet", seed_where(has_both)),
    ];
    for (id, seed) in digests.into_iter().chain(seeds_with_zeros().into_iter().take(2)) {
        case(
            id,
            "The key and the digest are each 32 bytes of base64url.",
            key(&seed).to_string(),
            &seed,
        );
    }
    page.case("no-x", "key-form", "A key without a required member has no thumbprint.")
        .should()
        .given(THUMBPRINT, with_key(Fields::new(), &plain.without("x")))
        .refused("key-member");
}
