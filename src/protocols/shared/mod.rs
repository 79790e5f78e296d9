//! What several protocols are built on, thin over crates.

#[cfg(feature = "ed25519")]
pub mod ed25519;
#[cfg(feature = "jcs")]
pub mod jcs;
#[cfg(feature = "ed25519")]
pub mod keys;
