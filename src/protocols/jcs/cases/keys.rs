//! The order of members.

use super::endings::Canonicalize;
use crate::engine::support::rng::Rng;
use crate::engine::vector::VectorFile;
use crate::protocols::jcs::samples::{array, escaped, object, quote};

const ORDER: &str = "jcs.key-order";
const UTF16: &str = "jcs.key-order-utf16";
const UNESCAPED: &str = "jcs.key-order-unescaped";

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("jcs/keys");
    basics(&mut file);
    not_a_collation(&mut file);
    digits(&mut file);
    escapes(&mut file);
    code_units(&mut file);
    sizes(&mut file);
    file
}

/// An object with `names` backwards, and then its canonical form. `names` are in the right order.
fn reversed(names: &[impl AsRef<str>], spell: fn(&str) -> String) -> (String, String) {
    let order: Vec<_> = (0..names.len()).rev().collect();
    arranged(names, &order, spell)
}

/// Values count up through the input, so that sorting by value does not pass.
fn arranged(
    names: &[impl AsRef<str>],
    order: &[usize],
    spell: fn(&str) -> String,
) -> (String, String) {
    let mut members: Vec<_> = order.iter().copied().zip(1..).collect();
    let json = object(members.iter().map(|(at, value)| (spell(names[*at].as_ref()), value)));
    members.sort_unstable();
    (json, object(members.iter().map(|(at, value)| (quote(names[*at].as_ref()), value))))
}

fn sorts(file: &mut VectorFile, id: &str, rule: &str, why: &str, names: &[impl AsRef<str>]) {
    let (json, canonical) = reversed(names, quote);
    file.case(id, rule, why).turns(json, canonical);
}

