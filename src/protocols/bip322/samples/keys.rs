//! Test keys, which anyone can derive from their labels. Never send coins to them.

use bitcoin::secp256k1::SecretKey;
use bitcoin::{Address, CompressedPublicKey, Network, PrivateKey};

use crate::engine::primitives::digest::sha256;
use crate::protocols::bip322::reference::SECP;

/// The addresses that one key controls.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AddressKind {
    P2wpkh,
    P2tr,
    P2shP2wpkh,
    P2pkh,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TestKey {
    pub wif: String,
    pub address: String,
}

/// The key of a label, which is the same for every kind and network.
pub fn test_key(label: &str, kind: AddressKind, network: Network) -> TestKey {
    let key = PrivateKey::new(private_key(label).inner, network);
    let public = CompressedPublicKey(key.inner.public_key(&SECP));
    let address = match kind {
        AddressKind::P2wpkh => Address::p2wpkh(&public, network),
        AddressKind::P2tr => Address::p2tr(&SECP, public.into(), None, network),
        AddressKind::P2shP2wpkh => Address::p2shwpkh(&public, network),
        AddressKind::P2pkh => Address::p2pkh(public, network),
    };
    TestKey { wif: key.to_wif(), address: address.to_string() }
}

pub fn private_key(label: &str) -> PrivateKey {
    let digest = sha256(format!("canoncheck test key: {label}").as_bytes());
    let secret = SecretKey::from_slice(&digest).expect("one digest in 2^128 is no key");
    PrivateKey::new(secret, Network::Bitcoin)
}

#[cfg(test)]
mod tests {
    use super::AddressKind::*;
    use super::*;
    use crate::protocols::bip322::{Validity, sign, verify};

    #[test]
    fn each_key_signs_for_its_address_alone() {
        for (kind, network, start, prefix) in [
            (P2wpkh, Network::Bitcoin, "bc1q", "smp"),
            (P2tr, Network::Signet, "tb1p", "smp"),
            (P2shP2wpkh, Network::Testnet, "2", "ful"),
            (P2pkh, Network::Bitcoin, "1", "ful"),
        ] {
            let [key, other] = ["a", "b"].map(|label| test_key(label, kind, network));
            let signature = sign(&key.address, "m", &[&key.wif], None).unwrap();
            assert!(key.address.starts_with(start) && signature.starts_with(prefix), "{kind:?}");
            assert_eq!(sign(&key.address, "m", &[&key.wif], None).unwrap(), signature);
            assert_eq!(verify(&key.address, "m", &signature), Validity::Valid);
            assert_eq!(verify(&key.address, "n", &signature), Validity::Invalid);
            assert_eq!(verify(&other.address, "m", &signature), Validity::Invalid);
            assert!(sign(&key.address, "m", &[&other.wif], None).is_err());
        }
    }
}
