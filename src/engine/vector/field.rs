//! The named fields of an input or an output.

use crate::engine::primitives::json::{Json, Number, Object};

/// One field: exact bytes, or plain JSON.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Field {
    /// Compared byte for byte. Text under test always travels this way.
    Bytes(Vec<u8>),
    /// Compared as JSON: the order of members and the spelling of numbers play no part.
    Json(Json),
}

impl Field {
    /// Bytes, from text or from anything else that has them.
    pub fn bytes(bytes: impl AsRef<[u8]>) -> Self {
        Self::Bytes(bytes.as_ref().to_vec())
    }

    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::Json(value) => value.size(),
        }
    }
}

macro_rules! from {
    ($variant:ident: $($source:ty),*) => {$(
        impl From<$source> for Field {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

from!(Bytes: Vec<u8>, &[u8]);
from!(Json: Json, &Json, Object, Number, Vec<Json>, bool, &str, String, &String);
from!(Json: i32, i64, u32, u64, usize);

impl<const N: usize> From<[u8; N]> for Field {
    fn from(bytes: [u8; N]) -> Self {
        Self::Bytes(bytes.into())
    }
}

/// Fields by name. Order is kept, but plays no part in equality.
///
/// Strings convert to plain JSON, and `Vec<u8>` to bytes:
///
/// ```
/// let fields = canoncheck::Fields::new().with("canonical", b"{}".to_vec()).with("valid", true);
/// assert_eq!(fields.bytes("canonical"), Ok(&b"{}"[..]));
/// assert!(fields.bytes("valid").is_err());
/// ```
#[derive(Debug, Clone, Default)]
pub struct Fields(pub(super) Vec<(String, Field)>);

/// A field that is missing or of the wrong type. It converts to an error, never to a refusal.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the field `{name}` {problem}")]
pub struct FieldError {
    name: String,
    problem: String,
}

impl FieldError {
    /// `problem` ends the sentence "the field `name` …".
    pub(crate) fn new(name: &str, problem: impl Into<String>) -> Self {
        Self { name: name.to_owned(), problem: problem.into() }
    }
}

impl Fields {
    /// No fields.
    pub fn new() -> Self {
        Self::default()
    }

    /// These fields with one set: in its place if the name is there, else at the end.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, value: impl Into<Field>) -> Self {
        let name = name.into();
        match self.0.iter_mut().find(|field| field.0 == name) {
            Some(field) => field.1 = value.into(),
            None => {
                self.0.reserve_exact(1);
                self.0.push((name, value.into()));
            }
        }
        self
    }

    pub(crate) fn without(mut self, name: &str) -> Self {
        self.0.retain(|field| field.0 != name);
        self
    }

    /// The field with this name.
    pub fn get(&self, name: &str) -> Option<&Field> {
        self.iter().find(|field| field.0 == name).map(|field| field.1)
    }

    /// The bytes in a field.
    pub fn bytes(&self, name: &str) -> Result<&[u8], FieldError> {
        match self.require(name)? {
            Field::Bytes(bytes) => Ok(bytes),
            Field::Json(_) => {
                Err(FieldError::new(name, "must be bytes, such as {\"utf8\": \"…\"}"))
            }
        }
    }

    /// The plain JSON in a field.
    pub fn json(&self, name: &str) -> Result<&Json, FieldError> {
        match self.require(name)? {
            Field::Json(value) => Ok(value),
            Field::Bytes(_) => Err(FieldError::new(name, "must be plain JSON, not bytes")),
        }
    }

    /// The JSON string in a field.
    pub fn str(&self, name: &str) -> Result<&str, FieldError> {
        self.json(name)?.as_str().ok_or_else(|| FieldError::new(name, "must be a string"))
    }

    fn require(&self, name: &str) -> Result<&Field, FieldError> {
        self.get(name).ok_or_else(|| FieldError::new(name, "is missing"))
    }

    /// The fields, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Field)> {
        self.0.iter().map(|(name, field)| (name.as_str(), field))
    }

    /// Whether there are no fields.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Roughly the bytes that these fields hold.
    pub(crate) fn size(&self) -> usize {
        self.iter().map(|(name, field)| name.len() + field.size()).sum()
    }

    /// Whether each of `wanted` is here with the same value.
    pub(crate) fn includes(&self, wanted: &Fields) -> bool {
        wanted.iter().all(|(name, field)| self.get(name) == Some(field))
    }
}

impl PartialEq for Fields {
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len() && self.includes(other)
    }
}

impl Eq for Fields {}

impl<K: Into<String>, V: Into<Field>> FromIterator<(K, V)> for Fields {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(fields: I) -> Self {
        fields.into_iter().fold(Self::new(), |all, (name, value)| all.with(name, value))
    }
}
