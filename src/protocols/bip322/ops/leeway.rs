//! How far a correct implementation may differ from the reference on any request.

use base64::engine::general_purpose::STANDARD;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use base64::{Engine, alphabet};
use bitcoin::sign_message::MessageSignature;
use bitcoin::{
    Address, CompressedPublicKey, Network, PrivateKey, PublicKey, Script, ScriptBuf, TxIn, base58,
    bech32,
};

use super::choices::{
    self, BINARY_MESSAGE, Choice, LEGACY_HIGH_S, NESTED_SIMPLE, UNPREFIXED_FULL,
    any_valid_signature, or_refuse,
};
use crate::engine::vector::{Expect, Fields};
use crate::protocols::bip322::ops::{self, HASH, SIGN, VERIFY};
use crate::protocols::bip322::reference::{
    self, Finding, Proof, SECP, Validity, Variant, legacy_hash,
};
use crate::protocols::bip322::samples::{Kind, Wallet};
use crate::protocols::{self, Leeway};

pub fn leeway(op: &str, input: &Fields) -> Leeway {
    let (Ok(text), Ok(message)) = (input.str("address"), input.bytes("message")) else {
        return Leeway::None;
    };
    let leeway = match (reference::address(text), op) {
        (Err(_), _) if is_address_to_some(text) => Leeway::Open,
        (Err(_), VERIFY) => not_valid(),
        (Err(_), _) => Leeway::None,
        (Ok(address), VERIFY) => verify(&address, message, input.str("signature").unwrap_or("")),
        (Ok(address), SIGN) => sign(&address, input),
        (Ok(address), HASH) if address.address_type().is_none() => Leeway::Open,
        (Ok(address), _) => network(&address).unwrap_or(Leeway::None),
    };
    if str::from_utf8(message).is_ok() {
        return leeway;
    }
    match (leeway, protocols::reference(op, input)) {
        (Leeway::None, Err(_)) => Leeway::None,
        (Leeway::None, Ok(output)) => {
            Leeway::Allowed(or_refuse(BINARY_MESSAGE, Expect::Output(output)))
        }
        (Leeway::Allowed(expect @ (Expect::Output(_) | Expect::Verify(_))), _) => {
            Leeway::Allowed(or_refuse(BINARY_MESSAGE, expect))
        }
        _ => Leeway::Open,
    }
}

/// Whether a library that trims, or that knows other chains, could read it.
fn is_address_to_some(text: &str) -> bool {
    let text = text.trim();
    bech32::segwit::decode(text).is_ok() || base58::decode_check(text).is_ok()
}

fn network(address: &Address) -> Option<Leeway> {
    (!address.as_unchecked().is_valid_for_network(Network::Bitcoin)).then_some(Leeway::Should)
}

/// Invalid and inconclusive are both right.
fn not_valid() -> Leeway {
    Leeway::Allowed(Expect::Output(Validity::Invalid.into()))
}

/// Decodes base64 whatever its padding and spare bits.
pub fn decode_loosely(text: &str) -> Option<Vec<u8>> {
    const CONFIG: GeneralPurposeConfig = GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true);
    GeneralPurpose::new(&alphabet::STANDARD, CONFIG).decode(text.trim_end_matches('=')).ok()
}

fn verify(address: &Address, message: &[u8], signature: &str) -> Leeway {
    let compact: String = signature.split_whitespace().collect();
    let (variant, base64) = Variant::split(&compact);
    let Some(bytes) = decode_loosely(base64) else { return not_valid() };
    let challenge = address.script_pubkey();
    if variant.is_none()
        && challenge.is_p2pkh()
        && bytes.len() == 65
        && !matches!(bytes[0], 27..=34)
    {
        return Leeway::Open;
    }
    if variant.is_none() && is_legacy_for_segwit(&challenge, message, &bytes) {
        return Leeway::Should;
    }
    let mended = variant.map_or_else(|| STANDARD.encode(&bytes), |variant| variant.encode(&bytes));
    let Some(proof) = Proof::decode(&mended) else {
        // The `bitcoin` crate reads only version 0 of PSBT.
        let may_be_psbt = variant == Some(Variant::Funds) && bytes.starts_with(b"psbt\xff");
        return if may_be_psbt { Leeway::Open } else { not_valid() };
    };
    match reference::examine(address, message, proof.clone()) {
        Finding::Invalid | Finding::Upgradeable => not_valid(),
        Finding::Valid if mended == signature => {
            let mut doubts = doubts(&challenge, &proof, variant.is_some());
            doubts.extend(network(address));
            doubts.dedup();
            match &doubts[..] {
                [] => Leeway::None,
                [doubt] => doubt.clone(),
                _ => Leeway::Open,
            }
        }
        Finding::Valid | Finding::NotUnderstood => Leeway::Open,
    }
}

/// Whether the address's own key made a `signmessage` signature for P2WPKH, nested or not.
fn is_legacy_for_segwit(challenge: &Script, message: &[u8], bytes: &[u8]) -> bool {
    let signature = MessageSignature::from_slice(bytes).ok().filter(|_| bytes[0] <= 42);
    let key = signature.and_then(|it| it.recover_pubkey(&SECP, legacy_hash(message)).ok());
    key.is_some_and(|key| {
        let program = ScriptBuf::new_p2wpkh(&CompressedPublicKey(key.inner).wpubkey_hash());
        *challenge == program || *challenge == program.to_p2sh()
    })
}

