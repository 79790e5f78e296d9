//! The swept cases of `jcs`: awkward values as strings and as names, and large texts.

mod flaws;
mod numbers;

use std::fmt::Write;

use super::ops::{CANONICALIZE, input};
use crate::engine::primitives::json::{Json, Object};
use crate::engine::protocol::arbitrary::is_noncharacter;
use crate::engine::protocol::sweep::{Kind, Sweep, near};

pub fn all() -> Vec<Sweep> {
    let nested = r#"{"z":{"m":"v","l":[{"k":"w","j":2}]},"list":["a"],"count":7,"ratio":1.5}"#;
    let time = r#"{"at":"2026-04-22T12:00:00.000Z"}"#;
    let mut all = vec![
        sweep("values", "jcs.values", nested).long("json.z").long("json.list").huge("json.z.m"),
        sweep("times", "jcs.string-data", time).brief(),
        names(),
        sizes(),
        numbers::all(),
    ];
    all.extend(flaws::all());
    all
}

fn sweep(name: &str, rule: &str, sample: &str) -> Sweep {
    Sweep::new(name, CANONICALIZE, rule, input(sample))
}

/// A string with every character as `\uXXXX`.
fn escaped(text: &str) -> String {
    text.encode_utf16().fold("\"".to_owned(), |mut out, unit| {
        let _ = write!(out, "\\u{unit:04X}");
        out
    }) + "\""
}

fn object_of(names: impl Iterator<Item = String>) -> String {
    Json::from(names.zip(0_u32..).collect::<Object>()).to_string()
}

/// Numbers below `count`, in no order.
fn scrambled(count: usize) -> impl Iterator<Item = usize> {
    (0..count).map(move |at| (at * 7919 + 5) % count)
}

fn names() -> Sweep {
    let mut sweep = sweep("names", "jcs.plain-names", r#"{"b":0,"a":1}"#).only(&[]);
    for text in Kind::Text.texts("k").into_iter().filter(|text| text.value.len() < 2000) {
        let names = near(&text.value).into_iter().map(|name| name.value);
        let why = format!("A name {}, and the others are nearly the same.", text.what);
        sweep.valid(&text.name, why, input(object_of(names.chain([text.value.clone()]))));
        let why = format!("A name and its value, all in escapes, each {}.", text.what);
        let json = format!("{{{0}:{0},\"k!\":0}}", escaped(&text.value));
        sweep.valid(format!("escaped/{}", text.name), why, input(json));
    }
    for (label, kind) in
        [("integers", Kind::Integer), ("decimals", Kind::Decimal), ("times", Kind::Time)]
    {
        let names = kind.texts("7").into_iter().map(|name| name.value);
        sweep.valid(
            label,
            format!("Names that read as {label} are text."),
            input(object_of(names)),
        );
    }
    let astral = [0x1f600, 0x1f44d, 0x10_fffd, 0x1f5ff, 0x1f3ff, 0x2_0000, 0x1f400, 0x1_0001];
    let names = astral.into_iter().filter_map(char::from_u32).map(String::from);
    sweep.valid(
        "surrogate-halves",
        "Every bit of both halves of a pair is compared.",
        input(object_of(names)),
    );
    for name in ["9007199254740993", "18446744073709551615", "-9223372036854775807", "true"] {
        let why = "The only name reads as a typed key, and is still text.";
        sweep.valid(format!("typed/{name}"), why, input(format!("{{\"{name}\":0}}")));
    }
    sweep
}

fn sizes() -> Sweep {
    let mut sweep = sweep("sizes", "jcs.key-order", r#"{"b":[],"a":{}}"#).only(&[]);
    let letters = ['a', 'B', '\u{ff21}', '\u{1f600}', '1', 'é', '"'];
    for count in [8, 13, 17, 21, 65, 129, 1025] {
        let names = scrambled(count).map(|n| format!("{}{}", letters[n % 7], n / 7));
        let why = format!("Each of {count} names is sorted by its code units.");
        sweep.valid(format!("members-{count}"), why, input(object_of(names)));
    }
    for size in [8, 16, 32, 64, 256, 1024] {
        let names = letters.iter().rev().map(|last| format!("{}{last}", "p".repeat(size)));
        let why = format!("Names first differ after {size} characters.");
        sweep.valid(format!("prefix-{size}"), why, input(object_of(names)));
    }
    for depth in [12, 17, 21, 33, 49, 63] {
        let json = format!("{}1.0{}", r#"{"b":"#.repeat(depth), r#","a":0}"#.repeat(depth));
        sweep.valid(
            format!("depth-{depth}"),
            format!("All {depth} levels are sorted."),
            input(json),
        );
    }
    let items = [
        ("numbers", "1.0", 10_001),
        ("objects", r#"{"b":[],"a":{}}"#, 1100),
        ("empty", "[]", 1100),
        ("growing", "1e20", 300),
    ];
    for (label, item, count) in items {
        let why = format!("{count} elements side by side are not deep, and all are written.");
        sweep.valid(
            format!("{label}-{count}"),
            why,
            input(format!("[{}]", vec![item; count].join(","))),
        );
    }
    let lookalikes = r#"1,true,"1",0,false,"0","",null,"null",1.5,"1.5","true""#;
    let why = "A long list of scalars has some that a language holds equal.";
    sweep.valid("lookalikes", why, input(format!("[{}]", [lookalikes; 25].join(","))));
    let json = format!("{0}{{\"b\"{0}:1,\"a\":2}}{0}", " \t".repeat(2100));
    sweep.valid("white-space", "Runs of white space are longer than a buffer.", input(json));
    let json = format!("[{}]", escaped(&"\u{1f600}\u{1f}€a\u{1f9ec}".repeat(400)));
    sweep.valid(
        "escapes",
        "Escapes and surrogate pairs lie across the ends of buffers.",
        input(json),
    );
    let codes = (0..0x3100).chain((0x3100..0x11_0000).step_by(251));
    let text: String = codes.filter_map(char::from_u32).filter(|c| !is_noncharacter(*c)).collect();
    let why = "Every character to U+30FF, and some of each block after it, is written by one rule.";
    sweep.valid("characters", why, input(format!("[{}]", Json::from(text))));
    let codes = [0xd7f0..0xe010, 0xfdc0..0xfe10, 0xfef0..0x1_0010, 0x1_fff0..0x2_0010];
    let codes = codes.into_iter().flatten().filter_map(char::from_u32);
    let text: String = codes.filter(|c| !is_noncharacter(*c)).collect();
    let why = "The neighbours of the surrogates and of the noncharacters are plain characters.";
    sweep.valid("neighbours", why, input(format!("[{}]", Json::from(text))));
    sweep
}
