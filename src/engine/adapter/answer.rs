//! What an implementation is, and what it can answer.

use crate::engine::vector::{FieldError, Fields};

/// An implementation that runs inside this process. A panic fails the case that caused it.
pub trait Adapter: Send + Sync {
    /// Its name in reports.
    fn name(&self) -> String;

    /// Its version in reports.
    fn version(&self) -> String;

    /// The ops that it has. Cases of other ops are "not covered".
    fn ops(&self) -> Vec<String>;

    /// Runs one op. The answer must depend on `op` and `input` alone.
    fn call(&self, op: &str, input: &Fields) -> Answer;
}

/// An op's output, or the reason why there is none.
pub type Answer = Result<Fields, OpError>;

/// Why an op gave no output.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OpError {
    /// The library refused the input, which is what a negative case expects.
    #[error("{0}")]
    Reject(String),
    /// The adapter broke. This is never a pass.
    #[error("{0}")]
    Error(String),
}

impl OpError {
    /// A refusal, with the library's own words.
    pub fn reject(reason: impl ToString) -> Self {
        Self::Reject(reason.to_string())
    }

    /// A refusal by the reference: `code: detail`. A negative case states the code.
    pub(crate) fn refuse(code: &str, detail: impl std::fmt::Display) -> Self {
        Self::Reject(format!("{code}: {detail}"))
    }

    /// The code of a refusal by the reference.
    pub(crate) fn code(&self) -> Option<&str> {
        let Self::Reject(reason) = self else { return None };
        Some(reason.split_once(": ").map_or(reason, |(code, _)| code))
    }
}

impl From<FieldError> for OpError {
    fn from(error: FieldError) -> Self {
        Self::Error(error.to_string())
    }
}
