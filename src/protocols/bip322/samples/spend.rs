//! A `to_sign` transaction, before and after it is signed.

use bitcoin::consensus::serialize;
use bitcoin::key::{Keypair, TapTweak};
use bitcoin::secp256k1::Message;
use bitcoin::sighash::{Annex, Prevouts, SighashCache};
use bitcoin::taproot::TapLeafHash;
use bitcoin::{
    Amount, EcdsaSighashType, PrivateKey, Psbt, Script, ScriptBuf, TapSighashType, Transaction,
    TxOut, Witness,
};

use super::claim::Claim;
use super::wallet::{Wallet, Wrapping};
use crate::protocols::bip322::reference::{self, SECP, Variant, push};

#[derive(Debug, Clone)]
pub struct Unsigned {
    pub wallet: Wallet,
    pub message: Vec<u8>,
    pub to_sign: Transaction,
    /// `SIGHASH_DEFAULT`, which is 0, stands for `SIGHASH_ALL` outside taproot.
    pub sighash: u8,
    /// Extra input to the nonce, which gives another signature as good as the first.
    pub entropy: Option<[u8; 32]>,
    pub annex: Option<Vec<u8>>,
}

#[derive(Debug, Clone)]
pub struct Signed {
    pub wallet: Wallet,
    pub message: Vec<u8>,
    /// Without the stack, but with the scriptSig of a nested spend.
    pub to_sign: Transaction,
    pub stack: Vec<Vec<u8>>,
}

impl Wallet {
    pub fn unsigned(&self, message: impl AsRef<[u8]>) -> Unsigned {
        let message = message.as_ref().to_vec();
        let to_sign = reference::to_sign(&reference::to_spend(&self.address(), &message));
        Unsigned { wallet: self.clone(), message, to_sign, sighash: 0, entropy: None, annex: None }
    }

    pub fn sign(&self, message: impl AsRef<[u8]>) -> Signed {
        self.unsigned(message).sign()
    }
}

impl Unsigned {
    /// Changes the transaction before it is signed, so that the signatures fit the change.
    pub fn with(mut self, change: impl FnOnce(&mut Transaction)) -> Self {
        change(&mut self.to_sign);
        self
    }

    pub fn sighash(self, sighash: u8) -> Self {
        Self { sighash, ..self }
    }

    pub fn sign(self) -> Signed {
        let signatures = self.wallet.signers.iter().map(|key| self.signature(key));
        let mut stack = self.wallet.below.clone();
        stack.extend(signatures.chain(self.wallet.above.clone()).chain(self.annex.clone()));
        let Self { wallet, message, mut to_sign, .. } = self;
        if wallet.wrapping == Wrapping::Nested {
            to_sign.input[0].script_sig = pushes(&[wallet.program.to_bytes()]);
        }
        Signed { wallet, message, to_sign, stack }
    }

    /// Signs with one nonce after another, until the first signature is `wanted`.
    pub fn sign_until(self, wanted: impl Fn(&[u8]) -> bool) -> Signed {
        let entropy = |round: u32| crate::engine::primitives::digest::sha256(&round.to_be_bytes());
        (0..)
            .map(|round| Self { entropy: Some(entropy(round)), ..self.clone() }.sign())
            .find(|signed| wanted(&signed.stack[signed.wallet.below.len()]))
            .expect("the search has no end")
    }

    fn signature(&self, key: &PrivateKey) -> Vec<u8> {
        let pair = || Keypair::from_secret_key(&SECP, &key.inner);
        match self.wallet.wrapping {
            Wrapping::ScriptSig => self.ecdsa(key, false),
            Wrapping::Segwit | Wrapping::Nested => self.ecdsa(key, true),
            Wrapping::KeyPath(root) => {
                self.schnorr(pair().tap_tweak(&SECP, root).to_keypair(), None)
            }
            Wrapping::Untweaked => self.schnorr(pair(), None),
            Wrapping::ScriptPath => {
                self.schnorr(pair(), Some(self.wallet.script_code.tapscript_leaf_hash()))
            }
        }
    }

    fn ecdsa(&self, key: &PrivateKey, is_segwit: bool) -> Vec<u8> {
        let sighash = self.sighash.max(1);
        let digest = ecdsa_digest(&self.to_sign, &self.wallet.script_code, is_segwit, sighash);
        let digest = digest.expect("a crafted transaction has an input");
        let signature = match &self.entropy {
            Some(entropy) => SECP.sign_ecdsa_with_noncedata(&digest, &key.inner, entropy),
            None => SECP.sign_ecdsa(&digest, &key.inner),
        };
        [&signature.serialize_der()[..], &[sighash]].concat()
    }

