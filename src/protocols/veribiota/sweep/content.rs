//! Artifacts whose names, numbers and checks are awkward together.

use super::document;
use crate::engine::primitives::json::{self as text, Json, array, object};
use crate::engine::protocol::sweep::{Kind, Sweep};
use crate::protocols::veribiota::samples::artifacts::*;
use crate::protocols::veribiota::samples::{json, set};

/// Awkward text as the names of a free map and as species, where it is sorted too.
pub fn names(mut sweep: Sweep) -> Sweep {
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

/// Numbers of each size in each place that holds one, and parameters with the schema's own names.
pub fn numbers(mut sweep: Sweep) -> Sweep {
    for digits in ["1", "1.25", "7.0301", "9.99999949", "5.9999996", "1.2345678"] {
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
    let weights = object! { "E" => json("1E2"), "S" => json("2.0E+1") };
    let checks = array![invariant(weights), concentrations(array!["E"], json("2.5E-3"))];
    sweep.any("capital-e", "An exponent may have a capital.", document(&bundle_of(checks)));
    let weights = object! { "E" => json("200e-2"), "S" => 1_u64 << 32 };
    let why = "One weight is whole despite its exponent, and one is zero in its low 32 bits.";
    sweep.any("weights", why, document(&bundle_of(array![invariant(weights)])));
    let halves =
        (0..8).flat_map(|n| [format!("0.00000{n}4999999999"), format!("0.00000{n}5000000001")]);
    let checks = halves.map(|value| concentrations(array!["E"], json(&value))).collect();
    let why = "Each tolerance is just under or over a half at six places, and is rounded once.";
    sweep.any("tolerances/near-halves", why, document(&bundle_of(checks)));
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

/// Items that are nearly the same, so that nothing of one may be kept for the next.
pub fn neighbours(mut sweep: Sweep) -> Sweep {
    let first = invariant(object! { "E" => 1, "S" => 0 }).with("strict", true);
    let checks = array![
        &first,
        &first,
        first.clone().without("strict"),
        set(&first, "tolerance", object! { "mode" => "relative", "value" => 0 }),
        first.clone().with("weights", object! { "E" => -1, "S" => 1 }).with("strict", false),
        counts(array!["S", "E"]),
        concentrations(array!["S", "E"], 0.into()),
        counts(array!["S,E"]),
        counts(array!["E", "S", "E"]),
    ];
    sweep.valid(
        "checks",
        "Each check is nearly the one before.",
        document(&bundle_of(checks.clone())),
    );
    for (label, name) in [("empty", ""), ("schema", "$schema"), ("other-kind", "weights")] {
        let artifact =
            set(&bundle_of(checks.clone()), "checks.8", counts(array!["E"]).with(name, object! {}));
        sweep.any(
            format!("unknown/{label}"),
            format!("The last check has a field `{name}`."),
            document(&artifact),
        );
    }
    for (label, value) in [("null", Json::Null), ("false", false.into()), ("text", "".into())] {
        for (place, path) in [("top", "note"), ("toolchain", "toolchain.note")] {
            let why = format!("The unknown field `{path}` is {value}.");
            sweep.any(
                format!("unknown/{place}/{label}"),
                why,
                document(&set(&small_bundle(), path, &value)),
            );
        }
    }
    let names = ["b", "a\u{1f600}", "a\u{ff21}", "A"];
    let weights = names.into_iter().zip(1..5).collect::<text::Object>();
    let checks = array![invariant(weights.into()), counts(names.into_iter().collect())];
    let why = "Two orders differ on names that are neither the first nor the last.";
    sweep.valid("inner-order", why, document(&bundle_of(checks)));
    let unsorted = array!["z", "", "a", "z"];
    let certificate = full_certificate()
        .with("theorems", array![theorem("z"), theorem("a"), theorem("z")])
        .with("parameters", object! { "species" => &unsorted, "weights" => object! { "E" => 0 } });
    let certificate = set(&certificate, "limits.assumptions", unsorted);
    sweep.valid("lists", "Only a check's `species` is a set.", document(&certificate));
    sweep
}
