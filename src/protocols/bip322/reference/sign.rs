//! Signing.

use bitcoin::consensus::serialize;
use bitcoin::{PrivateKey, ScriptBuf};

use super::{Validity, Variant, verify};
use crate::engine::adapter::OpError;

/// Signs with WIF keys: one, or as many as the multisig `witness_script` requires, in any order.
///
/// Native segwit gets a simple signature (`smp…`), and any other address a full one (`ful…`).
/// The same input gives the same signature.
pub fn sign(
    address: &str,
    message: impl AsRef<[u8]>,
    private_keys: &[&str],
    witness_script: Option<&[u8]>,
) -> Result<String, OpError> {
    let parsed = super::address(address)?;
    let keys = private_keys.iter().enumerate().map(|(index, wif)| private_key(index, wif));
    let keys = keys.collect::<Result<Vec<_>, _>>()?;
    let script = witness_script.map(|script| ScriptBuf::from_bytes(script.to_vec()));
    let not_theirs =
        || OpError::refuse("wrong-key", format_args!("these keys cannot sign for {parsed}"));

    let locks = bip322::LockParams::default();
    let to_sign = bip322::sign_full(&parsed, &message, &keys, script.as_ref(), locks);
    let to_sign = to_sign.map_err(|_| not_theirs())?;
    let input = &to_sign.input[0];
    let signature = match input.script_sig.is_empty() {
        true => Variant::Simple.encode(&serialize(&input.witness)),
        false => Variant::Full.encode(&serialize(&to_sign)),
    };
    // The crate signs for a taproot address with any key at all.
    match verify(address, message, &signature) {
        Validity::Valid => Ok(signature),
        Validity::Invalid | Validity::Inconclusive => Err(not_theirs()),
    }
}

/// The error leaves the text out, as it may be a secret with a typing mistake.
fn private_key(index: usize, wif: &str) -> Result<PrivateKey, OpError> {
    // The `bitcoin` crate takes any byte as the flag of a compressed key.
    PrivateKey::from_wif(wif).ok().filter(|key| key.to_wif() == wif).ok_or_else(|| {
        OpError::refuse("private-key", format_args!("key {} is not in WIF", index + 1))
    })
}
