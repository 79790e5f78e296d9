//! Abuse of the JWS. Unless a case says otherwise, the right key signed what is there.

use super::signing::needs_url_alphabet;
use super::{Page, json, set};
use crate::engine::primitives::json::{Json, array};
use crate::protocols::jws::samples::{in_standard_alphabet as standard, padded as pad};
use crate::protocols::shared::ed25519;
use crate::protocols::veribiota::samples::artifacts::small_bundle;
use crate::protocols::veribiota::samples::expected::compact;
use crate::protocols::veribiota::samples::{
    self, KID, OTHER_KID, OTHER_SEED, SEED, Scene, jwk, tag, with_s_plus_l, with_trailing_bit,
};

pub fn write(page: &mut Page) {
    let good = &page.start();
    let header = &samples::header(page.profile, KID);
    segments(page, good, header);
    algorithms(page, good, header);
    headers(page, good, header);
    extra_members(page, good, header);
    payloads(page, good);
    signatures(page, good, header);
}

fn segments(page: &mut Page, good: &Scene, header: &Json) {
    let jws = |text: String| good.set("signature.jws", text);
    // Spaces after the header give it a length that base64 would pad.
    let spaces = (4 - header.to_string().len() % 3) % 3;
    let unaligned = good.header(format!("{header}{}", " ".repeat(spaces))).settled();
    let url_safe = page.signed(needs_url_alphabet());
    for (id, why, scene) in [
        ("empty", "The JWS is empty.", jws(String::new())),
        ("two", "The JWS has two segments.", jws(good.signing_input().to_owned())),
        ("four", "The JWS has a fourth segment.", jws(format!("{}.AAAA", good.jws()))),
        (
            "trailing-dot",
            "An empty fourth segment is one too many.",
            jws(format!("{}.", good.jws())),
        ),
        ("five", "Five segments are a JWE.", jws(format!("{}.AAAA.AAAA", good.jws()))),
        ("only-dots", "Three empty segments have no header.", jws("..".to_owned())),
        ("padded-header", "The header is padded.", unaligned.segment(0, pad).sealed()),
        ("padded-signature", "The signature is padded.", good.segment(2, pad)),
        (
            "standard-payload",
            "The payload has `+` and `/`.",
            url_safe.segment(1, standard).sealed(),
        ),
        ("standard-signature", "The signature has `+` or `/`.", url_safe.segment(2, standard)),
        (
            "wrapped-payload",
            "The payload has a line break.",
            good.segment(1, |text| format!("{}\n{}", &text[..76], &text[76..])).sealed(),
        ),
        (
            "final-line-feed",
            "A line feed follows the signature.",
            good.segment(2, |text| format!("{text}\n")),
        ),
        (
            "stray-character",
            "The signature has a `*` in it.",
            good.segment(2, |text| format!("{}*{}", &text[..8], &text[8..])),
        ),
        (
            "impossible-length",
            "No bytes have 85 characters.",
            good.segment(2, |text| text[..85].to_owned()),
        ),
    ] {
        page.case(format!("segments/{id}"), "segments", why).exits(&scene, 4);
    }
    for (id, scene) in [
        ("signature", good.segment(2, with_trailing_bit)),
        ("header", unaligned.segment(0, with_trailing_bit).sealed()),
    ] {
        let why = format!(
            "The {id}'s last character has an unused bit set, which RFC 4648 lets a decoder refuse."
        );
        page.case(format!("trailing-bits/{id}"), "trailing-bits", why).exits_by_choice(
            true,
            &scene,
            &[("mismatch", 4), ("accept", 0)],
        );
    }
}

