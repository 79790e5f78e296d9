//! Awkward strings, numbers and JSON texts, for every protocol's fuzz inputs.

use std::fmt::Write;

use super::sweep::Kind;
use crate::engine::primitives::json::{Json, Number, Object};
use crate::engine::support::rng::Rng;

/// Characters that some escaper, sorter, trimmer or normaliser treats specially.
const AWKWARD: &str = "\"\\/<>&'=+,: \u{7f}\u{80}\u{85}\u{9f}\u{a0}\u{ad}é\u{130}\u{301}\u{660}\u{7ff}\u{800}\
    \u{200b}\u{2028}\u{2029}\u{202e}\u{212a}\u{3000}\u{d7ff}\u{e000}\u{fb33}\u{feff}\u{ff11}\u{fffd}\
    \u{10000}\u{1f600}\u{10fffd}";

/// Names that some language's objects give a meaning or an order of their own.
const MAGIC_NAMES: &[&str] =
    &["", "toJSON", "__proto__", "constructor", "length", "0", "1", "2", "10", "-1", "4294967295"];

/// Any Unicode scalar value but a noncharacter, which I-JSON lets a receiver refuse.
pub fn character(rng: &mut Rng) -> char {
    let code = match rng.below(10) {
        0..=3 => rng.range(0x20..=0x7e),
        4 => rng.below(0x20),
        5 | 6 => AWKWARD.chars().nth(rng.below(AWKWARD.chars().count())).map_or(0, |c| c as usize),
        7 => rng.range(0x80..=0x7ff),
        8 => rng.range(0x800..=0xffff),
        _ => rng.range(0x1_0000..=0x10_ffff),
    };
    char::from_u32(code as u32).filter(|c| !is_noncharacter(*c)).unwrap_or('\u{e000}')
}

pub fn is_noncharacter(c: char) -> bool {
    matches!(c, '\u{fdd0}'..='\u{fdef}') || u32::from(c) & 0xfffe == 0xfffe
}

/// Mostly short, sometimes empty, now and then a few hundred characters or a value of the sweep.
pub fn string(rng: &mut Rng) -> String {
    let longest = if rng.one_in(30) { 300 } else { 10 };
    let text: String = (0..rng.range(0..=longest)).map(|_| character(rng)).collect();
    if text.chars().count() != 9 {
        return text;
    }
    // The text itself picks the value, so that a seed draws the same numbers whatever the sweep has.
    let mut swept = Kind::Text.texts("k");
    swept.retain(|value| value.value.len() < 400);
    swept.swap_remove(text.bytes().map(usize::from).sum::<usize>() % swept.len()).value
}

