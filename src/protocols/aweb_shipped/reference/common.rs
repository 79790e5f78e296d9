//! What every pass shares. The main type is [`Status`].

use serde::Deserialize;

use crate::engine::primitives::json::Json;
use crate::protocols::aweb::reference::Refusal;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Verified,
    /// The signature holds, but does not cover the conversation that the message is shown in.
    VerifiedLegacy,
    VerifiedCustodial,
    Unverified,
    Failed,
    VerificationStale,
    IdentityMismatch,
}

impl Status {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Verified => "verified",
            Self::VerifiedLegacy => "verified_legacy",
            Self::VerifiedCustodial => "verified_custodial",
            Self::Unverified => "unverified",
            Self::Failed => "failed",
            Self::VerificationStale => "verification_stale",
            Self::IdentityMismatch => "identity_mismatch",
        }
    }

    /// Whether the next pass examines the message. Any other status is final.
    pub fn is_accepted(self) -> bool {
        matches!(self, Self::Verified | Self::VerifiedLegacy | Self::VerifiedCustodial)
    }

    pub fn because(self, reason: impl ToString) -> Stop {
        Stop { status: self, reason: reason.to_string() }
    }
}

/// Why a message goes no further.
#[derive(Debug, Clone)]
pub struct Stop {
    pub status: Status,
    pub reason: String,
}

/// A string member, which is empty if it is absent.
pub fn text<'a>(object: &'a Json, name: &str) -> &'a str {
    object[name].as_str().unwrap_or_default()
}

/// Whether a value says nothing. Zero does say something.
pub fn is_blank(value: &Json) -> bool {
    value.is_null() || value.as_str() == Some("") || value.as_bool() == Some(false)
}

/// The demands that do not hold, each with its code and what is wrong.
pub fn unmet<const N: usize>(demands: [(bool, &'static str, &str); N]) -> Vec<Refusal> {
    let failed = demands.into_iter().filter(|demand| !demand.0);
    failed.map(|(_, code, detail)| Refusal::new(code, detail)).collect()
}
