//! What several line formats demand of single values.

use super::sheet::Sheet;
use crate::engine::vector::Harm;
use crate::protocols::orangecheck::ops::levels::Stance;
use crate::protocols::orangecheck::samples::{Sample, mallory};

/// A builder is handed a line break in each of these values.
pub fn line_breaks(sheet: &mut Sheet, sample: &Sample, names: &[&str]) {
    let forged = format!("\naddress: {}", mallory().address);
    for name in names {
        let value = sample.get(name);
        for (id, tail, why) in [
            (
                "forged-line",
                forged.as_str(),
                "An LF in a value would put a forged line under the signature.",
            ),
            (
                "final-lf",
                "\n",
                "A value cannot end in LF, though `$` in some patterns lets one by.",
            ),
            ("cr", "\rx", "A value cannot hold CR."),
        ] {
            let smuggler = sample.set(name, &format!("{value}{tail}"));
            let about = (&*format!("{name}/{id}"), "line-break", why);
            let harm = if tail == forged { Harm::AcceptsForgery } else { Harm::AcceptsMalformed };
            sheet.harming(harm, |sheet| sheet.building(about, Stance::Refuses, &smuggler));
        }
    }
}

/// The value of `name` is free text, which is neither mended nor escaped.
pub fn free_text(sheet: &mut Sheet, sample: &Sample, name: &str, rule: &str) {
    for (id, value, why) in [
        ("one-character", "~", "One character is a value."),
        ("capitals", "Forum Post", "A value keeps its case and its inner space."),
        ("colon-and-space", "re: a: b", "The name ends at the first colon; later ones are text."),
        ("punctuation", r#"a,b;"c"\n<d>&e=%20#'f'"#, "Nothing in a value is escaped or unescaped."),
        (
            "templates",
            "$& $1 {0} %s ${nonce}",
            "A value is not a template or a replacement pattern.",
        ),
        ("composed", "caf\u{e9}", "Text outside ASCII is written as UTF-8."),
        ("decomposed", "cafe\u{301}", "Text is not normalised: e and U+0301 stay two characters."),
        (
            "compatibility",
            "\u{fb01}\u{ff11}\u{212b}",
            "Ligatures and wide digits stay as they are.",
        ),
        ("astral", "\u{1f34a}", "A character beyond U+FFFF is four bytes of UTF-8."),
        ("inner-bom", "a\u{feff}b", "U+FEFF within a value is a character like any other."),
        ("replacement-character", "a\u{fffd}b", "U+FFFD is valid UTF-8."),
        (
            "next-to-controls",
            "a~\u{84}\u{86}\u{2027}\u{202a}b",
            "These only border on line breaks.",
        ),
    ] {
        sheet.accepts((id, rule, why), &sample.set(name, value));
    }
}

pub fn control_characters(sheet: &mut Sheet, sample: &Sample, name: &str) {
    for (id, c) in [
        ("nul", '\0'),
        ("tab", '\t'),
        ("vertical-tab", '\u{b}'),
        ("form-feed", '\u{c}'),
        ("escape", '\u{1b}'),
        ("unit-separator", '\u{1f}'),
        ("delete", '\u{7f}'),
        ("next-line", '\u{85}'),
        ("line-separator", '\u{2028}'),
        ("paragraph-separator", '\u{2029}'),
    ] {
        let why = format!("A wallet may hide U+{:04X}, or show it as a line break.", u32::from(c));
        let about = (&*format!("control/{id}"), "control-characters", &*why);
        sheet.refuses(about, &sample.set(name, "ab").set(name, &format!("a{c}b")));
    }
}

/// In the `shipped` profile, nothing trims a value.
pub fn outer_spaces(sheet: &mut Sheet, sample: &Sample, name: &str) {
    let why = "White space at the end of a value is part of it. It is never trimmed.";
    let value = sample.get(name);
    for (id, value) in [
        ("leading-space", format!(" {value}")),
        ("trailing-space", format!("{value} ")),
        ("trailing-no-break-space", format!("{value}\u{a0}")),
    ] {
        sheet.accepts((id, "outer-space", why), &sample.set(name, &value));
    }
}

/// The value of `name` ends in a fixed number of lower-case hex digits, which follow `prefix`.
pub fn hex(sheet: &mut Sheet, sample: &Sample, name: &str, rule: &str, prefix: &str) {
    let hex = &sample.get(name)[prefix.len()..];
    let (count, rest) = (hex.len(), &hex[1..]);
    let with = |digits: &str| sample.set(name, &format!("{prefix}{digits}"));
    let why = "Every hex digit may stand anywhere, and leading zeros are kept.";
    sheet.accepts(("zeros", sheet.firm(rule), why), &with(&"0".repeat(count)));
    sheet.accepts(
        ("all-digits", sheet.firm(rule), why),
        &with(&"fedcba9876543210".repeat(count / 16)),
    );

    let why = format!("`{name}` has exactly {count} digits, each of `0-9a-f`.");
    for (id, digits) in [
        ("upper-case", hex.to_uppercase()),
        ("one-capital", format!("{rest}F")),
        ("digit-short", rest.to_owned()),
        ("digit-long", format!("{hex}0")),
        ("byte-short", hex[2..].to_owned()),
        ("twice-as-long", hex.repeat(2)),
        ("letter-g", format!("{rest}g")),
        ("0x", format!("0x{}", &hex[2..])),
        ("plus-sign", format!("+{rest}")),
        ("underscore", format!("a_{}", &hex[2..])),
        ("inner-space", format!("ab {}", &hex[2..])),
        ("arabic-indic-digit", format!("{rest}\u{663}")),
        ("full-width-digit", format!("{rest}\u{ff13}")),
        ("cyrillic-a", format!("{rest}\u{430}")),
        ("empty", String::new()),
    ] {
        sheet.refuses((id, rule, &why), &with(&digits));
    }
    let rule = if sample.is_page() { "whitespace" } else { rule };
    sheet.refuses(("leading-space", rule, &why), &with(&format!(" {hex}")));
    sheet.refuses(("trailing-space", rule, &why), &with(&format!("{hex} ")));
}

/// The value of `name` is printable ASCII without a space.
pub fn token(sheet: &mut Sheet, sample: &Sample, name: &str, rule: &str) {
    let value = sample.get(name);
    let why = format!("`{name}` is printable ASCII without a space.");
    for (id, tail) in [
        ("trailing-space", " "),
        ("two-words", " x"),
        ("zero-width-space", "\u{200b}"),
        ("cyrillic-a", "\u{430}"),
    ] {
        sheet.refuses((id, rule, &why), &sample.set(name, &format!("{value}{tail}")));
    }
}

/// The value of `name` is fixed, so only a parser can meet another.
pub fn literal(sheet: &mut Sheet, sample: &Sample, name: &str, other: &str) {
    let value = sample.get(name);
    let why = format!("`{name}` is a literal, compared byte for byte.");
    for (id, value) in [
        ("other-text", other.to_owned()),
        ("upper-case", value.to_uppercase()),
        ("cut-short", value[..value.len() - 1].to_owned()),
        ("longer", format!("{value} Or not.")),
        ("no-break-space", value.replacen(' ', "\u{a0}", 1)),
    ] {
        sheet.unreadable((&format!("{name}/{id}"), "literal", &why), &sample.set(name, &value));
    }
}
