//! Showing other people's text so that every byte can be seen and none can act.

use std::fmt::Write;

use unicode_general_category::{GeneralCategory as Category, get_general_category};
use unicode_normalization::{IsNormalized, is_nfc_quick};

/// Whether a character has no glyph of its own, or could pass for another spelling of itself.
pub fn is_hidden(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_control();
    }
    let blank_letter = matches!(c, '\u{115f}' | '\u{1160}' | '\u{2800}' | '\u{3164}' | '\u{ffa0}');
    blank_letter
        || is_nfc_quick([c].into_iter()) != IsNormalized::Yes
        || matches!(
            get_general_category(c),
            Category::Control
                | Category::Format
                | Category::PrivateUse
                | Category::Unassigned
                | Category::SpaceSeparator
                | Category::LineSeparator
                | Category::ParagraphSeparator
                | Category::NonspacingMark
                | Category::EnclosingMark
        )
}

fn short_name(c: char) -> Option<&'static str> {
    Some(match c {
        '\0' => "NUL",
        '\t' => "TAB",
        '\n' => "LF",
        '\r' => "CR",
        '\u{1b}' => "ESC",
        '\u{7f}' => "DEL",
        '\u{feff}' => "BOM",
        _ => return None,
    })
}

/// Appends a character, or a marker such as `⟨CR⟩` or `⟨U+0301⟩` in its place.
pub fn push_visible(out: &mut String, c: char) {
    if let Some(name) = short_name(c) {
        let _ = write!(out, "⟨{name}⟩");
    } else if is_hidden(c) || c == '⟨' {
        let _ = write!(out, "⟨U+{:04X}⟩", u32::from(c));
    } else {
        out.push(c);
    }
}

/// Bytes on one line, with markers for hidden characters and `⟨0xFF⟩` for invalid UTF-8.
/// Different bytes never give the same text.
pub fn visible(bytes: impl AsRef<[u8]>) -> String {
    let mut out = String::with_capacity(bytes.as_ref().len());
    for chunk in bytes.as_ref().utf8_chunks() {
        chunk.valid().chars().for_each(|c| push_visible(&mut out, c));
        for byte in chunk.invalid() {
            let _ = write!(out, "⟨0x{byte:02X}⟩");
        }
    }
    out
}

/// [`visible`], cut to about `limit` bytes, with the full size after the cut.
pub fn excerpt(bytes: impl AsRef<[u8]>, limit: usize) -> String {
    let bytes = bytes.as_ref();
    if bytes.len() <= limit {
        return visible(bytes);
    }
    format!("{}… ({} bytes)", visible(&bytes[..char_start(bytes, limit)]), bytes.len())
}

/// The start of the UTF-8 sequence that `offset` is in.
pub fn char_start(bytes: &[u8], offset: usize) -> usize {
    let is_start = |at: &usize| bytes.get(*at).is_none_or(|byte| byte & 0xc0 != 0x80);
    (offset.saturating_sub(3)..=offset).rev().find(is_start).unwrap_or(offset)
}

/// A name or value in backticks, for a message.
pub fn quote(text: &str) -> String {
    format!("`{}`", excerpt(text, 120))
}

/// A character for a message: `` `x` ``, `CR (U+000D)` or `U+00A0`.
pub fn describe_char(c: char) -> String {
    let code = format!("U+{:04X}", u32::from(c));
    match short_name(c) {
        Some(name) => format!("{name} ({code})"),
        None if is_hidden(c) => code,
        None if c.is_ascii() => format!("`{c}`"),
        None => format!("`{c}` ({code})"),
    }
}

/// One line that neither a terminal nor a CI runner acts on. Markers already in it are kept.
pub fn inert(line: &str) -> String {
    let mut out = String::with_capacity(line.len());
    for c in line.chars() {
        if c == '⟨' { out.push(c) } else { push_visible(&mut out, c) }
    }
    // GitHub obeys `::name::` at the start of a line. It, Azure and TeamCity obey `##name[` anywhere.
    if out.trim_start().starts_with("::") {
        out = out.replacen(':', "⟨U+003A⟩", 1);
    }
    if out.contains("##") {
        for command in ["##[", "##vso[", "##teamcity["] {
            out = out.replace(command, &command.replacen("##", "#⟨U+0023⟩", 1));
        }
    }
    out
}

/// "; did you mean `x`?" if one of the choices is close to `word`, else nothing.
pub fn did_you_mean<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> String {
    closest(word, choices).map_or(String::new(), |best| format!("; did you mean {}?", quote(best)))
}

/// The choice that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let near = choices.into_iter().filter(|choice| choice.len().abs_diff(word.len()) <= 3);
    let scored = near.map(|choice| (strsim::osa_distance(&word, &choice.to_lowercase()), choice));
    scored.filter(|(edits, _)| *edits <= (word.len() / 3).clamp(1, 3)).min().map(|best| best.1)
}

/// `1 case`, `2 cases`.
pub fn count(number: impl TryInto<u64>, noun: &str) -> String {
    let number = number.try_into().unwrap_or(u64::MAX);
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn invisible_bytes_get_markers() {
        assert_eq!(visible(b"\xef\xbb\xbfa\r\n\xff"), "⟨BOM⟩a⟨CR⟩⟨LF⟩⟨0xFF⟩");
        assert_eq!(visible("é e\u{301} \u{212b}"), "é e⟨U+0301⟩ ⟨U+212B⟩");
        assert_ne!(visible("⟨CR⟩"), visible("\r"));
    }

    #[test]
    fn workflow_commands_are_broken_up() {
        assert_eq!(inert("  ::error::x"), "  ⟨U+003A⟩:error::x");
        assert_eq!(inert("a ###[error]x"), "a ##⟨U+0023⟩[error]x");
        assert_eq!(inert("a::b \u{1b}[31m"), "a::b ⟨ESC⟩[31m");
    }
}
