//! Writing a string.

use std::io::Write;

use unicode_general_category::{GeneralCategory, get_general_category};
use unicode_normalization::UnicodeNormalization;

use super::catalogue::Quirk::{self, *};
use super::read::{Outcome, Text};
use crate::protocols::arbitrary::is_noncharacter;

pub fn write(quirk: Option<Quirk>, text: &Text, is_name: bool) -> Outcome<Vec<u8>> {
    let mut out = vec![b'"'];
    match (String::from_utf16(&text.units), quirk) {
        (Ok(_), Some(EscapesKept)) => out.extend(text.spelling.bytes()),
        (Ok(text), Some(NamesUnescaped)) if is_name => out.extend(text.bytes()),
        (Ok(text), Some(ReplacementRefused)) if text.contains('\u{fffd}') => {
            return Err("invalid UTF-8");
        }
        (Ok(text), Some(GoQuoted)) if text.contains(needs_escape) => {
            text.chars().for_each(|c| go_character(c, &mut out));
        }
        (Ok(text), Some(HtmlBesideEscapes)) if text.contains(needs_escape) => {
            text.chars().for_each(|c| character(Some(HtmlEscaped), c, &mut out));
        }
        (Ok(text), Some(DatesTrimmed | DatesInMilliseconds)) if !is_name => {
            let text = retimed(quirk, &text).unwrap_or(text);
            text.chars().for_each(|c| character(None, c, &mut out));
        }
        (Ok(text), _) => altered(quirk, text).chars().for_each(|c| character(quirk, c, &mut out)),
        (Err(_), _) => {
            for decoded in char::decode_utf16(text.units.iter().copied()) {
                match decoded {
                    Ok(c) => character(quirk, c, &mut out),
                    Err(lone) => surrogate(quirk, lone.unpaired_surrogate(), is_name, &mut out)?,
                }
            }
        }
    }
    out.push(b'"');
    Ok(out)
}

fn needs_escape(c: char) -> bool {
    matches!(c, ..' ' | '"' | '\\')
}

/// As Go's `strconv.Quote` writes it.
fn go_character(c: char, out: &mut Vec<u8>) {
    use GeneralCategory::*;
    let is_unprintable = matches!(
        get_general_category(c),
        Control
            | Format
            | PrivateUse
            | Unassigned
            | SpaceSeparator
            | LineSeparator
            | ParagraphSeparator
    );
    let code = u32::from(c);
    match c {
        _ if !is_unprintable || matches!(c, ' ' | '\u{7}'..='\r') => {
            character(Some(CEscapes), c, out)
        }
        ..='\u{7f}' => out.extend(format!("\\x{code:02x}").bytes()),
        ..='\u{ffff}' => out.extend(format!("\\u{code:04x}").bytes()),
        _ => out.extend(format!("\\U{code:08x}").bytes()),
    }
}

/// An ISO 8601 time, with the fraction that a host's type for dates gives it.
fn retimed(quirk: Option<Quirk>, text: &str) -> Option<String> {
    const SHAPE: &str = "0000-00-00T00:00:00";
    let (seconds, rest) = text.split_at_checked(SHAPE.len())?;
    if seconds.replace(|c: char| c.is_ascii_digit(), "0") != SHAPE {
        return None;
    }
    let rest = rest.strip_prefix('.').unwrap_or(rest);
    let (fraction, zone) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    if quirk == Some(DatesInMilliseconds) {
        return (zone == "Z").then(|| format!("{seconds}.{fraction:0<3.3}Z"));
    }
    Some(
        format!("{seconds}.{fraction:.7}").trim_end_matches('0').trim_end_matches('.').to_owned()
            + zone,
    )
}

