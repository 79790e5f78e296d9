//! The swept cases of the three suites.

mod content;
mod keys;
mod verifying;

use content::{names, neighbours, numbers};
use keys::{key_sets, preflight, to_check};
use verifying::modes;

use super::ops::{ACCEPT, Verb, pairings, rule_id};
use super::reference::Profile;
use super::samples::artifacts::{
    bundle_of, certificate_with, counts, full_certificate, invariant, small_bundle,
};
use super::samples::{self, ISSUED_AT, KID, OTHER_SEED, SEED, json, set};
use crate::engine::primitives::digest::sha256;
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::protocol::sweep::Sweep;
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::reference;
use crate::protocols::shared::ed25519::{self, Seed};
use crate::protocols::shared::search::{Derived, paired};

/// Places with a fixed value, which the other files of the suite vary.
const FIXED: &[&str] = &["*.schema", "*.type", "*.mode", "document.canonicalization*", "compact"];
/// Records, whose members are fixed.
const RECORDS: &[&str] =
    &["document", "*.toolchain", "*.limits", "*.checks.0", "*.theorems.0", "*.tolerance"];

fn document(artifact: &Json) -> Fields {
    fields! { "document" => Field::bytes(artifact.to_string()) }
}

fn numbered(number: u32) -> Json {
    set(&small_bundle(), "toolchain.lean", format!("4.{number}.0"))
}

fn seed(number: u32) -> Seed {
    sha256(format!("canoncheck veribiota sweep {number}").as_bytes())
}

fn digest(profile: Profile, artifact: &Json) -> Vec<u8> {
    let output = reference(Verb::Hash.op(profile), &document(artifact)).unwrap_or_default();
    hex::decode(output.str("payload_hash").unwrap_or_default().trim_start_matches("sha256:"))
        .unwrap_or_default()
}

pub fn all(profile: Profile) -> Vec<Sweep> {
    let rule = |name| rule_id(profile, name);
    let sweep = |name, verb: Verb, topic, input| {
        let sweep = Sweep::new(name, verb.op(profile), &rule(topic), input);
        sweep.refused_by(&rule("field-types")).except(&[FIXED, RECORDS].concat())
    };
    let layout =
        |name, topic, artifact: &Json| sweep(name, Verb::Canonicalize, topic, document(artifact));
    let weighted = bundle_of(array![invariant(object! { "E" => 2 })]);
    // The sweep tells items apart by their first string.
    let named_first = invariant(object! { "E" => 2 }).without("type").with("type", "lin_invariant");
    let whole = set(&weighted, "toolchain.tactics", "Linear@1.2");
    let free = certificate_with(
        object! { "rate" => json("1.5"), "count" => 7, "list" => array!["a"], "note" => "n" },
    );
    let compact = document(&free).with("compact", true);
    let verify = Verb::Verify.op(profile);
    let mut all = vec![
        layout("bundle", "literal-text", &whole)
            .refused_by(&rule("model-hash"))
            .except(&[FIXED, RECORDS, &["*.e", "*.checks", "*.weights"]].concat()),
        layout("certificate", "literal-text", &full_certificate())
            .except(
                &[
                    FIXED,
                    RECORDS,
                    &["*.modelhash", "*.parameters", "*.semantics", "*.theorems", "*.assumptions"],
                ]
                .concat(),
            )
            .long("document.theorems.0.statement"),
        layout("lists", "array-order", &full_certificate())
            .only(&["*.semantics", "*.theorems", "*.assumptions"])
            .brief(),
        layout("checks", "array-order", &bundle_of(array![named_first])).only(&["*.checks"]),
        layout("species", "species", &bundle_of(array![counts(array!["E"])]))
            .only(&["*.species", "*.species.0"])
            .long("*.species"),
        layout("tolerance", "tolerances", &small_bundle()).only(&["*.tolerance"]).except(&[]),
        layout("weights", "free-maps", &weighted)
            .only(&["*.weights", "*.weights.e"])
            .long("*.weights"),
        layout("parameters", "free-maps", &free).only(&[
            "*.parameters",
            "*.rate",
            "*.count",
            "*.list",
        ]),
        names(layout("names", "free-maps", &small_bundle()).only(&[])),
        sweep("compact", Verb::Canonicalize, "compact", compact).only(&[
            "*.parameters",
            "*.note",
            "*.rate",
        ]),
        sweep("hash", Verb::Hash, "hash-tag", document(&free))
            .only(&["document.parameters*"])
            .brief()
            .huge("*.note")
            .searched(Derived::Hash, |n| (document(&numbered(n)), digest(profile, &numbered(n)))),
        sweep(
            "signing-input",
            Verb::SigningInput,
            "signing-input",
            document(&small_bundle()).with("kid", KID),
        )
        .refused_by(&rule("kid"))
        .only(&["kid", "*.lean"])
        .finished(with_passable_kid),
        large(sweep(
            "large",
            Verb::SigningInput,
            "signing-input",
            document(&free).with("kid", KID),
        )),
        signing(
            profile,
            sweep("sign", Verb::Sign, "signature-block", to_sign(&small_bundle(), &SEED)),
        )
        .refused_by(&rule("issued-at"))
        .only(&["kid", "issued_at", "*.lean"])
        .finished(with_passable_kid),
        resigning(profile, sweep("resign", Verb::Sign, "signature-block", to_sign(&free, &SEED))),
        sweep("sign-certificate", Verb::Sign, "signature-block", to_sign(&free, &SEED))
            .only(&["document.parameters.*"])
            .brief(),
        verifying(
            profile,
            Sweep::new("verify", verify, &rule("valid"), to_sign(&small_bundle(), &SEED)),
        ),
        Sweep::new("verify-certificate", verify, &rule("valid"), to_sign(&free, &SEED))
            .only(&["document.parameters.*"])
            .brief()
            .finished(signed(profile)),
        key_sets(verify, &rule("key-selection"), |kid| honest_as(profile, kid)),
        Sweep::new("tampered", verify, &rule("valid"), honest(profile))
            .refused_by(&rule("payload-hash"))
            .only(&["*.payloadhash", "*.mathlib"]),
        preflight(profile),
        numbers(layout("numbers", "numbers", &free).only(&[])),
        sweep(
            "compact-bundle",
            Verb::Canonicalize,
            "compact",
            document(&whole).with("compact", true),
        )
        .brief(),
        modes(profile, Sweep::new("modes", verify, &rule("modes"), honest(profile))),
        key_sets(Verb::Preflight.op(profile), &rule("preflight-kid"), |kid| to_check(&SEED, kid)),
        neighbours(
            layout("neighbours", "array-order", &small_bundle())
                .only(&[])
                .refused_by(&rule("unknown-fields")),
        ),
        layout("model-hash", "literal-text", &small_bundle())
            .only(&[])
            .refused_by(&rule("model-hash"))
            .resplit("document.modelhash", ":"),
        layout("encoding", "literal-text", &small_bundle())
            .only(&[])
            .refused_by(&rule("json"))
            .misencoded("document", "v4.9"),
        layout(
            "types",
            "literal-text",
            &whole
                .clone()
                .with("checks", array![invariant(object! { "E" => 1 }).with("strict", true)]),
        )
        .only(&[])
        .retyped(&[
            "*.schema",
            "*.type",
            "*.mode",
            "*.e",
            "*.value",
            "*.strict",
            "*.modelhash",
            "*.scheme",
            "*.newlineterminated",
        ]),
    ];
    all.extend(verifying::all(profile));
    all
}

