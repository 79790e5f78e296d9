//! How each character is written, in names and in values.

use super::endings::Canonicalize;
use crate::engine::vector::VectorFile;
use crate::protocols::arbitrary::is_noncharacter;
use crate::protocols::jcs::ops::choices::NONCHARACTERS;
use crate::protocols::jcs::samples::{array, escaped, object, quote};

const CONTROLS: &str = "jcs.control-escapes";
const QUOTES: &str = "jcs.quote-escapes";
const LITERAL: &str = "jcs.literal-characters";
const DATA: &str = "jcs.string-data";

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("jcs/strings");
    escapes(&mut file);
    characters(&mut file);
    beside_escapes(&mut file);
    ranges(&mut file);
    normalisation(&mut file);
    subtypes(&mut file);
    times(&mut file);
    lengths(&mut file);
    noncharacters(&mut file);
    file
}

fn escapes(file: &mut VectorFile) {
    let why = "The short escapes are read, and all but `\\/` are written.";
    file.case("short-escapes", CONTROLS, why).turns(
        r#"{"\"\\\/\b\f\n\r\t":"\"\\\/\b\f\n\r\t"}"#,
        r#"{"\"\\/\b\f\n\r\t":"\"\\/\b\f\n\r\t"}"#,
    );
    file.case("lower-case-hex", CONTROLS, "Hex digits are written in lower case.")
        .turns(r#"["\u001F"]"#, r#"["\u001f"]"#);
    file.case("mixed-case-hex", LITERAL, "Hex digits are read in either case.")
        .turns(r#"["\uAbCd\uaBcD\uD83d\udE0A\u00Ef"]"#, "[\"\u{abcd}\u{abcd}\u{1f60a}\u{ef}\"]");
    file.case("digit-after-escape", CONTROLS, "An escape ends after four digits.")
        .turns(r#"["\u00001\u0001a\u00410"]"#, r#"["\u00001\u0001aA0"]"#);
    file.case("html", LITERAL, "Nothing is escaped for HTML or JavaScript.")
        .keeps("[\"\u{2028}<>&\"]");
    file.case("script-tag", LITERAL, "A solidus is not escaped, even after `<`.")
        .keeps(r#"{"</script>":"<!-- a='b' --></script>"}"#);
    let backslashes = [
        ("at-end", r#"{"a\\":"b\\"}"#),
        ("runs", r#"["\\","\\\\","\\\\\\","\\\"","\\\\\"","\"\""]"#),
        ("before-letter", r#"{"\\n":"\\b\\f\\n\\r\\t\\/"}"#),
        ("before-u", r#"{"\\u0041":"\\u001F\\u00E9\\u000a\\u0008\\u000c\\u007f"}"#),
        ("before-html-escape", r#"["\\u003c\\u003e\\u0026\\u2028\\u2029"]"#),
        ("before-surrogate", r#"["\\ud800","\\udc00","\\ud83d\\ude00"]"#),
        ("before-control", r#"["\\\n\\\u0000"]"#),
    ];
    let why = "An escaped backslash does not start another escape.";
    for (id, json) in backslashes {
        file.case(format!("backslash/{id}"), QUOTES, why).keeps(json);
    }
    file.case("backslash/as-unicode-escape", QUOTES, "Escapes are read once.")
        .turns(r#"["\u005cn\u005cu0041\u0022"]"#, r#"["\\n\\u0041\""]"#);
}

/// `text` as a name and as values, both escaped and as it is; then the canonical form of that.
fn everywhere(text: &str) -> (String, String) {
    let (plain, escaped, inside) = (quote(text), escaped(text), quote(&format!("a{text}b")));
    (
        format!("[{escaped},{inside},{{{escaped}:{plain}}},{{{plain}:0}}]"),
        format!("[{plain},{inside},{{{plain}:{plain}}},{{{plain}:0}}]"),
    )
}

/// The edges of each UTF-8 length and of the surrogates, and what some escaper singles out.
const NOTABLE: &str = "\u{a0}\u{ad}\u{e9}\u{ff}\u{100}\u{10a}\u{122}\u{15c}\u{301}\u{378}\u{61c}\u{7ff}\
    \u{800}\u{fff}\u{1000}\u{180e}\u{200b}\u{200d}\u{200e}\u{2028}\u{2029}\u{202e}\u{2060}\u{20ac}\
    \u{3000}\u{7fff}\u{8000}\u{d7ff}\u{e000}\u{f8ff}\u{fe0f}\u{feff}\u{fffc}\u{fffd}\u{10000}\
    \u{1000a}\u{10022}\u{103ff}\u{10400}\u{1d800}\u{1f600}\u{20000}\u{40000}\u{e0001}\u{100000}\u{10fffd}";

fn characters(file: &mut VectorFile) {
    for c in ('\0'..='\u{9f}').chain(NOTABLE.chars()) {
        let code = u32::from(c);
        let written = quote(&c.to_string());
        let written = &written[1..written.len() - 1];
        let (rule, why) = match c {
            ..' ' => (CONTROLS, format!("U+{code:04X} is written `{written}`.")),
            '"' | '\\' => (QUOTES, format!("U+{code:04X} is written `{written}`.")),
            _ => (LITERAL, format!("U+{code:04X} is written as it is.")),
        };
        let (json, canonical) = everywhere(&c.to_string());
        let case = file.case(format!("character/{code:04x}"), rule, why);
        if c.is_ascii() { case } else { case.also("jcs.utf8-output") }.turns(json, canonical);
    }
}

/// Many writers copy a string that needs no escape, and hand any other to a second routine.
fn beside_escapes(file: &mut VectorFile) {
    let why = "A character is written the same in a string that needs an escape elsewhere.";
    file.case("beside-escape/008e", LITERAL, why).keeps("[\"\u{8e}\\n\"]");
    let groups: [(&str, String); 4] = [
        ("ascii", (' '..='~').filter(|c| !matches!(c, '"' | '\\')).collect()),
        ("delete-and-c1", ('\u{7f}'..='\u{9f}').collect()),
        ("basic-plane", NOTABLE.chars().filter(|c| c.len_utf16() == 1).collect()),
        ("astral", NOTABLE.chars().filter(|c| c.len_utf16() == 2).collect()),
    ];
    for (escape, mark) in
        [("quote", '"'), ("backslash", '\\'), ("line-feed", '\n'), ("control", '\u{1}')]
    {
        for (group, text) in &groups {
            let (before, after) =
                (quote(&format!("{text}{mark}")), quote(&format!("{mark}{text}")));
            file.case(format!("beside-escape/{escape}-{group}"), LITERAL, why).keeps(array([
                object([(before.clone(), &after)]),
                object([(after.clone(), &before)]),
            ]));
        }
    }
}

fn ranges(file: &mut VectorFile) {
    let span = |first: u32, last: u32, step| (first..=last).step_by(step).collect::<Vec<_>>();
    let ranges = [
        ("two-bytes", span(0x80, 0x7ff, 1)),
        ("punctuation", span(0x2000, 0x206f, 1)),
        ("selectors-and-specials", [span(0xfe00, 0xfe0f, 1), span(0xfff0, 0xfffd, 1)].concat()),
        ("three-bytes", span(0x800, 0xffff, 61)),
        ("tags", span(0xe_0000, 0xe_007f, 1)),
        // A step of 0x401 meets every high surrogate and every low one.
        ("every-surrogate", [span(0x1_0000, 0x10_fbfe, 0x401), vec![0x103ff, 0x10_fc00]].concat()),
    ];
    for (id, codes) in ranges {
        let characters = codes.into_iter().filter_map(char::from_u32);
        let text: String = characters.filter(|c| !is_noncharacter(*c)).collect();
        let why = "Every character from U+0080 up is written as UTF-8, assigned or not.";
        file.case(format!("range/{id}"), "jcs.utf8-output", why)
            .also(LITERAL)
            .turns(array([escaped(&text)]), array([quote(&text)]));
    }
}

fn normalisation(file: &mut VectorFile) {
    let texts = [
        ("composed", "\u{c5}"),
        ("decomposed", "A\u{30a}"),
        ("singleton", "\u{212b}"),
        ("mark-order", "q\u{307}\u{323}"),
        ("hangul-syllable", "\u{d55c}"),
        ("hangul-jamo", "\u{1112}\u{1161}\u{11ab}"),
        ("composition-exclusion", "\u{fb33}"),
        ("compatibility", "\u{fb01}\u{ff21}\u{b2}\u{2026}"),
        ("cjk-compatibility", "\u{f900}\u{2f800}"),
        ("emoji-sequence", "\u{1f469}\u{200d}\u{1f4bb}\u{2764}\u{fe0f}"),
        ("case", "aA\u{df}\u{130}\u{3c2}"),
        ("line-ends", "\r\n\n\r"),
        ("outer-space", " \t a \n "),
        ("looks-like-utf8", "\u{c3}\u{a9}"),
    ];
    for (id, text) in texts {
        let why = "Text is not normalised, trimmed or recoded.";
        file.case(format!("as-is/{id}-value"), DATA, why).keeps(array([quote(text)]));
        file.case(format!("as-is/{id}-name"), DATA, why).keeps(object([(quote(text), 1)]));
    }
}

fn subtypes(file: &mut VectorFile) {
    let texts: [(&str, &[&str]); 9] = [
        ("numbers", &["055", "1.0", "1E3", "-0", "1e-07", "9007199254740993", "1.4e+9999"]),
        ("literals", &["null", "true", "false", "NaN", "Infinity", "undefined", "None"]),
        ("times", &["2019-01-28T07:45:10Z", "2019-01-28T07:45:10.100+00:00", "/Date(0)/"]),
        ("json", &[r#"{"b":1.0,"a":2}"#, "[1, 2]", ",}", ",]"]),
        ("comments", &["/* a */", "// b", "# c"]),
        ("urls", &["HTTP://Example.com:80/a/../%7e?b=1&a=+"]),
        ("entities", &["&amp;", "&#65;", "%41", "=41"]),
        ("templates", &["%s%d%n%%", "{0}{}", "${a}", "$&$1$$"]),
        ("identifiers", &["A1B2C3D4-0000-4000-8000-ABCDEFABCDEF", "0xFF", "QQ=="]),
    ];
    for (id, texts) in texts {
        file.case(
            format!("subtype/{id}"),
            DATA,
            "A string stays the same string, whatever it holds.",
        )
        .keeps(array(texts.iter().map(|text| object([(quote(text), quote(text))]))));
    }
}

/// Some parsers make a date of such a string, and each host writes dates in a form of its own.
fn times(file: &mut VectorFile) {
    let times = [
        ("seconds", "2020-01-01T00:00:00Z"),
        ("zero-milliseconds", "2020-01-01T00:00:00.000Z"),
        ("last-digit-zero", "2020-01-01T00:00:00.120Z"),
        ("tenths", "2020-01-01T00:00:00.5Z"),
        ("microseconds", "2020-01-01T00:00:00.123456Z"),
        ("nanoseconds", "2020-01-01T00:00:00.123456789Z"),
        ("zero-offset", "2020-01-01T00:00:00+00:00"),
        ("unknown-offset", "2020-01-01T00:00:00-00:00"),
        ("offset", "2020-01-01T00:00:00+05:45"),
        ("offset-without-colon", "2020-01-01T00:00:00-0800"),
        ("no-zone", "2020-01-01T00:00:00"),
        ("no-seconds", "2020-01-01T00:00Z"),
        ("lower-case", "2020-01-01t00:00:00z"),
        ("with-space", "2020-01-01 00:00:00"),
        ("date", "2020-01-01"),
        ("end-of-day", "2020-01-01T24:00:00Z"),
        ("leap-second", "2016-12-31T23:59:60Z"),
        ("no-such-day", "2100-02-29T00:00:00Z"),
        ("first-year", "0001-01-01T00:00:00+01:00"),
        ("asp-net", "/Date(1577836800000+0100)/"),
        ("http", "Wed, 01 Jan 2020 00:00:00 GMT"),
    ];
    for (id, time) in times {
        let time = quote(time);
        file.case(format!("time/{id}"), DATA, "A string that looks like a time stays as it is.")
            .keeps(array([object([(time.clone(), &time)]), time]));
    }
}

/// Filler with `item` at `overlap` before each power of two up to `last`, as `measure` counts.
fn straddling(item: &str, overlap: usize, last: usize, measure: fn(&str) -> usize) -> String {
    let mut text = String::new();
    for boundary in (6..=last.ilog2()).map(|power| 1 << power) {
        text += &"x".repeat(boundary - overlap - measure(&text));
        text += item;
    }
    text
}

fn lengths(file: &mut VectorFile) {
    let specials = [
        ("quote", QUOTES, "\""),
        ("backslash", QUOTES, "\\"),
        ("control", CONTROLS, "\u{1f}"),
        ("astral", LITERAL, "\u{1f600}"),
    ];
    for (id, rule, special) in specials {
        let text = |at| quote(&format!("{}{special}{}", "x".repeat(at), "x".repeat(65 - at)));
        let why =
            "A character is written the same at each offset of a block that is scanned at once.";
        file.case(format!("every-offset/{id}"), rule, why).keeps(array((0..=65).map(text)));
    }
    let why = "A string of any length is kept whole.";
    file.case("long/every-length", DATA, why)
        .keeps(array((0..=70).map(|length| quote(&format!("{}\n", "x".repeat(length))))));
    file.case("long/only-escapes", CONTROLS, "A string can grow to six times its length.")
        .keeps(array([quote(&"\u{1}".repeat(1100))]));

    // With an overlap of 3, an item spans the boundary in the string and, after `["`, in the text.
    let why = "A character that spans the end of a buffer stays whole.";
    file.case("long/utf8-across-buffers", DATA, why).keeps(array([quote(&straddling(
        "\u{1f600}",
        3,
        65_536,
        str::len,
    ))]));
    let units = straddling("\u{1f600}", 1, 8192, |text| text.encode_utf16().count());
    file.case("long/pair-across-buffers", DATA, why).keeps(array([quote(&units)]));
    let name = straddling("\u{1f600}", 3, 4096, str::len) + "\n";
    file.case("long/name-across-buffers", DATA, why).keeps(object([(quote(&name), 1)]));
    for (id, overlap) in [("escape", 3), ("escaped-pair", 8)] {
        let json = format!("[\"{}\"]", straddling(r"\ud83d\ude00", overlap, 8192, str::len));
        file.case(format!("long/{id}-across-buffers"), DATA, why)
            .turns(&json, json.replace(r"\ud83d\ude00", "\u{1f600}"));
    }
}

fn noncharacters(file: &mut VectorFile) {
    let all: String = ('\u{fdd0}'..=char::MAX).filter(|c| is_noncharacter(*c)).collect();
    let texts = [
        ("fdd0", "\u{fdd0}"),
        ("fffe", "\u{fffe}"),
        ("ffff", "\u{ffff}"),
        ("1fffe", "\u{1fffe}"),
        ("10ffff", "\u{10ffff}"),
        ("all", &all),
    ];
    let why = "I-JSON forbids noncharacters, and JCS would write them as they are.";
    for (id, text) in texts {
        let (json, canonical) = everywhere(text);
        file.case(format!("noncharacter/{id}"), NONCHARACTERS.name, why).may_turn(
            NONCHARACTERS,
            json,
            canonical,
        );
    }
    let why = "U+FFFF is the last code unit, and no end marker.";
    file.case("noncharacter/order", NONCHARACTERS.name, why).also("jcs.key-order-utf16").may_turn(
        NONCHARACTERS,
        r#"{"\uffffa":1,"\uffff":2,"\udbff\udfff":3}"#,
        "{\"\u{10ffff}\":3,\"\u{ffff}\":2,\"\u{ffff}a\":1}",
    );
}
