//! What can be wrong, and the code that section 11 has for it. The main type is [`Failure`].

use crate::protocols::orangecheck::reference::{Flaw, Rule};

/// One thing that a verifier checks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Check {
    /// Federation and private scopes, which this implementation leaves alone.
    NotChecked,
    Version,
    /// A signed member is missing, or has another type.
    Members,
    NoScopes,
    Kind,
    Algorithm,
    Pubkey,
    LineBreak,
    Form,
    Date,
    Decimals,
    LeapSecond,
    Network,
    EmptyContent,
    Reason,
    Backwards,
    TooLong,
    BondOnLink,
    Id,
    Grammar,
    /// What the BNF leaves open: a repeated key, an unknown escape, or a space outside ASCII.
    Unclear,
    Unregistered,
    Spelling,
    NotCanonical,
    Signature,
    NotYetValid,
    Expired,
    Depth,
    ParentId,
    Principal,
    StartsEarlier,
    EndsLater,
    Escalated,
    DelegationId,
    Agent,
    BeforeWindow,
    AfterWindow,
    Stale,
    Denied,
    Content,
    RevokedBefore,
    RevokedSince,
    Revoker,
}

impl Check {
    pub fn fails(self, detail: impl Into<String>) -> Failure {
        Failure { check: self, in_action: false, detail: detail.into() }
    }

    /// The failure, unless the check holds.
    pub fn unless(self, holds: bool, detail: &str) -> Option<Failure> {
        (!holds).then(|| self.fails(detail))
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Failure {
    pub check: Check,
    /// It is a fault of the action as a stamp (step 8), and not of its authority.
    pub in_action: bool,
    pub detail: String,
}

impl Failure {
    pub fn code(&self) -> &'static str {
        if self.in_action { "E_BAD_ACTION_STAMP" } else { self.specific_code() }
    }

    /// The code that it has in any envelope but an action.
    pub fn specific_code(&self) -> &'static str {
        use Check::*;
        match self.check {
            NotChecked => "not-checked",
            Version => "E_UNSUPPORTED_VERSION",
            Members | Kind | Algorithm | Pubkey | LineBreak | Form | Date | Decimals
            | LeapSecond | Network | EmptyContent | Reason | Backwards | TooLong | BondOnLink => {
                "E_MALFORMED"
            }
            NoScopes => "E_SCOPES_NEITHER_PROVIDED",
            Id => "E_BAD_ID",
            Grammar | Unclear | Unregistered | Spelling | NotCanonical => "E_BAD_SCOPE_GRAMMAR",
            Signature => "E_BAD_SIG",
            NotYetValid => "E_NOT_YET_VALID",
            Expired => "E_EXPIRED",
            Depth => "E_SUBDELEGATION_DEPTH_EXCEEDED",
            ParentId | Principal => "E_SUBDELEGATION_PRINCIPAL_MISMATCH",
            StartsEarlier | EndsLater => "E_SUBDELEGATION_EXPIRES_EXTENDED",
            Escalated => "E_SUBDELEGATION_SCOPE_ESCALATED",
            DelegationId => "E_DELEGATION_MISMATCH",
            Agent => "E_AGENT_MISMATCH",
            BeforeWindow | AfterWindow => "E_OUT_OF_WINDOW",
            Stale => "E_STALE",
            Denied | Content => "E_SCOPE_DENIED",
            RevokedBefore | RevokedSince => "E_REVOKED",
            Revoker => "E_REVOKER_UNAUTHORIZED",
        }
    }
}

impl From<Flaw> for Failure {
    fn from(flaw: Flaw) -> Self {
        let check = match flaw.rule {
            Rule::Members => Check::Members,
            Rule::LineBreak => Check::LineBreak,
            Rule::Date => Check::Date,
            Rule::Precision => Check::Decimals,
            Rule::LeapSecond => Check::LeapSecond,
            _ => Check::Form,
        };
        check.fails(flaw.detail)
    }
}
