//! `veribiota-canon-v1`: reading an artifact, rendering it, signing, verifying and preflight.

pub mod artifact;
pub mod jwks;
pub mod jws;
pub mod layout;
mod limits;
pub mod numbers;
pub mod place;
pub mod preflight;
pub mod schema;
pub mod sign;
pub mod verify;

use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, JsonError};

pub const SCHEME: &str = "veribiota-canon-v1";

/// Two layouts go by the one name [`SCHEME`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    /// What the page describes.
    Documented,
    /// What the emitter writes.
    Shipped,
}

impl Profile {
    pub const BOTH: [Self; 2] = [Self::Documented, Self::Shipped];

    pub fn name(self) -> &'static str {
        match self {
            Self::Documented => "documented",
            Self::Shipped => "shipped",
        }
    }
}

/// Why an input is refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct Refusal {
    /// The reason that a negative case states.
    pub code: &'static str,
    pub cause: String,
}

impl Refusal {
    pub fn new(code: &'static str, cause: impl Into<String>) -> Self {
        Self { code, cause: cause.into() }
    }
}

impl From<JsonError> for Refusal {
    fn from(error: JsonError) -> Self {
        Self::new(error.kind.code(), error.to_string())
    }
}

pub fn hash_tag(bytes: &[u8]) -> String {
    format!("sha256:{}", sha256_hex(bytes))
}

/// Whether the `canonicalization` of an artifact or a signature block names this scheme.
pub fn advertises_scheme(holder: &Json) -> bool {
    let advertised = &holder["canonicalization"];
    advertised["scheme"].as_str() == Some(SCHEME)
        && advertised["newlineTerminated"] == Json::Bool(true)
}

/// A string member that [`schema`] guarantees.
pub fn text<'a>(holder: &'a Json, name: &str) -> &'a str {
    holder[name].as_str().unwrap_or_default()
}
