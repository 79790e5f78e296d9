//! The modes, the signature block, the payload hash and the order of the checks.

use super::signing::needs_url_alphabet;
use super::{Page, json, set};
use crate::engine::primitives::json::{Json, array, object};
use crate::protocols::veribiota::ops::Verb::Verify;
use crate::protocols::veribiota::ops::exit_code;
use crate::protocols::veribiota::reference::Profile;
use crate::protocols::veribiota::samples::artifacts::{
    certificate_with, full_bundle, full_certificate, small_bundle,
};
use crate::protocols::veribiota::samples::expected::{self, compact, reordered};
use crate::protocols::veribiota::samples::{self, KID, OTHER_KID, OTHER_SEED, Scene, tag};

/// The twin of the cases whose file is spoilt as text.
const VALID: &str = "mode/signed-enforced/valid";

pub fn write(page: &mut Page) {
    let good = &page.signed(small_bundle());
    valid(page, good);
    modes(page, good);
    uncovered(page, good);
    unreadable(page, good);
    block(page, good);
    hashes(page, good);
    order(page, good);
}

fn valid(page: &mut Page, good: &Scene) {
    for (id, normal) in [
        ("bundle", full_bundle()),
        ("certificate", full_certificate()),
        ("non-ascii", needs_url_alphabet()),
        ("hash-starts-with-zeros", page.with_zeros_in_tag()),
        ("nested-signature", certificate_with(object! { "signature" => "kept" })),
    ] {
        let scene = page.signed(normal);
        page.case(format!("valid/{id}"), "valid", "An honest signature verifies.").exits(&scene, 0);
    }
    let text = page.pretty(&good.artifact);
    for (id, what, file) in [
        ("crlf", "has CRLF line ends", text.replace('\n', "\r\n")),
        ("compact", "is compact", compact(page.profile, &good.artifact)),
        ("reordered", "has another order", reordered(&good.artifact, |a, b| a.cmp(b)).pretty()),
        ("no-final-newline", "lacks its final LF", text.trim_end().to_owned()),
        ("respelt-number", "spells a number another way", text.replace("0.001", "1.0E-3")),
    ] {
        page.case(
            format!("valid/{id}"),
            "re-render",
            format!("The file {what}, but its rendering was signed."),
        )
        .given(Verify, good.fields(file))
        .gives(exit_code(0));
    }
    page.case("valid/unsorted-species", "re-render", "The normal form was signed.")
        .exits(&good.set("checks.0.species", array!["S", "E", "S"]), 0);
    page.case(
        "valid/default-metadata",
        "defaults",
        "An absent `newlineTerminated` is true, in the block too.",
    )
    .exits(
        &good
            .unset("canonicalization.newlineTerminated")
            .unset("signature.canonicalization.newlineTerminated"),
        0,
    );
}

/// What can change after signing without the signature failing.
fn uncovered(page: &mut Page, good: &Scene) {
    page.case("uncovered/issued-at", "valid", "No signature covers `issuedAt`.")
        .exits(&good.set("signature.issuedAt", "1999-01-01T00:00:00Z"), 0);
    let (is_open, tolerance) = page.pick((true, 3), (false, 0));
    let why =
        "A field was added after signing: `documented` does not parse it, `shipped` drops it.";
    let outcomes: &[_] =
        page.pick(&[("refuse", 1), ("mismatch", 3), ("drop", 0)], &[("drop", 0)][..]);
    let rule = page.pick("added-field", "unknown-fields");
    page.case("uncovered/unknown-field", rule, why).exits_by_choice(
        is_open,
        &good.set("approvedBy", "nobody"),
        outcomes,
    );
    let exact = page.signed(set(&small_bundle(), "checks.0.tolerance", 0));
    let why = "A tolerance went from 0 to 4e-7 after signing, which only `documented` notices.";
    page.case("uncovered/small-tolerance", "tolerances", why)
        .exits(&exact.set("checks.0.tolerance", json("4e-7")), tolerance);
}

