//! What kind of change turns the expected bytes into the adapter's. The main type is [`Edit`].

use crate::engine::runner::mismatch::first_difference;
use crate::engine::support::text::excerpt;

/// A run of letters and digits this long is taken for a hash, a key or a signature.
pub const OPAQUE: usize = 20;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Edit {
    Appended(String),
    Truncated(String),
    LetterCase,
    Reordered,
    Number,
    Escaped,
    Unescaped,
    OtherEscape,
    /// It differs in a hash or a signature, which shows nothing of the cause.
    Digest,
    Other,
}

impl Edit {
    pub fn between(wanted: &[u8], found: &[u8]) -> Self {
        let at = first_difference(wanted, found);
        let sorted = |bytes: &[u8]| {
            let mut counts = [0usize; 256];
            bytes.iter().for_each(|byte| counts[usize::from(*byte)] += 1);
            counts
        };
        // Padding is one thing, however much of it there is.
        let tail = |bytes: &[u8]| {
            let mut tail = bytes[at..].to_vec();
            tail.dedup();
            (tail.len() <= 2 && !tail.iter().any(u8::is_ascii_alphanumeric))
                .then(|| excerpt(tail, 8))
        };
        let [old, new] = [wanted, found].map(|bytes| token(bytes, at));
        let is_number = |token: &[u8]| {
            token.iter().any(u8::is_ascii_digit)
                && token.iter().all(|byte| b"0123456789+-.eE".contains(byte))
        };
        let is_opaque = |token: &[u8]| token.len() >= OPAQUE && !is_number(token);
        let is_binary = |bytes: &[u8]| bytes.len() >= 16 && std::str::from_utf8(bytes).is_err();
        let in_escape = wanted[at.saturating_sub(5)..at].iter().rposition(|byte| *byte == b'\\');
        let in_escape = in_escape.is_some_and(|slash| {
            let rest = &wanted[at.saturating_sub(5) + slash + 1..at];
            rest.first().is_none_or(|letter| *letter == b'u')
        });
        if let Some(tail) = (at == wanted.len()).then(|| tail(found)).flatten() {
            Self::Appended(tail)
        } else if let Some(tail) = (at == found.len()).then(|| tail(wanted)).flatten() {
            Self::Truncated(tail)
        } else if wanted.eq_ignore_ascii_case(found) {
            Self::LetterCase
        } else if sorted(wanted) == sorted(found) {
            Self::Reordered
        } else if in_escape {
            Self::OtherEscape
        } else if found.get(at) == Some(&b'\\') {
            Self::Escaped
        } else if wanted.get(at) == Some(&b'\\') {
            Self::Unescaped
        } else if is_binary(wanted) || (is_opaque(old) && is_opaque(new)) {
            Self::Digest
        } else if is_number(old) && (is_number(new) || new == b"null") {
            Self::Number
        } else {
            Self::Other
        }
    }

    /// Whether it is particular enough to link two ops.
    pub fn is_telling(&self) -> bool {
        !matches!(self, Self::Digest | Self::Other)
    }

    /// Ends the sentence "the field …".
    pub fn phrase(&self) -> String {
        match self {
            Self::Appended(tail) => return format!("has an extra `{tail}` at its end"),
            Self::Truncated(tail) => return format!("lacks the `{tail}` at its end"),
            Self::LetterCase => "has letters in the other case",
            Self::Reordered => "has the right bytes in another order",
            Self::Number => "has a number that is written differently",
            Self::Escaped => "has an escape where a plain character is due",
            Self::Unescaped => "has a plain character where an escape is due",
            Self::OtherEscape => "has another escape than is due",
            Self::Digest => "has another hash or signature",
            Self::Other => "differs",
        }
        .to_owned()
    }
}

/// The word or number around an offset.
pub fn token(bytes: &[u8], at: usize) -> &[u8] {
    let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-./_".contains(byte);
    let before = bytes[..at].iter().rev().take_while(is_part).count();
    &bytes[at - before..at + bytes[at..].iter().take_while(is_part).count()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_change_is_told_from_the_others() {
        for (wanted, found, edit) in [
            ("abc", "abc==", Edit::Appended("=".to_owned())),
            ("abc\n", "abc", Edit::Truncated("⟨LF⟩".to_owned())),
            (r#""\u001f""#, r#""\u001F""#, Edit::LetterCase),
            (r#"{"a":1,"b":2}"#, r#"{"b":2,"a":1}"#, Edit::Reordered),
            ("[0]", "[-0]", Edit::Number),
            ("[100000000000000000000]", "[1e+20]", Edit::Number),
            ("\"é\"", r#""\u00e9""#, Edit::Escaped),
            (r#""\u0009""#, r#""\t""#, Edit::OtherEscape),
            ("id:44ed4f9e921ae0cd891ed852", "id:71f7c381234a2c7472422b9b", Edit::Digest),
            ("[true]", "[]", Edit::Other),
            ("", "x", Edit::Other),
        ] {
            assert_eq!(Edit::between(wanted.as_bytes(), found.as_bytes()), edit, "{found}");
        }
    }
}