    fn schnorr(&self, pair: Keypair, leaf: Option<TapLeafHash>) -> Vec<u8> {
        let (challenge, annex) = (&self.wallet.challenge, self.annex.as_deref());
        // `SIGHASH_SINGLE` has no digest when the outputs are gone.
        let digest = taproot_digest(&self.to_sign, challenge, annex, leaf, self.sighash);
        let digest = digest.unwrap_or(Message::from_digest([1; 32]));
        let entropy = self.entropy.unwrap_or_default();
        let mut signature =
            SECP.sign_schnorr_with_aux_rand(&digest, &pair, &entropy).serialize().to_vec();
        signature.extend((self.sighash != 0).then_some(self.sighash));
        signature
    }
}

impl Signed {
    pub fn stack(mut self, change: impl FnOnce(&mut Vec<Vec<u8>>)) -> Self {
        change(&mut self.stack);
        self
    }

    /// Changes the last signature, which a verifier that stops early would never look at.
    pub fn signature(mut self, change: impl FnOnce(&mut Vec<u8>)) -> Self {
        change(&mut self.stack[self.wallet.below.len() + self.wallet.signers.len() - 1]);
        self
    }

    pub fn transaction(&self) -> Transaction {
        let mut to_sign = self.to_sign.clone();
        match self.wallet.wrapping {
            Wrapping::ScriptSig => to_sign.input[0].script_sig = pushes(&self.stack),
            _ => to_sign.input[0].witness = Witness::from_slice(&self.stack),
        }
        to_sign
    }

    /// The variant that the BIP gives this address.
    pub fn claim(&self) -> Claim {
        match self.wallet.wrapping {
            Wrapping::ScriptSig | Wrapping::Nested => self.full(),
            _ => self.simple(),
        }
    }

    pub fn simple(&self) -> Claim {
        self.encode(Variant::Simple, &serialize(&self.stack))
    }

    pub fn full(&self) -> Claim {
        self.full_with(|_| {})
    }

    /// A full signature whose transaction is changed after it was signed.
    pub fn full_with(&self, change: impl FnOnce(&mut Transaction)) -> Claim {
        let mut to_sign = self.transaction();
        change(&mut to_sign);
        self.encode(Variant::Full, &serialize(&to_sign))
    }

    /// A proof of funds for native segwit with one key. Each input spends nothing from the wallet's
    /// own address.
    pub fn funds(&self, further_witnesses: &[Witness]) -> Claim {
        let mut psbt = Psbt::from_unsigned_tx(self.to_sign.clone()).expect("it has no scriptSig");
        let witnesses = [&[Witness::from_slice(&self.stack)], further_witnesses].concat();
        for (input, witness) in psbt.inputs.iter_mut().zip(witnesses) {
            input.witness_utxo = Some(nothing_to(&self.wallet.challenge));
            input.final_script_witness = Some(witness);
        }
        let type_value = bip322::PSBT_GLOBAL_GENERIC_SIGNED_MESSAGE;
        let key = bitcoin::psbt::raw::Key { type_value, key: Vec::new() };
        psbt.unknown.insert(key, self.message.clone());
        self.encode(Variant::Funds, &psbt.serialize())
    }

    fn encode(&self, variant: Variant, bytes: &[u8]) -> Claim {
        let address = self.wallet.address().to_string();
        Claim { address, message: self.message.clone(), signature: variant.encode(bytes) }
    }
}

/// The script that leaves `stack`, with the shortest push of each item.
fn pushes(stack: &[Vec<u8>]) -> ScriptBuf {
    let minimal = |item: &Vec<u8>| match item[..] {
        [number @ 1..=16] => ScriptBuf::builder().push_int(number.into()).into_script(),
        _ => push(item).expect("no item has 4 GiB"),
    };
    stack.iter().flat_map(|item| minimal(item).into_bytes()).collect::<Vec<_>>().into()
}

fn nothing_to(challenge: &Script) -> TxOut {
    TxOut { value: Amount::ZERO, script_pubkey: challenge.to_owned() }
}

/// What an ECDSA signature of the first input signs.
pub fn ecdsa_digest(
    to_sign: &Transaction,
    script_code: &Script,
    is_segwit: bool,
    sighash: u8,
) -> Option<Message> {
    let mut cache = SighashCache::new(to_sign);
    if is_segwit {
        let sighash = EcdsaSighashType::from_standard(sighash.into()).ok()?;
        Some(cache.p2wsh_signature_hash(0, script_code, Amount::ZERO, sighash).ok()?.into())
    } else {
        Some(cache.legacy_signature_hash(0, script_code, sighash.into()).ok()?.into())
    }
}

/// What a Schnorr signature of the first input signs, if every input spends from `challenge`.
pub fn taproot_digest(
    to_sign: &Transaction,
    challenge: &Script,
    annex: Option<&[u8]>,
    leaf: Option<TapLeafHash>,
    sighash: u8,
) -> Option<Message> {
    let spent = vec![nothing_to(challenge); to_sign.input.len()];
    let digest = SighashCache::new(to_sign).taproot_signature_hash(
        0,
        &Prevouts::All(&spent),
        annex.map(Annex::new).transpose().ok()?,
        leaf.map(|leaf| (leaf, u32::MAX)),
        TapSighashType::from_consensus_u8(sighash).ok()?,
    );
    Some(digest.ok()?.into())
}
