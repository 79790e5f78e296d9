//! A second verifier, written as libraries write theirs, with room for one [`Quirk`].
//!
//! Each step gives `Some` to go on and `None` to turn the proof down.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bitcoin::consensus::{Decodable, deserialize_partial, serialize};
use bitcoin::hashes::{Hash, sha256d};
use bitcoin::opcodes::all::OP_CHECKMULTISIG;
use bitcoin::script::Instruction;
use bitcoin::secp256k1::{ecdsa, schnorr};
use bitcoin::sign_message::{BITCOIN_SIGNED_MSG_PREFIX, MessageSignature};
use bitcoin::{
    Address, Network, PublicKey, Script, ScriptBuf, Transaction, VarInt, Witness, XOnlyPublicKey,
};

use super::quirks::Quirk::{self, *};
use super::recipe::Recipe;
use crate::engine::adapter::Answer;
use crate::engine::vector::Fields;
use crate::protocols::bip322::ops::leeway::decode_loosely;
use crate::protocols::bip322::reference::{self, SECP, Validity, Variant, push};
use crate::protocols::bip322::samples::{ecdsa_digest, taproot_digest};

pub struct Verifier {
    pub quirk: Option<Quirk>,
    pub recipe: Recipe,
}

/// A script, and the transaction whose first input is to satisfy it.
#[derive(Clone, Copy)]
struct Spend<'a> {
    to_sign: &'a Transaction,
    script: &'a Script,
    is_segwit: bool,
}

fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}

impl Verifier {
    /// What it turns down is inconclusive where the reference finds it so, and otherwise invalid.
    pub fn answer(&self, input: &Fields) -> Answer {
        let (address, signature) = (input.str("address")?, input.str("signature")?);
        let message = input.bytes("message")?;
        let validity = match self.accepts(address, message, signature) {
            Some(()) => Validity::Valid,
            None => match reference::verify(address, message, signature) {
                Validity::Inconclusive if self.has(InconclusiveIsValid) => Validity::Valid,
                Validity::Inconclusive => Validity::Inconclusive,
                Validity::Valid | Validity::Invalid => Validity::Invalid,
            },
        };
        Ok(validity.into())
    }

    fn has(&self, quirk: Quirk) -> bool {
        self.quirk == Some(quirk)
    }

    /// A check that `quirk` leaves out.
    fn check(&self, quirk: Quirk, holds: bool) -> Option<()> {
        require(holds || self.has(quirk))
    }

    /// A check that only `quirk` makes.
    fn overcheck(&self, quirk: Quirk, holds: bool) -> Option<()> {
        require(holds || !self.has(quirk))
    }

    fn accepts(&self, address: &str, message: &[u8], signature: &str) -> Option<()> {
        let address = self.address(address)?;
        let challenge = address.script_pubkey();
        let (variant, base64) = Variant::split(signature);
        self.overcheck(PrefixRefused, variant.is_none())?;
        let bytes = self.base64(base64)?;
        if variant.is_none() && bytes.len() == 65 {
            return self.legacy(&challenge, message, &bytes);
        }
        self.overcheck(PrefixRequired, variant.is_some())?;

        let (_, template) = self.recipe.build(&address, message);
        let simple = || self.simple(&challenge, self.decode(&bytes)?, template.clone());
        let full = || self.full(&challenge, self.decode(&bytes)?, &template);
        match variant.filter(|_| !self.has(PrefixIgnored)) {
            Some(Variant::Simple) => simple(),
            Some(Variant::Full) => full(),
            Some(Variant::Funds) => None,
            None => simple().or_else(full),
        }
    }

    fn address(&self, text: &str) -> Option<Address> {
        let lower = text.to_lowercase();
        self.overcheck(LowerCaseOnly, !text.starts_with("BC1"))?;
        let text = if self.has(AddressFolded) && lower.starts_with("bc1") { &lower } else { text };
        let address = text.parse::<Address<_>>().ok()?;
        self.overcheck(MainnetOnly, address.is_valid_for_network(Network::Bitcoin))?;
        Some(address.assume_checked())
    }

    fn base64(&self, text: &str) -> Option<Vec<u8>> {
        if !self.has(LaxBase64) {
            return STANDARD.decode(text).ok();
        }
        let text = text.split('=').next()?.replace('-', "+").replace('_', "/");
        let known = |c: &char| c.is_ascii_alphanumeric() || "+/".contains(*c);
        decode_loosely(&text.chars().filter(known).collect::<String>())
    }

    fn decode<T: Decodable>(&self, bytes: &[u8]) -> Option<T> {
        let (value, used) = deserialize_partial(bytes).ok()?;
        self.check(TrailingBytes, used == bytes.len())?;
        Some(value)
    }

