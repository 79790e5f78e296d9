//! The kinds of field, and the awkward values of each. The main type is [`Kind`].

use super::awkward::Awkward;
use super::{bytes, lists, numbers, text, time};
use crate::engine::primitives::json::Json;
use crate::engine::vector::Field;
use crate::engine::vector::write::as_text;

/// What a field holds, as far as one sample of it shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Text,
    /// Text with a syntax of its own: a hash, an address, a DID or a signature.
    Identifier,
    Integer,
    Decimal,
    /// An RFC 3339 date and time.
    Time,
    List,
    /// An object.
    Map,
    Flag,
    Bytes,
    /// Bytes of a fixed size: a key, a seed, a hash or a signature.
    Key,
}

impl Kind {
    /// `None` for `null`, which shows nothing.
    pub fn of(sample: &Field) -> Option<Self> {
        Some(match sample {
            Field::Bytes(bytes) => match as_text(bytes) {
                Some(text) if !text.is_empty() => Self::of_text(text),
                _ if [16, 20, 32, 33, 48, 64, 65].contains(&bytes.len()) => Self::Key,
                _ => Self::Bytes,
            },
            Field::Json(Json::Null) => return None,
            Field::Json(Json::Bool(_)) => Self::Flag,
            Field::Json(Json::Number(n)) if n.as_str().contains(['.', 'e', 'E']) => Self::Decimal,
            Field::Json(Json::Number(_)) => Self::Integer,
            Field::Json(Json::String(text)) => Self::of_text(text),
            Field::Json(Json::Array(_)) => Self::List,
            Field::Json(Json::Object(_)) => Self::Map,
        })
    }

    fn of_text(text: &str) -> Self {
        let is_token = text.bytes().all(|b| b.is_ascii_alphanumeric() || b":-_+/=.".contains(&b));
        if time::is_time(text) {
            Self::Time
        } else if numbers::is_digits(text) {
            Self::Integer
        } else if is_token && text.len() >= 24 && text.contains(|c: char| c.is_ascii_digit()) {
            Self::Identifier
        } else {
            Self::Text
        }
    }

    /// The awkward values of this kind, each in the sample's own type: bytes for bytes, and a
    /// string for a string.
    pub fn values(self, sample: &Field) -> Vec<Awkward<Field>> {
        fn all<T>(values: Vec<Awkward<T>>, into: impl Fn(T) -> Field) -> Vec<Awkward<Field>> {
            values.into_iter().map(|value| value.map(&into)).collect()
        }
        let number = |digits: String| digits.parse::<Json>().unwrap_or_default().into();
        match (self, sample) {
            (Self::Key, Field::Bytes(own)) => all(bytes::keys(own), Field::Bytes),
            (Self::Bytes, Field::Bytes(own)) => all(bytes::blobs(own), Field::Bytes),
            (_, Field::Bytes(own)) => all(self.texts(&String::from_utf8_lossy(own)), Field::bytes),
            (_, Field::Json(Json::String(own))) => all(self.texts(own), Field::from),
            (_, Field::Json(Json::Number(own))) => all(self.texts(own.as_str()), number),
            (_, Field::Json(Json::Array(own))) => all(lists::lists(own), Field::from),
            (_, Field::Json(Json::Object(own))) => all(lists::maps(own), Field::from),
            (_, Field::Json(Json::Bool(own))) => {
                vec![Awkward::new("flipped", format!("is {}", !own), !own)]
            }
            (_, Field::Json(Json::Null)) => Vec::new(),
        }
    }

    /// The awkward values of this kind, as text.
    pub fn texts(self, sample: &str) -> Vec<Awkward<String>> {
        match self {
            Self::Identifier => text::identifiers(sample),
            Self::Integer => numbers::integers(sample),
            Self::Decimal => numbers::decimals(),
            Self::Time => time::times(sample),
            _ => text::texts(sample),
        }
    }
}
