//! Artifacts about one enzyme reaction, in normal form and the same in both profiles.

use super::{canonicalization, json, tag};
use crate::engine::primitives::json::{Json, array, object};

const TIME: &str = "2026-03-01T12:00:00Z";

pub fn model_hash() -> String {
    tag("E + S <-> ES -> E + P")
}

pub fn counts(species: Json) -> Json {
    object! { "type" => "positivity_counts", "species" => species }
}

pub fn concentrations(species: Json, tolerance: Json) -> Json {
    object! { "type" => "positivity_conc", "species" => species, "tolerance" => tolerance }
}

pub fn invariant(weights: Json) -> Json {
    object! {
        "type" => "lin_invariant",
        "name" => "enzyme_total",
        "proofId" => "Enzyme.total",
        "weights" => weights,
        "tolerance" => object! { "mode" => "absolute", "value" => json("0.5") },
    }
}

/// A bundle with no optional field.
pub fn bundle_of(checks: Json) -> Json {
    object! {
        "schema" => "veribiota.checks.v1",
        "toolchain" => object! { "lean" => "4.9.0", "mathlib" => "v4.9.0" },
        "modelHash" => model_hash(),
        "generatedAt" => TIME,
        "canonicalization" => canonicalization(),
        "checks" => checks,
    }
}

pub fn small_bundle() -> Json {
    bundle_of(array![concentrations(array!["E", "S"], json("0.001"))])
}

pub fn full_bundle() -> Json {
    let checks = array![
        counts(array!["E", "ES", "P", "S"]),
        concentrations(array!["E", "S"], json("0.001")),
        invariant(object! { "E" => 1, "ES" => 1 }).with("strict", true),
    ];
    super::set(&bundle_of(checks), "toolchain.tactics", "Linear@1.2")
}

pub fn theorem(name: &str) -> Json {
    object! { "name" => name, "statement" => "E + ES is constant", "proofId" => format!("Enzyme.{name}") }
}

pub fn full_certificate() -> Json {
    object! {
        "schema" => "veribiota.certificate.v1",
        "canonicalization" => canonicalization(),
        "modelId" => "enzyme",
        "modelHash" => model_hash(),
        "semantics" => array!["CTMC", "ODE"],
        "toolchain" => object! { "lean" => "4.9.0", "mathlib" => "v4.9.0", "tacticLib" => "Linear@1.2" },
        "theorems" => array![theorem("total")],
        "timestamp" => TIME,
        "parameters" => object! { "kcat" => "12", "km" => "0.3" },
        "limits" => object! { "domain" => "counts", "assumptions" => array!["well mixed"] },
    }
}

/// A certificate with no optional field.
pub fn small_certificate() -> Json {
    let optional = ["modelId", "toolchain.tacticLib", "parameters", "limits"];
    optional
        .into_iter()
        .fold(full_certificate(), |certificate, path| super::unset(&certificate, path))
}

pub fn certificate_with(parameters: Json) -> Json {
    small_certificate().with("parameters", parameters)
}
