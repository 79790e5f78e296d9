//! Signed artifacts with one flaw, in each mode.

use super::{document, signed, to_sign};
use crate::engine::primitives::json::{self as text, Json, array};
use crate::engine::protocol::sweep::{Axis, Meeting, Sweep};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::reference;
use crate::protocols::veribiota::ops::{Verb, rule_id};
use crate::protocols::veribiota::reference::Profile;
use crate::protocols::veribiota::samples::artifacts::{full_certificate, small_bundle};
use crate::protocols::veribiota::samples::{self, KID, OTHER_SEED, SEED, Scene, jwk, key_set, set};

pub fn all(profile: Profile) -> Vec<Sweep> {
    let (op, rule) = (Verb::Verify.op(profile), |name| rule_id(profile, name));
    let start = |name, refusal, sample| {
        Sweep::new(name, op, &rule("valid"), sample).refused_by(&rule(refusal)).only(&[])
    };
    let honest = scene(profile, &small_bundle());
    let header = fields! { "header" => samples::header(profile, KID) };
    let marked = scene(profile, &set(&small_bundle(), "toolchain.lean", "4.9\u{fffd}\u{e9}"));
    vec![
        carried(start("carried", "payload-segment", request(&marked)), &marked),
        start("block-types", "field-types", request(&honest)).retyped(&[
            "*.alg",
            "*.kid",
            "*.newlineterminated",
            "*.payloadhash",
        ]),
        start("tag", "payload-hash", request(&honest))
            .resplit("document.signature.payloadhash", ":"),
        start("segments", "segments", request(&honest)).resplit("document.signature.jws", "."),
        start("flawed", "modes", request(&honest)).crossed(FLAWED, 2, |it| flawed(&honest, it)),
        start("two-flaws", "check-order", request(&honest))
            .crossed(TWO_FLAWS, 2, |it| two_flaws(&honest, it)),
        start("header", "header-checks", header)
            .retyped(&["header.*"])
            .finished(move |input| Some(request(&honest.header(input.json("header").ok()?)))),
    ]
}

fn scene(profile: Profile, body: &Json) -> Scene {
    let output = reference(Verb::Canonicalize.op(profile), &document(body)).unwrap_or_default();
    let payload = String::from_utf8_lossy(output.bytes("canonical").unwrap_or_default());
    Scene::signed(
        body.clone(),
        payload.into(),
        samples::header(profile, KID).to_string(),
        KID,
        SEED,
    )
}

fn request(scene: &Scene) -> Fields {
    scene.fields(scene.artifact.to_string())
}

/// Payload segments that are the payload to a comparison of text, and are signed as they are.
fn carried(mut sweep: Sweep, scene: &Scene) -> Sweep {
    let payload = scene.payload();
    let (before, after) = payload.split_once('\u{fffd}').unwrap_or_default();
    for (label, what, bytes) in [
        ("bom", "begins with a BOM", format!("\u{feff}{payload}").into_bytes()),
        ("space-first", "begins with a space", format!(" {payload}").into()),
        ("nul-last", "ends with a NUL", format!("{payload}\0").into()),
        ("other-case", "differs in case", payload.replace("lean", "Lean").into()),
        ("decomposed", "is decomposed", payload.replace('\u{e9}', "e\u{301}").into()),
        (
            "not-utf8",
            "has the byte ff for U+FFFD",
            [before.as_bytes(), b"\xff", after.as_bytes()].concat(),
        ),
    ] {
        let changed = scene.segment(1, |_| samples::base64url(bytes)).sealed();
        sweep.spoilt(label, format!("The signed payload segment {what}."), request(&changed));
    }
    sweep
}

const FLAWED: &[Axis] = &[
    &[("soft", "the mode is `signed-soft`")],
    &[
        ("no-keys", "the JWKS has no key"),
        ("no-jwks", "there is no JWKS"),
        ("other-kid", "the JWKS has the key under another kid"),
        ("other-signer", "another key signed"),
        ("empty-jws", "`jws` is empty"),
        ("empty-signature", "the third segment is empty"),
        ("detached", "the second segment is empty"),
        ("empty-hash", "`payloadHash` is empty"),
        ("empty-kid", "the block's `kid` is empty"),
        ("other-scheme", "the block names another scheme"),
    ],
];

