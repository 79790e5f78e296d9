//! The signers, and the values that every sample shares.

use std::sync::LazyLock;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::engine::vector::Fields;
use crate::protocols::bip322::{self, AddressKind, Network, TestKey};
use crate::protocols::orangecheck::reference::{signmessage, wallet};

/// An op and its input.
pub type Request = (&'static str, Fields);

pub const NONCE: &str = "a3f5b8c2d1e4f6a7b8c9d0e1f2a3b4c5";
pub const HEX_64: &str = "5e1f0a9b8c7d6e4f3a2b1c0d9e8f7a6b5c4d3e2f1a0b9c8d7e6f5a4b3c2d1e0f";
pub const OTHER_HEX_64: &str = "02a6c41d9fed98848d05124b2c9eb950d0d25cf758d1c76837827d29698bb5aa";

/// Alice's key of each kind of address, by the name that cases give the kind.
pub fn signers() -> &'static [(&'static str, TestKey); 4] {
    static KEYS: LazyLock<[(&str, TestKey); 4]> = LazyLock::new(|| {
        let key = |kind| bip322::test_key("orangecheck alice", kind, Network::Bitcoin);
        [
            ("p2wpkh", key(AddressKind::P2wpkh)),
            ("p2tr", key(AddressKind::P2tr)),
            ("p2pkh", key(AddressKind::P2pkh)),
            ("p2sh-p2wpkh", key(AddressKind::P2shP2wpkh)),
        ]
    });
    &KEYS
}

/// The signer of every sample.
pub fn alice() -> &'static TestKey {
    &signers()[0].1
}

/// Somebody else.
pub fn mallory() -> &'static TestKey {
    static KEY: LazyLock<TestKey> = LazyLock::new(|| {
        bip322::test_key("orangecheck mallory", AddressKind::P2wpkh, Network::Bitcoin)
    });
    &KEY
}

/// A BIP-137 signature by a key's P2PKH address, with `shift` added to its header.
pub fn sign_message(label: &str, text: &str, shift: u8) -> String {
    let key =
        bip322::test_key(&format!("orangecheck {label}"), AddressKind::P2pkh, Network::Bitcoin);
    let mut bytes = signmessage::decode(&sign(&key, text)).expect("P2PKH signs in this form");
    bytes[0] += shift;
    BASE64_STANDARD.encode(bytes)
}

pub fn testnet_key(kind: AddressKind) -> TestKey {
    bip322::test_key("orangecheck alice", kind, Network::Testnet)
}

pub fn sign(key: &TestKey, bytes: impl AsRef<[u8]>) -> String {
    wallet::sign(&key.address, bytes.as_ref(), &key.wif)
        .expect("a test key signs for its own address")
}
