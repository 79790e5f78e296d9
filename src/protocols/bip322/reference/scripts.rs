//! Which spends the reference understands. It has templates, and no script interpreter.

use bitcoin::constants::MAX_SCRIPT_ELEMENT_SIZE;
use bitcoin::opcodes::all::OP_CHECKMULTISIG;
use bitcoin::script::{Instruction, PushBytes};
use bitcoin::taproot::ControlBlock;
use bitcoin::{PublicKey, Script, ScriptBuf, TxIn, Witness, WitnessVersion, XOnlyPublicKey};

use super::SECP;
use super::validity::Finding::{self, Invalid, NotUnderstood, Upgradeable};

/// `Ok` if the input spends the challenge in a way that the `bip322` crate judges rightly.
pub fn recognise(challenge: &Script, input: &TxIn) -> Result<(), Finding> {
    if challenge.is_p2pkh() {
        // Outside P2SH a scriptSig may run any opcode, and the crate reads only pushes of data.
        let runs_opcodes = input.script_sig.instructions().flatten().any(|i| i.opcode().is_some());
        if runs_opcodes { Err(NotUnderstood) } else { Ok(()) }
    } else if challenge.is_p2sh() {
        p2sh(challenge, input)
    } else if !input.script_sig.is_empty() {
        Err(Invalid)
    } else if challenge.is_p2tr() {
        taproot(challenge, &input.witness)
    } else {
        segwit(challenge, &input.witness)
    }
}

/// The scriptSig that a simple signature leaves out when the address is nested segwit.
pub fn nested_script_sig(challenge: &Script, witness: &Witness) -> Option<ScriptBuf> {
    let last = Script::from_bytes(witness.last()?);
    let p2wpkh = ScriptBuf::new_p2wpkh(&last.script_hash().to_raw_hash().into());
    let program = [p2wpkh, last.to_p2wsh()].into_iter().find(|p| p.to_p2sh() == *challenge)?;
    push(program.as_bytes())
}

/// The script that pushes `data`.
pub fn push(data: &[u8]) -> Option<ScriptBuf> {
    Some(ScriptBuf::builder().push_slice(<&PushBytes>::try_from(data).ok()?).into_script())
}

/// The crate guesses the kind of a P2SH spend from the length of its witness, takes nested P2WPKH
/// without a scriptSig, and has no limit on the size of a redeem script.
fn p2sh(challenge: &Script, input: &TxIn) -> Result<(), Finding> {
    // `Script::redeem_script` gives up at a pushed number, such as the argument of an `OP_IF`.
    require(input.script_sig.is_push_only())?;
    let Some(Ok(Instruction::PushBytes(redeem))) = input.script_sig.instructions().last() else {
        return Err(Invalid);
    };
    let redeem = Script::from_bytes(redeem.as_bytes());
    if redeem.to_p2sh() != *challenge || redeem.len() > MAX_SCRIPT_ELEMENT_SIZE {
        Err(Invalid)
    } else if redeem.is_witness_program() {
        require(push(redeem.as_bytes()).as_ref() == Some(&input.script_sig))?;
        segwit(redeem, &input.witness)
    } else {
        require(input.witness.is_empty())?;
        multisig(redeem)
    }
}

fn segwit(program: &Script, witness: &Witness) -> Result<(), Finding> {
    if program.is_p2wpkh() {
        // Consensus allows an uncompressed key here. Relay policy and the crate do not.
        let key = witness.last().and_then(|key| PublicKey::from_slice(key).ok()).ok_or(Invalid)?;
        require(ScriptBuf::new_p2wpkh(&key.pubkey_hash().to_raw_hash().into()) == *program)?;
        if key.compressed { Ok(()) } else { Err(NotUnderstood) }
    } else if program.is_p2wsh() {
        let script = Script::from_bytes(witness.last().ok_or(Invalid)?);
        require(script.to_p2wsh() == *program)?;
        multisig(script)
    } else {
        Err(match program.witness_version() {
            Some(WitnessVersion::V0) => Invalid,
            Some(WitnessVersion::V1) => NotUnderstood,
            _ => Upgradeable,
        })
    }
}

/// The crate calls every script path and annex invalid, and takes an explicit `SIGHASH_DEFAULT`,
/// which BIP-341 forbids.
fn taproot(challenge: &Script, witness: &Witness) -> Result<(), Finding> {
    let mut stack: Vec<_> = witness.iter().collect();
    let has_annex = witness.taproot_annex().is_some();
    stack.truncate(stack.len() - usize::from(has_annex));
    match stack[..] {
        [] => Err(Invalid),
        [_] if has_annex => Err(NotUnderstood),
        [signature] => require(signature.get(64) != Some(&0)),
        [.., script, control] => {
            let key = XOnlyPublicKey::from_slice(&challenge.as_bytes()[2..]).or(Err(Invalid))?;
            let control = ControlBlock::decode(control).or(Err(Invalid))?;
            require(control.verify_taproot_commitment(&SECP, key, Script::from_bytes(script)))?;
            Err(NotUnderstood)
        }
    }
}

/// The crate does not hold the pushes of the keys to MINIMALDATA.
fn multisig(script: &Script) -> Result<(), Finding> {
    if !is_multisig(script) {
        return Err(NotUnderstood);
    }
    require(script.instructions_minimal().all(|instruction| instruction.is_ok()))
}

/// `m <key>… n OP_CHECKMULTISIG`. [`Script::is_multisig`] takes any opcode for n, and its count
/// of keys overflows.
pub fn is_multisig(script: &Script) -> bool {
    let instructions = script.instructions().collect::<Result<Vec<_>, _>>().unwrap_or_default();
    let [required, keys @ .., total, Instruction::Op(OP_CHECKMULTISIG)] = &instructions[..] else {
        return false;
    };
    let count = |number: &Instruction| number.opcode().and(number.script_num());
    count(required).is_some()
        && count(total) == keys.len().try_into().ok()
        && keys.iter().all(|key| key.push_bytes().is_some())
}

fn require(holds: bool) -> Result<(), Finding> {
    holds.then_some(()).ok_or(Invalid)
}
