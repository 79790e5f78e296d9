//! Fields that are missing, of the wrong type or of an unknown value.

use super::{Page, canonical, set, unset};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::Expect;
use crate::protocols::veribiota::samples::artifacts::{
    full_bundle, full_certificate, model_hash, small_bundle, small_certificate,
};

const BUNDLE: &str = "schema toolchain toolchain.lean toolchain.mathlib modelHash generatedAt \
    canonicalization canonicalization.scheme checks checks.0.type checks.0.species checks.1.species \
    checks.1.tolerance checks.2.name checks.2.proofId checks.2.weights checks.2.tolerance \
    checks.2.tolerance.mode checks.2.tolerance.value";

const CERTIFICATE: &str = "schema canonicalization modelHash semantics toolchain toolchain.lean \
    toolchain.mathlib theorems theorems.0.name theorems.0.statement theorems.0.proofId timestamp \
    limits.domain";

const SIGNATURE: &str = "signature.alg signature.kid signature.issuedAt signature.payloadHash \
    signature.canonicalization signature.canonicalization.scheme signature.jws";

pub fn write(page: &mut Page) {
    let signed = page.signed(small_bundle()).artifact;
    for (kind, normal, paths) in [
        ("bundle", &full_bundle(), BUNDLE),
        ("certificate", &full_certificate(), CERTIFICATE),
        ("signed", &signed, SIGNATURE),
    ] {
        for path in paths.split(' ') {
            let id = format!("{kind}/{}", path.to_ascii_lowercase());
            page.case(format!("missing/{id}"), "required-fields", format!("`{path}` is required."))
                .refuses(unset(normal, path), "missing-field");
            page.case(format!("null/{id}"), "field-types", format!("`{path}` may not be `null`."))
                .refuses(set(normal, path, Json::Null), "wrong-type");
        }
    }
    wrong_types(page);
    values(page);
    loose_types(page);
}

fn wrong_types(page: &mut Page) {
    let (bundle, certificate) = (&full_bundle(), &full_certificate());
    for (id, normal, path, value) in [
        ("number-for-string", bundle, "toolchain.lean", Json::from(4)),
        ("string-for-array", bundle, "checks.0.species", "E".into()),
        ("number-in-species", bundle, "checks.0.species.0", 1.into()),
        ("string-tolerance", bundle, "checks.1.tolerance", "0.001".into()),
        (
            "object-tolerance",
            bundle,
            "checks.1.tolerance",
            object! { "mode" => "absolute", "value" => 1 },
        ),
        ("bare-tolerance", bundle, "checks.2.tolerance", 1.into()),
        ("boolean-tolerance", bundle, "checks.2.tolerance.value", true.into()),
        ("array-weights", bundle, "checks.2.weights", array![1, 1]),
        ("boolean-weight", bundle, "checks.2.weights.E", true.into()),
        ("null-weight", bundle, "checks.2.weights.E", Json::Null),
        ("string-check", bundle, "checks.0", "positivity_counts".into()),
        ("null-signature", bundle, "signature", Json::Null),
        ("null-model-id", certificate, "modelId", Json::Null),
        ("null-limits", certificate, "limits", Json::Null),
        ("null-assumptions", certificate, "limits.assumptions", Json::Null),
        ("number-in-assumptions", certificate, "limits.assumptions.0", 1.into()),
        ("number-in-semantics", certificate, "semantics.0", 1.into()),
    ] {
        page.case(
            format!("type/{id}"),
            "field-types",
            format!("`{path}` may not be {}.", value.kind()),
        )
        .refuses(set(normal, path, value), "wrong-type");
    }
}

fn values(page: &mut Page) {
    for (id, path, value) in [
        ("schema-version", "schema", "veribiota.checks.v2"),
        ("check-type", "checks.0.type", "positivity"),
        ("check-type-case", "checks.0.type", "Positivity_Counts"),
        ("tolerance-mode", "checks.2.tolerance.mode", "percent"),
    ] {
        page.case(format!("value/{id}"), "known-values", format!("`{path}` may not be `{value}`."))
            .refuses(set(&full_bundle(), path, value), "unknown-value");
    }

    let tag = model_hash();
    let digits = tag.trim_start_matches("sha256:");
    for (id, why, value) in [
        ("no-prefix", "`sha256:` is missing.", digits.to_owned()),
        ("upper-case-prefix", "The prefix is in lower case.", format!("SHA256:{digits}")),
        ("short", "62 digits are too few.", tag[..69].to_owned()),
        ("long", "66 digits are too many.", format!("{tag}00")),
        ("not-hex", "`g` is no hex digit.", format!("{}g", &tag[..70])),
        ("final-line-feed", "Nothing follows the digits.", format!("{tag}\n")),
    ] {
        page.case(format!("model-hash/{id}"), "model-hash", why)
            .refuses(small_bundle().with("modelHash", value), "model-hash");
    }
    let upper = small_bundle().with("modelHash", format!("sha256:{}", digits.to_ascii_uppercase()));
    page.case(
        "model-hash/upper-case-digits",
        "model-hash",
        "Digits may be in either case, and keep it.",
    )
    .renders(&upper, &upper);

    for (kind, normal) in [("bundle", small_bundle()), ("certificate", small_certificate())] {
        page.case(format!("scheme/{kind}"), "canonicalization", "The scheme is another.").refuses(
            set(&normal, "canonicalization.scheme", "veribiota-canon-v2"),
            "canonicalization",
        );
        page.case(
            format!("not-terminated/{kind}"),
            "canonicalization",
            "`newlineTerminated` is false.",
        )
        .refuses(set(&normal, "canonicalization.newlineTerminated", false), "canonicalization");
    }
}

/// What the schemas forbid, with what the emitter makes of it.
fn loose_types(page: &mut Page) {
    let (bundle, certificate) = (&full_bundle(), &full_certificate());
    for (id, normal, path, value, read_as, code) in [
        ("tactics", bundle, "toolchain.tactics", Json::from(1), None, "wrong-type"),
        ("tactic-lib", certificate, "toolchain.tacticLib", Json::Null, None, "wrong-type"),
        ("strict", bundle, "checks.2.strict", "true".into(), None, "wrong-type"),
        (
            "newline-terminated",
            bundle,
            "canonicalization.newlineTerminated",
            1.into(),
            Some(true.into()),
            "wrong-type",
        ),
        ("weight", bundle, "checks.2.weights.E", "2".into(), Some(Json::from(2)), "wrong-type"),
        (
            "certificate-schema",
            certificate,
            "schema",
            "v2".into(),
            Some("v2".into()),
            "unknown-value",
        ),
        (
            "certificate-model-hash",
            certificate,
            "modelHash",
            "abc".into(),
            Some("abc".into()),
            "model-hash",
        ),
    ] {
        let why = format!("The JSON Schema forbids {value} as `{path}`; the emitter takes it.");
        let read = read_as.map_or_else(|| unset(normal, path), |value| set(normal, path, value));
        let outcomes =
            vec![("refuse", Expect::reject(code)), ("accept", canonical(page.pretty(&read)))];
        let (rule, is_open) = page.pick(("field-types", false), ("loose-types", true));
        page.case(format!("loose/{id}"), rule, why).refusing(code).renders_by_choice(
            is_open,
            set(normal, path, value),
            outcomes,
        );
    }
}
