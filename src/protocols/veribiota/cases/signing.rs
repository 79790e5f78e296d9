//! The hash tag, the JWS header, the signing input, signing and the refusals to sign.

use super::{Page, document, json, set, unset};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::shared::ed25519;
use crate::protocols::veribiota::ops::Verb::{Hash, Sign, SigningInput};
use crate::protocols::veribiota::samples::artifacts::{
    certificate_with, full_bundle, full_certificate, small_bundle,
};
use crate::protocols::veribiota::samples::expected::{compact, reordered};
use crate::protocols::veribiota::samples::{
    self, ISSUED_AT, KID, OTHER_KID, OTHER_SEED, SEED, Scene, base64url, pem, pem_block, tag,
};

pub fn write(page: &mut Page) {
    hashes(page);
    signing_inputs(page);
    signatures(page);
    refusals(page);
}

/// Text whose base64 has `+` and `/` at any alignment.
pub fn needs_url_alphabet() -> Json {
    set(&small_bundle(), "toolchain.tactics", "??? ~~~ ≥")
}

fn hashes(page: &mut Page) {
    let zeros = page.with_zeros_in_tag();
    let nested = certificate_with(object! { "signature" => "kept" });
    let tolerance = |text| set(&small_bundle(), "checks.0.tolerance", json(text));
    let crlf = reordered(&full_bundle(), |a, b| a.cmp(b)).pretty().replace('\n', "\r\n");
    let unsorted = set(&small_bundle(), "checks.0.species", array!["S", "E", "S"]);
    for (id, rule, why, source, normal) in [
        (
            "bundle",
            "hash-tag",
            "The tag is of the pretty form, final LF included.",
            page.pretty(&full_bundle()),
            full_bundle(),
        ),
        (
            "certificate",
            "hash-tag",
            "A certificate is hashed in the same way.",
            page.pretty(&full_certificate()),
            full_certificate(),
        ),
        (
            "non-ascii",
            "hash-tag",
            "It is UTF-8 that is hashed.",
            needs_url_alphabet().to_string(),
            needs_url_alphabet(),
        ),
        (
            "starts-with-zeros",
            "hash-tag",
            "The tag has 64 digits, leading zeros too.",
            zeros.to_string(),
            zeros,
        ),
        ("crlf", "payload", "The rendering is hashed, not the file.", crlf, full_bundle()),
        (
            "compact-file",
            "payload",
            "A compact file has the pretty form's tag.",
            compact(page.profile, &full_bundle()),
            full_bundle(),
        ),
        (
            "unsorted-species",
            "payload",
            "The normal form is hashed.",
            unsorted.to_string(),
            small_bundle(),
        ),
        (
            "signed",
            "payload",
            "The signature block is left out.",
            page.signed(small_bundle()).artifact.to_string(),
            small_bundle(),
        ),
        (
            "nested-signature",
            "payload",
            "Only the top-level `signature` is left out.",
            nested.to_string(),
            nested,
        ),
        (
            "small-tolerance",
            "tolerances",
            "In `shipped`, a tolerance of 1e-9 hashes as 0 does.",
            tolerance("1e-9").to_string(),
            tolerance(page.pick("1e-9", "0")),
        ),
    ] {
        let output = fields! { "payload_hash" => tag(&page.pretty(&normal)) };
        page.case(format!("hash/{id}"), rule, why).given(Hash, document(source)).gives(output);
    }
    let stale = page.signed(small_bundle()).set("signature.payloadHash", tag("stale")).artifact;
    let output = fields! { "payload_hash" => tag(&page.pretty(&small_bundle())) };
    page.case("hash/stale-block", "payload", "The tag is computed, not read from the block.")
        .given(Hash, document(stale))
        .gives(output);
    page.case("hash/no-artifact", "required-fields", "What does not parse has no tag.")
        .refusing("missing-field")
        .given(Hash, document(unset(&small_bundle(), "checks")))
        .refused("missing-field");
}

