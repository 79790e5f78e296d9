//! Signatures that hold and that do not, over a payload that is attached or detached.

use super::{Page, VALID, carries, checking};
use crate::engine::primitives::json::array;
use crate::engine::vector::{Expect, Harm};
use crate::protocols::jws::samples::{
    KID, KIDS, OTHER_SEED, SEED, base64url, header, key, named_key, payload_where, payloads,
    payloads_with_zeros, seeds_with_zeros, segment, signed, signed_part, text, to_verify,
    to_verify_in, weak_key_and_signature, with_s_plus_l, with_signature,
};
use crate::protocols::shared::ed25519;

fn carrying(payload: &[u8]) -> String {
    signed(header(KID).to_string(), payload, &SEED)
}

fn detach(jws: &str) -> String {
    segment(jws, 1, |_| String::new())
}

pub fn valid(page: &mut Page) {
    for (id, payload) in payloads() {
        let why = "A payload is any bytes, and comes back as it is.";
        page.verifying(&format!("payload/{id}"), "valid", why, checking(&carrying(&payload)))
            .gives(carries(&payload));
    }
    for (id, payload) in payloads_with_zeros() {
        let why = "A zero at an end of R or S is part of the signature.";
        page.verifying(&format!("zeros/{id}"), "valid", why, checking(&carrying(&payload)))
            .gives(carries(&payload));
    }
    for (id, seed) in seeds_with_zeros().into_iter().take(2) {
        let input = to_verify(&signed(header(KID).to_string(), &page.payload, &seed), &key(&seed));
        page.accepts(
            &format!("zeros/{id}"),
            "valid",
            "A zero at an end is part of the key.",
            input,
        );
    }
    for (id, kid) in KIDS {
        let input = to_verify(&page.under(header(kid).to_string()), &named_key(kid, &SEED));
        page.accepts(&format!("kid/{id}"), "valid", "A kid is any string.", input);
    }
    let (large, long) = (text(65_537), header(&String::from_utf8_lossy(&text(1100))));
    page.verifying(
        "size/payload",
        "size",
        "The payload is over 64 KiB.",
        checking(&carrying(&large)),
    )
    .should()
    .gives(carries(&large));
    let (input, output) = (checking(&page.under(long.to_string())), carries(&page.payload));
    page.verifying("size/header", "size", "The header is over 1 KiB.", input)
        .should()
        .gives(output);
}

pub fn invalid(page: &mut Page) {
    let (good, payload) = (&page.jws.clone(), &page.payload.clone());
    page.start(checking(good));
    let flipped = |at: usize| {
        with_signature(good, |mut bytes| {
            bytes[at] ^= 1;
            bytes
        })
    };
    let over = |message: &[u8]| with_signature(good, |_| ed25519::sign(&SEED, message).into());
    let with_header = |text: String| segment(good, 0, |_| base64url(text));
    let decoded = [header(KID).to_string().as_bytes(), b".", payload].concat();
    for (id, why, jws) in [
        ("other-key", "Another key signed.", signed(header(KID).to_string(), payload, &OTHER_SEED)),
        ("payload-changed", "The payload changed.", segment(good, 1, |_| base64url("{}"))),
        ("payload-removed", "The payload was taken out.", detach(good)),
        ("header-changed", "The header changed.", with_header(header("key-2").to_string())),
        ("flipped-r", "A bit of R is flipped.", flipped(0)),
        ("flipped-s", "A bit of S is flipped.", flipped(32)),
        ("zeros", "The signature is 64 zero bytes.", with_signature(good, |_| vec![0; 64])),
        ("empty", "The signature is empty.", format!("{}.", signed_part(good))),
        ("half", "The signature is R alone.", with_signature(good, |bytes| bytes[..32].to_vec())),
        ("over-payload", "The payload was signed, not the signing input.", over(payload)),
        ("over-decoded", "Header and payload were signed before encoding.", over(&decoded)),
    ] {
        page.forged(id, "signature", why, checking(&jws)).refused("signature");
    }
    let longer = |byte: u8| with_signature(good, |bytes| [bytes, vec![byte]].concat());
    for (id, why, jws) in [
        (
            "header-respelt",
            "The header was spaced after signing.",
            with_header(header(KID).pretty()),
        ),
        ("s-plus-l", "S + L meets the equation, but S < L.", with_signature(good, with_s_plus_l)),
        ("zero-appended", "A zero byte follows a good signature.", longer(0)),
        ("byte-appended", "Another byte follows a good signature.", longer(1)),
    ] {
        page.malformed(id, "signature", why, checking(&jws)).refused("signature");
    }
    let whole = carrying(&payload_where(|signature| signature[63] == 0));
    let cut = with_signature(&whole, |bytes| bytes[..63].to_vec());
    page.malformed(
        "final-zero-dropped",
        "signature",
        "The last byte, a zero, is gone.",
        checking(&cut),
    )
    .mended(checking(&whole))
    .refused("signature");

    let (identity, signature) = weak_key_and_signature();
    let weak = key(&SEED).with("x", base64url(identity));
    let input = to_verify(&with_signature(good, |_| signature), &weak);
    let why = "Anyone can sign for the identity point, which RFC 8032 does not forbid.";
    page.either("small-order", "small-order", why, input, Some("signature"));
}

pub fn detached(page: &mut Page) {
    let (good, payload) = (&page.jws.clone(), &page.payload.clone()[..]);
    let apart = |jws: &str, payload: &[u8]| checking(&detach(jws)).with("payload", payload);
    let why = "The payload is encoded and put back before verifying.";
    page.accepts(VALID, "detach", why, apart(good, payload));
    let in_set = to_verify_in(&detach(good), array![named_key(KID, &SEED)]);
    page.accepts("key-set", "detach", why, in_set.with("payload", payload));
    let names = ["empty", "white-space", "dots", "like-base64url", "not-utf8", "size-256"];
    for (id, payload) in payloads().iter().filter(|payload| names.contains(&&*payload.0)) {
        page.verifying(&format!("payload/{id}"), "detach", why, apart(&carrying(payload), payload))
            .gives(carries(payload));
    }
    let raw =
        [detach(good).split('.').next().unwrap_or_default().as_bytes(), b".", payload].concat();
    let unencoded = with_signature(good, |_| ed25519::sign(&SEED, &raw).into());
    for (id, why, input) in [
        ("other-payload", "Another payload is given.", apart(good, b"{}")),
        ("empty-payload", "An empty payload is given.", apart(good, b"")),
        ("line-feed", "The payload gained a line feed.", apart(good, &[payload, b"\n"].concat())),
        (
            "encoded",
            "The payload is given in base64url.",
            apart(good, base64url(payload).as_bytes()),
        ),
        ("signed-empty", "What was signed is an empty payload.", apart(&carrying(b""), payload)),
    ] {
        page.forged(id, "detach", why, input).refused("signature");
    }
    let why = "The payload was signed unencoded, and the header does not say so.";
    page.malformed("signed-unencoded", "detach", why, apart(&unencoded, payload))
        .refused("signature");

    let outcomes = [
        ("refuse", Expect::reject("not-detached")),
        ("attached", Expect::Output(carries(payload))),
    ];
    let why = "The JWS has its own payload. The one given beside it was never signed.";
    page.verifying("both-payloads", "both-payloads", why, checking(good).with("payload", *b"{}"))
        .harm(Harm::AcceptsForgery)
        .expect(Expect::policy("jws.both-payloads", outcomes));
}
