//! Signing an ID (4.5), in the forms that the owners' vectors v67 to v74 have.

use base64::prelude::{BASE64_STANDARD, Engine};
use bitcoin::{Transaction, consensus};

use crate::engine::adapter::OpError;
use crate::protocols::bip322;

/// A witness in base64 with no prefix; for P2PKH, which has none, a legacy signature.
pub fn sign(address: &str, id: &str, private_key: &str) -> Result<String, OpError> {
    let prefixed = bip322::sign(address, id, &[private_key], None)?;
    let (prefix, proof) = prefixed.split_at(3);
    if prefix == "smp" {
        return Ok(proof.to_owned());
    }
    let to_sign = BASE64_STANDARD.decode(proof).map_err(OpError::reject)?;
    let to_sign: Transaction = consensus::deserialize(&to_sign).map_err(OpError::reject)?;
    match to_sign.input.iter().map(|input| &input.witness).find(|witness| !witness.is_empty()) {
        Some(witness) => Ok(BASE64_STANDARD.encode(consensus::serialize(witness))),
        None => ::bip322::sign_legacy_encoded(address, id, private_key).map_err(OpError::reject),
    }
}
