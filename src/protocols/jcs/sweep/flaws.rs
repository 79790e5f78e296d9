//! Texts that are one small step from valid.

use super::sweep;
use crate::engine::protocol::sweep::Sweep;
use crate::protocols::jcs::ops::input;

pub fn all() -> Vec<Sweep> {
    vec![
        late("late-surrogate", "jcs.lone-surrogates", br"\ud83d\ude00", br"\ud83d\u0041"),
        late("late-utf8", "jcs.utf8-input", "€".as_bytes(), b"\xe2\x82a"),
        late("late-control", "jcs.string-grammar", br"\n", b"\n"),
        repeats(),
        tokens(),
        hex_digits(),
    ]
}

/// A flaw far into a text, across the end of a buffer.
fn late(name: &str, rule: &str, good: &[u8], bad: &[u8]) -> Sweep {
    let mut sweep = sweep(name, "jcs.string-data", r#"["a"]"#).refused_by(rule).only(&[]);
    for size in [64, 1024, 8192] {
        let json = |end| input([b"[\"", "a".repeat(size - 3).as_bytes(), end, b"\"]"].concat());
        sweep.valid(
            format!("whole-{size}"),
            format!("A character begins at byte {size}."),
            json(good),
        );
        sweep.invalid(
            format!("broken-{size}"),
            format!("The flaw begins at byte {size}."),
            json(bad),
        );
    }
    sweep
}

fn repeats() -> Sweep {
    let sweep = sweep("repeats", "jcs.plain-names", r#"{"a":0}"#);
    let mut sweep = sweep.refused_by("jcs.duplicate-keys").only(&[]);
    for count in [9, 33, 300] {
        let members: String = (0..count).map(|n| format!("\"k{n}\":0,")).collect();
        let json = |last: usize| input(format!("{{{members}\"k{last}\":1}}"));
        sweep.valid(format!("none-in-{count}"), "No name is repeated.", json(count));
        sweep.invalid(
            format!("duplicate/first-of-{count}"),
            "The last name repeats the first.",
            json(0),
        );
        sweep.invalid(
            format!("duplicate/last-of-{count}"),
            "The last two names are one.",
            json(count - 1),
        );
    }
    for (label, value) in
        [("null", "null"), ("true", "true"), ("zero", "0"), ("text", r#""""#), ("object", "{}")]
    {
        let json = |name| input(format!(r#"{{"a":{value},"{name}":{value}}}"#));
        sweep.valid(format!("same-value/{label}"), "Two names have one value.", json("b"));
        let why = "A name is repeated with its value.";
        sweep.invalid(format!("duplicate/same-value/{label}"), why, json("a"));
    }
    // Where a list of names turns into a set, the name at the turn can be lost.
    let members: String = (0..34).map(|n| format!("\"k{n}\":0,")).collect();
    for at in [7, 8, 15, 16, 31, 32] {
        let json = input(format!("{{{members}\"k{at}\":1}}"));
        sweep.invalid(format!("duplicate/{at}-of-34"), "The last name is repeated.", json);
    }
    sweep
}

const PIECES: [(&str, &str); 8] = [
    ("nothing", ""),
    ("open-list", "["),
    ("close-list", "]"),
    ("open-object", "{"),
    ("close-object", "}"),
    ("comma", ","),
    ("colon", ":"),
    ("number", "1"),
];

/// A text that has each step of the grammar, with each token replaced by each other.
fn tokens() -> Sweep {
    let tokens: Vec<_> = r#"{ "a" : [ ] , "b" : [ { } , 2 ] }"#.split(' ').collect();
    let mut sweep =
        sweep("tokens", "jcs.values", &tokens.concat()).refused_by("jcs.grammar").only(&[]);
    for (at, own) in tokens.iter().enumerate() {
        let twice = format!("{own} {own}");
        for (label, piece) in PIECES.into_iter().chain([("twice", twice.as_str())]) {
            let json = [&tokens[..at].concat(), piece, &tokens[at + 1..].concat()].concat();
            sweep.any(format!("{at}/{label}"), format!("`{own}` became `{piece}`."), input(json));
        }
    }
    sweep
}

/// The digits of an escape, with what a reader of integers takes or a range of codes includes.
fn hex_digits() -> Sweep {
    let sweep = sweep("hex-digits", "jcs.string-data", r#"["\u00e9 x"]"#);
    let mut sweep = sweep.refused_by("jcs.string-grammar").only(&[]);
    let odd = [' ', '+', '-', '_', '.', 'x', '/', ':', '@', 'G', '`', 'g', '\u{12}', '\u{663}'];
    for (c, at) in odd.into_iter().flat_map(|c| [0, 1, 3].map(|at| (c, at))) {
        let digits: String =
            "00e9".char_indices().map(|it| if it.0 == at { c } else { it.1 }).collect();
        let why = format!("The digit at index {at} of an escape is {c:?}.");
        sweep.invalid(
            format!("{at}/{:x}", u32::from(c)),
            why,
            input(format!(r#"["\u{digits} x"]"#)),
        );
    }
    sweep
}
