//! Why a JWS, a key or what is to be signed is turned down.

use crate::engine::adapter::OpError;
use crate::engine::primitives::json::JsonError;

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
        Self::new(error.0.kind.code(), error.to_string())
    }
}

impl From<Refusal> for OpError {
    fn from(refusal: Refusal) -> Self {
        Self::refuse(refusal.code, refusal.cause)
    }
}
