//! Fuzz inputs: an honest proof, with perhaps one change at each step of making it.

use bitcoin::absolute::LockTime;
use bitcoin::opcodes::all::OP_PUSHDATA1;
use bitcoin::transaction::Version;
use bitcoin::{Amount, Network, PrivateKey, Sequence, Transaction};

use super::ops::{HASH, SIGN, VERIFY};
use super::samples::{
    Claim, Kind, Signed, Unsigned, Wallet, Wrapping, der, multisig_script, private_key,
};
use crate::engine::primitives::json::Json;
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Fields, fields};
use crate::protocols::arbitrary::{self, damage};

pub fn request(rng: &mut Rng) -> (&'static str, Fields) {
    let kind =
        if rng.one_in(3) { rng.pick(&[Kind::P2wpkh, Kind::P2tr]) } else { rng.pick(&Kind::ALL) };
    let (wallet, message) = (wallet(rng, kind), message(rng));
    let (op, mut input) = match rng.below(10) {
        0 => (HASH, fields! { "address" => wallet.address().to_string(), "message" => message }),
        1 => (SIGN, signing(rng, wallet, &message)),
        _ => (VERIFY, claim(rng, kind, wallet, &message).fields()),
    };
    let address = input.str("address").unwrap_or_default().to_owned();
    match rng.below(50) {
        0 => input = input.with("address", damaged(rng, &address)),
        1 => input = input.with("address", address.to_uppercase()),
        _ => {}
    }
    (op, input)
}