fn altered(quirk: Option<Quirk>, text: String) -> String {
    match quirk {
        Some(Composed) => text.nfc().collect(),
        Some(Decomposed) => text.nfd().collect(),
        Some(Trimmed) => text.trim().to_owned(),
        Some(SpacesStripped) => text.replace(", ", ",").replace(": ", ":"),
        Some(LineEndsMended) => text.replace("\r\n", "\n"),
        Some(CutAtNul) => text.chars().take_while(|c| *c != '\0').collect(),
        Some(BomStripped) => text.strip_prefix('\u{feff}').unwrap_or(&text).to_owned(),
        Some(NoncharactersReplaced) => text.replace(is_noncharacter, "\u{fffd}"),
        _ => text,
    }
}

fn surrogate(quirk: Option<Quirk>, unit: u16, is_name: bool, out: &mut Vec<u8>) -> Outcome<()> {
    match quirk {
        Some(SurrogatesEscaped) => escape(quirk, unit, out),
        Some(SurrogatesInNames) if is_name => escape(quirk, unit, out),
        Some(LowSurrogatesPass) if unit >= 0xdc00 => escape(quirk, unit, out),
        Some(SurrogatesReplaced) => out.extend("\u{fffd}".bytes()),
        Some(SurrogatesAsQuestionMarks) => out.push(b'?'),
        Some(SurrogatesEncoded) => out.extend(three_bytes(unit)),
        _ => return Err("a lone surrogate"),
    }
    Ok(())
}

fn character(quirk: Option<Quirk>, c: char, out: &mut Vec<u8>) {
    let mut units = [0; 2];
    let units = c.encode_utf16(&mut units).iter().copied();
    if let Some(letter) = short_escape(quirk, c) {
        out.extend([b'\\', letter]);
    } else if is_escaped(quirk, c) {
        units.for_each(|unit| escape(quirk, unit, out));
    } else if quirk == Some(Cesu8Written) && units.len() == 2 {
        out.extend(units.flat_map(three_bytes));
    } else if quirk == Some(Latin1Written) {
        out.push(u8::try_from(c).unwrap_or(b'?'));
    } else {
        out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
    }
}

fn short_escape(quirk: Option<Quirk>, c: char) -> Option<u8> {
    Some(match (c, quirk) {
        ('"' | '\\', _) | ('/', Some(SolidusEscaped)) => c as u8,
        (_, Some(NoShortEscapes)) | ('\u{8}' | '\u{c}', Some(LongBackspace)) => return None,
        ('\u{7}', Some(CEscapes)) => b'a',
        ('\u{b}', Some(CEscapes)) => b'v',
        ('\u{8}', _) => b'b',
        ('\t', _) => b't',
        ('\n', _) => b'n',
        ('\u{c}', _) => b'f',
        ('\r', _) => b'r',
        _ => return None,
    })
}

fn is_escaped(quirk: Option<Quirk>, c: char) -> bool {
    match (c, quirk) {
        (_, Some(RawControlsWritten)) | ('\u{1f}', Some(LastControlRaw)) => false,
        (..' ', _)
        | ('<' | '>' | '&', Some(HtmlEscaped | GsonEscaped))
        | ('=' | '\'', Some(GsonEscaped))
        | ('\u{2028}' | '\u{2029}', Some(HtmlEscaped | GsonEscaped | SeparatorsEscaped))
        | ('\u{7f}', Some(DeleteEscaped))
        | ('\u{7f}'..='\u{9f}', Some(C1Escaped))
        | ('\u{7f}'.., Some(AsciiOnly))
        | ('\u{10000}'.., Some(AstralEscaped)) => true,
        _ => false,
    }
}

fn escape(quirk: Option<Quirk>, unit: u16, out: &mut Vec<u8>) {
    let _ = match quirk {
        Some(UpperCaseHex) => write!(out, "\\u{unit:04X}"),
        _ => write!(out, "\\u{unit:04x}"),
    };
}

fn three_bytes(unit: u16) -> [u8; 3] {
    [0xe0 | unit >> 12, 0x80 | unit >> 6 & 0x3f, 0x80 | unit & 0x3f].map(|byte| byte as u8)
}
