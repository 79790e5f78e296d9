//! Proofs made step by step, so that a case, a fuzz input or a fault can get one step wrong.
//!
//! A [`Wallet`] gives an [`Unsigned`] spend, which becomes a [`Signed`] one and then a [`Claim`].

mod claim;
pub mod der;
mod keys;
mod spend;
mod wallet;

pub use claim::Claim;
pub use keys::{AddressKind, TestKey, private_key, test_key};
pub use spend::{Signed, Unsigned, ecdsa_digest, taproot_digest};
pub use wallet::{Kind, Wallet, Wrapping, multisig_script, public_key};