fn damaged(rng: &mut Rng, text: &str) -> String {
    let mut bytes = text.as_bytes().to_vec();
    damage(rng, &mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

fn message(rng: &mut Rng) -> Vec<u8> {
    match rng.below(20) {
        0 => rng.bytes::<8>()[..rng.range(1..=8)].to_vec(),
        1 => hex::encode(rng.bytes::<32>()).into(),
        2 => vec![b'm'; rng.pick(&[55, 64, 252, 255]) + rng.below(2)],
        _ => arbitrary::string(rng).into(),
    }
}

fn key(rng: &mut Rng) -> PrivateKey {
    PrivateKey { compressed: !rng.one_in(30), ..private_key(&rng.u64().to_string()) }
}

fn wallet(rng: &mut Rng, kind: Kind) -> Wallet {
    let wallet = match kind {
        _ if Kind::MULTISIG.contains(&kind) => multisig(rng, kind),
        Kind::P2tr if rng.one_in(8) => {
            Wallet::tree(key(rng), rng.bytes::<4>().to_vec().into(), &[]).0
        }
        _ => Wallet::single(kind, key(rng)),
    };
    match rng.one_in(25) {
        true => wallet.on(rng.pick(&[Network::Testnet, Network::Regtest])),
        false => wallet,
    }
}

fn multisig(rng: &mut Rng, kind: Kind) -> Wallet {
    let count = if rng.one_in(40) { rng.range(14..=16) } else { rng.range(1..=3) };
    let mut keys: Vec<_> = (0..count).map(|_| key(rng)).collect();
    if rng.one_in(20) {
        keys[rng.below(count)] = keys[0];
    }
    let required = rng.range(1..=count.min(3));
    let mut script = multisig_script(required, &keys).into_bytes();
    match rng.below(30) {
        0 => script.insert(1, OP_PUSHDATA1.to_u8()),
        1 => damage(rng, &mut script),
        _ => {}
    }
    while keys.len() > required {
        keys.remove(rng.below(keys.len()));
    }
    Wallet::script(kind, script.into(), &keys)
}

fn change_signers(rng: &mut Rng, signers: &mut Vec<PrivateKey>) {
    let at = rng.below(signers.len());
    match rng.below(5) {
        0 => signers.reverse(),
        1 => signers[at] = signers[0],
        2 if signers.len() > 1 => _ = signers.remove(at),
        3 => signers.push(signers[at]),
        _ => signers[at] = key(rng),
    }
}

fn signing(rng: &mut Rng, mut wallet: Wallet, message: &[u8]) -> Fields {
    if rng.one_in(4) {
        change_signers(rng, &mut wallet.signers);
    }
    let request = wallet.request(message);
    match rng.one_in(15) {
        true => request
            .with("private_keys", vec![Json::from(damaged(rng, &wallet.signers[0].to_wif()))]),
        false => request,
    }
}

fn claim(rng: &mut Rng, kind: Kind, mut wallet: Wallet, message: &[u8]) -> Claim {
    match rng.below(30) {
        0 | 1 => change_signers(rng, &mut wallet.signers),
        2 => wallet = self::wallet(rng, kind).posing_as(&wallet),
        3 => {
            let other = rng.pick(&Kind::ALL);
            wallet = self::wallet(rng, other).posing_as(&wallet);
        }
        4 => {
            let Wallet { signers, above, .. } = self::wallet(rng, kind);
            wallet = Wallet { signers, above, ..wallet };
        }
        5 if kind == Kind::P2tr => wallet.wrapping = Wrapping::Untweaked,
        _ => {}
    }
    let mut claim = match rng.one_in(if kind == Kind::P2pkh { 2 } else { 40 }) {
        true => legacy(rng, &wallet, message),
        false => spend(rng, &wallet, message),
    };
    // Libraries from before the prefixes get no further than the first three characters.
    if claim.signature.starts_with("smp") && rng.one_in(3) {
        claim = claim.prefix("");
    }
    match rng.below(40) {
        0 => damage(rng, &mut claim.message),
        1 | 2 => claim = claim.bytes(|bytes| damage(rng, bytes)),
        3 => claim = claim.bytes(|bytes| bytes.push(rng.pick(&[0, 1, 0xff]))),
        4 | 5 => claim = claim.text(|text| damaged(rng, text)),
        6 | 7 => claim = claim.prefix(rng.pick(&["", "", "smp", "ful", "pof"])),
        _ => {}
    }
    claim
}

fn legacy(rng: &mut Rng, wallet: &Wallet, message: &[u8]) -> Claim {
    wallet.legacy(message).bytes(|bytes| match rng.below(8) {
        0 => bytes[0] = rng.range(26..=43) as u8,
        1 => der::negate_legacy_s(bytes),
        _ => {}
    })
}

fn spend(rng: &mut Rng, wallet: &Wallet, message: &[u8]) -> Claim {
    let entropy = rng.one_in(2).then(|| rng.bytes());
    let mut unsigned = Unsigned { entropy, ..wallet.unsigned(message) };
    unsigned.sighash =
        if rng.one_in(15) { rng.pick(&[2, 3, 0x81, 0x82, 0x83]) } else { rng.pick(&[0, 1]) };
    let is_changed = rng.one_in(4);
    if is_changed {
        change_transaction(rng, &mut unsigned.to_sign);
    }
    let signed = change_stack(rng, unsigned.sign());
    match rng.below(16) {
        0 => signed.simple(),
        1 => signed.full_with(|to_sign| change_transaction(rng, to_sign)),
        2 => signed.full_with(|to_sign| change_input(rng, to_sign)),
        3 | 4 => signed.full(),
        _ if is_changed => signed.full(),
        _ => signed.claim(),
    }
}

fn change_transaction(rng: &mut Rng, to_sign: &mut Transaction) {
    let any = rng.u64() as u32;
    let number = rng.pick(&[0, 1, 2, 3, 1 << 22, 500_000_000, 1 << 31, u32::MAX, any]);
    match rng.below(14) {
        0 | 1 => to_sign.version = Version(number as i32),
        2 | 3 => to_sign.lock_time = LockTime::from_consensus(number),
        4 | 5 => to_sign.input[0].sequence = Sequence(number),
        6 | 7 => (to_sign.version, to_sign.input[0].sequence) = (Version::TWO, Sequence(number)),
        8 => to_sign.input[0].previous_output.vout = number,
        9 => to_sign.input.push(to_sign.input[0].clone()),
        _ => match (rng.below(4), to_sign.output.pop()) {
            (0, Some(output)) => to_sign.output = vec![output; 2],
            (1, Some(output)) => to_sign
                .output
                .push(bitcoin::TxOut { value: Amount::from_sat(number.into()), ..output }),
            (2, Some(mut output)) => {
                output.script_pubkey.push_slice(rng.bytes::<2>());
                to_sign.output.push(output);
            }
            _ => {}
        },
    }
}

fn change_input(rng: &mut Rng, to_sign: &mut Transaction) {
    let input = &mut to_sign.input[0];
    let mut script = input.script_sig.to_bytes();
    match rng.below(5) {
        0 => script.clear(),
        1 => script.insert(0, rng.pick(&[0, 0x4c, 0x51, 0x61])),
        2 => input.witness.push([1]),
        _ => damage(rng, &mut script),
    }
    input.script_sig = script.into();
}

fn change_stack(rng: &mut Rng, signed: Signed) -> Signed {
    let is_ecdsa = !matches!(signed.wallet.wrapping, Wrapping::KeyPath(_) | Wrapping::Untweaked);
    let (at, other) = (rng.below(signed.stack.len()), rng.below(signed.stack.len()));
    let item = rng.pick(&[&[][..], &[0], &[1], &[0x50]]).to_vec();
    match rng.below(36) {
        0 if is_ecdsa => signed.signature(der::negate_s),
        1 if is_ecdsa => signed.signature(rng.pick(&der::LAX).2),
        2 => signed.signature(|signature| signature.push(rng.pick(&[0, 1]))),
        3 => signed.signature(|s| _ = s.splice(s.len() - 1.., [rng.pick(&[0, 2, 0x41])])),
        4 => signed.stack(|stack| damage(rng, &mut stack[at])),
        5 => signed.stack(|stack| stack.insert(at + rng.below(2), item)),
        6 => signed.stack(|stack| stack[at] = item),
        7 => signed.stack(|stack| _ = stack.remove(at)),
        8 => signed.stack(|stack| stack.swap(at, other)),
        _ => signed,
    }
}