fn basics(file: &mut VectorFile) {
    file.case("sorted", ORDER, "Members are sorted by name.")
        .turns(r#"{"b":1,"a":2}"#, r#"{"a":2,"b":1}"#);
    file.case("already-sorted", ORDER, "Sorted members stay where they are.")
        .keeps(r#"{"a":3,"b":2,"c":1}"#);
    let orders = (0..256).map(|n| [n / 64, n / 16 % 4, n / 4 % 4, n % 4]);
    let (json, canonical): (Vec<_>, Vec<_>) = orders
        .filter(|order| (0..4).all(|at| order.contains(&at)))
        .map(|order| arranged(&["a", "b", "c", "d"], &order, quote))
        .unzip();
    file.case("every-permutation", ORDER, "The order of the input plays no part.")
        .turns(array(json), array(canonical));
    sorts(file, "empty-name", ORDER, "The empty name comes first.", &["", "\0", " ", "a"]);
    sorts(file, "prefix", ORDER, "A name precedes its extensions.", &["", "a", "aa", "ab"]);
    sorts(file, "not-by-length", ORDER, "Length only breaks a tie.", &["aaa", "ab", "b"]);
    sorts(file, "first-difference", ORDER, "The first difference decides.", &["az", "ba"]);
    let why = "A NUL does not end a name.";
    sorts(file, "nul-in-name", ORDER, why, &["a", "a\0", "a\0\0", "a\0a", "a\0b", "a\u{1}"]);
    let ascii: Vec<_> = ('\0'..='\u{7f}').map(String::from).collect();
    sorts(file, "every-ascii", ORDER, "ASCII names sort by their codes.", &ascii);
    let extended: Vec<_> = ascii.iter().map(|last| format!("a{last}")).collect();
    let why = "No character sorts before the end of a name.";
    sorts(file, "every-ascii-after-prefix", ORDER, why, &[vec!["a".to_owned()], extended].concat());
    file.case("not-by-path", ORDER, "Names are compared alone, not as parts of a path.").turns(
        r#"{"a/b":1,"a.b":2,"a-b":3,"a":{"c":4}}"#,
        r#"{"a":{"c":4},"a-b":3,"a.b":2,"a/b":1}"#,
    );
}

fn not_a_collation(file: &mut VectorFile) {
    let orders: [(&str, &str, &[&str]); 10] = [
        ("upper-case-first", "Every capital precedes every small letter.", &["B", "Z", "a"]),
        ("case-variants", "Case makes names differ.", &["AB", "Ab", "aB", "ab"]),
        ("underscore", "`_` lies between the capitals and the small letters.", &["Z", "_", "a"]),
        ("camel-and-snake", "Words are not split.", &["a-b", "aB", "a_b", "ab"]),
        ("punctuation", "Punctuation is not skipped.", &["$z", "@y", "a z", "a-y", "ab"]),
        ("spaces", "Names are not trimmed.", &[" a", " b", "a", "a "]),
        ("accents", "An accented letter follows `z`.", &["e", "f", "z", "É", "ä", "é"]),
        ("digraphs", "No language's alphabet applies.", &["aa", "b", "ch", "d", "ss", "st", "ß"]),
        ("dotted-i", "No case mapping applies.", &["I", "K", "i", "k", "İ", "ı", "\u{212a}"]),
        ("ignorable", "Invisible characters count.", &["ac", "a\u{ad}b", "a\u{200b}a"]),
    ];
    for (id, why, names) in orders {
        sorts(file, id, ORDER, why, names);
    }
    let why = "Names are not normalised before they are compared.";
    sorts(file, "decomposed", ORDER, why, &["e\u{301}", "f"]);
    sorts(file, "composed", ORDER, why, &["f", "\u{e9}"]);
    sorts(file, "compatibility", ORDER, why, &["b", "g", "\u{fb01}", "\u{ff41}"]);
}

fn digits(file: &mut VectorFile) {
    let orders: [(&str, &[&str]); 8] = [
        ("integers", &["1", "10", "2"]),
        ("integers-nested-in-text", &["a1", "a10", "a2"]),
        ("integers-after-others", &["", "!", "0", "a"]),
        ("negative-integers", &["-1", "-10", "-2", "0"]),
        ("equal-as-numbers", &["+1", "-0", "0", "01", "1", "1.0", "1e0"]),
        ("fractions", &["0.5", "1.10", "1.2", "10.0", "9.0"]),
        ("array-index-limit", &["4294967294", "4294967295", "4294967296", "5"]),
        ("big-integers", &["18446744073709551616", "9007199254740992", "9007199254740993", "91"]),
    ];
    for (id, names) in orders {
        sorts(file, id, ORDER, "Digits in a name are text, not a number.", names);
    }
    let why = "An object whose names count up from 0 or 1 is still an object.";
    file.case("list-from-zero", ORDER, why).also("jcs.values").keeps(r#"{"0":"a","1":"b"}"#);
    file.case("list-from-one", ORDER, why).also("jcs.values").keeps(r#"{"1":"a","2":"b"}"#);
}

fn escapes(file: &mut VectorFile) {
    let orders: [(&str, &str, &[&str]); 5] = [
        ("before-closing-quote", "The closing quote is no part of a name.", &["a", "a b", "a!"]),
        ("line-feed", "A line feed sorts as U+000A, not as a backslash.", &["\n", "A"]),
        ("quote", "A quote sorts as U+0022, not as a backslash.", &["!", "\"", "#"]),
        ("backslash", "A backslash sorts after what it escapes.", &["\n", "[", "\\", "\\n", "]"]),
        (
            "short-escapes",
            "Controls sort by value.",
            &["\u{1}", "\u{8}", "\t", "\n", "\u{c}", "\r"],
        ),
    ];
    for (id, why, names) in orders {
        sorts(file, &format!("escape/{id}"), UNESCAPED, why, names);
    }
    let why = "How the input spells a name plays no part.";
    file.case("escape/letter", UNESCAPED, why).turns(r#"{"\u0062":1,"a":2}"#, r#"{"a":2,"b":1}"#);
    file.case("escape/solidus", UNESCAPED, why).turns(r#"{"0":1,"\/":2}"#, r#"{"/":2,"0":1}"#);
    file.case("escape/hex-case", UNESCAPED, why)
        .turns(r#"{"\u00E9":1,"\u00e8":2}"#, r#"{"è":2,"é":1}"#);
    file.case("escape/non-ascii", UNESCAPED, why)
        .turns(r#"{"\u00e9":1,"z":2}"#, r#"{"z":2,"é":1}"#);
}

fn code_units(file: &mut VectorFile) {
    let why = "A surrogate pair sorts before U+E000 to U+FFFF, though its code point is higher.";
    let pair = ["\u{1f600}", "\u{fb33}"];
    sorts(file, "utf16/astral-before-high-bmp", UTF16, why, &pair);
    sorts(file, "utf16/edges", UTF16, why, &["\u{d7ff}", "\u{10000}", "\u{10fffd}", "\u{e000}"]);
    sorts(file, "utf16/after-prefix", UTF16, why, &["é\u{1f600}z", "é\u{ff21}a"]);
    sorts(file, "utf16/after-pair", UTF16, why, &["\u{1f600}\u{1f600}", "\u{1f600}\u{fffd}"]);
    let (json, canonical) = reversed(&pair, escaped);
    file.case("utf16/escaped", UTF16, why).turns(json, canonical);
    let (json, canonical) = reversed(&pair, quote);
    let inside = |object| format!(r#"{{"a":[{object}],"b":{object}}}"#);
    file.case("utf16/nested", UTF16, why)
        .also("jcs.sort-nested")
        .turns(inside(json), inside(canonical));

    let orders: [(&str, &str, &[&str]); 6] = [
        ("low-surrogate", "The second unit of a pair counts.", &["\u{1f600}z", "\u{1f601}a"]),
        ("high-surrogate", "The first unit of a pair counts first.", &["\u{103ff}", "\u{10400}"]),
        ("byte-order", "Units are compared, not their low bytes first.", &["\u{ff}", "\u{100}"]),
        ("unsigned-units", "Units are unsigned.", &["a", "\u{7fff}", "\u{8000}"]),
        ("unsigned-bytes", "Bytes above 0x7f are not negative.", &["z", "\u{7f}", "\u{80}"]),
        ("leading-bom", "U+FEFF is a unit like any other.", &["b", "\u{feff}", "\u{feff}a"]),
    ];
    for (id, why, names) in orders {
        sorts(file, &format!("utf16/{id}"), UTF16, why, names);
    }
    let sample = ["\r", "1", "\u{80}", "\u{f6}", "\u{20ac}", "\u{1f600}", "\u{fb33}"];
    let (json, canonical) = arranged(&sample, &[4, 0, 6, 1, 5, 2, 3], escaped);
    file.case("utf16/rfc-sample", UTF16, "The names of the sample in section 3.2.3.")
        .turns(json, canonical);
    let starts = (0..0xd800).step_by(0x800).chain((0x1_0000..0x11_0000).step_by(0x1_0000));
    let starts = starts.chain((0xe000..0x1_0000).step_by(0x400)).filter_map(char::from_u32);
    let why = "Names from all over Unicode sort by code unit.";
    sorts(file, "utf16/every-range", UTF16, why, &starts.map(String::from).collect::<Vec<_>>());
}

fn sizes(file: &mut VectorFile) {
    for length in [3, 4, 7, 8, 15, 16, 31, 32, 63, 64, 127, 128, 255, 256, 1024, 4096] {
        let names = |ends: [&str; 3]| ends.map(|end| "k".repeat(length) + end);
        let why =
            format!("Names that share their first {length} characters are compared to the end.");
        sorts(file, &format!("shared-prefix/{length}"), ORDER, &why, &names(["", "ab", "b"]));
        if length <= 256 {
            let names = names(["z", "\u{1f600}", "\u{fb33}"]);
            sorts(file, &format!("shared-prefix-utf16/{length}"), UTF16, &why, &names);
        }
    }
    // Sorts and maps change their method with size.
    for count in [7, 9, 13, 17, 33, 65, 129, 257, 1025] {
        let mut names: Vec<_> = (0..count).map(|index| format!("k{index:04}")).collect();
        let mut order: Vec<_> = (0..count).collect();
        Rng::new(count as u64).shuffle(&mut order);
        let why = format!("An object of {count} members is sorted like a small one.");
        let (json, canonical) = arranged(&names, &order, quote);
        file.case(format!("members/{count}"), ORDER, &why).turns(json, canonical);
        if [33, 257].contains(&count) {
            names.splice(count - 2.., ["\u{1f600}", "\u{fb33}"].map(String::from));
            let (json, canonical) = arranged(&names, &order, quote);
            file.case(format!("members-utf16/{count}"), UTF16, why).turns(json, canonical);
        }
    }
}
