//! Input that is not Unicode text in UTF-8.

use super::endings::{Canonicalize, scalar_twin};
use crate::engine::vector::VectorFile;
use crate::protocols::jcs::ops::choices::BOM;

const UTF8: &str = "jcs.utf8-input";
const SURROGATES: &str = "jcs.lone-surrogates";

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("jcs/encoding");
    scalar_twin(&mut file, "astral", "\"\u{10000}\"");
    scalar_twin(&mut file, "two-bytes", "\"ÿ\"");
    lone_surrogates(&mut file);
    invalid_utf8(&mut file);
    other_encodings(&mut file);
    file
}

/// Texts in which `@` stands for the contents of a string.
const PLACES: [(&str, &str); 2] = [("value", r#"["@"]"#), ("name", r#"{"@":1}"#)];
const MORE_PLACES: [(&str, &str); 4] = [
    ("member-value", r#"{"a":"@"}"#),
    ("nested-value", r#"{"a":[1,{"b":["c","@"]}]}"#),
    ("nested-name", r#"{"a":[1,{"b":2,"@":3}]}"#),
    ("top-level", r#""@""#),
];

fn put(place: &str, contents: &[u8]) -> Vec<u8> {
    place.split('@').map(str::as_bytes).collect::<Vec<_>>().join(contents)
}

fn lone_surrogates(file: &mut VectorFile) {
    let far = format!(r"{}\ud800", "x".repeat(1100));
    let far_pair = format!(r"{far}\udc00");
    // An id, a string's contents, and those put right.
    let escapes = [
        ("first-high", r"\ud800", r"\ud800\udc00"),
        ("last-high", r"\udbff", r"\udbff\udc00"),
        ("first-low", r"\udc00", r"\ud800\udc00"),
        ("last-low", r"\udfff", r"\ud800\udfff"),
        ("upper-case", r"\uDEAD", r"\uD83D\uDEAD"),
        ("high-in-text", r"a\ud83db", r"a\ud83d\ude00b"),
        ("low-in-text", r"a\ude00b", r"a\ud83d\ude00b"),
        ("reversed", r"\ude00\ud83d", r"\ud83d\ude00"),
        ("two-highs", r"\ud83d\ud83d", r"\ud83d\ude00"),
        ("two-lows", r"\ude00\ude00", r"\ud83d\ude00"),
        ("high-then-letter-escape", r"\ud83d\u0041", r"\ud83d\ude00\u0041"),
        ("high-then-e000", r"\ud83d\ue000", r"\ud83d\udfff"),
        ("d7ff-then-low", r"\ud7ff\udc00", r"\ud800\udc00"),
        ("high-then-short-escape", r"\ud83d\n", r"\ud83d\ude00\n"),
        ("high-then-text-of-low", r"\ud83d\\ude00", r"\ud83d\ude00"),
        ("text-of-high-then-low", r"\\ud83d\ude00", r"\ud83d\ude00"),
        ("split-pair", r"\ud83d \ude00", r"\ud83d\ude00"),
        ("high-then-pair", r"\ud83d\ud83d\ude00", r"\ud83d\ude00\ud83d\ude00"),
        ("pair-then-high", r"\ud83d\ude00\ud83d", r"\ud83d\ude00\ud83d\ude00"),
        ("pair-then-low", r"\ud83d\ude00\ude00", r"\ud83d\ude00\ud83d\ude00"),
        ("high-then-raw-astral", r"\ud83d😀", r"\ud83d\ude00😀"),
        ("parted-by-escape", r"\ud83d\n\ude00", r"\ud83d\ude00\n"),
        // Python's `surrogateescape` writes these two as the UTF-8 of a letter.
        ("escaped-bytes", r"\udcc3\udca9", r"\ud83d\udca9"),
        ("far-in", &far, &far_pair),
    ];
    let why = "A lone surrogate is not Unicode, and must be an error.";
    let mut refuse = |id: &str, (place, text): (&str, &str), contents: &str, mended: &str| {
        file.case(format!("lone-surrogate/{id}-{place}"), SURROGATES, why).refuses(
            put(text, contents.as_bytes()),
            "lone-surrogate",
            put(text, mended.as_bytes()),
        );
    };
    for (id, contents, mended) in escapes {
        PLACES.into_iter().for_each(|place| refuse(id, place, contents, mended));
    }
    MORE_PLACES.into_iter().for_each(|place| refuse("first-high", place, r"\ud800", "\u{10000}"));
    refuse("pair-in-two", ("values", r#"["\ud83d@\ude00"]"#), r#"",""#, "");
    file.case("surrogate-pair", SURROGATES, "A high surrogate and then a low one are a character.")
        .turns(r#"{"\ud800\udc00":"\udbff\udffd"}"#, "{\"\u{10000}\":\"\u{10fffd}\"}");
}

fn invalid_utf8(file: &mut VectorFile) {
    let far = [&[b'x'; 1100][..], b"\xff"].concat();
    let far_mended = "x".repeat(1100) + "ÿ";
    let sequences: [(&str, &str, &[u8], &str); 27] = [
        ("ff", "The byte ff is never UTF-8.", b"\xff", "ÿ"),
        ("fe", "The byte fe is never UTF-8.", b"\xfe", "þ"),
        ("first-continuation", "A continuation byte needs a lead.", b"\x80", "\u{80}"),
        ("last-continuation", "A continuation byte needs a lead.", b"\xbf", "¿"),
        ("extra-continuation", "A continuation byte needs a lead.", b"\xc3\xa9\xa9", "é"),
        ("latin-1", "Latin-1 is not UTF-8.", b"caf\xe9s", "cafés"),
        ("cut-2", "The sequence lacks its last byte.", b"\xc3", "é"),
        ("cut-3", "The sequence lacks its last byte.", b"\xe2\x82", "€"),
        ("cut-4", "The sequence lacks its last byte.", b"\xf0\x9f\x98", "😀"),
        ("bad-second", "A lead needs its continuation bytes.", b"\xc3\x28", "é"),
        ("bad-third", "A lead needs its continuation bytes.", b"\xe2\x82\x28", "€"),
        ("bad-fourth", "A lead needs its continuation bytes.", b"\xf0\x9f\x98\x28", "😀"),
        ("lead-for-continuation", "A lead needs its continuation bytes.", b"\xc3\xc3", "é"),
        ("overlong-nul", "Java's modified UTF-8 is not UTF-8.", b"\xc0\x80", "\\u0000"),
        ("overlong-solidus", "A character has only its shortest form.", b"\xc0\xaf", "/"),
        ("overlong-2", "A character has only its shortest form.", b"\xc1\xbf", "\u{7f}"),
        ("overlong-3", "A character has only its shortest form.", b"\xe0\x9f\xbf", "\u{7ff}"),
        ("overlong-4", "A character has only its shortest form.", b"\xf0\x8f\xbf\xbd", "\u{fffd}"),
        ("high-surrogate", "UTF-8 does not encode surrogates.", b"\xed\xa0\x80", "\u{d7ff}"),
        ("low-surrogate", "UTF-8 does not encode surrogates.", b"\xed\xbf\xbf", "\u{e000}"),
        ("cesu-8", "UTF-8 does not encode surrogates.", b"\xed\xa0\xbd\xed\xb8\x80", "😀"),
        (
            "half-escaped-pair",
            "UTF-8 does not encode surrogates.",
            b"\\ud83d\xed\xb8\x80",
            "\\ud83d\\ude00",
        ),
        ("above-10ffff", "Unicode ends at U+10FFFF.", b"\xf4\x90\x80\x80", "\u{100000}"),
        ("lead-f5", "Unicode ends at U+10FFFF.", b"\xf5\x80\x80\x80", "\u{100000}"),
        ("five-bytes", "A sequence has four bytes at most.", b"\xf8\x88\x80\x80\x80", "\u{100000}"),
        (
            "six-bytes",
            "A sequence has four bytes at most.",
            b"\xfc\x84\x80\x80\x80\x80",
            "\u{100000}",
        ),
        ("far-in", "The whole text is checked.", &far, &far_mended),
    ];
    for (id, why, bytes, mended) in sequences {
        let more = if id == "ff" { &MORE_PLACES[..] } else { &[] };
        for (place, text) in PLACES.iter().chain(more) {
            file.case(format!("invalid-utf8/{id}-{place}"), UTF8, why).refuses(
                put(text, bytes),
                "invalid-utf8",
                put(text, mended.as_bytes()),
            );
        }
    }
    let why = "The bytes outside strings are checked too.";
    file.case("invalid-utf8/between-tokens", UTF8, why).refuses(
        b"[1,\xa02]",
        "invalid-utf8",
        "[1, 2]",
    );
    file.case("invalid-utf8/cut-at-end", UTF8, why).refuses(b"[1]\xe2\x82", "invalid-utf8", "[1]");
    file.case("invalid-utf8/cut-bom", UTF8, why).refuses(b"\xef\xbb[1]", "invalid-utf8", "[1]");
}

fn other_encodings(file: &mut VectorFile) {
    type Encode = fn(u16) -> Vec<u8>;
    let encodings: [(&str, Encode); 4] = [
        ("utf-16le", |unit| unit.to_le_bytes().into()),
        ("utf-16be", |unit| unit.to_be_bytes().into()),
        ("utf-32le", |unit| u32::from(unit).to_le_bytes().into()),
        ("utf-32be", |unit| u32::from(unit).to_be_bytes().into()),
    ];
    for (id, encode) in encodings {
        let bytes = |text: &str| text.encode_utf16().flat_map(encode).collect::<Vec<_>>();
        let why = "I-JSON is UTF-8 and nothing else.";
        file.case(id, UTF8, why).refuses(bytes("[1]"), "invalid-json", "[1]");
        file.case(format!("{id}-with-bom"), UTF8, why).refuses(
            bytes("\u{feff}[1]"),
            "invalid-utf8",
            "[1]",
        );
    }
    let why = "A parser may ignore a byte-order mark or refuse it. None is ever written.";
    file.case("bom/object", BOM.name, why).may_turn(BOM, "\u{feff}{\"a\":1}", r#"{"a":1}"#);
    file.case("bom/then-space", BOM.name, why).may_turn(BOM, "\u{feff} [1]", "[1]");
    for (id, json) in [("twice", "\u{feff}\u{feff}[1]"), ("alone", "\u{feff}")] {
        let why = "Even if one byte-order mark is ignored, a JSON text has to follow.";
        file.case(format!("bom/{id}"), "jcs.grammar", why).refuses(json, "bom", "[1]");
    }
    let misplaced = [
        ("after-space", " \u{feff}[1]"),
        ("between-tokens", "[\u{feff}1]"),
        ("at-end", "[1]\u{feff}"),
    ];
    for (id, json) in misplaced {
        file.case(format!("bom/{id}"), "jcs.grammar", "U+FEFF is not white space.").refuses(
            json,
            "invalid-json",
            json.replace('\u{feff}', ""),
        );
    }
}
