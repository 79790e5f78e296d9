//! Key sets, and the checks before signing.

use super::{numbered, seed};
use crate::engine::primitives::json::{Json, array};
use crate::engine::protocol::sweep::{Kind, Sweep, near};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::shared::ed25519::{self, Seed};
use crate::protocols::shared::search::Derived;
use crate::protocols::veribiota::ops::{Verb, rule_id};
use crate::protocols::veribiota::reference::Profile;
use crate::protocols::veribiota::samples::artifacts::small_bundle;
use crate::protocols::veribiota::samples::{self, KID, OTHER_SEED, SEED, jwk, key_set, set};

/// Key sets in which the right key is one of many, or beside one whose kid is nearly the same.
pub fn key_sets(op: &'static str, rule: &str, with_kid: impl Fn(&str) -> Fields) -> Sweep {
    let sample = with_kid(KID);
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
    let (composed, decomposed) = ("cl\u{e9}", "cle\u{301}");
    let accented = with_kid(composed);
    let with_key =
        |kid| accented.clone().with("jwks", Field::bytes(key_set(array![jwk(kid, &SEED)])));
    sweep.valid("accent", "The kid has an accent.", with_key(composed));
    sweep.invalid(
        "accent/decomposed",
        "The only kid is in another normal form.",
        with_key(decomposed),
    );
    let (entry, others) = (jwk(KID, &SEED), ["upper-case", "space-last", "qualified"]);
    for kid in near(KID).into_iter().filter(|kid| others.contains(&kid.name.as_str())) {
        let input = with_kid(&kid.value).with("jwks", Field::bytes(key_set(array![&entry])));
        let why = format!("The kid that is wanted {}, from the only one.", kid.what);
        sweep.invalid(format!("wanted/{}", kid.name), why, input);
    }
    for (label, why, keys) in [
        (
            "same-key-before",
            "The key is also listed under another kid.",
            vec![jwk("old", &SEED), entry.clone()],
        ),
        (
            "enc-before",
            "A key for encryption comes first.",
            vec![jwk("enc", &OTHER_SEED).with("use", "enc"), entry.clone()],
        ),
        (
            "ed448-before",
            "A longer key of another curve comes first.",
            vec![
                entry
                    .clone()
                    .with("kid", "other")
                    .with("crv", "Ed448")
                    .with("x", samples::base64url([7; 57])),
                entry.clone(),
            ],
        ),
        (
            "described",
            "The key states its `alg` and `use`.",
            vec![entry.clone().with("alg", "EdDSA").with("use", "sig")],
        ),
        (
            "kid-in-a-list",
            "The kid is wrapped in a list.",
            vec![entry.clone().with("kid", array![KID])],
        ),
    ] {
        sweep.any(label, why, with(keys));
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

pub fn to_check(seed: &Seed, kid: &str) -> Fields {
    fields! {
        "key" => Field::bytes(samples::pem(seed)),
        "kid" => kid,
        "jwks" => Field::bytes(key_set(array![jwk(kid, seed)])),
        "artifacts" => array![small_bundle().to_string()],
    }
}

pub fn preflight(profile: Profile) -> Sweep {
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
    for bad in [0, 5, 11] {
        sweep.invalid(
            format!("12-artifacts/wrong-{bad}"),
            format!("The scheme at index {bad} has one more digit."),
            with(bad),
        );
    }
    sweep
}