/// Each reason for which a correct verifier may not find a valid proof valid.
fn doubts(challenge: &Script, proof: &Proof, is_prefixed: bool) -> Vec<Leeway> {
    let allowed = |choice: Choice| Leeway::Allowed(choice.expect());
    let (input, form) = match proof {
        Proof::Legacy(legacy) => {
            let mut low = legacy.signature.to_standard();
            low.normalize_s();
            let is_low = low == legacy.signature.to_standard();
            return vec![if is_low { Leeway::Should } else { allowed(LEGACY_HIGH_S) }];
        }
        Proof::Simple(_) if challenge.is_p2sh() => return vec![allowed(NESTED_SIMPLE)],
        Proof::Simple(witness) => {
            (&TxIn { witness: witness.clone(), ..TxIn::default() }, Leeway::Should)
        }
        Proof::Full(to_sign) | Proof::Funds(to_sign) => {
            (&to_sign.input[0], allowed(UNPREFIXED_FULL))
        }
    };
    let kind = match choices::of_spend(challenge, &input.witness) {
        Some(choices::MULTISIG) if input.witness.last().is_some_and(has_uncompressed_key) => {
            Some(Leeway::Open)
        }
        choice => choice.map(allowed),
    };
    kind.into_iter().chain((!is_prefixed).then_some(form)).collect()
}

/// Relay policy forbids such a key in segwit, and many libraries follow it.
fn has_uncompressed_key(script: &[u8]) -> bool {
    let pushes = Script::from_bytes(script).instructions().flatten();
    let mut keys =
        pushes.filter_map(|push| PublicKey::from_slice(push.push_bytes()?.as_bytes()).ok());
    keys.any(|key| !key.compressed)
}

fn sign(address: &Address, input: &Fields) -> Leeway {
    let valid = any_valid_signature(input);
    // Where a signer need not sign, a signature that verifies is still never wrong.
    let either = |valid| Leeway::Allowed(or_refuse("bip322.sign-refusal", valid));
    let wifs = ops::private_keys(input).unwrap_or_default();
    let Some((kind, wallet)) = Wallet::of_request(input) else {
        let is_padded = |wif: &&str| wif.trim() != *wif;
        let are_keys = wifs.iter().all(|wif| PrivateKey::from_wif(wif).is_ok());
        return match address.address_type() {
            None => Leeway::Open,
            _ if are_keys || wifs.iter().any(is_padded) => either(valid),
            _ => Leeway::Should,
        };
    };
    let is_plain =
        |key: &PrivateKey| key.network.is_mainnet() && (key.compressed || kind == Kind::P2pkh);
    match protocols::reference(SIGN, input) {
        Err(refusal) if refusal.code() == Some("private-key") => Leeway::Should,
        // The reference could not judge what a more able signer makes.
        Err(_) if !reference::is_multisig(&wallet.script_code) => Leeway::Open,
        Err(_) => either(valid),
        Ok(_) if network(address).is_some() || !wallet.signers.iter().all(is_plain) => {
            either(valid)
        }
        Ok(_) => Leeway::Allowed(choices::signed_as(kind, input)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::runner::judge::judge;
    use crate::engine::support::rng::Rng;
    use crate::engine::vector::Level;
    use crate::protocols::bip322::{cases, fuzz};

    #[test]
    fn a_verifier_is_held_to_what_the_cases_ask_wherever_the_reference_can_tell() {
        let cases = cases::files().into_iter().flat_map(|file| file.cases);
        for case in cases.filter(|case| case.op == VERIFY) {
            let answer = protocols::reference(VERIFY, &case.input).unwrap();
            let cannot_tell = answer == Validity::Inconclusive.into();
            let fits = match (leeway(VERIFY, &case.input), case.level) {
                (Leeway::None, level) => level == Level::Must && answer == Validity::Valid.into(),
                (Leeway::Should, level) => level == Level::Should,
                (Leeway::Allowed(expect), level) => {
                    expect == case.expect || level == Level::Should && cannot_tell
                }
                (Leeway::Open, level) => level != Level::Must || cannot_tell,
            };
            assert!(fits, "{}", case.id);
        }
    }

    #[test]
    fn the_reference_stays_within_its_leeway_and_few_requests_are_open() {
        let mut rng = Rng::new(2);
        let (mut open, mut valid) = (0, 0);
        for (op, input) in (0..2000).map(|_| fuzz::request(&mut rng)) {
            let answer = protocols::reference(op, &input);
            valid += usize::from(answer == Ok(Validity::Valid.into()));
            match leeway(op, &input) {
                Leeway::Allowed(expect) => {
                    assert!(judge(&expect, &answer, &protocols::reference).is_met(), "{input:?}");
                }
                leeway => open += usize::from(leeway == Leeway::Open),
            }
        }
        assert!(open < 200 && valid > 300, "{open} open and {valid} valid");
    }
}
