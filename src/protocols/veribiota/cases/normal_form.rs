//! What rendering sorts, leaves out and fills in.

use super::{Page, canonical, json, set, unset};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::Expect;
use crate::protocols::veribiota::samples::artifacts::{
    bundle_of, certificate_with, concentrations, counts, full_bundle, full_certificate, invariant,
    small_bundle, small_certificate, theorem,
};

pub fn write(page: &mut Page) {
    checks(page);
    arrays(page);
    optional_fields(page);
    unknown_fields(page);
    schema_limits(page);
}

fn checks(page: &mut Page) {
    for (id, why, given) in [
        ("sorted", "Species are sorted.", array!["S", "E", "P"]),
        ("repeats", "A repeated species is written once.", array!["E", "P", "P", "S"]),
        ("distant-repeats", "Repeats go after sorting.", array!["S", "E", "P", "E", "S"]),
        ("empty-name", "An empty name is dropped.", array!["", "E", "P", "S"]),
    ] {
        let normal = || array!["E", "P", "S"];
        page.case(format!("species/{id}"), "species", why).renders(
            bundle_of(array![counts(given.clone())]),
            &bundle_of(array![counts(normal())]),
        );
        let bundle = |species| bundle_of(array![concentrations(species, 1.into())]);
        page.case(format!("species/{id}-conc"), "species", why)
            .renders(bundle(given), &bundle(normal()));
    }
    let normal = bundle_of(array![counts(array![" ", "E", "E ", "e"])]);
    page.case("species/near-repeats", "species", "Names are not trimmed or folded.")
        .renders(&normal, &normal);

    let bundle = |weights: &str| bundle_of(array![invariant(json(weights))]);
    for (id, why, given, normal) in [
        ("zero", "A zero weight is left out.", r#"{"E":1,"P":0}"#, r#"{"E":1}"#),
        (
            "zero-spellings",
            "Zero is zero however it is spelt.",
            r#"{"E":1,"P":-0,"Q":0.0,"R":0e3}"#,
            r#"{"E":1}"#,
        ),
        ("all-zero", "With only zero weights, `weights` stays, empty.", r#"{"E":0}"#, "{}"),
        ("negative", "A negative weight stays.", r#"{"E":-2,"P":1}"#, r#"{"E":-2,"P":1}"#),
        (
            "empty-name",
            "Unlike a species, a weight may have an empty name.",
            r#"{"":3,"E":1}"#,
            r#"{"":3,"E":1}"#,
        ),
    ] {
        page.case(format!("weights/{id}"), "zero-weights", why)
            .renders(bundle(given), &bundle(normal));
    }

    let lax = bundle(r#"{"E":1}"#);
    let strict = set(&lax, "checks.0.strict", true);
    page.case("strict/false", "strict", "`strict: false` is left out.")
        .renders(set(&lax, "checks.0.strict", false), &lax);
    page.case("strict/absent", "strict", "An absent `strict` is not filled in.")
        .renders(&lax, &lax);
    page.case("strict/true", "strict", "`strict: true` is written.").renders(&strict, &strict);
    let relative = set(&lax, "checks.0.tolerance.mode", "relative");
    page.case("relative-tolerance", "known-values", "A tolerance may be relative.")
        .renders(&relative, &relative);
}

fn arrays(page: &mut Page) {
    let [a, b] = [invariant(object! { "E" => 1 }), counts(array!["E"])];
    let words = || array!["ODE", "", "CTMC", "ODE"];
    for (id, normal) in [
        ("checks", bundle_of(array![&b, &a, &b])),
        ("semantics", small_certificate().with("semantics", words())),
        (
            "theorems",
            small_certificate().with("theorems", Json::from_iter(["z", "a", "z"].map(theorem))),
        ),
        ("assumptions", set(&full_certificate(), "limits.assumptions", words())),
        ("parameters", certificate_with(array![3, 1, 2, 1])),
    ] {
        let why = format!("`{id}` keeps its order and its repeats.");
        page.case(format!("arrays/{id}"), "array-order", why).renders(&normal, &normal);
    }
}

fn optional_fields(page: &mut Page) {
    for (id, normal) in [("bundle", small_bundle()), ("certificate", small_certificate())] {
        page.case(
            format!("defaults/newline-terminated-{id}"),
            "defaults",
            "An absent `newlineTerminated` is written as true.",
        )
        .renders(unset(&normal, "canonicalization.newlineTerminated"), &normal);
    }
    let signed = page.signed(small_bundle()).artifact;
    page.case(
        "defaults/newline-terminated-signature",
        "defaults",
        "So it is in the signature block.",
    )
    .renders(unset(&signed, "signature.canonicalization.newlineTerminated"), &signed);
    let normal = set(&full_certificate(), "limits.assumptions", array![]);
    page.case("defaults/assumptions", "defaults", "Absent `assumptions` are written as `[]`.")
        .renders(unset(&normal, "limits.assumptions"), &normal);

    for (id, what, normal) in [
        ("null-parameters", "`parameters: null`", certificate_with(Json::Null)),
        ("empty-parameters", "`parameters: {}`", certificate_with(object! {})),
        (
            "null-member",
            "A `null` in `parameters`",
            certificate_with(object! { "k" => Json::Null }),
        ),
        ("empty-model-id", "An empty `modelId`", full_certificate().with("modelId", "")),
        ("empty-tactics", "An empty `tactics`", set(&full_bundle(), "toolchain.tactics", "")),
    ] {
        let why = format!("{what} is not absence, and is written.");
        page.case(format!("kept/{id}"), "optional-fields", why).renders(&normal, &normal);
    }
    let odd = set(&set(&signed, "signature.alg", "RS256"), "signature.jws", "x");
    let is_open = page.is_documented();
    let outcomes =
        vec![("accept", canonical(page.pretty(&odd))), ("refuse", Expect::reject("schema"))];
    page.case(
        "kept/wrong-signature",
        "schema-limits",
        "Rendering does not verify the signature block.",
    )
    .renders_by_choice(is_open, odd, outcomes);
}

fn unknown_fields(page: &mut Page) {
    let (bundle, certificate) = (page.signed(full_bundle()).artifact, full_certificate());
    let (plain, unsigned) = (small_bundle(), full_bundle());
    for (id, normal, path) in [
        ("bundle", &plain, "comment"),
        ("certificate", &certificate, "comment"),
        ("other-case", &plain, "ModelHash"),
        ("proto", &plain, "__proto__"),
        ("certificate-field-in-bundle", &plain, "modelId"),
        ("toolchain", &plain, "toolchain.elan"),
        ("tactic-lib-in-bundle", &plain, "toolchain.tacticLib"),
        ("tactics-in-certificate", &certificate, "toolchain.tactics"),
        ("canonicalization", &plain, "canonicalization.indent"),
        ("check", &unsigned, "checks.2.comment"),
        ("tolerance-in-counts", &unsigned, "checks.0.tolerance"),
        ("tolerance", &unsigned, "checks.2.tolerance.unit"),
        ("theorem", &certificate, "theorems.0.comment"),
        ("limits", &certificate, "limits.comment"),
        ("signature", &bundle, "signature.comment"),
    ] {
        let source = set(normal, path, "x");
        let id = format!("unknown/{id}");
        if page.is_documented() {
            page.case(id, "unknown-fields", format!("`{path}` is no field."))
                .refuses(source, "unknown-field");
        } else {
            page.case(id, "unknown-fields", format!("`{path}` is no field, and is dropped."))
                .renders(source, normal);
        }
    }
}

fn schema_limits(page: &mut Page) {
    for (id, what, normal) in [
        ("no-checks", "an empty `checks`", bundle_of(array![])),
        ("no-species", "an empty `species`", bundle_of(array![counts(array![])])),
        ("no-weights", "an empty `weights`", bundle_of(array![invariant(object! {})])),
        ("no-semantics", "an empty `semantics`", small_certificate().with("semantics", array![])),
        ("no-theorems", "an empty `theorems`", small_certificate().with("theorems", array![])),
        (
            "generated-at",
            "a `generatedAt` that is no time",
            small_bundle().with("generatedAt", "today"),
        ),
        ("timestamp", "a `timestamp` that is no time", small_certificate().with("timestamp", "")),
        ("scalar-parameters", "a string as `parameters`", certificate_with("none".into())),
    ] {
        let (is_open, accepted) = (page.is_documented(), canonical(page.pretty(&normal)));
        let outcomes = vec![("accept", accepted), ("refuse", Expect::reject("schema"))];
        let why = format!("The JSON Schema forbids {what}; the emitter takes it.");
        page.case(format!("schema/{id}"), "schema-limits", why)
            .renders_by_choice(is_open, normal, outcomes);
    }
}