fn flawed(honest: &Scene, it: &Meeting) -> Option<Fields> {
    let scene = it.pick([
        ("no-keys", honest.keys(array![])),
        ("no-jwks", honest.jwks_file(None)),
        ("other-kid", honest.keys(array![jwk(samples::OTHER_KID, &SEED)])),
        ("other-signer", honest.signed_by(OTHER_SEED)),
        ("empty-jws", honest.set("signature.jws", "")),
        ("empty-signature", honest.segment(2, |_| String::new())),
        ("detached", honest.segment(1, |_| String::new())),
        ("empty-hash", honest.set("signature.payloadHash", "")),
        ("empty-kid", honest.set("signature.kid", "")),
        ("other-scheme", honest.set("signature.canonicalization.scheme", "veribiota-canon-v2")),
    ]);
    // The other files have each flaw in the usual mode.
    it.has("soft").then(|| request(&scene.as_ref().unwrap_or(honest).mode("signed-soft")))
}

const TWO_FLAWS: &[Axis] = &[
    &[
        ("alg", "the block's `alg` is wrong"),
        ("scheme", "the block's scheme is wrong"),
        ("newline", "the block denies the final LF"),
        ("kid", "the block's `kid` is not the header's"),
        ("header", "the header is empty"),
        ("segments", "the JWS has four segments"),
        ("payload", "the JWS carries another payload"),
    ],
    &[("content", "the content was changed"), ("keys", "the JWKS has no key")],
];

fn two_flaws(honest: &Scene, it: &Meeting) -> Option<Fields> {
    let first = it.pick([
        ("alg", honest.set("signature.alg", "EdDSA")),
        ("scheme", honest.set("signature.canonicalization.scheme", "veribiota-canon-v2")),
        ("newline", honest.set("signature.canonicalization.newlineTerminated", false)),
        ("kid", honest.set("signature.kid", samples::OTHER_KID)),
        ("header", honest.header("{}")),
        ("segments", honest.segment(2, |own| format!("{own}.AA"))),
        ("payload", honest.carrying("{}\n")),
    ])?;
    let both = [("content", first.set("toolchain.lean", "4.9.1")), ("keys", first.keys(array![]))];
    it.pick(both).as_ref().map(request)
}

/// Each kind of artifact in each mode, whole and with each kind of flaw.
pub fn modes(profile: Profile, mut sweep: Sweep) -> Sweep {
    for (kind, artifact) in
        [("checks", samples::artifacts::full_bundle()), ("cert", full_certificate())]
    {
        let valid = signed(profile)(&to_sign(&artifact, &SEED)).unwrap_or_default();
        let whole = text::parse(valid.bytes("document").unwrap_or_default()).unwrap_or_default();
        let edited = |path, value: &str| Field::bytes(set(&whole, path, value).pretty());
        let flaws = [
            ("other-key", "jwks", Field::bytes(key_set(array![jwk(KID, &OTHER_SEED)]))),
            ("other-content", "document", edited("toolchain.lean", "4.9.1")),
            ("other-alg", "document", edited("signature.alg", "ed25519")),
        ];
        for mode in ["signed-enforced", "signed-soft", "unsigned"] {
            let input = valid.clone().with("mode", mode);
            let why = |state| format!("`{kind}` is verified in `{mode}` mode: {state}.");
            sweep.valid(format!("{kind}/{mode}"), why("honest"), input.clone());
            for (flaw, name, value) in &flaws {
                sweep.any(
                    format!("{kind}/{mode}/{flaw}"),
                    why(flaw),
                    input.clone().with(*name, value.clone()),
                );
            }
        }
    }
    sweep.only(&[])
}
