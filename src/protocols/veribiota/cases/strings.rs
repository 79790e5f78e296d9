//! How strings are spelt. Each spelling is written out here.

use super::{Page, canonical, document, set};
use crate::engine::primitives::json::{Json, array, object};
use crate::protocols::veribiota::ops::Verb::Canonicalize;
use crate::protocols::veribiota::samples::artifacts::{bundle_of, invariant, small_bundle};

/// Stands for the string under test.
const HOLE: &str = "@@";

pub fn write(page: &mut Page) {
    let short = |documented, shipped| page.pick(documented, shipped);
    let escapes = [
        ("quote", "A quote has a short escape.", r#"\u0022"#, r#"\""#),
        ("backslash", "A backslash has a short escape.", r"\u005c", r"\\"),
        (
            "backslash-then-letter",
            "An escaped backslash starts no escape.",
            r"\\t\\u0008",
            r"\\t\\u0008",
        ),
        ("line-feed", "LF has a short escape.", r"a\u000Ab", r"a\nb"),
        ("carriage-return", "CR has a short escape.", r"a\u000db", r"a\rb"),
        ("crlf", "CRLF inside a string is content, not a line end.", r"a\r\nb", r"a\r\nb"),
        (
            "tab",
            "Only `documented` has a short escape for tab.",
            r"\t\u0009",
            short(r"\t\t", r"\u0009\u0009"),
        ),
        ("backspace", "Only `documented` has `\\b`.", r"\b\u0008", short(r"\b\b", r"\u0008\u0008")),
        ("form-feed", "Only `documented` has `\\f`.", r"\f\u000C", short(r"\f\f", r"\u000c\u000c")),
        ("nul", "NUL is escaped, and does not end the string.", r"a\u0000b", r"a\u0000b"),
        (
            "lower-case-hex",
            "Other controls are `\\u00xx` in lower case.",
            r"\u000B\u001B\u001F",
            r"\u000b\u001b\u001f",
        ),
    ];
    for (id, why, source, spelt) in escapes {
        spells(page, id, "escapes", why, (source, spelt));
    }
    for (id, why, source, spelt) in [
        ("solidus", "A solidus is not escaped.", r"mol\/L/s", "mol/L/s"),
        (
            "html",
            "HTML's characters are not escaped.",
            r"S < 1 && P > 0, \u003c'='",
            "S < 1 && P > 0, <'='",
        ),
        ("space", "Spaces at either end stay.", r"\u0020a ", " a "),
        (
            "delete",
            "DEL and the C1 controls are literal.",
            r"\u007f\u0080\u009f",
            "\u{7f}\u{80}\u{9f}",
        ),
        ("line-separators", "U+2028 and U+2029 are literal.", r"\u2028\u2029", "\u{2028}\u{2029}"),
        ("non-ascii", "Text outside ASCII is literal UTF-8.", "∀ t ≥ 0, β·µ", "∀ t ≥ 0, β·µ"),
        ("escaped-non-ascii", "Escapes outside ASCII are decoded.", r"\u2265\u00E9", "≥é"),
        ("astral", "A character past U+FFFF is four bytes.", "𝔼🧬", "𝔼🧬"),
        ("not-normalised", "Text is not normalised.", "e\u{301} é \u{212b}", "e\u{301} é \u{212b}"),
        ("inner-bom", "U+FEFF in a string stays.", "\u{feff}a", "\u{feff}a"),
    ] {
        spells(page, id, "literal-text", why, (source, spelt));
    }

    let spelt = |text| canonical(page.pretty(&with_text()).replace(HOLE, text));
    let outcomes = vec![("one-character", spelt("𝔼")), ("two-nuls", spelt(r"\u0000\u0000"))];
    let (rule, is_open) = page.pick(("literal-text", false), ("surrogate-pair", true));
    page.case("surrogate-pair", rule, "An escaped pair is one character; Lean 4.9 reads two NULs.")
        .renders_by_choice(
            is_open,
            with_text().to_string().replace(HOLE, r"\ud835\uDD3C"),
            outcomes,
        );

    let name = bundle_of(array![invariant(object! { HOLE => 1 })]);
    let spelt = page.pick(r"\t\n\u0001é", r"\u0009\n\u0001é");
    let why = "A name is spelt like any other string.";
    fills(page, "name", "escapes", why, &name, (r"\t\n\u0001\u00e9", spelt));

    for (id, time) in
        [("offset", "2026-03-01T13:00:00+01:00"), ("fraction", "2026-03-01T12:00:00.500Z")]
    {
        let normal = small_bundle().with("generatedAt", time);
        page.case(
            format!("time-with-{id}"),
            "literal-text",
            "A time is text, and is kept as written.",
        )
        .renders(&normal, &normal);
    }
}

fn with_text() -> Json {
    set(&small_bundle(), "toolchain.tactics", HOLE)
}

fn spells(page: &mut Page, id: &str, rule: &'static str, why: &str, spellings: (&str, &str)) {
    fills(page, id, rule, why, &with_text(), spellings);
}

fn fills(
    page: &mut Page,
    id: &str,
    rule: &'static str,
    why: &str,
    frame: &Json,
    (source, spelt): (&str, &str),
) {
    let output = page.pretty(frame).replace(HOLE, spelt);
    page.case(id, rule, why)
        .given(Canonicalize, document(frame.to_string().replace(HOLE, source)))
        .expect(canonical(output));
}
