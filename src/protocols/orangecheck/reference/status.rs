//! Verifying what is well formed. The main type is [`Status`].

use super::message::Message;
use super::signmessage;
use crate::protocols::bip322::{self, Validity};

/// What verifying makes of a message or an object that is well formed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Ok,
    AddressMismatch,
    IdMismatch,
    Expired,
    NotYetValid,
    NonceMismatch,
    AudienceMismatch,
    PurposeMismatch,
    SigInvalid,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::AddressMismatch => "address_mismatch",
            Self::IdMismatch => "id_mismatch",
            Self::Expired => "expired",
            Self::NotYetValid => "not_yet_valid",
            Self::NonceMismatch => "nonce_mismatch",
            Self::AudienceMismatch => "audience_mismatch",
            Self::PurposeMismatch => "purpose_mismatch",
            Self::SigInvalid => "sig_invalid",
        }
    }
}

/// A signature that BIP-322 calls inconclusive is not valid, but one by [`signmessage`] is.
pub fn check_signature(address: &str, signed: &[u8], signature: &str) -> Status {
    match bip322::verify(address, signed, signature) {
        Validity::Valid => Status::Ok,
        _ if signmessage::holds(address, signed, signature) => Status::Ok,
        Validity::Invalid | Validity::Inconclusive => Status::SigInvalid,
    }
}

/// Verifies a line message for a signer, who must be the one that it names, if it names one.
pub fn verify(message: &Message, bytes: &[u8], signature: &str, signer: &str) -> Status {
    if message.get("address").is_some_and(|named| named != signer) {
        return Status::AddressMismatch;
    }
    check_signature(signer, bytes, signature)
}
