//! Awkward text and identifiers.

use unicode_normalization::UnicodeNormalization;

use super::awkward::Awkward;

/// What is put after the sample. Each row has one family of traps, so that a field which bars one
/// family still meets the others.
const ENDINGS: &[(&str, &str, &str)] = &[
    ("replacement", "has what a regex replacement expands", "$$1$&$`$'$0${x}"),
    ("template", "has what a template or a format string expands", "%s%d%%{0}{}{{x}}#{x}"),
    ("regex", "has what a regex or a glob reads as syntax", ".*+?^(a|b)[c"),
    ("escapes", "has backslashes that only look like escapes", r"\n\u0041\u2028\u003c\ud83d\1\/\"),
    ("markup", "has what HTML and JSON writers escape", "<a></b><!--&amp;'\"/"),
    ("url", "has what a URL decoder changes", "%41%2F%2C%3A+%20:443/../?a=b#c"),
    ("separators", "has what a splitter cuts at", ":a: b,c, d;e=f|g@h"),
    (
        "json",
        "has what looks like JSON",
        r#"", "a": [1.0, -0, 1e+21, 1e-07 ], {} [ ] { } [NaN,] /*b*/ //c"#,
    ),
    ("mixed-case", "has both cases and every ASCII word character", "-AZaz_09.Ii"),
    ("spaces", "has a run of spaces inside", "a  b   c"),
    ("unnormalised", "changes under each normal form", "e\u{301}é\u{212b}\u{fb01}\u{ff21}"),
    ("case-folding", "has letters whose case mapping is not one to one", "ßİıſΣς\u{212a}"),
    ("latin-1", "has only characters that fit one byte of Latin-1", "é\u{ff}\u{a0}\u{ad}ñÅà"),
    ("astral", "has characters beyond the BMP", "\u{1f600}\u{10000}\u{ffe6}\u{10fffd}"),
    ("invisible", "has characters that do not show", "\u{200b}\u{200d}\u{feff}\u{202e}\u{fffd}a"),
    ("line-breaks", "has line breaks other than LF and CR", "\u{85}a \u{2028}b\u{2029}c"),
    ("controls", "has control characters", "\u{1}\u{8}\u{b}\u{c}\u{1b}\u{1f}\u{7f}\u{9f}a"),
    ("tab", "has a tab inside", "\tb"),
    ("nul", "has a NUL inside", "\0b"),
    ("crlf", "has CR LF, CR and LF inside", "\r\na\rb\n\nc"),
    ("space-last", "ends with a space", " "),
    ("line-feed-last", "ends with a line feed", "\n"),
    ("wide-space-last", "ends with white space that is not ASCII", "\u{3000}\u{a0}"),
    ("slash-last", "ends with a slash", "/"),
    ("dot-last", "ends with a full stop", "."),
];

/// What takes the sample's place.
const WHOLE: &[(&str, &str, &str)] = &[
    ("empty", "is empty", ""),
    ("blank", "is one space", " "),
    ("zero", "is `0`, which some languages take for false", "0"),
    ("numeric", "reads as a number", "007"),
    ("exponent", "reads as a number with an exponent", "1e3"),
    ("null", "reads as null", "null"),
    ("false", "reads as false", "false"),
    ("proto", "names the prototype of a JavaScript object", "__proto__"),
    ("constructor", "names a member of every JavaScript object", "constructor"),
    ("quoted", "reads as a string in quotes", r#""a""#),
    ("document", "reads as a JSON text", r#"{"b":1.0,"a":[]}"#),
    ("date", "reads as a time", "2024-02-29T12:00:00.50+01:00"),
];

/// A label, a text, and what a cleaner makes of it.
pub const CLEANED: [(&str, &str, &str); 7] = [
    ("crlf", "a\r\nb", "a\nb"),
    ("spaces", "a \t b", "a b"),
    ("nul", "a\0b", "ab"),
    ("entity", "a&amp;b", "a&b"),
    ("ligature", "\u{fb01}", "fi"),
    ("invisible", "a\u{200b}b", "ab"),
    ("astral", "a\u{1f600}", "a\u{fffd}"),
];

pub fn texts(sample: &str) -> Vec<Awkward<String>> {
    let mut all = Vec::new();
    all.extend(ENDINGS.iter().map(|row| Awkward::new(row.0, row.1, format!("{sample}{}", row.2))));
    all.extend(WHOLE.iter().map(|row| Awkward::new(row.0, row.1, row.2)));
    all.push(Awkward::new("space-first", "begins with a space", format!(" {sample}")));
    all.push(Awkward::new("bom-first", "begins with U+FEFF", format!("\u{feff}{sample}")));
    all.push(Awkward::new("upper-case", "is in upper case", sample.to_uppercase()));
    let brackets = sample.to_owned() + &"[{".repeat(550);
    all.push(Awkward::new("brackets", "opens more brackets than a parser would nest", brackets));
    for size in [65, 257, 1025] {
        let fill = ('a'..='z').cycle().take(size - sample.len().min(size));
        let value: String = sample.chars().chain(fill).collect();
        all.push(Awkward::new(format!("ascii-{size}"), format!("is {size} bytes long"), value));
    }
    for size in [300, 4200, 8400, 66_000] {
        // The period is 11 bytes and 5 UTF-16 units, so blocks of a power of two soon cut each.
        let value = sample.to_owned() + &"\u{1f600}€\u{4e2d}a".repeat(size / 11 + 1);
        let what = format!("has over {size} bytes, with characters across the ends of buffers");
        all.push(Awkward::new(format!("wide-{size}"), what, value));
    }
    all
}

pub fn identifiers(sample: &str) -> Vec<Awkward<String>> {
    let mut all = near(sample);
    let body = sample.rfind(':').map_or(0, |at| at + 1);
    let (prefix, digits) = sample.split_at(body);
    if digits.len() >= 16 && digits.bytes().all(|b| b.is_ascii_hexdigit()) {
        let size = digits.len();
        all.extend(
            [
                ("zeros-first", "begins with zeros", format!("0000{}", &digits[4..])),
                ("zeros-last", "ends with zeros", format!("{}0000", &digits[..size - 4])),
                ("all-zeros", "is all zeros", "0".repeat(size)),
                ("all-ones", "has every bit set", "f".repeat(size)),
                ("all-digits", "reads as a number", format!("1e{}", "1".repeat(size - 2))),
            ]
            .map(|(name, what, digits)| Awkward::new(name, what, format!("{prefix}{digits}"))),
        );
    }
    all.push(Awkward::new("empty", "is empty", ""));
    all
}

/// Texts that a careless comparison takes for the sample.
pub fn near(sample: &str) -> Vec<Awkward<String>> {
    let chars: Vec<_> = sample.chars().collect();
    let with = |at: Option<usize>, change: fn(char) -> char| -> String {
        chars.iter().enumerate().map(|(i, c)| if Some(i) == at { change(*c) } else { *c }).collect()
    };
    let flip =
        |c: char| if c.is_lowercase() { c.to_ascii_uppercase() } else { c.to_ascii_lowercase() };
    // Both are digits of hex, base58, bech32 and base64.
    let other = |c: char| if c == '2' { '3' } else { '2' };
    let wide = |c: char| char::from_u32(u32::from(c) + 0xfee0).unwrap_or(c);
    let letter = chars.iter().rposition(|c| c.is_ascii_alphabetic() && !"iIlLoO".contains(*c));
    let last = chars.len().checked_sub(1);
    let rows = [
        ("one-case", "differs in the case of one letter", with(letter, flip)),
        ("upper-case", "differs only in being upper case", sample.to_uppercase()),
        ("lower-case", "differs only in being lower case", sample.to_lowercase()),
        ("other-last", "differs in its last character", with(last, other)),
        ("other-middle", "differs in a middle character", with(Some(chars.len() / 2), other)),
        ("other-first", "differs in its first character", with(Some(0), other)),
        ("shorter", "lacks the last character", chars[..last.unwrap_or(0)].iter().collect()),
        ("longer", "has one more character at the end", format!("{sample}2")),
        ("prefixed", "has one more character at the start", format!("2{sample}")),
        ("space-last", "differs by a space at the end", format!("{sample} ")),
        ("space-first", "differs by a space at the start", format!(" {sample}")),
        ("line-feed-last", "differs by a line feed at the end", format!("{sample}\n")),
        ("decomposed", "differs only in being decomposed", sample.nfd().collect()),
        ("composed", "differs only in being composed", sample.nfc().collect()),
        ("full-width", "differs by the full-width form of a letter", with(letter, wide)),
        ("invisible", "differs by a soft hyphen, which collation skips", format!("{sample}\u{ad}")),
        ("qualified", "is the fragment of a URL", format!("https://example.com/a#{sample}")),
        ("fragment", "has a fragment at the end", format!("{sample}#1")),
    ];
    let mut all: Vec<Awkward<String>> = Vec::new();
    for (name, what, value) in rows {
        if value != sample && all.iter().all(|known| known.value != value) {
            all.push(Awkward::new(name, what, value));
        }
    }
    all
}
