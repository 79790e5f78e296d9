//! Faults in the normal form, in numbers and in what is accepted.

use super::layout::by_utf16;
use super::steps::{self, Node, apply, filtered, sorted};
use super::{RENDERING, fault};
use crate::engine::primitives::json::{self, Json, Number};
use crate::protocols::Fault;
use crate::protocols::veribiota::reference::Profile::{Documented, Shipped};
use crate::protocols::veribiota::reference::{Refusal, numbers};
use crate::protocols::veribiota::samples;

/// Makes each `species` anew from the file's list.
fn species(node: &Node, value: Json, rework: fn(&mut Vec<&str>)) -> Json {
    let (["checks", "species"], Json::Array(given)) = (node.path, node.source) else {
        return value;
    };
    let mut names = given.iter().filter_map(Json::as_str).collect();
    rework(&mut names);
    names.into_iter().collect()
}

fn tidy(names: &mut Vec<&str>) {
    names.retain(|name| !name.is_empty());
    names.sort_unstable();
    names.dedup();
}

/// Puts back the file's members that `restore` picks and the normal form lacks.
fn restoring(node: &Node, value: Json, restore: impl Fn(&str) -> bool) -> Json {
    let given = node.source.as_object().into_iter().flat_map(|members| members.iter());
    given.fold(value, |value, (name, member)| match value.get(name) {
        None if restore(name) => value.with(name, member),
        _ => value,
    })
}

pub fn normal_form() -> Vec<Fault> {
    vec![
        fault(
            [
                "veribiota.species-as-given",
                "species are written as the file has them",
                "sort them, and drop repeats and empty names",
            ],
            RENDERING.both,
            |s| s.adjust = |node, value| species(node, value, |_| {}),
        ),
        fault(
            ["veribiota.species-repeats-kept", "repeated species are kept", "write each once"],
            RENDERING.both,
            |s| {
                s.adjust = |node, value| {
                    species(node, value, |names| {
                        names.retain(|name| !name.is_empty());
                        names.sort_unstable();
                    })
                }
            },
        ),
        fault(
            ["veribiota.empty-species-kept", "an empty species name is kept", "drop it"],
            RENDERING.both,
            |s| {
                s.adjust = |node, value| {
                    species(node, value, |names| {
                        names.sort_unstable();
                        names.dedup();
                    })
                }
            },
        ),
        fault(
            [
                "veribiota.species-by-utf16",
                "species sorted by UTF-16 code unit",
                "sort by code point",
            ],
            RENDERING.both,
            |s| {
                s.adjust = |node, value| {
                    species(node, value, |names| {
                        tidy(names);
                        names.sort_by(|a, b| by_utf16(a, b));
                    })
                }
            },
        ),
        fault(
            [
                "veribiota.all-lists-sorted",
                "`semantics` and `assumptions` are sorted like species",
                "sort only `species`",
            ],
            RENDERING.both,
            |s| {
                s.adjust = |node, value| match node.path {
                    ["semantics"] | ["limits", "assumptions"] => {
                        species(&Node { path: &["checks", "species"], ..*node }, value, tidy)
                    }
                    _ => value,
                }
            },
        ),
        fault(
            ["veribiota.zero-weights-kept", "weights of zero are written", "leave them out"],
            RENDERING.both,
            |s| {
                s.adjust = |node, value| match node.path {
                    ["checks", "weights"] => sorted(restoring(node, value, |_| true), str::cmp),
                    _ => value,
                }
            },
        ),
        fault(
            [
                "veribiota.strict-false-kept",
                "`strict: false` is written",
                "write `strict` only when it is true",
            ],
            RENDERING.both,
            |s| s.adjust = |node, value| restoring(node, value, |name| name == "strict"),
        ),
        fault(
            [
                "veribiota.defaults-not-written",
                "an absent `newlineTerminated` or `assumptions` stays absent",
                "write `true` and `[]`",
            ],
            RENDERING.both,
            |s| s.adjust = |node, value| filtered(value, |name, _| node.source.get(name).is_some()),
        ),
        fault(
            [
                "veribiota.empty-fields-omitted",
                "empty optional fields are left out, as Go's `omitempty` does",
                "leave a field out only if it is absent",
            ],
            RENDERING.both,
            |s| {
                s.adjust = |_, value| {
                    filtered(value, |name, member| {
                        !["modelId", "tactics", "tacticLib", "parameters", "assumptions"]
                            .contains(&name)
                            || !["\"\"", "null", "[]", "{}"].contains(&member.to_string().as_str())
                    })
                }
            },
        ),
        fault(
            [
                "veribiota.proto-lost",
                "a member named `__proto__` is lost",
                "keep free maps in a `Map`, or an object with no prototype",
            ],
            RENDERING.both,
            |s| s.adjust = |_, value| value.without("__proto__"),
        ),
    ]
}

