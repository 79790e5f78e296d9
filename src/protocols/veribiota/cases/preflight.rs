//! Preflight: the key, the JWKS and what the artifacts advertise.

use super::{Entry, Page, set, unset};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::{Expect, Field, Fields, Harm, fields};
use crate::protocols::veribiota::ops::Verb::Preflight;
use crate::protocols::veribiota::ops::{BY_EXIT_CODE, exit_code};
use crate::protocols::veribiota::samples::artifacts::{small_bundle, small_certificate};
use crate::protocols::veribiota::samples::{
    KID, OTHER_KID, OTHER_SEED, SEED, canonicalization, jwk, key_set, pem, rsa_jwk, x25519_pem,
};

fn good() -> Fields {
    fields! {
        "key" => Field::bytes(pem(&SEED)),
        "kid" => KID,
        "jwks" => Field::bytes(key_set(array![jwk(KID, &SEED)])),
        "artifacts" => array![small_bundle().pretty()],
    }
}

fn with_keys(keys: Json) -> Fields {
    good().with("jwks", Field::bytes(key_set(keys)))
}

fn with_artifacts(artifacts: &[&Json]) -> Fields {
    good().with("artifacts", artifacts.iter().map(|artifact| artifact.pretty()).collect::<Json>())
}

/// Preflight looks at its own user's files, so what it lets through is no forgery.
fn answers(entry: Entry, input: Fields, expect: Expect) {
    let mut draft = entry.given(Preflight, input);
    if BY_EXIT_CODE.is_negative(&expect) {
        draft = draft.twin("ready").harm(Harm::AcceptsMalformed);
    }
    draft.expect(expect);
}

pub fn write(page: &mut Page) {
    keys(page);
    artifacts(page);
    order(page);
    choices(page);
}

fn keys(page: &mut Page) {
    let (ours, theirs) = (jwk(KID, &SEED), jwk(OTHER_KID, &OTHER_SEED));
    let key = |text: &str| good().with("key", Field::bytes(text));
    for (id, rule, why, input, code) in [
        ("ready", "preflight-key", "The JWKS publishes the key.", good(), 0),
        (
            "second-key",
            "preflight-kid",
            "The key need not come first.",
            with_keys(array![&theirs, &ours]),
            0,
        ),
        (
            "rsa-beside",
            "preflight-kid",
            "Other entries are not looked at.",
            with_keys(array![rsa_jwk(OTHER_KID), &ours]),
            0,
        ),
        (
            "crlf-key",
            "preflight-files",
            "A PEM file may have CRLF.",
            key(&pem(&SEED).replace('\n', "\r\n")),
            0,
        ),
        ("missing-key", "preflight-files", "There is no key file.", good().without("key"), 1),
        ("empty-key", "preflight-files", "The key file is empty.", key(""), 1),
        ("not-a-key", "preflight-files", "The key file is not PEM.", key("changeme\n"), 1),
        ("missing-jwks", "preflight-files", "There is no JWKS.", good().without("jwks"), 1),
        ("empty-kid", "preflight-files", "No kid is given.", good().with("kid", ""), 1),
        ("no-keys", "preflight-kid", "The JWKS is empty.", with_keys(array![]), 2),
        ("no-such-kid", "preflight-kid", "The JWKS lacks the kid.", with_keys(array![&theirs]), 2),
        (
            "key-under-other-kid",
            "preflight-kid",
            "The key is there, under another kid.",
            with_keys(array![jwk(OTHER_KID, &SEED)]),
            2,
        ),
        (
            "kid-in-other-case",
            "preflight-kid",
            "A kid is case-sensitive.",
            good().with("kid", KID.to_ascii_uppercase()),
            2,
        ),
        ("other-key", "preflight-key", "The kid has another key.", key(&pem(&OTHER_SEED)), 3),
        (
            "crossed",
            "preflight-key",
            "The kid has another key, and the key another kid.",
            with_keys(array![jwk(KID, &OTHER_SEED), jwk(OTHER_KID, &SEED)]),
            3,
        ),
        (
            "rsa-with-the-kid",
            "preflight-key",
            "The kid is an RSA key's.",
            with_keys(array![rsa_jwk(KID)]),
            3,
        ),
    ] {
        answers(page.case(id, rule, why), input, Expect::Output(exit_code(code)));
    }
}