/// Distinct names, most of which share a prefix that can be long.
pub fn names(rng: &mut Rng, count: usize) -> Vec<String> {
    let prefix = match rng.below(4) {
        0 => String::new(),
        1 => "k".repeat(rng.pick(&[7, 8, 15, 16, 31, 32, 63, 64, 127, 128, 255, 256, 300])),
        _ => string(rng),
    };
    let mut names = Vec::new();
    while names.len() < count {
        let name = match rng.below(12) {
            0 => rng.pick(MAGIC_NAMES).to_owned(),
            1 => string(rng),
            _ => prefix.chars().chain((0..rng.below(3)).map(|_| character(rng))).collect(),
        };
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// Any finite double, with weight on powers of two and ten and their neighbours.
pub fn double(rng: &mut Rng) -> f64 {
    let ten_to = |power: i64| format!("1e{power}").parse().unwrap_or(1.0);
    let centre: f64 = match rng.below(8) {
        0 | 1 => f64::from_bits(rng.u64()),
        2 => f64::from_bits((rng.below(0x7ff) as u64) << 52),
        3 => ten_to(rng.below(632) as i64 - 323),
        4 => rng.pick(&[0.0, 1e-7, 1e-6, 1e-5, 1e15, 1e16, 1e21, 9007199254740992.0, f64::MAX]),
        5 => (rng.u64() >> rng.below(64)) as f64,
        _ => rng.below(100_000) as f64 / ten_to(rng.below(12) as i64),
    };
    let step = rng.pick(&[0, 0, 0, 0, 1, -1, 2, -2]);
    let value = f64::from_bits(centre.to_bits().saturating_add_signed(step));
    let value = if value.is_finite() { value } else { f64::MAX };
    if rng.one_in(4) { -value } else { value }
}

/// A [`double`] in one of its spellings.
pub fn number(rng: &mut Rng) -> Json {
    let value = double(rng);
    let text = match rng.below(6) {
        0 => format!("{value:e}"),
        1 => format!("{value:.*E}", rng.below(25)),
        2 if (1e-30..1e30).contains(&value.abs()) => format!("{value:.*}", rng.below(20)),
        _ => return Number::from_f64(value).into(),
    };
    // Rounding the largest doubles to fewer digits can overflow.
    text.parse().unwrap_or_else(|_| Number::from_f64(value).into())
}

/// Any value, nested at most `depth` levels.
pub fn value(rng: &mut Rng, depth: usize) -> Json {
    match rng.below(if depth == 0 { 7 } else { 16 }) {
        0 => rng.pick(&[Json::Null, true.into(), false.into()]),
        1..=3 => number(rng),
        4..=6 => string(rng).into(),
        7..=9 => (0..rng.below(5)).map(|_| value(rng, depth - 1)).collect(),
        _ => {
            let (count, depth) = if rng.one_in(25) { (40, 1) } else { (5, depth) };
            let count = rng.range(0..=count);
            let members = names(rng, count).into_iter().map(|name| (name, value(rng, depth - 1)));
            members.collect::<Object>().into()
        }
    }
}

/// A JSON text for `value`, with random member order, white space and escapes.
pub fn spell(rng: &mut Rng, value: &Json) -> String {
    let mut out = String::new();
    spell_into(rng, value, &mut out);
    out
}

fn spell_into(rng: &mut Rng, value: &Json, out: &mut String) {
    space(rng, out);
    match value {
        Json::String(text) => spell_string(rng, text, out),
        Json::Array(items) => {
            out.push('[');
            for (index, item) in items.iter().enumerate() {
                out.extend((index > 0).then_some(','));
                spell_into(rng, item, out);
            }
            out.push(']');
        }
        Json::Object(members) => {
            let mut members: Vec<_> = members.iter().collect();
            rng.shuffle(&mut members);
            out.push('{');
            for (index, (name, value)) in members.into_iter().enumerate() {
                out.extend((index > 0).then_some(','));
                spell_into(rng, &name.into(), out);
                out.push(':');
                spell_into(rng, value, out);
            }
            out.push('}');
        }
        scalar => scalar.write(out),
    }
    space(rng, out);
}

fn space(rng: &mut Rng, out: &mut String) {
    if rng.one_in(8) {
        out.push_str(rng.pick(&[" ", "\t", "\n", "\r\n", "  "]));
    }
}

fn spell_string(rng: &mut Rng, text: &str, out: &mut String) {
    out.push('"');
    for c in text.chars() {
        let short = "\"\\/\u{8}\u{c}\n\r\t".find(c).map(|at| &"\"\\/bfnrt"[at..=at]);
        let must_escape = c < ' ' || c == '"' || c == '\\';
        match short {
            _ if !must_escape && !rng.one_in(8) => out.push(c),
            Some(short) if !rng.one_in(4) => out.extend(["\\", short]),
            _ => {
                for unit in c.encode_utf16(&mut [0; 2]) {
                    let _ = match rng.one_in(2) {
                        true => write!(out, "\\u{unit:04x}"),
                        false => write!(out, "\\u{unit:04X}"),
                    };
                }
            }
        }
    }
    out.push('"');
}

/// Makes one small change: flips a bit, or drops, repeats or inserts a little.
pub fn damage(rng: &mut Rng, bytes: &mut Vec<u8>) {
    let at = rng.below(bytes.len() + 1);
    match rng.below(6) {
        0 if at < bytes.len() => bytes[at] ^= 1 << rng.below(8),
        1 if at < bytes.len() => _ = bytes.remove(at),
        2 if at < bytes.len() => bytes.insert(at, bytes[at]),
        3 => bytes.insert(at, rng.pick(b" \t\r\n,:\"\\0-.e{}[]=\xff")),
        4 if at < bytes.len() && rng.one_in(3) => bytes.truncate(at),
        _ => _ = bytes.splice(at..at, character(rng).to_string().into_bytes()),
    }
}
