//! Random artifacts, and one thing that can be wrong with them.

use crate::engine::primitives::json::{Json, Object, object};
use crate::engine::support::rng::Rng;
use crate::protocols::arbitrary;
use crate::protocols::veribiota::samples::artifacts as samples;
use crate::protocols::veribiota::samples::{edited, tag};

const TIMES: &[&str] =
    &["2026-03-01T12:00:00Z", "1999-12-31T23:59:59.999Z", "2028-02-29T00:00:00Z"];

/// Field names, for the mistake of putting one in the wrong object.
const FIELDS: &[&str] =
    &["strict", "tolerance", "tactics", "tacticLib", "modelId", "signature", "__proto__"];

/// An artifact that parses in both profiles, and is seldom in normal form.
pub fn artifact(rng: &mut Rng) -> Json {
    let artifact = if rng.one_in(2) { bundle(rng) } else { certificate(rng) };
    let optional = [
        "canonicalization.newlineTerminated",
        "toolchain.tactics",
        "toolchain.tacticLib",
        "modelId",
        "parameters",
        "limits.assumptions",
        "limits",
    ];
    let artifact = artifact.with("modelHash", tag(&rng.u64().to_string()));
    optional
        .iter()
        .filter(|_| rng.one_in(4))
        .fold(artifact, |artifact, path| edited(&artifact, path, None))
}

fn bundle(rng: &mut Rng) -> Json {
    let checks = (0..length(rng)).map(|_| check(rng)).collect();
    samples::bundle_of(checks)
        .with("toolchain", toolchain(rng, "tactics"))
        .with("generatedAt", time(rng))
}

fn certificate(rng: &mut Rng) -> Json {
    let theorem = |rng: &mut Rng| {
        object! { "name" => text(rng), "statement" => text(rng), "proofId" => text(rng) }
    };
    let count = rng.below(5);
    let parameters = arbitrary::names(rng, count).into_iter().map(|name| (name, parameter(rng)));
    let parameters = Json::from(Object::from_iter(parameters));
    samples::small_certificate()
        .with("modelId", text(rng))
        .with("semantics", names(rng))
        .with("toolchain", toolchain(rng, "tacticLib"))
        .with("theorems", (0..length(rng)).map(|_| theorem(rng)).collect::<Json>())
        .with("timestamp", time(rng))
        .with("parameters", if rng.one_in(12) { arbitrary::value(rng, 2) } else { parameters })
        .with("limits", object! { "domain" => text(rng), "assumptions" => names(rng) })
}

fn toolchain(rng: &mut Rng, tactics: &str) -> Json {
    object! { "lean" => text(rng), "mathlib" => text(rng), tactics => text(rng) }
}

fn check(rng: &mut Rng) -> Json {
    match rng.below(3) {
        0 => samples::counts(names(rng)),
        1 => samples::concentrations(names(rng), decimal(rng)),
        _ => {
            let count = length(rng);
            let weights = arbitrary::names(rng, count).into_iter().map(|name| (name, weight(rng)));
            let weights = Object::from_iter(weights).into();
            let mode = rng.pick(&["absolute", "relative"]);
            let check = samples::invariant(weights)
                .with("name", text(rng))
                .with("tolerance", object! { "mode" => mode, "value" => decimal(rng) });
            if rng.one_in(3) { check } else { check.with("strict", rng.one_in(2)) }
        }
    }
}

/// Empty lists are a policy in `documented`, so they are rare.
fn length(rng: &mut Rng) -> usize {
    if rng.one_in(40) { 0 } else { rng.range(1..=4) }
}

pub fn text(rng: &mut Rng) -> String {
    if rng.one_in(2) {
        arbitrary::string(rng)
    } else {
        rng.pick(&["E", "ES", "a b", "4.9.0"]).into()
    }
}

/// Names that share prefixes, and may repeat.
fn names(rng: &mut Rng) -> Json {
    let pool = arbitrary::names(rng, 4);
    (0..length(rng)).map(|_| rng.pick(&pool)).collect()
}

pub fn time(rng: &mut Rng) -> String {
    let mut time = rng.pick(TIMES).to_owned();
    if rng.one_in(10) {
        let at = rng.below(time.len());
        time.replace_range(
            at..=at,
            rng.pick(&["0", "1", "2", "3", "6", "9", "", " ", "z", "+00:00", "٣"]),
        );
    }
    time
}

/// With weight on the sixth decimal, its ties, and where Lean's exponent form starts.
fn decimal(rng: &mut Rng) -> Json {
    let sign = rng.pick(&["", "", "", "-"]);
    let literal = match rng.below(7) {
        0 => return arbitrary::number(rng),
        1 => format!("{sign}{}5e-7", rng.range(1..=3000)),
        2 => format!("{sign}{}", (2 * rng.below(500) + 1) as f64 / 128.0),
        3 => format!("{sign}{}.{}e-{}", rng.below(10), rng.below(100), rng.range(5..=14)),
        4 => format!("{sign}{}.999999{}", rng.below(100), rng.below(10)),
        _ => format!("{sign}{}.{:03}", rng.below(20), rng.below(1000)),
    };
    literal.parse().unwrap_or_default()
}

fn parameter(rng: &mut Rng) -> Json {
    match rng.below(4) {
        0 => arbitrary::value(rng, 2),
        1 => text(rng).into(),
        _ => decimal(rng),
    }
}

fn weight(rng: &mut Rng) -> Json {
    let size = if rng.one_in(12) { rng.u64() >> rng.below(40) } else { rng.below(4) as u64 };
    let literal =
        format!("{}{size}{}", rng.pick(&["", "", "-"]), rng.pick(&["", "", "", ".0", "e1", "E+0"]));
    literal.parse().unwrap_or_default()
}

/// Takes out, replaces or adds one value, anywhere.
pub fn mistake(rng: &mut Rng, value: &mut Json) {
    let child = match &*value {
        Json::Object(members) => {
            members.iter().nth(rng.below(members.len())).map(|m| m.0.to_owned())
        }
        Json::Array(items) => Some(rng.below(items.len()).to_string()),
        _ => None,
    };
    match (value, child, rng.below(10)) {
        (Json::Object(members), Some(name), 0) => _ = members.remove(&name),
        (Json::Object(members), _, 1) => {
            let name = if rng.one_in(2) { rng.pick(FIELDS).to_owned() } else { text(rng) };
            members.insert(name, arbitrary::value(rng, 1));
        }
        (Json::String(text), _, 0..=5) => *text = misspelt(rng, text),
        (Json::Bool(flag), _, 0..=5) => *flag = !*flag,
        (Json::Number(number), _, 0) => *number = rng.below(3).into(),
        (value, Some(step), 3..) => {
            value.at_mut(&[&step]).into_iter().for_each(|child| mistake(rng, child));
        }
        (value, ..) => *value = arbitrary::value(rng, 1),
    }
}

pub fn misspelt(rng: &mut Rng, text: &str) -> String {
    if rng.one_in(5) {
        return text.to_ascii_uppercase();
    }
    let mut bytes = text.as_bytes().to_vec();
    arbitrary::damage(rng, &mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A file for the artifact, now and then a damaged one.
pub fn file(rng: &mut Rng, artifact: &Json) -> Vec<u8> {
    let mut bytes = arbitrary::spell(rng, artifact).into_bytes();
    if rng.one_in(20) {
        arbitrary::damage(rng, &mut bytes);
    }
    bytes
}
