//! BIP-322 on the `bitcoin` and `bip322` crates, which do all the cryptography.
//!
//! The `bip322` crate accepts some proofs that consensus refuses, and calls others invalid that
//! it merely cannot read. So the text is decoded here, and the crate is only given spends that
//! [`scripts`] has recognised.

mod encoding;
mod scripts;
mod sign;
mod validity;
mod verify;

use std::sync::LazyLock;

use bitcoin::secp256k1::{All, Secp256k1};
use bitcoin::{Address, Transaction};

pub use encoding::{Proof, Variant};
pub use scripts::{is_multisig, push};
pub use sign::sign;
pub use validity::{Finding, Validity};
pub use verify::{examine, legacy_hash, verify};

use crate::engine::adapter::OpError;
use crate::engine::support::text::quote;

pub static SECP: LazyLock<Secp256k1<All>> = LazyLock::new(Secp256k1::new);

/// An address of any network: a proof depends on its script alone.
pub fn address(text: &str) -> Result<Address, OpError> {
    text.parse().map(Address::assume_checked).map_err(|_| {
        OpError::refuse("address", format_args!("{} is not a Bitcoin address", quote(text)))
    })
}

pub fn message_hash(message: &[u8]) -> [u8; 32] {
    bip322::tagged_hash(bip322::BIP322_TAG, message)
}

/// The transaction that pays nothing to the address, and whose ID commits to the message.
pub fn to_spend(address: &Address, message: &[u8]) -> Transaction {
    bip322::create_to_spend(address, message).expect("it only fills in fields")
}

/// The unsigned transaction that spends `to_spend`, with every field at its default.
pub fn to_sign(to_spend: &Transaction) -> Transaction {
    let psbt = bip322::create_to_sign(to_spend, None, bip322::LockParams::default());
    psbt.expect("its one input is unsigned").unsigned_tx
}
