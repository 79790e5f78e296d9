//! Why a text is not strict JSON, and where.

/// A text that is not strict JSON.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("line {}, column {}: {}", .0.line, .0.column, .0.message)]
// In a box, so that each step of the parser returns one word.
pub struct JsonError(pub(crate) Box<Details>);

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Details {
    pub(crate) kind: JsonErrorKind,
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum JsonErrorKind {
    Syntax,
    Bom,
    InvalidUtf8,
    LoneSurrogate,
    DuplicateKey,
    Overflow,
    TooDeep,
    TooLarge,
    /// Good JSON, but not what the reader wanted in this place.
    Layout,
}

impl JsonErrorKind {
    /// The reason that a negative case states.
    pub fn code(self) -> &'static str {
        match self {
            Self::Syntax => "invalid-json",
            Self::Bom => "bom",
            Self::InvalidUtf8 => "invalid-utf8",
            Self::LoneSurrogate => "lone-surrogate",
            Self::DuplicateKey => "duplicate-key",
            Self::Overflow => "number-overflow",
            Self::TooDeep => "too-deep",
            Self::TooLarge => "too-large",
            Self::Layout => "layout",
        }
    }
}

impl JsonError {
    pub(crate) fn at(text: &[u8], offset: usize, kind: JsonErrorKind, message: String) -> Self {
        let before = &text[..offset.min(text.len())];
        let line_start = memchr::memrchr(b'\n', before).map_or(0, |at| at + 1);
        let is_char_start = |byte: &&u8| **byte & 0xc0 != 0x80;
        Self(Box::new(Details {
            kind,
            line: memchr::memchr_iter(b'\n', before).count() + 1,
            column: before[line_start..].iter().filter(is_char_start).count() + 1,
            message,
        }))
    }
}
