//! An input of `bip322.verify`.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bitcoin::hashes::Hash;
use bitcoin::secp256k1::Message;
use bitcoin::sign_message::MessageSignature;

use super::wallet::Wallet;
use crate::engine::vector::{Fields, fields};
use crate::protocols::bip322::reference::{SECP, Variant, legacy_hash};

#[derive(Debug, Clone)]
pub struct Claim {
    pub address: String,
    pub message: Vec<u8>,
    pub signature: String,
}

impl Wallet {
    /// A `signmessage` signature by the first signer, whatever the address.
    pub fn legacy(&self, message: impl AsRef<[u8]>) -> Claim {
        let (key, message) = (self.signers[0], message.as_ref().to_vec());
        let digest = Message::from_digest(legacy_hash(&message).to_byte_array());
        let signature = SECP.sign_ecdsa_recoverable(&digest, &key.inner);
        let signature =
            STANDARD.encode(MessageSignature::new(signature, key.compressed).serialize());
        Claim { address: self.address().to_string(), message, signature }
    }
}

impl Claim {
    pub fn fields(&self) -> Fields {
        fields! {
            "address" => &self.address,
            "message" => self.message.clone(),
            "signature" => &self.signature,
        }
    }

    pub fn address(self, address: impl ToString) -> Self {
        Self { address: address.to_string(), ..self }
    }

    pub fn message(self, message: impl AsRef<[u8]>) -> Self {
        Self { message: message.as_ref().to_vec(), ..self }
    }

    pub fn text(self, change: impl FnOnce(&str) -> String) -> Self {
        Self { signature: change(&self.signature), ..self }
    }

    /// Puts another prefix in the place of the signature's own.
    pub fn prefix(self, prefix: &str) -> Self {
        self.text(|text| format!("{prefix}{}", Variant::split(text).1))
    }

    /// Changes what the base64 holds. The text must not have been changed before.
    pub fn bytes(self, change: impl FnOnce(&mut Vec<u8>)) -> Self {
        self.text(|text| {
            let (variant, base64) = Variant::split(text);
            let mut bytes = STANDARD.decode(base64).expect("crafted text is base64");
            change(&mut bytes);
            variant.map_or_else(|| STANDARD.encode(&bytes), |variant| variant.encode(&bytes))
        })
    }
}