fn signing_inputs(page: &mut Page) {
    let frame = page.pick(
        r#"{"alg":"EdDSA","kid":"@","typ":"JWT","veribiotaCanon":"veribiota-canon-v1"}"#,
        r#"{"veribiotaCanon":"veribiota-canon-v1","typ":"JWT","kid":"@","alg":"EdDSA"}"#,
    );
    let tab = page.pick(r#"a\"\\\t"#, r#"a\"\\\u0009"#);
    let small = small_bundle;
    for (id, rule, why, kid, spelt, normal) in [
        (
            "bundle",
            "header",
            "The header is compact, in the profile's order.",
            KID,
            KID,
            full_bundle(),
        ),
        (
            "certificate",
            "signing-input",
            "It is the header, a dot and the payload.",
            KID,
            KID,
            full_certificate(),
        ),
        (
            "url-alphabet",
            "signing-input",
            "Base64url has `-` and `_`.",
            "???~~~",
            "???~~~",
            needs_url_alphabet(),
        ),
        ("length-1", "signing-input", "No length of header is padded.", "k", "k", small()),
        ("length-2", "signing-input", "No length of header is padded.", "kk", "kk", small()),
        ("length-3", "signing-input", "No length of header is padded.", "kkk", "kkk", small()),
        ("kid-escapes", "header", "The kid is escaped like any string.", "a\"\\\t", tab, small()),
        ("kid-non-ascii", "header", "The kid is literal UTF-8.", "clé/<1>🧬", "clé/<1>🧬", small()),
        (
            "kid-dollars",
            "header",
            "No character of the kid is special.",
            "key$$1$&%s",
            "key$$1$&%s",
            small(),
        ),
        ("kid-spaces", "header", "The kid is not trimmed.", " -k ", " -k ", small()),
    ] {
        let header = frame.replace('@', spelt);
        let input = format!("{}.{}", base64url(&header), base64url(page.pretty(&normal)));
        page.case(format!("input/{id}"), rule, why)
            .given(SigningInput, document(normal).with("kid", kid))
            .gives(fields! { "header" => Field::bytes(header), "signing_input" => Field::bytes(input) });
    }
    let scene = page.signed(small());
    let old = scene.set("signature.kid", OTHER_KID).artifact;
    page.case("input/already-signed", "payload", "An old signature block plays no part.")
        .given(SigningInput, document(old).with("kid", KID))
        .gives(fields! { "signing_input" => Field::bytes(scene.signing_input()) });
    page.case("input/wrong-scheme", "canonicalization", "Another scheme has no signing input.")
        .given(
            SigningInput,
            document(set(&small(), "canonicalization.scheme", "jcs")).with("kid", KID),
        )
        .refused("canonicalization");
    page.case("input/empty-kid", "kid", "An empty kid names no key.")
        .should()
        .given(SigningInput, document(small()).with("kid", ""))
        .refused("kid");
}

pub fn request(source: impl ToString) -> Fields {
    document(source)
        .with("key", Field::bytes(pem(&SEED)))
        .with("kid", KID)
        .with("issued_at", ISSUED_AT)
}

fn signatures(page: &mut Page) {
    let small = page.signed(small_bundle());
    let other = {
        let header = samples::header(page.profile, OTHER_KID).to_string();
        Scene::signed(small_bundle(), small.payload().to_owned(), header, OTHER_KID, OTHER_SEED)
    };
    let base = || request(small_bundle());
    let at = |time: &str| (base().with("issued_at", time), small.set("signature.issuedAt", time));
    let whole = |normal: Json| (request(&normal), page.signed(normal));
    let rows = [
        ("bundle", "signature-block", "A bundle gains its signature block.", whole(full_bundle())),
        ("certificate", "signature-block", "So does a certificate.", whole(full_certificate())),
        ("url-alphabet", "signing-input", "The JWS is in base64url.", whole(needs_url_alphabet())),
        (
            "crlf-file",
            "payload",
            "The rendering is signed, not the file.",
            (request(small_bundle().pretty().replace('\n', "\r\n")), small.clone()),
        ),
        (
            "again",
            "signature-block",
            "An old signature is replaced, and is not signed.",
            (request(&other.artifact), small.clone()),
        ),
        (
            "default-metadata",
            "defaults",
            "An absent `newlineTerminated` is true.",
            (request(unset(&small_bundle(), "canonicalization.newlineTerminated")), small.clone()),
        ),
        (
            "other-key",
            "private-key",
            "The key and the kid are the ones given.",
            (base().with("key", Field::bytes(pem(&OTHER_SEED))).with("kid", OTHER_KID), other),
        ),
        (
            "crlf-key",
            "private-key",
            "A PEM file may have CRLF line ends.",
            (base().with("key", Field::bytes(pem(&SEED).replace('\n', "\r\n"))), small.clone()),
        ),
        (
            "leap-day",
            "signature-block",
            "`issuedAt` is recorded, and the JWS does not depend on it.",
            at("2028-02-29T23:59:59Z"),
        ),
        (
            "fraction",
            "signature-block",
            "`issuedAt` is kept as written.",
            at("2026-03-02T08:30:00.120000000Z"),
        ),
    ];
    for (id, rule, why, (input, scene)) in rows {
        let output = fields! { "signed" => Field::bytes(page.pretty(&scene.artifact)) };
        page.case(format!("sign/{id}"), rule, why).given(Sign, input).gives(output);
    }
    for (id, why, key) in [
        (
            "before",
            "OpenSSL writes a bag's attributes before the block.",
            "Key Attributes: <No Attributes>\n".to_owned() + &pem(&SEED),
        ),
        (
            "after",
            "`openssl genpkey -text` describes the key after the block.",
            pem(&SEED) + "ED25519 Private-Key:\n",
        ),
    ] {
        let output = fields! { "signed" => Field::bytes(page.pretty(&small.artifact)) };
        let case = page.case(format!("sign/text-{id}-key"), "private-key", why).should();
        case.given(Sign, base().with("key", Field::bytes(key))).gives(output);
    }
}

fn refusals(page: &mut Page) {
    let normal = &small_bundle();
    for (id, why, source, code) in [
        (
            "no-metadata",
            "`canonicalization` is missing.",
            unset(normal, "canonicalization"),
            "missing-field",
        ),
        (
            "wrong-scheme",
            "The scheme is another.",
            set(normal, "canonicalization.scheme", "jcs"),
            "canonicalization",
        ),
        (
            "not-terminated",
            "`newlineTerminated` is false.",
            set(normal, "canonicalization.newlineTerminated", false),
            "canonicalization",
        ),
    ] {
        page.case(format!("refuse/{id}"), "canonicalization", why)
            .given(Sign, request(source))
            .refused(code);
    }
    let public = pem_block("PUBLIC KEY", "302a300506032b6570032100", &ed25519::public_key(&SEED));
    for (id, why, key) in [
        ("empty-key", "The key file is empty.", String::new()),
        ("public-key", "A public key cannot sign.", public),
        (
            "x25519-key",
            "An X25519 key is as long, but is not for signing.",
            samples::x25519_pem(&SEED),
        ),
        (
            "short-key",
            "The key lacks its last byte.",
            pem_block("PRIVATE KEY", "302e020100300506032b657004220420", &SEED[..31]),
        ),
    ] {
        page.case(format!("refuse/{id}"), "private-key", why)
            .given(Sign, request(normal).with("key", Field::bytes(key)))
            .refused("key");
    }
    for (id, kid) in [("empty-kid", ""), ("blank-kid", " \t\r\n")] {
        page.case(format!("refuse/{id}"), "kid", "A blank kid names no key.")
            .should()
            .given(Sign, request(normal).with("kid", kid))
            .refused("kid");
    }
    for (id, time) in [
        ("offset", "2026-03-02T09:30:00+01:00"),
        ("no-zone", "2026-03-02T08:30:00"),
        ("date-only", "2026-03-02"),
        ("space", "2026-03-02 08:30:00Z"),
        ("no-such-day", "2026-02-29T08:30:00Z"),
        ("no-leap-century", "2100-02-29T08:30:00Z"),
        ("hour-24", "2026-03-02T24:00:00Z"),
        ("second-60", "2026-03-02T08:30:60Z"),
        ("bare-point", "2026-03-02T08:30:00.Z"),
        ("ten-decimals", "2026-03-02T08:30:00.0123456789Z"),
    ] {
        page.case(
            format!("refuse/time-{id}"),
            "issued-at",
            format!("`{time}` is not a UTC time as the block has it."),
        )
        .should()
        .given(Sign, request(normal).with("issued_at", time))
        .refused("issued-at");
    }
}