    fn legacy(&self, challenge: &Script, message: &[u8], bytes: &[u8]) -> Option<()> {
        require(!self.has(NoLegacy))?;
        let is_segwit = self.has(LegacyForSegwit) && !challenge.is_p2pkh();
        require(is_segwit || bytes[0] <= 34)?;
        let length = match self.quirk {
            Some(LegacyLengthInOneByte) => vec![message.len() as u8],
            Some(LegacyLengthInUnits) => {
                serialize(&VarInt::from(String::from_utf8_lossy(message).encode_utf16().count()))
            }
            _ => serialize(&VarInt::from(message.len())),
        };
        let digest = sha256d::Hash::hash(&[BITCOIN_SIGNED_MSG_PREFIX, &length, message].concat());
        let key = MessageSignature::from_slice(bytes).ok()?.recover_pubkey(&SECP, digest).ok()?;
        if is_segwit {
            let program = ScriptBuf::new_p2wpkh(&PublicKey::new(key.inner).wpubkey_hash().ok()?);
            return require(*challenge == program || *challenge == program.to_p2sh());
        }
        let owns = |compressed| {
            *challenge == ScriptBuf::new_p2pkh(&PublicKey { compressed, ..key }.pubkey_hash())
        };
        require(owns(key.compressed) || self.has(LegacyEitherCompression) && owns(!key.compressed))
    }

    fn simple(&self, challenge: &Script, witness: Witness, mut to_sign: Transaction) -> Option<()> {
        if challenge.is_p2sh() {
            if self.has(UnreadWitnessIsValid) && witness.len() == 1 {
                return Some(());
            }
            to_sign.input[0].script_sig = push(nested_program(&witness)?.as_bytes())?;
        }
        to_sign.input[0].witness = witness;
        self.spends(challenge, &to_sign)
    }

    fn full(
        &self,
        challenge: &Script,
        mut to_sign: Transaction,
        template: &Transaction,
    ) -> Option<()> {
        require(!self.has(SimpleOnly))?;
        let spent = to_sign.input.first()?.previous_output;
        self.check(OutpointUnchecked, spent == template.input[0].previous_output)?;
        self.check(OutputUnchecked, to_sign.output == template.output)?;
        self.check(FurtherInputsIgnored, to_sign.input.len() == 1)?;
        self.check(VersionUnchecked, matches!(to_sign.version.0, 0 | 2))?;
        if self.has(LocksReset) {
            (to_sign.version, to_sign.lock_time) = (template.version, template.lock_time);
            to_sign.input[0].sequence = template.input[0].sequence;
        }
        self.spends(challenge, &to_sign)
    }

    fn spends(&self, challenge: &Script, to_sign: &Transaction) -> Option<()> {
        let input = &to_sign.input[0];
        let spend = Spend { to_sign, script: challenge, is_segwit: false };
        if challenge.is_witness_program() {
            self.check(ScriptSigUnchecked, input.script_sig.is_empty())?;
            return match challenge.is_p2tr() {
                true => self.taproot(spend, &input.witness.to_vec()),
                false => self.segwit(spend),
            };
        }
        if challenge.is_p2sh() && !input.witness.is_empty() {
            let program = nested_program(&input.witness)?;
            let binding = if program.is_p2wpkh() { KeyUnbound } else { ScriptUnbound };
            self.check(binding, program.to_p2sh() == *challenge)?;
            self.check(ScriptSigUnchecked, push(program.as_bytes())? == input.script_sig)?;
            return self.segwit(Spend { script: &program, ..spend });
        }
        require(input.witness.is_empty())?;
        let stack = self.instructions(&input.script_sig)?.into_iter();
        let stack = stack.map(|item| Some(item.push_bytes()?.as_bytes().to_vec()));
        let stack = stack.collect::<Option<Vec<_>>>()?;
        if challenge.is_p2pkh() {
            return self.key_hash(spend, &stack);
        }
        let (redeem, stack) = stack.split_last()?;
        let redeem = Script::from_bytes(redeem);
        self.check(ScriptUnbound, redeem.to_p2sh() == *challenge)?;
        self.check(RedeemUnlimited, redeem.len() <= 520)?;
        self.multisig(Spend { script: redeem, ..spend }, stack)
    }