fn is_tolerance(node: &Node) -> bool {
    matches!(node.path, ["checks", "tolerance", ..])
}

/// Spells anew, from the file's number, each tolerance or each other number.
fn respelt(node: &Node, value: Json, applies: bool, spell: fn(&Number) -> Option<Number>) -> Json {
    let spelt = node.source.as_number().filter(|_| applies).and_then(spell);
    spelt.map_or(value, Json::from)
}

fn literal(text: &str) -> Option<Number> {
    text.parse::<Json>().ok()?.as_number().cloned()
}

/// Rounds to six decimals in floating point, with `round`.
fn in_millionths(number: &Number, round: fn(f64) -> f64) -> Option<Number> {
    let size = number.as_f64();
    let rounded = if size.abs() < 1e9 { round(size * 1e6) / 1e6 } else { size };
    Some(numbers::tolerance(Shipped, &Number::from_f64(rounded)?))
}

/// Python's `repr` of what its `json` reads: integers stay, and floats have a point or an exponent.
fn as_python(number: &Number) -> Option<Number> {
    if !number.as_str().contains(['.', 'e', 'E']) {
        return Some(number.clone());
    }
    let scientific = format!("{:e}", number.as_f64());
    let (mantissa, exponent) = scientific.split_once('e')?;
    match exponent.parse::<i32>().ok()? {
        -4..16 => literal(&format!("{:?}", number.as_f64())),
        exponent => literal(&format!("{mantissa}e{exponent:+03}")),
    }
}

pub fn numbers() -> Vec<Fault> {
    vec![
        fault(
            [
                "veribiota.numbers-as-given",
                "numbers keep the file's spelling",
                "spell each number anew from its value",
            ],
            RENDERING.both,
            |s| s.adjust = |node, value| respelt(node, value, true, |number| Some(number.clone())),
        ),
        fault(
            [
                "veribiota.python-floats",
                "floats are spelt as Python does, such as `1.0` and `1e-07`",
                "spell them as RFC 8785 does",
            ],
            RENDERING.documented,
            |s| s.adjust = |node, value| respelt(node, value, true, as_python),
        ),
        fault(
            [
                "veribiota.tolerance-single-precision",
                "tolerances pass through a 32-bit float",
                "hold them as doubles",
            ],
            RENDERING.both,
            |s| {
                s.adjust = |node, value| {
                    let single = node.source.as_number().filter(|_| is_tolerance(node));
                    let single =
                        single.and_then(|number| literal(&format!("{:e}", number.as_f64() as f32)));
                    single.map_or(value, |number| numbers::tolerance(node.profile, &number).into())
                }
            },
        ),
        fault(
            [
                "veribiota.tolerance-not-rounded",
                "tolerances keep all their digits",
                "round them to six decimals, as the emitter does",
            ],
            RENDERING.shipped,
            |s| {
                s.adjust = |node, value| {
                    respelt(node, value, is_tolerance(node), |n| numbers::plain(Documented, n))
                }
            },
        ),
        fault(
            [
                "veribiota.tolerance-truncated",
                "tolerances are cut after six decimals",
                "round them, as `%f` does",
            ],
            RENDERING.shipped,
            |s| {
                s.adjust = |node, value| {
                    respelt(node, value, is_tolerance(node), |n| in_millionths(n, f64::trunc))
                }
            },
        ),
        fault(
            [
                "veribiota.tolerance-half-up",
                "tolerances are scaled by a million and rounded half up",
                "round the double's exact value, ties to even, as `%f` does",
            ],
            RENDERING.shipped,
            |s| {
                s.adjust = |node, value| {
                    respelt(node, value, is_tolerance(node), |n| in_millionths(n, f64::round))
                }
            },
        ),
        fault(
            [
                "veribiota.parameters-rounded",
                "numbers in `parameters` are rounded like tolerances",
                "keep every digit of them",
            ],
            RENDERING.shipped,
            |s| {
                s.adjust = |node, value| {
                    respelt(node, value, true, |n| Some(numbers::tolerance(Shipped, n)))
                }
            },
        ),
        fault(
            [
                "veribiota.parameters-as-doubles",
                "weights and parameters are spelt as JavaScript does",
                "keep their exact decimal value, and spell it as Lean does",
            ],
            RENDERING.shipped,
            |s| {
                s.adjust = |node, value| {
                    respelt(node, value, !is_tolerance(node), |n| numbers::plain(Documented, n))
                }
            },
        ),
    ]
}

