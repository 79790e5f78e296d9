//! Texts outside the JSON grammar, each with one thing wrong.

use super::endings::Canonicalize;
use crate::engine::vector::VectorFile;

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("jcs/syntax");
    for (topic, rule, why, texts) in TOPICS {
        for (id, json) in *texts {
            file.case(format!("{topic}/{id}"), rule, *why).refuses(json, "invalid-json");
        }
    }
    raw_controls(&mut file);
    other_spaces(&mut file);
    file
}

const GRAMMAR: &str = "jcs.grammar";
const STRINGS: &str = "jcs.string-grammar";
const NUMBERS: &str = "jcs.number-grammar";

/// A topic, its rule, its reason, and its texts by id.
type Topic = (&'static str, &'static str, &'static str, &'static [(&'static str, &'static str)]);

const TOPICS: &[Topic] = &[
    ("empty", GRAMMAR, "A text holds a value.", &[("nothing", ""), ("white-space", " \n")]),
    (
        "trailing",
        GRAMMAR,
        "Only white space follows the value.",
        &[
            ("word", "{}x"),
            ("second-value", "{}{}"),
            ("second-line", "[1]\n[2]\n"),
            ("second-scalar", "1 2"),
            ("comma", "{},"),
            ("semicolon", "{};"),
            ("bracket", "[]]"),
            ("brace", "{}}"),
            ("nul", "{}\0"),
            ("nul-then-text", "{}\0{}"),
        ],
    ),
    (
        "unclosed",
        GRAMMAR,
        "Each bracket is closed by its partner.",
        &[
            ("empty-array", "["),
            ("array", "[1"),
            ("after-comma", "[1,"),
            ("empty-object", "{"),
            ("after-name", r#"{"a""#),
            ("after-colon", r#"{"a":"#),
            ("object", r#"{"a":1"#),
            ("outer", "[[1]"),
            ("array-by-brace", "[1}"),
            ("object-by-bracket", r#"{"a":1]"#),
            ("never-opened", "]"),
        ],
    ),
    (
        "comma",
        GRAMMAR,
        "One comma stands between two items, and nowhere else.",
        &[
            ("trailing-in-array", "[1,]"),
            ("trailing-in-object", r#"{"a":1,}"#),
            ("leading-in-array", "[,1]"),
            ("leading-in-object", r#"{,"a":1}"#),
            ("alone-in-array", "[,]"),
            ("alone-in-object", "{,}"),
            ("double-in-array", "[1,,2]"),
            ("double-in-object", r#"{"a":1,,"b":2}"#),
            ("missing-in-array", "[1 2]"),
            ("missing-between-strings", r#"["a""b"]"#),
            ("missing-in-object", r#"{"a":1 "b":2}"#),
            ("semicolon", "[1;2]"),
            ("colon", r#"["a":1]"#),
        ],
    ),
    (
        "member",
        GRAMMAR,
        "A member is a string, a colon and a value.",
        &[
            ("no-colon", r#"{"a" 1}"#),
            ("two-colons", r#"{"a"::1}"#),
            ("equals-sign", r#"{"a"=1}"#),
            ("comma-for-colon", r#"{"a",1}"#),
            ("no-value", r#"{"a":}"#),
            ("only-name", r#"{"a"}"#),
            ("no-name", "{:1}"),
            ("bare-name", "{a:1}"),
            ("number-name", "{1:1}"),
            ("null-name", "{null:1}"),
            ("single-quoted-name", "{'a':1}"),
        ],
    ),
    (
        "comment",
        GRAMMAR,
        "JSON has no comments.",
        &[
            ("block", "[1/* a */]"),
            ("line", "[1// a\n]"),
            ("hash", "[1# a\n]"),
            ("before", "/* a */[1]"),
            ("after", "[1]// a"),
        ],
    ),
    (
        "literal",
        GRAMMAR,
        "The literals are `null`, `true` and `false`, in full and in lower case.",
        &[
            ("capital-true", "[True]"),
            ("upper-false", "[FALSE]"),
            ("upper-null", "[NULL]"),
            ("none", "[None]"),
            ("undefined", "[undefined]"),
            ("cut-true", "[tru]"),
            ("cut-false", "[fals]"),
            ("cut-null", "[nul]"),
            ("misspelt-true", "[trux]"),
            ("misspelt-false", "[falsx]"),
            ("misspelt-null", "[nulx]"),
            ("extended", "[nullx]"),
            ("bare-word", "[abc]"),
        ],
    ),
    (
        "string",
        STRINGS,
        "A string stands between double quotes.",
        &[
            ("single-quotes", "['a']"),
            ("curly-quotes", "[\u{201c}a\u{201d}]"),
            ("unclosed", r#"["a]"#),
            ("unclosed-at-top", r#""a"#),
            ("closing-quote-escaped", r#"["a\"]"#),
            ("ends-in-backslash", r#""a\"#),
            ("ends-in-escape", r#""\u00"#),
            ("raw-quote", r#"["a"b"]"#),
        ],
    ),
    (
        "escape",
        STRINGS,
        "A backslash is followed by one of `\"\\/bfnrt`, or by `u` and four hex digits.",
        &[
            ("apostrophe", r#"["\'"]"#),
            ("bell", r#"["\a"]"#),
            ("vertical-tab", r#"["\v"]"#),
            ("zero", r#"["\0"]"#),
            ("octal", r#"["\101"]"#),
            ("hex", r#"["\x41"]"#),
            ("unknown", r#"["\q"]"#),
            ("unknown-in-name", r#"{"\q":1}"#),
            ("capital-n", r#"["\N"]"#),
            ("capital-u", r#"["\U0041"]"#),
            ("non-ascii", r#"["\é"]"#),
            ("line-continuation", "[\"a\\\nb\"]"),
            ("braces", r#"["\u{41}"]"#),
            ("no-digits", r#"["\u"]"#),
            ("three-digits", r#"["\u041"]"#),
            ("not-hex", r#"["\u004g"]"#),
            ("plus-sign", r#"["\u+041"]"#),
            ("minus-sign", r#"["\u-041"]"#),
            ("space", r#"["\u 041"]"#),
            ("hex-prefix", r#"["\u0x41"]"#),
            ("underscore", r#"["\u0_41"]"#),
            ("wide-digit", "[\"\\u004\u{ff11}\"]"),
            ("bad-low-surrogate", r#"["\ud83d\ude0g"]"#),
        ],
    ),
    (
        "number",
        NUMBERS,
        "A number is an optional minus, an integer, and an optional fraction and exponent.",
        &[
            ("plus-sign", "[+1]"),
            ("only-minus", "[-]"),
            ("two-minuses", "[--1]"),
            ("space-after-minus", "[- 1]"),
            ("unicode-minus", "[\u{2212}1]"),
            ("leading-zero", "[01]"),
            ("negative-leading-zero", "[-01]"),
            ("two-zeros", "[00]"),
            ("leading-zero-fraction", "[01.5]"),
            ("no-whole-part", "[.5]"),
            ("negative-no-whole-part", "[-.5]"),
            ("no-fraction", "[1.]"),
            ("no-fraction-then-exponent", "[1.e2]"),
            ("two-points", "[1.2.3]"),
            ("no-exponent", "[1e]"),
            ("only-exponent-sign", "[1e+]"),
            ("two-exponent-signs", "[1e+-2]"),
            ("fraction-in-exponent", "[1e2.5]"),
            ("two-exponents", "[1e2e3]"),
            ("inner-minus", "[1-2]"),
            ("hex", "[0x10]"),
            ("hex-float", "[0x1p4]"),
            ("octal", "[0o17]"),
            ("binary", "[0b1]"),
            ("underscore", "[1_000]"),
            ("float-suffix", "[1.5f]"),
            ("double-suffix", "[1d]"),
            ("bigint-suffix", "[1n]"),
            ("arabic-digit", "[1\u{661}]"),
            ("wide-digit", "[\u{ff11}]"),
        ],
    ),
];

fn raw_controls(file: &mut VectorFile) {
    let why = "A control character in a string must be escaped.";
    for control in '\0'..' ' {
        let code = u32::from(control);
        file.case(format!("raw-control/{code:02x}-value"), STRINGS, why)
            .refuses(format!("[\"a{control}b\"]"), "invalid-json");
        if "\0\t\n\u{1f}".contains(control) {
            file.case(format!("raw-control/{code:02x}-name"), STRINGS, why)
                .refuses(format!("{{\"a{control}b\":1}}"), "invalid-json");
        }
    }
    file.case("raw-control/after-escape", STRINGS, why).refuses("[\"\\n\n\"]", "invalid-json");
}

fn other_spaces(file: &mut VectorFile) {
    let why = "White space is space, tab, line feed and carriage return alone.";
    for space in "\0\u{8}\u{b}\u{c}\u{1a}\u{1e}\u{7f}\u{85}\u{a0}\u{200b}\u{2028}\u{3000}".chars() {
        let code = u32::from(space);
        let places = [
            ("inside", format!("[1,{space}2]")),
            ("before", format!("{space}[1]")),
            ("after", format!("[1]{space}")),
        ];
        for (place, json) in places {
            file.case(format!("space/{code:04x}-{place}"), GRAMMAR, why)
                .refuses(json, "invalid-json");
        }
    }
}
