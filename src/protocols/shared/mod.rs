//! What several protocols are built on, thin over crates.

#[cfg(feature = "ed25519")]
pub mod ed25519;
#[cfg(feature = "jcs")]
pub mod jcs;
#[cfg(feature = "ed25519")]
pub mod keys;
#[cfg(any(feature = "ed25519", feature = "bip322"))]
pub mod search;
