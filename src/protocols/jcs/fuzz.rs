//! Valid and nearly valid JSON texts.

use super::ops::choices::SAFE_DEPTH;
use super::ops::{CANONICALIZE, input, number_choice};
use super::samples::decimal::Decimal;
use crate::engine::primitives::json::{Json, Object, array, object};
use crate::engine::support::rng::Rng;
use crate::engine::vector::Fields;
use crate::protocols::arbitrary::{self, spell};

pub fn request(rng: &mut Rng) -> (&'static str, Fields) {
    let mut json = match rng.below(20) {
        0..=3 => format!("[{}]", literal(rng)),
        4 => repeated_name(rng),
        5 => lookalike(rng),
        _ => {
            let value = value(rng);
            spell(rng, &value)
        }
    }
    .into_bytes();
    match rng.below(16) {
        0 | 1 => arbitrary::damage(rng, &mut json),
        2 | 3 => plant(rng, &mut json),
        _ => {}
    }
    (CANONICALIZE, input(json))
}

fn value(rng: &mut Rng) -> Json {
    let value = match rng.below(12) {
        0 => return arbitrary::value(rng, 3),
        1 | 2 => (0..rng.range(1..=8)).map(|_| arbitrary::number(rng)).collect(),
        3 | 4 => array![arbitrary::string(rng)],
        5..=7 => {
            let most = rng.pick(&[2, 4, 8, 8, 70]);
            let count = rng.range(2..=most);
            arbitrary::names(rng, count).into_iter().zip(0..).collect::<Object>().into()
        }
        8 => (0..rng.range(1..=SAFE_DEPTH + 5)).fold(arbitrary::value(rng, 1), |inner, _| {
            if rng.one_in(2) {
                array![inner]
            } else {
                object! { "b" => 0, "a" => inner }
            }
        }),
        9 => array![arbitrary::value(rng, 3)],
        _ => {
            let names = arbitrary::names(rng, 3).into_iter();
            names.map(|name| (name, arbitrary::value(rng, 2))).collect::<Object>().into()
        }
    };
    without_choices(value)
}

/// One number that may be refused lets an implementation refuse the whole text, which then shows
/// nothing about the rest. So most texts spell each double in a way that must be accepted.
fn without_choices(value: Json) -> Json {
    match value {
        Json::Number(number) if number_choice(number.as_str()).is_some() => {
            format!("{:e}", number.as_f64() + 0.0).parse().unwrap_or_default()
        }
        Json::Array(items) => items.into_iter().map(without_choices).collect(),
        Json::Object(members) => {
            let members =
                members.iter().map(|(name, value)| (name, without_choices(value.clone())));
            members.collect::<Object>().into()
        }
        other => other,
    }
}

/// A number that need not be near the shortest form of any double, or within their range.
fn literal(rng: &mut Rng) -> String {
    let mut number = match rng.below(5) {
        0 => return arbitrary::number(rng).to_string(),
        1 => {
            let power = 1_i128 << rng.pick(&[31, 32, 53, 54, 63, 64, 70]);
            return (rng.pick(&[power, -power]) + rng.below(9) as i128 - 4).to_string();
        }
        2 => {
            let digits: String =
                (0..rng.range(1..=19)).map(|_| rng.below(10).to_string()).collect();
            let reach = rng.pick(&[25, 330]);
            Decimal::of_literal(&format!(
                "0.{digits}e{}",
                rng.below(2 * reach) as i64 - reach as i64
            ))
        }
        _ => {
            let (halfway, count) = (halfway(rng), rng.pick(&[16, 17, 17, 17, 18, 19, 20, 30]));
            if rng.one_in(2) { halfway.truncated(count) } else { halfway.incremented(count) }
        }
    };
    number.is_negative = rng.one_in(4);
    let shift = rng.below(50) as i64 - 25;
    let exponent = if rng.one_in(2) { number.point - 1 } else { number.point + shift };
    let mantissa = Decimal { point: number.point - exponent, ..number }.plain();
    match rng.below(3) {
        0 => format!("{mantissa}e{exponent}"),
        1 => format!("{mantissa}E{exponent:+}"),
        _ => format!("{mantissa}e{exponent:+05}"),
    }
}

/// To 30 digits, the point halfway between a double and the next: the hardest to round.
fn halfway(rng: &mut Rng) -> Decimal {
    let high = arbitrary::double(rng).abs().max(f64::from_bits(1));
    let point = Decimal::rounded(high, 30).point;
    let scaled = |value: f64| {
        let digits = Decimal::rounded(value, 30);
        let whole = Decimal { point: digits.point - point + 30, ..digits }.plain();
        whole.split('.').next().and_then(|whole| whole.parse::<u128>().ok()).unwrap_or(0)
    };
    let middle = u128::midpoint(scaled(high.next_down()), scaled(high));
    Decimal::of_literal(&format!("{middle}e{}", point - 30))
}

