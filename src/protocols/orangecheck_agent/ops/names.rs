//! The names of the ops.

use crate::protocols::orangecheck_agent::reference::Kind;

pub const BUILD_DELEGATION: &str = "orangecheck.agent.build_delegation";
pub const BUILD_SUBDELEGATION: &str = "orangecheck.agent.build_subdelegation";
pub const BUILD_ACTION: &str = "orangecheck.agent.build_action";
pub const BUILD_REVOCATION: &str = "orangecheck.agent.build_revocation";
pub const CANONICALIZE: &str = "orangecheck.agent.canonicalize";
pub const IDENTIFY: &str = "orangecheck.agent.identify";
pub const SIGN: &str = "orangecheck.agent.sign";
pub const PARSE_SCOPE: &str = "orangecheck.agent.parse_scope";
pub const IS_SUBSCOPE: &str = "orangecheck.agent.is_subscope";
pub const VERIFY_DELEGATION: &str = "orangecheck.agent.verify_delegation";
pub const VERIFY_SUBDELEGATION: &str = "orangecheck.agent.verify_subdelegation";
pub const VERIFY_ACTION: &str = "orangecheck.agent.verify_action";
pub const AUDIT_ACTION: &str = "orangecheck.agent.audit_action";
pub const VERIFY_REVOCATION: &str = "orangecheck.agent.verify_revocation";

pub const BUILDERS: &[&str] =
    &[BUILD_DELEGATION, BUILD_SUBDELEGATION, BUILD_ACTION, BUILD_REVOCATION];
pub const VERIFIERS: &[&str] =
    &[VERIFY_DELEGATION, VERIFY_SUBDELEGATION, VERIFY_ACTION, AUDIT_ACTION, VERIFY_REVOCATION];

pub fn builder(kind: Kind) -> &'static str {
    BUILDERS[kind as usize]
}

/// The kind of message that an op builds.
pub fn built_by(op: &str) -> Option<Kind> {
    Kind::ALL.into_iter().find(|kind| builder(*kind) == op)
}
