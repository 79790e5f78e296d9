//! What the protocols share: strict JSON, RFC 8785, Ed25519 and digests, thin over crates.

pub mod digest;
pub mod ed25519;
pub mod jcs;
pub mod json;