fn modes(page: &mut Page, good: &Scene) {
    let unsigned = &good.unset("signature");
    let tampered = &good.set("generatedAt", "2026-03-01T12:00:01Z");
    let forged = &good.signed_by(OTHER_SEED);
    let malformed = &good.set("signature.jws", "x");
    let soft = page.pick(0, 5);
    for (id, what, scene, codes) in [
        ("valid", "A good signature", good, [0, 0]),
        ("no-signature", "No signature", unsigned, [soft, 5]),
        ("tampered", "A changed artifact", tampered, [3, 3]),
        ("malformed", "A malformed JWS", malformed, [4, 4]),
        ("forged", "Another key's signature", forged, [2, 2]),
    ] {
        let modes = [("unsigned", 0), ("signed-soft", codes[0]), ("signed-enforced", codes[1])];
        for (mode, code) in modes {
            if (id, mode) == ("no-signature", "signed-soft") && page.is_documented() {
                let why = "The page gives 5 in enforced mode; the emitter's verifier in both signed modes.";
                page.case(format!("mode/{mode}/{id}"), "soft-mode", why).exits_by_choice(
                    true,
                    &scene.mode(mode),
                    &[("pass", code), ("missing", 5)],
                );
                continue;
            }
            let rule = if id == "no-signature" { "missing-signature" } else { "modes" };
            page.case(
                format!("mode/{mode}/{id}"),
                rule,
                format!("{what} gives {code} in `{mode}` mode."),
            )
            .exits(&scene.mode(mode), code);
        }
    }
    let certificate = page.signed(full_certificate()).unset("signature");
    page.case(
        "mode/signed-enforced/unsigned-certificate",
        "missing-signature",
        "A certificate needs one too.",
    )
    .exits(&certificate, 5);
    page.case("mode/unsigned/no-jwks", "modes", "`unsigned` needs no JWKS.")
        .exits(&unsigned.mode("unsigned").jwks_file(None), 0);
    let unsigned = &unsigned.settled();
    page.case("mode/unsigned/no-artifact", "modes", "`unsigned` still parses the artifact.")
        .exits(&unsigned.mode("unsigned").unset("modelHash"), 1);
    page.case("mode/unsigned/wrong-scheme", "modes", "`unsigned` still checks `canonicalization`.")
        .exits(&unsigned.mode("unsigned").set("canonicalization.scheme", "jcs"), 1);
    let is_open = page.is_documented();
    page.case(
        "mode/unsigned/broken-jwks",
        "unused-jwks",
        "The emitter's verifier does not open a JWKS that it will not use.",
    )
    .exits_by_choice(
        is_open,
        &unsigned.mode("unsigned").jwks_file(Some("{")),
        &[("ignore", 0), ("refuse", 1)],
    );
}

fn unreadable(page: &mut Page, good: &Scene) {
    let text = page.pretty(&good.artifact);
    for (id, why, file) in [
        ("empty", "The file is empty.", Vec::new()),
        ("truncated", "The file ends early.", text.as_bytes()[..text.len() - 2].to_vec()),
        (
            "invalid-utf8",
            "The file is not UTF-8.",
            text.bytes().map(|b| if b == b'Z' { 0xff } else { b }).collect(),
        ),
    ] {
        page.case(format!("unreadable/{id}"), "unreadable", why)
            .given(Verify, good.fields(file))
            .twin(VALID)
            .gives(exit_code(1));
    }
    for (id, why, scene) in [
        ("missing-field", "A required field is missing.", good.unset("generatedAt")),
        (
            "own-scheme",
            "The artifact's own scheme is wrong: 1, not 4.",
            good.set("canonicalization.scheme", "jcs"),
        ),
        (
            "own-newline",
            "Its own `newlineTerminated` is false: 1, not 4.",
            good.set("canonicalization.newlineTerminated", false),
        ),
        (
            "null-signature",
            "`null` is a malformed block, not a missing one.",
            good.set("signature", Json::Null),
        ),
        ("empty-signature", "So is `{}`.", good.set("signature", object! {})),
        ("no-jws", "The block lacks `jws`.", good.unset("signature.jws")),
        ("no-payload-hash", "The block lacks `payloadHash`.", good.unset("signature.payloadHash")),
    ] {
        page.case(format!("unreadable/{id}"), "unreadable", why).exits(&scene, 1);
    }
    let repeated = text.replacen('{', "{\"generatedAt\":\"1999-01-01T00:00:00Z\",", 1);
    page.case(
        "unreadable/repeated-field",
        "strict-json",
        "A reader that keeps the first `generatedAt` sees one that was not signed.",
    )
    .should()
    .given(Verify, good.fields(repeated))
    .twin(VALID)
    .gives(exit_code(1));
}

fn block(page: &mut Page, good: &Scene) {
    for (id, path, value) in [
        ("alg-eddsa", "signature.alg", Json::from("EdDSA")),
        ("alg-lower-case", "signature.alg", "ed25519".into()),
        ("alg-none", "signature.alg", "none".into()),
        ("scheme", "signature.canonicalization.scheme", "veribiota-canon-v2".into()),
        ("not-terminated", "signature.canonicalization.newlineTerminated", false.into()),
    ] {
        page.case(format!("block/{id}"), "block-metadata", format!("`{path}` is {value}."))
            .exits(&good.set(path, value), 4);
    }
}

