//! The aWeb message-signing page and the identity log behind it, as plain code.

pub mod did;
pub mod envelope;
pub mod log;
pub mod peer;
pub mod rotation;
pub mod signature;
pub mod verify;

/// Why an input is refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{detail}")]
pub struct Refusal {
    /// The reason that a negative case states.
    pub code: &'static str,
    pub detail: String,
}

impl Refusal {
    pub fn new(code: &'static str, detail: impl ToString) -> Self {
        Self { code, detail: detail.to_string() }
    }
}

/// One step of a check.
fn require(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

/// A member of a link or log entry that has to be a string.
fn string<'a>(object: &'a crate::Json, name: &str) -> Result<&'a str, String> {
    object[name].as_str().ok_or_else(|| format!("`{name}` is missing or not a string"))
}
