//! Texts outside the JSON grammar, each with one thing wrong.

use super::endings::{Canonicalize, scalar_twin};
use crate::engine::vector::VectorFile;

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("jcs/syntax");
    for (id, json) in [("number", "1"), ("string", r#""a""#), ("escape", r#""\u0000""#)] {
        scalar_twin(&mut file, id, json);
    }
    for (topic, rule, why, texts) in TOPICS {
        for (id, json, mended) in *texts {
            file.case(format!("{topic}/{id}"), rule, *why).refuses(json, "invalid-json", mended);
        }
    }
    raw_controls(&mut file);
    other_spaces(&mut file);
    file
}

const GRAMMAR: &str = "jcs.grammar";
const STRINGS: &str = "jcs.string-grammar";
const NUMBERS: &str = "jcs.number-grammar";

/// An id, a text, and that text put right.
type Row = (&'static str, &'static str, &'static str);

/// A topic, its rule, its reason, and its texts.
type Topic = (&'static str, &'static str, &'static str, &'static [Row]);

const TOPICS: &[Topic] = &[
    (
        "empty",
        GRAMMAR,
        "A text holds a value.",
        &[("nothing", "", "[]"), ("white-space", " \n", " \n[]")],
    ),
    (
        "trailing",
        GRAMMAR,
        "Only white space follows the value.",
        &[
            ("word", "{}x", "{}"),
            ("second-value", "{}{}", "{}"),
            ("second-line", "[1]\n[2]\n", "[1]\n"),
            ("second-scalar", "1 2", "1"),
            ("comma", "{},", "{}"),
            ("semicolon", "{};", "{}"),
            ("bracket", "[]]", "[]"),
            ("brace", "{}}", "{}"),
            ("nul", "{}\0", "{}"),
            ("nul-then-text", "{}\0{}", "{}"),
        ],
    ),
    (
        "unclosed",
        GRAMMAR,
        "Each bracket is closed by its partner.",
        &[
            ("empty-array", "[", "[]"),
            ("array", "[1", "[1]"),
            ("after-comma", "[1,", "[1,2]"),
            ("empty-object", "{", "{}"),
            ("after-name", r#"{"a""#, r#"{"a":1}"#),
            ("after-colon", r#"{"a":"#, r#"{"a":1}"#),
            ("object", r#"{"a":1"#, r#"{"a":1}"#),
            ("outer", "[[1]", "[[1]]"),
            ("array-by-brace", "[1}", "[1]"),
            ("object-by-bracket", r#"{"a":1]"#, r#"{"a":1}"#),
            ("never-opened", "]", "[]"),
        ],
    ),
    (
        "comma",
        GRAMMAR,
        "One comma stands between two items, and nowhere else.",
        &[
            ("trailing-in-array", "[1,]", "[1]"),
            ("trailing-in-object", r#"{"a":1,}"#, r#"{"a":1}"#),
            ("leading-in-array", "[,1]", "[1]"),
            ("leading-in-object", r#"{,"a":1}"#, r#"{"a":1}"#),
            ("alone-in-array", "[,]", "[]"),
            ("alone-in-object", "{,}", "{}"),
            ("double-in-array", "[1,,2]", "[1,2]"),
            ("double-in-object", r#"{"a":1,,"b":2}"#, r#"{"a":1,"b":2}"#),
            ("missing-in-array", "[1 2]", "[1,2]"),
            ("missing-between-strings", r#"["a""b"]"#, r#"["a","b"]"#),
            ("missing-in-object", r#"{"a":1 "b":2}"#, r#"{"a":1,"b":2}"#),
            ("semicolon", "[1;2]", "[1,2]"),
            ("colon", r#"["a":1]"#, r#"["a",1]"#),
        ],
    ),
    (
        "member",
        GRAMMAR,
        "A member is a string, a colon and a value.",
        &[
            ("no-colon", r#"{"a" 1}"#, r#"{"a":1}"#),
            ("two-colons", r#"{"a"::1}"#, r#"{"a":1}"#),
            ("equals-sign", r#"{"a"=1}"#, r#"{"a":1}"#),
            ("comma-for-colon", r#"{"a",1}"#, r#"{"a":1}"#),
            ("no-value", r#"{"a":}"#, r#"{"a":1}"#),
            ("only-name", r#"{"a"}"#, r#"{"a":1}"#),
            ("no-name", "{:1}", r#"{"":1}"#),
            ("bare-name", "{a:1}", r#"{"a":1}"#),
            ("number-name", "{1:1}", r#"{"1":1}"#),
            ("null-name", "{null:1}", r#"{"null":1}"#),
            ("single-quoted-name", "{'a':1}", r#"{"a":1}"#),
        ],
    ),
    (
        "comment",
        GRAMMAR,
        "JSON has no comments.",
        &[
            ("block", "[1/* a */]", "[1]"),
            ("line", "[1// a\n]", "[1\n]"),
            ("hash", "[1# a\n]", "[1\n]"),
            ("before", "/* a */[1]", "[1]"),
            ("after", "[1]// a", "[1]"),
        ],
    ),
    (
        "literal",
        GRAMMAR,
        "The literals are `null`, `true` and `false`, in full and in lower case.",
        &[
            ("capital-true", "[True]", "[true]"),
            ("upper-false", "[FALSE]", "[false]"),
            ("upper-null", "[NULL]", "[null]"),
            ("none", "[None]", "[null]"),
            ("undefined", "[undefined]", "[null]"),
            ("cut-true", "[tru]", "[true]"),
            ("cut-false", "[fals]", "[false]"),
            ("cut-null", "[nul]", "[null]"),
            ("misspelt-true", "[trux]", "[true]"),
            ("misspelt-false", "[falsx]", "[false]"),
            ("misspelt-null", "[nulx]", "[null]"),
            ("extended", "[nullx]", "[null]"),
            ("bare-word", "[abc]", r#"["abc"]"#),
        ],
    ),
    (
        "string",
        STRINGS,
        "A string stands between double quotes.",
        &[
            ("single-quotes", "['a']", r#"["a"]"#),
            ("curly-quotes", "[\u{201c}a\u{201d}]", r#"["a"]"#),
            ("unclosed", r#"["a]"#, r#"["a"]"#),
            ("unclosed-at-top", r#""a"#, r#""a""#),
            ("closing-quote-escaped", r#"["a\"]"#, r#"["a\""]"#),
            ("ends-in-backslash", r#""a\"#, r#""a""#),
            ("ends-in-escape", r#""\u00"#, r#""\u0000""#),
            ("raw-quote", r#"["a"b"]"#, r#"["a\"b"]"#),
        ],
    ),
    (
        "escape",
        STRINGS,
        "A backslash is followed by one of `\"\\/bfnrt`, or by `u` and four hex digits.",
        &[
            ("apostrophe", r#"["\'"]"#, r#"["'"]"#),
            ("bell", r#"["\a"]"#, r#"["\u0007"]"#),
            ("vertical-tab", r#"["\v"]"#, r#"["\u000b"]"#),
            ("zero", r#"["\0"]"#, r#"["\u0000"]"#),
            ("octal", r#"["\101"]"#, r#"["\u0041"]"#),
            ("hex", r#"["\x41"]"#, r#"["\u0041"]"#),
            ("unknown", r#"["\q"]"#, r#"["q"]"#),
            ("unknown-in-name", r#"{"\q":1}"#, r#"{"q":1}"#),
            ("capital-n", r#"["\N"]"#, r#"["\n"]"#),
            ("capital-u", r#"["\U0041"]"#, r#"["\u0041"]"#),
            ("non-ascii", r#"["\é"]"#, r#"["é"]"#),
            ("line-continuation", "[\"a\\\nb\"]", r#"["a\nb"]"#),
            ("braces", r#"["\u{41}"]"#, r#"["\u0041"]"#),
            ("no-digits", r#"["\u"]"#, r#"["\u0041"]"#),
            ("three-digits", r#"["\u041"]"#, r#"["\u0041"]"#),
            ("not-hex", r#"["\u004g"]"#, r#"["\u0041"]"#),
            ("plus-sign", r#"["\u+041"]"#, r#"["\u0041"]"#),
            ("minus-sign", r#"["\u-041"]"#, r#"["\u0041"]"#),
            ("space", r#"["\u 041"]"#, r#"["\u0041"]"#),
            ("hex-prefix", r#"["\u0x41"]"#, r#"["\u0041"]"#),
            ("underscore", r#"["\u0_41"]"#, r#"["\u0041"]"#),
            ("wide-digit", "[\"\\u004\u{ff11}\"]", r#"["\u0041"]"#),
            ("bad-low-surrogate", r#"["\ud83d\ude0g"]"#, r#"["\ud83d\ude00"]"#),
        ],
    ),
    (
        "number",
        NUMBERS,
        "A number is an optional minus, an integer, and an optional fraction and exponent.",
        &[
            ("plus-sign", "[+1]", "[1]"),
            ("only-minus", "[-]", "[-1]"),
            ("two-minuses", "[--1]", "[-1]"),
            ("space-after-minus", "[- 1]", "[-1]"),
            ("unicode-minus", "[\u{2212}1]", "[-1]"),
            ("leading-zero", "[01]", "[1]"),
            ("negative-leading-zero", "[-01]", "[-1]"),
            ("two-zeros", "[00]", "[0]"),
            ("leading-zero-fraction", "[01.5]", "[1.5]"),
            ("no-whole-part", "[.5]", "[0.5]"),
            ("negative-no-whole-part", "[-.5]", "[-0.5]"),
            ("no-fraction", "[1.]", "[1.0]"),
            ("no-fraction-then-exponent", "[1.e2]", "[1.0e2]"),
            ("two-points", "[1.2.3]", "[1.2]"),
            ("no-exponent", "[1e]", "[1e2]"),
            ("only-exponent-sign", "[1e+]", "[1e+2]"),
            ("two-exponent-signs", "[1e+-2]", "[1e-2]"),
            ("fraction-in-exponent", "[1e2.5]", "[1e2]"),
            ("two-exponents", "[1e2e3]", "[1e2]"),
            ("inner-minus", "[1-2]", "[1e-2]"),
            ("hex", "[0x10]", "[16]"),
            ("hex-float", "[0x1p4]", "[16]"),
            ("octal", "[0o17]", "[15]"),
            ("binary", "[0b1]", "[1]"),
            ("underscore", "[1_000]", "[1000]"),
            ("float-suffix", "[1.5f]", "[1.5]"),
            ("double-suffix", "[1d]", "[1]"),
            ("bigint-suffix", "[1n]", "[1]"),
            ("arabic-digit", "[1\u{661}]", "[11]"),
            ("wide-digit", "[\u{ff11}]", "[1]"),
        ],
    ),
];

fn raw_controls(file: &mut VectorFile) {
    let why = "A control character in a string must be escaped.";
    for control in '\0'..' ' {
        let code = u32::from(control);
        file.case(format!("raw-control/{code:02x}-value"), STRINGS, why).refuses(
            format!("[\"a{control}b\"]"),
            "invalid-json",
            format!(r#"["a\u{code:04x}b"]"#),
        );
        if "\0\t\n\u{1f}".contains(control) {
            file.case(format!("raw-control/{code:02x}-name"), STRINGS, why).refuses(
                format!("{{\"a{control}b\":1}}"),
                "invalid-json",
                format!(r#"{{"a\u{code:04x}b":1}}"#),
            );
        }
    }
    file.case("raw-control/after-escape", STRINGS, why).refuses(
        "[\"\\n\n\"]",
        "invalid-json",
        r#"["\n\n"]"#,
    );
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
            file.case(format!("space/{code:04x}-{place}"), GRAMMAR, why).refuses(
                &json,
                "invalid-json",
                json.replace(space, " "),
            );
        }
    }
}
