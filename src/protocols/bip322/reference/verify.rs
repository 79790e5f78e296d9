//! The verification process, in the BIP's order.

use bip322::Verification;
use bitcoin::consensus::serialize;
use bitcoin::hashes::{Hash, sha256d};
use bitcoin::sign_message::{BITCOIN_SIGNED_MSG_PREFIX, MessageSignature};
use bitcoin::{Address, ScriptBuf, Transaction};

use super::validity::{Finding, Validity};
use super::{Proof, SECP, scripts};

/// Verifies a simple or full signature, with or without its prefix, or a legacy one for P2PKH.
/// An address or a signature that does not decode is [`Validity::Invalid`].
pub fn verify(address: &str, message: impl AsRef<[u8]>, signature: &str) -> Validity {
    match (super::address(address), Proof::decode(signature)) {
        (Ok(address), Some(proof)) => examine(&address, message.as_ref(), proof).into(),
        _ => Validity::Invalid,
    }
}

pub fn examine(address: &Address, message: &[u8], proof: Proof) -> Finding {
    let challenge = address.script_pubkey();
    let template = super::to_sign(&super::to_spend(address, message));
    let to_sign = match proof {
        Proof::Legacy(signature) => return legacy(&challenge, message, &signature),
        Proof::Simple(witness) => {
            let mut to_sign = template.clone();
            let input = &mut to_sign.input[0];
            input.script_sig = scripts::nested_script_sig(&challenge, &witness).unwrap_or_default();
            input.witness = witness;
            to_sign
        }
        Proof::Full(to_sign) => to_sign,
        // Whether the funds exist is for a node to say.
        Proof::Funds(to_sign) if fits(&to_sign, &template) => return Finding::NotUnderstood,
        Proof::Funds(_) => return Finding::Invalid,
    };
    if !fits(&to_sign, &template) {
        return Finding::Invalid;
    }
    // Further inputs are a proof of funds as it was written before `pof`.
    if to_sign.input.len() > 1 {
        return Finding::NotUnderstood;
    }
    if let Err(finding) = scripts::recognise(&challenge, &to_sign.input[0]) {
        return finding;
    }
    if !matches!(to_sign.version.0, 0 | 2) {
        return Finding::Upgradeable;
    }
    match bip322::verify_full(address, message, to_sign) {
        Ok(Verification::Valid { .. }) => Finding::Valid,
        Ok(Verification::Inconclusive) => Finding::NotUnderstood,
        Err(_) => Finding::Invalid,
    }
}

/// Whether the first input spends `to_spend`, and the one output is the BIP's.
fn fits(to_sign: &Transaction, template: &Transaction) -> bool {
    let spent = to_sign.input.first().map(|input| input.previous_output);
    spent == Some(template.input[0].previous_output) && to_sign.output == template.output
}

/// The crate's `verify_legacy` takes only text, and a message is any bytes.
fn legacy(challenge: &ScriptBuf, message: &[u8], signature: &MessageSignature) -> Finding {
    match signature.recover_pubkey(&SECP, legacy_hash(message)) {
        Ok(key) if ScriptBuf::new_p2pkh(&key.pubkey_hash()) == *challenge => Finding::Valid,
        _ => Finding::Invalid,
    }
}

/// What `signmessage` signs: its own prefix, the message's length and the message.
pub fn legacy_hash(message: &[u8]) -> sha256d::Hash {
    sha256d::Hash::hash(&[BITCOIN_SIGNED_MSG_PREFIX, &serialize(&message.to_vec())].concat())
}