fn algorithms(page: &mut Page, good: &Scene, header: &Json) {
    let with_alg = |alg: &str| good.header(set(header, "alg", alg));
    let hs256 = with_alg("HS256");
    let mac = samples::hs256(&ed25519::public_key(&SEED), hs256.signing_input());
    for (id, why, scene) in [
        (
            "none",
            "`alg` is `none`, and the signature is empty.",
            with_alg("none").signature(|_| Vec::new()),
        ),
        ("none-but-signed", "`alg` is `none`, though the signature holds.", with_alg("none")),
        (
            "hs256",
            "`alg` is `HS256`, with a MAC keyed by the public key.",
            hs256.signature(|_| mac),
        ),
        ("ed25519", "The header says `EdDSA`; `Ed25519` is the block's word.", with_alg("Ed25519")),
        ("lower-case", "`alg` is case-sensitive.", with_alg("eddsa")),
    ] {
        page.case(format!("alg/{id}"), "header-checks", why).exits(&scene, 4);
    }
}

fn headers(page: &mut Page, good: &Scene, header: &Json) {
    let both_keys = array![jwk(KID, &SEED), jwk(OTHER_KID, &OTHER_SEED)];
    let both = good.keys(both_keys).settled();
    let other = both.header(set(header, "kid", OTHER_KID));
    let text = header.to_string();
    let invalid = text.bytes().map(|b| if b == b'W' { 0xff } else { b }).collect();
    for (id, why, scene) in [
        (
            "swapped-kid",
            "The header names another key, which signed; the block does not.",
            other.signed_by(OTHER_SEED),
        ),
        ("header-kid", "The header names another key, though the block's key signed.", other),
        (
            "block-kid",
            "The block's kid was changed to another good one.",
            both.set("signature.kid", OTHER_KID),
        ),
        (
            "other-scheme",
            "`veribiotaCanon` is another scheme.",
            good.header(set(header, "veribiotaCanon", "veribiota-canon-v2")),
        ),
        ("no-alg", "`alg` is missing.", good.header(header.clone().without("alg"))),
        ("no-kid", "`kid` is missing.", good.header(header.clone().without("kid"))),
        (
            "no-scheme",
            "`veribiotaCanon` is missing.",
            good.header(header.clone().without("veribiotaCanon")),
        ),
        (
            "alg-in-array",
            "`alg` is not a string.",
            good.header(set(header, "alg", array!["EdDSA"])),
        ),
        ("not-json", "The header is not JSON.", good.header(&text[1..])),
        ("not-an-object", "The header is an array.", good.header(format!("[{text}]"))),
        ("invalid-utf8", "The header is not UTF-8.", good.header_bytes(invalid)),
    ] {
        page.case(format!("header/{id}"), "header-checks", why).exits(&scene, 4);
    }
    page.case(
        "header/repeated-alg",
        "strict-json",
        "One reader would see `none` and another `EdDSA`.",
    )
    .should()
    .exits(&good.header(text.replacen('{', r#"{"alg":"none","#, 1)), 4);

    let reordered = format!(
        r#"{{"kid":"{KID}","veribiotaCanon":"veribiota-canon-v1","alg":"EdDSA","typ":"JWT"}}"#
    );
    for (id, what, text) in [
        ("reordered", "another order", reordered),
        ("spaced", "white space, as on the page", header.pretty()),
        ("escaped", "an escape", text.replace("EdDSA", "\\u0045dDSA")),
    ] {
        let why = format!("The header has {what}. It is parsed, and signed as it stands.");
        page.case(format!("header/{id}"), "header-checks", why).exits(&good.header(text), 0);
    }
}

fn extra_members(page: &mut Page, good: &Scene, header: &Json) {
    let embedded = good.header(set(header, "jwk", jwk(KID, &OTHER_SEED)));
    let is_open = page.is_documented();
    for (id, why, scene, code) in [
        ("no-typ", "`typ` is missing.", good.header(header.clone().without("typ")), 0),
        ("other-typ", "`typ` is not `JWT`.", good.header(set(header, "typ", "JOSE")), 0),
        (
            "unknown-member",
            "The header has one more member.",
            good.header(set(header, "note", 1)),
            0,
        ),
        (
            "embedded-key",
            "A key in the header signed. It must not be trusted.",
            embedded.signed_by(OTHER_SEED),
            2,
        ),
        (
            "embedded-key-no-entry",
            "Nor does it stand in for a key that the JWKS lacks.",
            embedded.signed_by(OTHER_SEED).keys(array![]),
            2,
        ),
        ("embedded-key-unused", "The header has a key, but the JWKS's key signed.", embedded, 0),
    ] {
        page.case(format!("members/{id}"), "header-members", why).exits_by_choice(
            is_open,
            &scene,
            &[("ignore", code), ("mismatch", 4)],
        );
    }
    let critical = good.header(set(header, "note", 1).with("crit", array!["note"]));
    let entry = page.case(
        "members/crit",
        "crit",
        "RFC 7515 refuses an unknown critical member; the emitter's verifier does not look.",
    );
    let entry = if is_open { entry.should() } else { entry };
    entry.exits_by_choice(!is_open, &critical, &[("mismatch", 4), ("ignore", 0)]);
}

fn payloads(page: &mut Page, good: &Scene) {
    let changed = set(&small_bundle(), "checks.0.tolerance", json("0.5"));
    let rehashed = good
        .set("checks", &changed["checks"])
        .set("signature.payloadHash", tag(&page.pretty(&changed)));
    let payload = good.payload();
    for (id, why, scene) in [
        ("outer-changed", "The artifact and its hash changed; the JWS is the old one.", rehashed),
        ("other-artifact", "The JWS holds another artifact.", good.carrying(page.pretty(&changed))),
        (
            "no-final-newline",
            "The JWS's payload lacks the final LF.",
            good.carrying(payload.trim_end()),
        ),
        (
            "two-newlines",
            "The JWS's payload ends in two LFs.",
            good.carrying(format!("{payload}\n")),
        ),
        ("crlf", "The JWS's payload has CRLF.", good.carrying(payload.replace('\n', "\r\n"))),
        (
            "compact",
            "The JWS's payload has the same values, compact.",
            good.carrying(compact(page.profile, &small_bundle())),
        ),
        (
            "detached",
            "The payload segment is empty, as in a detached JWS.",
            good.segment(1, |_| String::new()),
        ),
    ] {
        page.case(format!("payload/{id}"), "payload-segment", why).exits(&scene, 4);
    }
}

fn signatures(page: &mut Page, good: &Scene, header: &Json) {
    let flip = |at: usize| {
        good.signature(|mut bytes| {
            bytes[at] ^= 1;
            bytes
        })
    };
    let over = |message: &str| good.signature(|_| ed25519::sign(&SEED, message.as_bytes()).into());
    let changed = set(&small_bundle(), "generatedAt", "2026-03-01T12:00:01Z");
    let old = good.jws().rsplit('.').next().unwrap_or_default();
    for (id, why, scene) in [
        ("other-key", "Another key signed.", good.signed_by(OTHER_SEED)),
        ("flipped-r", "A bit of R is flipped.", flip(0)),
        ("flipped-s", "A bit of S is flipped.", flip(32)),
        (
            "s-plus-l",
            "S + L satisfies the equation, but RFC 8032 demands S < L.",
            good.signature(with_s_plus_l),
        ),
        ("zeros", "The signature is 64 zero bytes.", good.signature(|_| vec![0; 64])),
        ("empty", "The signature segment decodes, to nothing.", good.signature(|_| Vec::new())),
        ("short", "The signature has 63 bytes.", good.signature(|bytes| bytes[..63].to_vec())),
        (
            "long",
            "A byte follows a good signature.",
            good.signature(|bytes| [bytes, vec![0]].concat()),
        ),
        ("over-payload", "The payload was signed, not the signing input.", over(good.payload())),
        (
            "over-hash",
            "The hash tag was signed, not the signing input.",
            over(&tag(good.payload())),
        ),
        (
            "old-signature",
            "All but the signature was redone for a changed artifact.",
            page.signed(changed).segment(2, |_| old.to_owned()),
        ),
        (
            "respelt-header",
            "The header was respelt after signing.",
            good.header(header.pretty()).segment(2, |_| old.to_owned()),
        ),
    ] {
        page.case(format!("signature/{id}"), "signature", why).exits(&scene, 2);
    }
}
