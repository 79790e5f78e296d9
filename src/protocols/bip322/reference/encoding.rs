//! The text of a signature: a prefix that names the variant, and base64.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bitcoin::consensus::deserialize;
use bitcoin::sign_message::MessageSignature;
use bitcoin::{Psbt, Transaction, Witness};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Variant {
    Simple,
    Full,
    Funds,
}

impl Variant {
    fn prefix(self) -> &'static str {
        match self {
            Self::Simple => "smp",
            Self::Full => "ful",
            Self::Funds => "pof",
        }
    }

    /// The variant that a signature names, if any, and the rest of it.
    pub fn split(signature: &str) -> (Option<Self>, &str) {
        [Self::Simple, Self::Full, Self::Funds]
            .into_iter()
            .find_map(|variant| Some((Some(variant), signature.strip_prefix(variant.prefix())?)))
            .unwrap_or((None, signature))
    }

    pub fn encode(self, bytes: &[u8]) -> String {
        format!("{}{}", self.prefix(), STANDARD.encode(bytes))
    }
}

/// What a signature holds.
#[derive(Debug, Clone)]
pub enum Proof {
    Legacy(MessageSignature),
    Simple(Witness),
    Full(Transaction),
    /// The `to_sign` of a proof of funds.
    Funds(Transaction),
}

impl Proof {
    /// Every byte must be used: the `bip322` crate's own decoders ignore what follows a proof.
    pub fn decode(signature: &str) -> Option<Self> {
        let (variant, base64) = Variant::split(signature);
        let bytes = STANDARD.decode(base64).ok()?;
        let simple = || deserialize(&bytes).ok().map(Self::Simple);
        let full = || deserialize(&bytes).ok().map(Self::Full);
        match variant {
            Some(Variant::Simple) => simple(),
            Some(Variant::Full) => full(),
            Some(Variant::Funds) => Self::funds(&bytes),
            None => Self::legacy(&bytes).or_else(simple).or_else(full),
        }
    }

    /// Headers above 34 are BIP-137's, for segwit addresses.
    fn legacy(bytes: &[u8]) -> Option<Self> {
        let [27..=34, ..] = bytes else { return None };
        MessageSignature::from_slice(bytes).ok().map(Self::Legacy)
    }

    fn funds(bytes: &[u8]) -> Option<Self> {
        Some(Self::Funds(Psbt::deserialize(bytes).ok()?.extract_tx_unchecked_fee_rate()))
    }
}
