//! The swept cases of the three suites.

use super::ops::{ACCEPT, Verb, pairings, rule_id};
use super::reference::Profile;
use super::samples::artifacts::{
    bundle_of, certificate_with, concentrations, counts, full_certificate, invariant, small_bundle,
};
use super::samples::{self, ISSUED_AT, KID, OTHER_SEED, SEED, json, jwk, key_set, set};
use crate::engine::primitives::digest::sha256;
use crate::engine::primitives::json::{self as text, Json, array, object};
use crate::engine::protocol::sweep::{Kind, Sweep, near};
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
    vec![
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
        key_sets(verify, &rule("key-selection"), honest(profile)),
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
        key_sets(Verb::Preflight.op(profile), &rule("preflight-kid"), to_check(&SEED, KID)),
    ]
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
        key_sets(ACCEPT, "veribiota.engine.signature", honest(Profile::Shipped)),
    ]
}

/// Awkward text as the names of a free map and as species, where it is sorted too.
fn names(mut sweep: Sweep) -> Sweep {
    for name in Kind::Text.texts("k").into_iter().filter(|name| name.value.len() < 100) {
        let names = [name.value.as_str(), "k~", "k"];
        let weights = names.into_iter().zip(1..4).collect::<text::Object>();
        let checks = array![
            invariant(weights.into()),
            concentrations(names.into_iter().collect(), json("0.5"))
        ];
        let why = format!("The name of a weight and of a species {}.", name.what);
        sweep.valid(&name.name, why, document(&bundle_of(checks)));
    }
    sweep
}

fn to_sign(artifact: &Json, seed: &Seed) -> Fields {
    let input = document(artifact).with("key", Field::bytes(samples::pem(seed)));
    input.with("kid", KID).with("issued_at", ISSUED_AT)
}

fn signed(profile: Profile) -> impl Fn(&Fields) -> Option<Fields> {
    paired(&pairings::of("", profile))
}

fn honest(profile: Profile) -> Fields {
    signed(profile)(&to_sign(&small_bundle(), &SEED)).unwrap_or_default()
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

/// Key sets in which the right key is one of many, or beside one whose kid is nearly the same.
fn key_sets(op: &'static str, rule: &str, sample: Fields) -> Sweep {
    let name = if op.ends_with("preflight") { "preflight-keys" } else { "keys" };
    let mut sweep = Sweep::new(name, op, rule, sample.clone()).only(&[]);
    let with = |keys: Vec<Json>| sample.clone().with("jwks", Field::bytes(key_set(keys.into())));
    for kid in near(KID) {
        sweep.invalid(
            format!("only/{}", kid.name),
            format!("The only kid {}.", kid.what),
            with(vec![jwk(&kid.value, &SEED)]),
        );
    }
    let decoys: Vec<_> = near(KID).iter().map(|kid| jwk(&kid.value, &OTHER_SEED)).collect();
    let keys = [&decoys[..], &[jwk(KID, &SEED)], &[]].concat();
    sweep.valid(
        "after-near-kids",
        "Keys whose kids are nearly the same come first.",
        with(keys.clone()),
    );
    sweep.valid(
        "before-near-kids",
        "Keys whose kids are nearly the same follow.",
        with(keys.into_iter().rev().collect()),
    );
    for (count, at) in [(12, 11), (40, 17), (260, 259)] {
        let key = |n| {
            if n == at { jwk(KID, &SEED) } else { jwk(&format!("lab-{}", n * 7 % count), &seed(n)) }
        };
        sweep.valid(
            format!("at-{at}-of-{count}"),
            format!("The key is one of {count}."),
            with((0..count).map(key).collect()),
        );
    }
    sweep
}

fn to_check(seed: &Seed, kid: &str) -> Fields {
    fields! {
        "key" => Field::bytes(samples::pem(seed)),
        "kid" => kid,
        "jwks" => Field::bytes(key_set(array![jwk(kid, seed)])),
        "artifacts" => array![small_bundle().to_string()],
    }
}

fn preflight(profile: Profile) -> Sweep {
    let (op, sample) = (Verb::Preflight.op(profile), to_check(&SEED, KID));
    let mut sweep = Sweep::new("preflight", op, &rule_id(profile, "preflight-key"), sample.clone())
        .refused_by(&rule_id(profile, "preflight-artifacts"))
        .only(&[])
        .searched(Derived::Key, |n| (to_check(&seed(n), KID), ed25519::public_key(&seed(n)).into()))
        .searched(Derived::Seed, |n| (to_check(&seed(n), KID), seed(n).into()));
    let is_usable =
        |kid: &str| kid.len() < 400 && !kid.trim().is_empty() && !kid.contains(char::is_control);
    for kid in Kind::Text.texts(KID).into_iter().filter(|kid| is_usable(&kid.value)) {
        sweep.valid(
            format!("kid/{}", kid.name),
            format!("The kid {}.", kid.what),
            to_check(&SEED, &kid.value),
        );
    }
    let with = |bad: u32| {
        let artifact = |n| {
            if n == bad {
                set(&numbered(n), "canonicalization.scheme", "veribiota-canon-v10")
            } else {
                numbered(n)
            }
        };
        sample.clone().with("artifacts", (0..12).map(|n| artifact(n).to_string()).collect::<Json>())
    };
    sweep.valid("12-artifacts", "Each of twelve artifacts states the scheme.", with(12));
    for bad in [5, 11] {
        sweep.invalid(
            format!("12-artifacts/wrong-{bad}"),
            format!("The scheme at index {bad} has one more digit."),
            with(bad),
        );
    }
    sweep
}

/// Numbers of each size in each place that holds one, and parameters with the schema's own names.
fn numbers(mut sweep: Sweep) -> Sweep {
    for digits in ["1", "1.25", "7.0301", "9.99999949"] {
        let all = || (-9..=14).map(|power| json(&format!("{digits}e{power}")));
        let checks =
            all().map(|value| set(&invariant(object! { "E" => 1 }), "tolerance.value", value));
        let why = format!("The digits {digits} stand at each exponent from -9 to 14.");
        sweep.any(format!("tolerances/{digits}"), &why, document(&bundle_of(checks.collect())));
        let both = all().flat_map(|value| [json(&format!("-{value}")), value]).collect();
        sweep.any(
            format!("parameters/{digits}"),
            why,
            document(&certificate_with(object! { "x" => Json::Array(both) })),
        );
    }
    let check = invariant(object! { "S" => 0, "E" => 1 })
        .with("strict", false)
        .with("species", array!["S", "", "E", "S"]);
    let own = check
        .with("signature", object! { "jws" => "a.b.c", "alg" => "none" })
        .with("schema", "other");
    let why = "In `parameters`, the names of the schema have no meaning.";
    sweep.valid("schema-names", why, document(&certificate_with(own)));
    sweep
}

/// Each kind of artifact in each mode, whole and with each kind of flaw.
fn modes(profile: Profile, mut sweep: Sweep) -> Sweep {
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