    fn instructions<'a>(&self, script: &'a Script) -> Option<Vec<Instruction<'a>>> {
        self.check(LongPushes, script.instructions_minimal().all(|item| item.is_ok()))?;
        script.instructions().collect::<Result<_, _>>().ok()
    }

    /// The top `count` items, which must be all there are.
    fn top<'a>(&self, stack: &'a [Vec<u8>], count: usize) -> Option<&'a [Vec<u8>]> {
        self.check(DirtyStack, stack.len() == count)?;
        stack.get(stack.len().checked_sub(count)?..)
    }

    fn segwit(&self, spend: Spend) -> Option<()> {
        let (program, stack) = (spend.script, spend.to_sign.input[0].witness.to_vec());
        if let Some(script) = &program.p2wpkh_script_code() {
            require(stack.last()?.len() == 33)?;
            return self.key_hash(Spend { script, is_segwit: true, ..spend }, &stack);
        }
        require(program.is_p2wsh())?;
        let (script, stack) = stack.split_last()?;
        let script = Script::from_bytes(script);
        self.check(ScriptUnbound, script.to_p2wsh() == *program)?;
        self.multisig(Spend { script, is_segwit: true, ..spend }, stack)
    }

    fn key_hash(&self, spend: Spend, stack: &[Vec<u8>]) -> Option<()> {
        let [signature, key] = self.top(stack, 2)? else { return None };
        let hash = PublicKey::from_slice(key).ok()?.pubkey_hash();
        let is_bound = ScriptBuf::new_p2pkh(&hash) == *spend.script;
        require(is_bound || spend.is_segwit && self.has(KeyUnbound))?;
        self.ecdsa(spend, signature, key)
    }

    fn multisig(&self, spend: Spend, stack: &[Vec<u8>]) -> Option<()> {
        let instructions = self.instructions(spend.script)?;
        let [required, keys @ .., total, Instruction::Op(OP_CHECKMULTISIG)] = &instructions[..]
        else {
            return None;
        };
        require(total.script_num()? == keys.len() as i64)?;
        let mut required = usize::try_from(required.script_num()?).ok()?;
        if self.has(ThresholdIgnored) {
            required = stack.len().checked_sub(1)?.clamp(1, required.max(1));
        }
        let (dummy, signatures) = self.top(stack, required + 1)?.split_first()?;
        self.check(DummyUnchecked, dummy.is_empty())?;

        let keys = keys.iter().map(|key| Some(key.push_bytes()?.as_bytes()));
        let mut keys = keys.collect::<Option<Vec<_>>>()?;
        for signature in signatures {
            let at = keys.iter().position(|key| self.ecdsa(spend, signature, key).is_some())?;
            keys.drain(match self.quirk {
                Some(AnyOrder) => at..at + 1,
                Some(KeyReused) => 0..at,
                _ => 0..at + 1,
            });
        }
        Some(())
    }

    fn ecdsa(&self, spend: Spend, signature: &[u8], key: &[u8]) -> Option<()> {
        self.overcheck(UsualLengthsOnly, matches!(signature.len(), 71 | 72))?;
        let (&sighash, der) = signature.split_last()?;
        let sighash = if self.has(SighashByteIgnored) { 1 } else { sighash };
        self.check(AnySighash, sighash == 1)?;
        let parse = if self.has(LaxDer) {
            ecdsa::Signature::from_der_lax
        } else {
            ecdsa::Signature::from_der
        };
        let mut signature = parse(der).ok()?;
        if self.has(HighS) {
            signature.normalize_s();
        }
        let digest = ecdsa_digest(spend.to_sign, spend.script, spend.is_segwit, sighash)?;
        SECP.verify_ecdsa(&digest, &signature, &PublicKey::from_slice(key).ok()?.inner).ok()
    }

    fn taproot(&self, spend: Spend, stack: &[Vec<u8>]) -> Option<()> {
        let stack = if self.has(FirstItemOnly) { stack.get(..1)? } else { stack };
        let (signature, suffix) = self.top(stack, 1)?[0].split_at_checked(64)?;
        let sighash = match *suffix {
            [] => require(!self.has(AllOnly)).map(|()| 0),
            [0] => require(self.has(ExplicitDefault)).map(|()| 0),
            [1] => require(!self.has(DefaultOnly)).map(|()| 1),
            [other] => require(self.has(AnySighash)).map(|()| other),
            _ => None,
        }?;
        let digest = taproot_digest(spend.to_sign, spend.script, None, None, sighash)?;
        let key = XOnlyPublicKey::from_slice(&spend.script.as_bytes()[2..]).ok()?;
        SECP.verify_schnorr(&schnorr::Signature::from_slice(signature).ok()?, &digest, &key).ok()
    }
}

/// The program that a witness is for, guessed from whether a key or a script ends it.
fn nested_program(witness: &Witness) -> Option<ScriptBuf> {
    let last = witness.last()?;
    Some(match PublicKey::from_slice(last) {
        Ok(key) => ScriptBuf::new_p2wpkh(&key.wpubkey_hash().ok()?),
        Err(_) => Script::from_bytes(last).to_p2wsh(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::support::rng::Rng;
    use crate::protocols::bip322::ops::VERIFY;
    use crate::protocols::bip322::{cases, fuzz};

    /// So each fault differs from the reference by its quirk alone. It also holds the `bip322`
    /// crate and its guards against code that does not use them.
    #[test]
    fn without_a_quirk_it_agrees_with_the_reference() {
        let golden = cases::files().into_iter().flat_map(|file| file.cases);
        let golden = golden.filter(|case| case.op == VERIFY).map(|case| case.input);
        let mut rng = Rng::new(1);
        let fuzzed = (0..3000).map(|_| fuzz::request(&mut rng));
        for input in golden.chain(fuzzed.filter(|request| request.0 == VERIFY).map(|r| r.1)) {
            let answer = Verifier { quirk: None, recipe: Recipe::RIGHT }.answer(&input);
            assert_eq!(answer, crate::protocols::reference(VERIFY, &input), "{}", input.to_json());
        }
    }
}
