//! BIP-137 signatures, as OrangeCheck's verifiers take them.
//!
//! BIP-322 keeps this form to P2PKH. OrangeCheck lets any 65 bytes stand for every address of the
//! key that they recover, whichever kind their header names.

use std::sync::LazyLock;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bitcoin::secp256k1::{Secp256k1, VerifyOnly};
use bitcoin::sign_message::{MessageSignature, signed_msg_hash};
use bitcoin::{CompressedPublicKey, PublicKey, ScriptBuf};

use crate::protocols::bip322;

static SECP: LazyLock<Secp256k1<VerifyOnly>> = LazyLock::new(Secp256k1::verification_only);

/// The bytes of a signature of this form. No witness has their length.
pub fn decode(signature: &str) -> Option<[u8; 65]> {
    BASE64_STANDARD.decode(signature).ok()?.try_into().ok()
}

pub fn holds(address: &str, signed: &[u8], signature: &str) -> bool {
    let (Ok(address), Some(scripts)) = (bip322::address(address), scripts(signed, signature))
    else {
        return false;
    };
    scripts.contains(&address.script_pubkey())
}

/// The scripts that the signing key can spend alone.
fn scripts(signed: &[u8], signature: &str) -> Option<[ScriptBuf; 5]> {
    let bytes = decode(signature).filter(|bytes| matches!(bytes[0], 27..=42))?;
    let hash = signed_msg_hash(std::str::from_utf8(signed).ok()?);
    let key = MessageSignature::from_slice(&bytes).ok()?.recover_pubkey(&SECP, hash).ok()?.inner;
    let p2wpkh = ScriptBuf::new_p2wpkh(&CompressedPublicKey(key).wpubkey_hash());
    Some([
        ScriptBuf::new_p2pkh(&PublicKey::new(key).pubkey_hash()),
        ScriptBuf::new_p2pkh(&PublicKey::new_uncompressed(key).pubkey_hash()),
        ScriptBuf::new_p2sh(&p2wpkh.script_hash()),
        ScriptBuf::new_p2tr(&SECP, key.into(), None),
        p2wpkh,
    ])
}