/// The file without the fields that the emitter would drop.
fn known_fields(source: &Json) -> Result<Json, Refusal> {
    let known = steps::read(Shipped, source)?;
    let keep = |node: &Node, value| filtered(value, |name, _| node.source.get(name).is_some());
    Ok(apply(keep, Shipped, &known, source.clone()))
}

/// The file with a member that is there replaced by a good one.
fn mended(source: &Json, name: &str, good: Json) -> Json {
    let is_like = source[name].kind() == good.kind();
    if is_like { source.clone().with(name, good) } else { source.clone() }
}

pub fn parsing() -> Vec<Fault> {
    vec![
        fault(
            [
                "veribiota.unknown-fields-kept",
                "unknown fields are rendered",
                "refuse them in `documented`, and drop them in `shipped`",
            ],
            RENDERING.both,
            |s| {
                s.read = |profile, source| steps::read(profile, &known_fields(source)?);
                s.adjust = |node, value| {
                    restoring(node, value, |name| {
                        name != "strict" && node.path != ["checks", "weights"]
                    })
                };
            },
        ),
        fault(
            [
                "veribiota.unknown-fields-dropped",
                "unknown fields are dropped in silence",
                "refuse them",
            ],
            RENDERING.documented,
            |s| s.read = |profile, source| steps::read(profile, &known_fields(source)?),
        ),
        fault(
            [
                "veribiota.unknown-fields-refused",
                "unknown fields are refused",
                "drop them, as the emitter does",
            ],
            RENDERING.shipped,
            |s| {
                s.read = |profile, source| {
                    steps::read(Documented, source).and(steps::read(profile, source))
                }
            },
        ),
        fault(
            [
                "veribiota.null-as-absent",
                "an optional field that is `null` counts as absent",
                "refuse `null`, except in `parameters`",
            ],
            RENDERING.both,
            |s| {
                s.read = |profile, source| {
                    let drop_nulls = |node: &Node, value| {
                        let is_free =
                            |name: &str| name == "parameters" || node.path.contains(&"parameters");
                        filtered(value, |name, member| is_free(name) || !member.is_null())
                    };
                    steps::read(profile, &apply(drop_nulls, profile, source, source.clone()))
                }
            },
        ),
        fault(
            [
                "veribiota.canonicalization-unchecked",
                "the artifact's own `canonicalization` is not checked",
                "refuse another scheme, and `newlineTerminated` false",
            ],
            RENDERING.both,
            |s| {
                s.read = |profile, source| {
                    steps::read(
                        profile,
                        &mended(source, "canonicalization", samples::canonicalization()),
                    )
                };
                s.adjust = |node, value| match node.path {
                    ["canonicalization", _] if !node.source.is_null() => node.source.clone(),
                    _ => value,
                };
            },
        ),
        fault(
            [
                "veribiota.model-hash-unchecked",
                "any string passes as `modelHash`",
                "demand `sha256:` and 64 hex digits",
            ],
            RENDERING.both,
            |s| {
                s.read = |profile, source| {
                    let read = steps::read(
                        profile,
                        &mended(source, "modelHash", samples::tag("").into()),
                    )?;
                    Ok(read.with("modelHash", &source["modelHash"]))
                }
            },
        ),
        fault(
            [
                "veribiota.last-repeated-name-wins",
                "of a repeated name, the last value is kept",
                "refuse repeated names",
            ],
            RENDERING.both,
            |s| {
                s.parse = |document| {
                    let lenient = serde_json::from_slice::<serde_json::Value>(document).ok();
                    let retry = |error| {
                        lenient.and_then(|value| value.to_string().parse().ok()).ok_or(error)
                    };
                    Ok(json::parse(document).or_else(retry)?)
                }
            },
        ),
        fault(
            ["veribiota.invalid-utf8-replaced", "invalid UTF-8 becomes U+FFFD", "decode strictly"],
            RENDERING.both,
            |s| s.parse = |document| Ok(String::from_utf8_lossy(document).parse::<Json>()?),
        ),
    ]
}