fn artifacts(page: &mut Page) {
    let (bundle, certificate) = (&small_bundle(), &small_certificate());
    let scheme = &set(certificate, "canonicalization.scheme", "veribiota-canon-v2");
    let newline = |value: Json| set(bundle, "canonicalization.newlineTerminated", value);
    let signed = page.signed(small_bundle()).unset("canonicalization").artifact;
    for (id, why, input, code) in [
        ("none", "With no artifacts there is nothing to refuse.", with_artifacts(&[]), 0),
        (
            "both-kinds",
            "A bundle and a certificate advertise the scheme.",
            with_artifacts(&[bundle, certificate]),
            0,
        ),
        (
            "metadata-only",
            "Nothing but `canonicalization` is looked at.",
            with_artifacts(&[&object! { "canonicalization" => canonicalization() }]),
            0,
        ),
        (
            "no-metadata",
            "`canonicalization` is missing.",
            with_artifacts(&[&unset(bundle, "canonicalization")]),
            4,
        ),
        (
            "only-in-signature",
            "The signature block's `canonicalization` does not count.",
            with_artifacts(&[&signed]),
            4,
        ),
        ("wrong-scheme", "The scheme is another.", with_artifacts(&[scheme]), 4),
        (
            "not-terminated",
            "`newlineTerminated` is false.",
            with_artifacts(&[&newline(false.into())]),
            4,
        ),
        (
            "truthy",
            "`newlineTerminated` is a string.",
            with_artifacts(&[&newline("true".into())]),
            4,
        ),
        (
            "unstated",
            "Here `newlineTerminated` has no default.",
            with_artifacts(&[&unset(bundle, "canonicalization.newlineTerminated")]),
            4,
        ),
        (
            "not-json",
            "A file that is not JSON advertises nothing.",
            good().with("artifacts", array!["{"]),
            4,
        ),
        ("first-of-two", "The first of two is wrong.", with_artifacts(&[scheme, bundle]), 4),
        ("last-of-two", "The last of two is wrong.", with_artifacts(&[bundle, scheme]), 4),
    ] {
        answers(
            page.case(format!("artifacts/{id}"), "preflight-artifacts", why),
            input,
            Expect::Output(exit_code(code)),
        );
    }
}

fn order(page: &mut Page) {
    let bad = || with_artifacts(&[&object! {}]);
    for (id, input, code) in [
        ("key-file-before-kid", good().without("key").with("kid", OTHER_KID), 1),
        ("jwks-before-artifacts", bad().without("jwks"), 1),
        ("kid-before-artifacts", bad().with("kid", OTHER_KID), 2),
        ("key-before-artifacts", bad().with("key", Field::bytes(pem(&OTHER_SEED))), 3),
    ] {
        answers(
            page.case(
                format!("order/{id}"),
                "preflight-order",
                "Two checks fail, and the earlier gives the code.",
            ),
            input,
            Expect::Output(exit_code(code)),
        );
    }
}

fn choices(page: &mut Page) {
    let jwks = |text: &str| good().with("jwks", Field::bytes(text));
    let x25519 = good().with("key", Field::bytes(x25519_pem(&SEED)));
    for (id, rule, why, input, (other, code)) in [
        (
            "jwks-not-json",
            "preflight-jwks",
            "VeriBiota's script finds no kid in a JWKS that is not JSON.",
            jwks("{"),
            ("no-kid", 2),
        ),
        (
            "jwks-without-keys",
            "preflight-jwks",
            "Nor in one without `keys`.",
            jwks("{}"),
            ("no-kid", 2),
        ),
        (
            "x25519-key",
            "preflight-key-type",
            "VeriBiota's script compares the public half of any key.",
            x25519,
            ("other-key", 3),
        ),
    ] {
        let outcomes = [("unreadable", 1), (other, code)]
            .map(|(name, code)| (name, Expect::Output(exit_code(code))));
        let entry = page.case(id, rule, why);
        let expect = entry.choice(true, outcomes.into());
        answers(entry, input, expect);
    }
}