/// A name or a string that a host could take for an integer or a time.
fn lookalike(rng: &mut Rng) -> String {
    if rng.one_in(2) {
        let number = rng.u64() >> rng.below(16);
        return format!(r#"{{"{}{number}":0}}"#, rng.pick(&["", "", "-"]));
    }
    let (year, month, day) = (rng.range(1..=9999), rng.range(1..=12), rng.range(1..=31));
    let fraction = rng.pick(&["", ".0", ".000", ".120", ".123456", ".123456789"]);
    let zone = rng.pick(&["Z", "Z", "", "+00:00", "-08:00"]);
    format!(r#"["{year:04}-{month:02}-{day:02}T12:00:00{fraction}{zone}"]"#)
}

fn repeated_name(rng: &mut Rng) -> String {
    let count = rng.range(1..=12);
    let mut names = arbitrary::names(rng, count);
    names.push(rng.pick(&names));
    rng.shuffle(&mut names);
    let member = |(name, value): (String, u32)| format!("{}:{value}", spell(rng, &name.into()));
    format!("{{{}}}", names.into_iter().zip(0..).map(member).collect::<Vec<_>>().join(","))
}

/// Puts something that a lenient parser takes after a token that it can follow.
fn plant(rng: &mut Rng, json: &mut Vec<u8>) {
    const ELEMENTS: &[&str] = &[
        "NaN",
        "Infinity",
        "-Infinity",
        "1e309",
        "-1e999",
        "1e-999",
        "-0",
        "01",
        "1.",
        ".5",
        "+1",
        "0x1",
        "1e",
        "'a'",
        "True",
        "undefined",
        "",
    ];
    const SPACES: &[&str] = &["/**/", "//\n", "\0", "\u{b}", "\u{c}", "\u{a0}", "\u{feff}", ","];
    let (after, planted): (&[u8], Vec<u8>) = match rng.below(9) {
        0 | 1 => (b"\"", format!("\\u{:04x}", rng.range(0xd7ff..=0xe000)).into()),
        2 => {
            let lead = rng.pick(&[0x80, 0xc0, 0xc2, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5]);
            let rest = (0..rng.below(4)).map(|_| rng.pick(&[0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf]));
            (b"\"", [lead].into_iter().chain(rest).collect())
        }
        3 => (b"\"", vec![rng.below(0x20) as u8]),
        4 => (b"\"", format!("\\{}", arbitrary::character(rng)).into()),
        5 => (b"\"", rng.pick(&["\u{fdd0}", "\\ufffe", "\u{ffff}", "\\udbff\\udfff"]).into()),
        6 => (b"[", format!("{},", rng.pick(ELEMENTS)).into()),
        7 => (b"[]{},:", rng.pick(SPACES).into()),
        _ => (b"", "\u{feff}".into()),
    };
    let places: Vec<_> = (1..=json.len()).filter(|at| after.contains(&json[at - 1])).collect();
    let at = if places.is_empty() { 0 } else { rng.pick(&places) };
    json.splice(at..at, planted);
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::engine::runner::judge::judge;
    use crate::engine::vector::Expect;
    use crate::protocols::jcs::ops::leeway;
    use crate::protocols::{Leeway, reference};

    #[test]
    fn requests_reach_every_refusal_and_choice_and_most_leave_none() {
        let (mut rng, mut seen) = (Rng::new(1), BTreeMap::<String, usize>::new());
        for (op, input) in (0..5000).map(|_| request(&mut rng)) {
            let answer = reference(op, &input);
            let kind = match (leeway(op, &input), &answer) {
                (Leeway::Allowed(expect), _) => {
                    assert!(judge(&expect, &answer, &reference).is_met(), "{input:?}");
                    let Expect::Policy(policy) = expect else { panic!("{expect:?}") };
                    policy.name
                }
                (Leeway::Open, _) => "open".to_owned(),
                (_, Ok(_)) => "exact".to_owned(),
                (_, Err(refusal)) => refusal.code().unwrap().to_owned(),
            };
            *seen.entry(kind).or_default() += 1;
        }
        let kinds = "duplicate-key invalid-json invalid-utf8 lone-surrogate number-overflow open \
            jcs.big-integers jcs.bom jcs.depth-100 jcs.excess-precision jcs.negative-zero \
            jcs.noncharacters jcs.top-level-scalars jcs.underflow";
        assert!(kinds.split(' ').all(|kind| seen.contains_key(kind)), "{seen:?}");
        assert!(seen["exact"] > 2500, "{seen:?}");
    }
}