pub fn engine() -> Vec<Sweep> {
    let sample = to_sign(&small_bundle(), &SEED);
    vec![
        verifying(Profile::Shipped, Sweep::new("verify", ACCEPT, "veribiota.engine.valid", sample))
            .brief(),
        modes(
            Profile::Shipped,
            Sweep::new("modes", ACCEPT, "veribiota.engine.modes", honest(Profile::Shipped)),
        ),
        key_sets(ACCEPT, "veribiota.engine.signature", |kid| honest_as(Profile::Shipped, kid)),
    ]
}

fn to_sign(artifact: &Json, seed: &Seed) -> Fields {
    let input = document(artifact).with("key", Field::bytes(samples::pem(seed)));
    input.with("kid", KID).with("issued_at", ISSUED_AT)
}

fn signed(profile: Profile) -> impl Fn(&Fields) -> Option<Fields> {
    paired(&pairings::of("", profile))
}

fn honest(profile: Profile) -> Fields {
    honest_as(profile, KID)
}

fn honest_as(profile: Profile, kid: &str) -> Fields {
    signed(profile)(&to_sign(&small_bundle(), &SEED).with("kid", kid)).unwrap_or_default()
}

/// Adds seeds, keys, hashes and signatures with awkward ends.
fn signing(profile: Profile, sweep: Sweep) -> Sweep {
    let with_key = |n| to_sign(&small_bundle(), &seed(n));
    sweep
        .searched(Derived::Hash, |n| (to_sign(&numbered(n), &SEED), digest(profile, &numbered(n))))
        .searched(Derived::Key, |n| (with_key(n), ed25519::public_key(&seed(n)).into()))
        .searched(Derived::Seed, |n| (with_key(n), seed(n).into()))
        .searched(Derived::Signature, |n| {
            let input = document(&numbered(n)).with("kid", KID);
            let output = reference(Verb::SigningInput.op(profile), &input).unwrap_or_default();
            let signature = ed25519::sign(&SEED, output.bytes("signing_input").unwrap_or_default());
            (to_sign(&numbered(n), &SEED), signature.into())
        })
}

/// Base64 that is made in pieces goes wrong where a piece is no multiple of three bytes.
fn large(mut sweep: Sweep) -> Sweep {
    let rows = (0..17).fold(Json::Array(vec![0.into(); 1900]), |inner, _| array![inner]);
    let input = sweep
        .sample
        .clone()
        .with("document", Field::bytes(certificate_with(object! { "x" => rows }).to_string()));
    sweep.valid("payload", "The payload has over 32 KiB.", input);
    sweep.only(&[])
}

/// A signer gets its kid as an argument or from the environment, and neither can hold a NUL.
fn with_passable_kid(input: &Fields) -> Option<Fields> {
    let mut texts = ["kid", "issued_at"].into_iter().filter_map(|name| input.str(name).ok());
    texts.all(|text| !text.contains('\0')).then(|| input.clone())
}

/// What is signed already is signed again, with one thing new.
fn resigning(profile: Profile, sweep: Sweep) -> Sweep {
    let output = reference(Verb::Sign.op(profile), &sweep.sample).unwrap_or_default();
    let signed = Field::bytes(output.bytes("signed").unwrap_or_default());
    let again = sweep.sample.clone().with("document", signed);
    let mut sweep = sweep.only(&[]);
    for (name, value) in [
        ("issued_at", Field::from("2027-01-02T03:04:05Z")),
        ("kid", Field::from("next-key")),
        ("key", Field::bytes(samples::pem(&OTHER_SEED))),
    ] {
        let why = format!("The artifact was signed before, and only `{name}` is new.");
        sweep.any(name, why, again.clone().with(name, value));
    }
    sweep
}

fn verifying(profile: Profile, sweep: Sweep) -> Sweep {
    signing(profile, sweep).only(&["kid", "*.lean"]).finished(signed(profile))
}
