//! Checks of single values that several formats share.

use super::{Flaw, Line, Rule};
use crate::engine::support::text::{describe_char, quote};

/// The largest whole number that JavaScript holds exactly.
const MAX_SAFE_INTEGER: u64 = 9_007_199_254_740_991;

pub fn one_line(line: &Line) -> Result<(), Flaw> {
    without(Rule::LineBreak, &line.name, &line.name, is_line_break)?;
    without(Rule::LineBreak, &line.name, &line.value, is_line_break)
}

pub fn is_line_break(c: char) -> bool {
    matches!(c, '\r' | '\n')
}

/// A wallet may show any of these as a line break, and so show a line that no verifier reads.
pub fn no_control_characters(line: &Line) -> Result<(), Flaw> {
    let is_control =
        |c| matches!(c, '\0'..='\u{1f}' | '\u{7f}' | '\u{85}' | '\u{2028}' | '\u{2029}');
    let is_forbidden = |c| is_control(c) && !is_line_break(c);
    without(Rule::ControlCharacters, &line.name, &line.value, is_forbidden)
}

pub fn not_empty(line: &Line) -> Result<(), Flaw> {
    let holds = !line.value.is_empty() || line.name == "identities";
    Rule::EmptyValue.demand(holds, || format!("{} is empty", quote(&line.name)))
}

/// `text`, which belongs to the field `name`, has no forbidden character.
pub fn without(
    rule: Rule,
    name: &str,
    text: &str,
    is_forbidden: impl Fn(char) -> bool,
) -> Result<(), Flaw> {
    let Some(c) = text.chars().find(|c| is_forbidden(*c)) else { return Ok(()) };
    let what = if c == ' ' { "a space".to_owned() } else { describe_char(c) };
    Err(rule.broken(format!("{} cannot hold {what}", quote(name))))
}

/// Printable ASCII without a space.
pub fn token(rule: Rule, line: &Line) -> Result<(), Flaw> {
    without(rule, &line.name, &line.value, |c| !c.is_ascii_graphic())
}

/// JavaScript's `trim` takes U+FEFF too.
pub fn is_padded(text: &str) -> bool {
    text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}') != text
}

/// In an attestation or a challenge.
pub fn extension_name(name: &str) -> Result<(), Flaw> {
    let is_allowed = |c: char| c.is_ascii_graphic() && !c.is_ascii_uppercase() && c != ':';
    let detail = || format!("an extension's name is lower-case ASCII, not {}", quote(name));
    Rule::Name.demand(name.chars().all(is_allowed) && !name.is_empty(), detail)
}

pub fn is_hex(text: &str, digits: usize) -> bool {
    text.len() == digits && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

pub fn hex(rule: Rule, line: &Line, digits: usize) -> Result<(), Flaw> {
    rule.demand(is_hex(&line.value, digits), || {
        format!("`{}` is {digits} lower-case hex digits, not {}", line.name, quote(&line.value))
    })
}

pub fn nonce(line: &Line) -> Result<(), Flaw> {
    hex(Rule::Nonce, line, 32)
}

pub fn literal(line: &Line, text: &str) -> Result<(), Flaw> {
    let detail = || format!("`{}` is exactly `{text}`, not {}", line.name, quote(&line.value));
    Rule::Literal.demand(line.value == text, detail)
}

/// ASCII digits that make at most 2^53 − 1.
pub fn whole_number(text: &str) -> Option<u64> {
    let digits = text.bytes().all(|byte| byte.is_ascii_digit()).then_some(text)?;
    digits.parse().ok().filter(|number| *number <= MAX_SAFE_INTEGER)
}