fn hashes(page: &mut Page, good: &Scene) {
    let certificate = page.signed(full_certificate());
    let right = tag(good.payload());
    let stated = |tag: &str| good.set("signature.payloadHash", tag);
    let signed_over = |payload: &str| stated(&tag(payload)).carrying(payload);
    let theirs = page.pick(Profile::Shipped, Profile::Documented);
    let last = if right.ends_with('0') { '1' } else { '0' };
    for (id, why, scene) in [
        (
            "tolerance",
            "A tolerance changed after signing.",
            good.set("checks.0.tolerance", json("0.002")),
        ),
        ("species", "A species went after signing.", good.set("checks.0.species", array!["E"])),
        (
            "optional-field",
            "An optional field came after signing.",
            good.set("toolchain.tactics", "x"),
        ),
        ("parameter", "A parameter changed after signing.", certificate.set("parameters.km", "3")),
        (
            "array-order",
            "`semantics` was reordered after signing.",
            certificate.set("semantics", array!["ODE", "CTMC"]),
        ),
        (
            "last-digit",
            "The tag's last digit is wrong.",
            stated(&format!("{}{last}", &right[..70])),
        ),
        ("no-prefix", "The tag lacks `sha256:`.", stated(&right[7..])),
        ("truncated", "Half a tag is not the tag.", stated(&right[..39])),
        ("empty", "An empty tag does not switch the check off.", stated("")),
        (
            "signed-without-newline",
            "The signer left out the final LF.",
            signed_over(good.payload().trim_end()),
        ),
        (
            "signed-compact",
            "The signer used the compact form.",
            signed_over(&compact(page.profile, &small_bundle())),
        ),
        (
            "signed-in-other-profile",
            "The signer used the other profile's layout.",
            signed_over(&expected::pretty(theirs, &small_bundle())),
        ),
    ] {
        page.case(format!("hash/{id}"), "payload-hash", why).exits(&scene, 3);
    }
    let upper = stated(&format!("sha256:{}", right[7..].to_ascii_uppercase()));
    let is_open = page.is_documented();
    page.case(
        "hash/upper-case",
        "hash-case",
        "The schema allows upper-case hex; the emitter's verifier compares text.",
    )
    .exits_by_choice(is_open, &upper, &[("mismatch", 3), ("accept", 0)]);
}

/// Each case has two things wrong, and the earlier check gives the code.
fn order(page: &mut Page, good: &Scene) {
    let stale = |scene: &Scene| scene.set("signature.payloadHash", tag("stale"));
    let wrong_alg = good.header(samples::header(page.profile, KID).with("alg", "ES256"));
    let no_key = |scene: &Scene| scene.keys(array![samples::jwk(OTHER_KID, &OTHER_SEED)]);
    let unsigned = good.unset("signature");
    for (id, scene, code) in [
        ("artifact-before-signature", unsigned.set("canonicalization.scheme", "jcs"), 1),
        ("jwks-before-signature", unsigned.jwks_file(Some("{")), 1),
        ("jwks-before-soft-pass", unsigned.jwks_file(Some("{")).mode("signed-soft"), 1),
        ("jwks-before-hash", stale(good).jwks_file(Some("{")), 1),
        ("signature-before-key", no_key(&unsigned), 5),
        ("alg-before-hash", stale(good).set("signature.alg", "RS256"), 4),
        ("scheme-before-hash", stale(good).set("signature.canonicalization.scheme", "jcs"), 4),
        ("alg-before-key", no_key(good).set("signature.alg", "RS256"), 4),
        ("hash-before-segments", stale(good).set("signature.jws", "x"), 3),
        ("hash-before-header", stale(&wrong_alg), 3),
        ("hash-before-key", no_key(&stale(good)), 3),
        ("hash-before-signature", stale(&good.signed_by(OTHER_SEED)), 3),
        ("segments-before-key", no_key(good).segment(2, |text| format!("{text}!")), 4),
        ("header-before-key", no_key(&wrong_alg), 4),
        ("header-before-signature", wrong_alg.signed_by(OTHER_SEED), 4),
        ("payload-before-key", no_key(&good.carrying("{}\n")), 4),
        ("payload-before-signature", good.carrying("{}\n").signed_by(OTHER_SEED), 4),
    ] {
        let (first, second) = id.split_once("-before-").unwrap_or_default();
        let why = format!(
            "The checks of the {first} and of the {second} would both decide; the first does."
        );
        // The page's own steps put the hash before the JWS, and order nothing else.
        let is_bound = !page.is_documented() || first == "hash";
        let entry = page.case(format!("order/{id}"), "check-order", why);
        let entry = if is_bound { entry } else { entry.should() };
        entry.exits(&scene, code);
    }
}
