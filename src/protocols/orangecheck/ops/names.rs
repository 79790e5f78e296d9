//! The names of the ops.

pub const DOCUMENTED_BUILD: &str = "orangecheck.documented.build";
pub const DOCUMENTED_BUILD_ATTEST: &str = "orangecheck.documented.build_attest";
pub const DOCUMENTED_PARSE: &str = "orangecheck.documented.parse";
pub const DOCUMENTED_ID: &str = "orangecheck.documented.id";
pub const DOCUMENTED_VERIFY: &str = "orangecheck.documented.verify";

pub const ATTEST_FORMAT_IDENTITIES: &str = "orangecheck.attest.format_identities";
pub const ATTEST_PARSE_IDENTITIES: &str = "orangecheck.attest.parse_identities";
pub const ATTEST_BOND: &str = "orangecheck.attest.bond";
pub const ATTEST_BUILD: &str = "orangecheck.attest.build";
pub const ATTEST_PARSE: &str = "orangecheck.attest.parse";
pub const ATTEST_ID: &str = "orangecheck.attest.id";
pub const ATTEST_SCORE: &str = "orangecheck.attest.score";
pub const ATTEST_VERIFY: &str = "orangecheck.attest.verify";

pub const AUTH_BUILD: &str = "orangecheck.auth.build";
pub const AUTH_VERIFY: &str = "orangecheck.auth.verify";

pub const LOCK_BUILD_BINDING: &str = "orangecheck.lock.build_binding";
pub const LOCK_BUILD_REVOCATION: &str = "orangecheck.lock.build_revocation";
pub const LOCK_PARSE_STATEMENT: &str = "orangecheck.lock.parse_statement";
pub const LOCK_VERIFY_STATEMENT: &str = "orangecheck.lock.verify_statement";
pub const LOCK_CANONICALIZE: &str = "orangecheck.lock.canonicalize";
pub const LOCK_ID: &str = "orangecheck.lock.id";
pub const LOCK_SIGN: &str = "orangecheck.lock.sign";
pub const LOCK_VERIFY: &str = "orangecheck.lock.verify";

pub const STAMP_BUILD: &str = "orangecheck.stamp.build";
pub const STAMP_PARSE: &str = "orangecheck.stamp.parse";
pub const STAMP_BUILD_ENVELOPE: &str = "orangecheck.stamp.build_envelope";
pub const STAMP_CANONICALIZE: &str = "orangecheck.stamp.canonicalize";
pub const STAMP_SIGN: &str = "orangecheck.stamp.sign";
pub const STAMP_VERIFY: &str = "orangecheck.stamp.verify";

pub const VOTE_CANONICALIZE: &str = "orangecheck.vote.canonicalize";
pub const VOTE_ID: &str = "orangecheck.vote.id";
pub const VOTE_COMMIT: &str = "orangecheck.vote.commit";
pub const VOTE_SIGN: &str = "orangecheck.vote.sign";
pub const VOTE_VERIFY: &str = "orangecheck.vote.verify";

pub const BIP322_SIGN: &str = "bip322.sign";
pub const BIP322_VERIFY: &str = "bip322.verify";

pub const DECODE_ERROR: &str = "decode_error";

/// The protocol in an op's name, such as `attest`.
pub fn protocol_of(op: &str) -> &str {
    op.split('.').nth(1).unwrap_or_default()
}
