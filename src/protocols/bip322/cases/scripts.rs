//! Scripts that need an interpreter. The reference has none and finds most of them inconclusive;
//! the cases say what a validator that has one may and may not answer.

use bitcoin::opcodes::all::*;
use bitcoin::script::Builder;
use bitcoin::transaction::Version;
use bitcoin::{ScriptBuf, Sequence, WitnessProgram, WitnessVersion};

use super::words::{MESSAGE, OTHER_MESSAGE, OWNER, STRANGER, Verdicts, id, plainest};
use crate::engine::vector::{Harm, VectorFile};
use crate::protocols::bip322::ops::VERIFY;
use crate::protocols::bip322::ops::choices::OTHER_SCRIPTS;
use crate::protocols::bip322::reference::{SECP, Validity};
use crate::protocols::bip322::samples::{Kind, Signed, Unsigned, Wallet, Wrapping, private_key};

const NOT_VALID: &str = "bip322.inconclusive-not-valid";

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("bip322/scripts");
    for kind in Kind::MULTISIG {
        version_0(&mut file, kind);
        like_multisig(&mut file, kind);
    }
    redeem_script_size(&mut file);
    let with_nop = |kind: Kind| {
        kind.wallet(OWNER).sign(MESSAGE).full_with(|to_sign| {
            let script_sig = &mut to_sign.input[0].script_sig;
            *script_sig = [&[OP_NOP.to_u8()], script_sig.as_bytes()].concat().into();
        })
    };
    let why = "The scriptSig begins with OP_NOP, which no rule forbids outside P2SH.";
    file.case("p2pkh/script-sig-opcode", OTHER_SCRIPTS.name, why)
        .either(OTHER_SCRIPTS, with_nop(Kind::P2pkh));
    file.case("p2sh/script-sig-opcode", "bip322.script-sig", "The scriptSig of P2SH only pushes.")
        .not_valid(with_nop(Kind::P2sh));
    taproot(&mut file);
    future_versions(&mut file);
    unread(&mut file);
    file
}

/// The owner's wallet for `start`, and then `<key> OP_CHECKSIG`, and then `end`.
fn around_checksig(kind: Kind, start: &[u8], end: &[u8]) -> Wallet {
    let key = private_key(OWNER);
    let checksig = ScriptBuf::new_p2pk(&key.public_key(&SECP));
    Wallet::script(kind, [start, checksig.as_bytes(), end].concat().into(), &[key])
}

fn version_0(file: &mut VectorFile, kind: Kind) {
    let wallet = |start: &[u8], end: &[u8]| around_checksig(kind, start, end);
    let with_flag =
        |signed: Signed, flag| signed.stack(|stack| stack.insert(1, vec![flag])).claim();
    let aged = |sequence| {
        let wallet = wallet(&[OP_PUSHNUM_16, OP_CSV, OP_DROP].map(|op| op.to_u8()), &[]);
        let unsigned = wallet.unsigned(MESSAGE);
        let set = |tx: &mut bitcoin::Transaction| {
            (tx.version, tx.input[0].sequence) = (Version::TWO, Sequence(sequence));
        };
        unsigned.with(set).sign().full()
    };
    let plain = wallet(&[], &[]);
    let branch = wallet(&[OP_IF.to_u8()], &[OP_ENDIF.to_u8()]).sign(MESSAGE);
    let negated = wallet(&[], &[OP_NOT.to_u8()]).sign(MESSAGE);
    for (name, why, claim) in [
        (
            "checksig",
            "The script checks one signature, which is good.",
            plain.sign(MESSAGE).claim(),
        ),
        ("if-01", "The argument of OP_IF is 01.", with_flag(branch.clone(), 1)),
        ("old-enough", "The sequence meets the script's relative lock.", aged(16)),
        (
            "empty-failure",
            "The check that fails has an empty signature.",
            negated.clone().signature(Vec::clear).claim(),
        ),
    ] {
        file.case(id(kind, name), OTHER_SCRIPTS.name, why).either(OTHER_SCRIPTS, claim);
    }

    let forged = plain.clone().signed_by(&[private_key(STRANGER)]);
    file.case(
        id(kind, "checksig-forged"),
        NOT_VALID,
        "The script is the address's, but a stranger signed.",
    )
    .twin(id(kind, "checksig"))
    .not_valid(forged.sign(MESSAGE).claim());
    file.case(
        id(kind, "too-young"),
        NOT_VALID,
        "The sequence is below the script's relative lock.",
    )
    .twin(id(kind, "old-enough"))
    .not_valid(aged(15));
    file.case(id(kind, "left-over"), "bip322.clean-stack", "The script leaves two items.")
        .twin(id(kind, "checksig"))
        .not_valid(wallet(&[], &[OP_DUP.to_u8()]).sign(MESSAGE).claim());
    file.case(
        id(kind, "wrong-failure"),
        "bip322.null-fail",
        "The check that fails has a signature.",
    )
    .twin(id(kind, "empty-failure"))
    .not_valid(negated.signature(|signature| signature[20] ^= 1).claim());
    file.case(id(kind, "reserved-nop"), "bip322.reserved-nop", "The script runs OP_NOP10.")
        .twin(id(kind, "checksig"))
        .not_valid(wallet(&[OP_NOP10.to_u8()], &[]).sign(MESSAGE).claim());
    // The signature covers what follows the separator, so that consensus accepts the spend.
    let separated =
        Wallet { script_code: plain.script_code, ..wallet(&[OP_CODESEPARATOR.to_u8()], &[]) };
    file.case(
        id(kind, "code-separator"),
        "bip322.code-separator",
        "The script runs OP_CODESEPARATOR.",
    )
    .twin(id(kind, "checksig"))
    .not_valid(separated.sign(MESSAGE).claim());
    // The BIP states the rule for every script, but names a flag that Bitcoin Core keeps to segwit.
    let draft = file
        .case(id(kind, "if-02"), "bip322.minimal-if", "The argument of OP_IF is 02.")
        .twin(id(kind, "if-01"));
    if kind == Kind::P2sh { draft.should() } else { draft }.not_valid(with_flag(branch, 2));
}

/// A validator that goes by a script's first and last opcodes takes this for a plain multisig.
fn like_multisig(file: &mut VectorFile, kind: Kind) {
    let key = private_key(OWNER);
    let script = Builder::new().push_int(1).push_key(&key.public_key(&SECP)).push_opcode(OP_DUP);
    let script = script.push_int(2).push_opcode(OP_CHECKMULTISIG).into_script();
    let signed = Wallet::script(kind, script, &[key]).sign(MESSAGE);
    let why = "The script is a 1-of-2 multisig whose second key comes from OP_DUP.";
    file.case(id(kind, "multisig-with-dup"), OTHER_SCRIPTS.name, why)
        .either(OTHER_SCRIPTS, signed.claim());
}

fn redeem_script_size(file: &mut VectorFile) {
    let of_size = |size: u16| {
        // The key, OP_CHECKSIG, OP_DROP and the head of the push take 39 bytes.
        let filler = size - 39;
        let (push, drop) = ([OP_PUSHDATA2.to_u8()], [OP_DROP.to_u8()]);
        let start = [&push[..], &filler.to_le_bytes(), &vec![7; filler.into()], &drop].concat();
        around_checksig(Kind::P2sh, &start, &[]).sign(MESSAGE).claim()
    };
    let why = "The redeem script has 520 bytes, the most that can be pushed.";
    file.case("p2sh/520-bytes", OTHER_SCRIPTS.name, why).either(OTHER_SCRIPTS, of_size(520));
    file.case(
        "p2sh/521-bytes",
        "bip322.script-size",
        "The redeem script has 521 bytes, and cannot be pushed.",
    )
    .twin("p2sh/520-bytes")
    .not_valid(of_size(521));
}

/// The owner's wallet for a leaf that checks one signature.
fn script_path() -> Wallet {
    let key = private_key(OWNER);
    let leaf = Builder::new().push_x_only_key(&key.public_key(&SECP).inner.into());
    let leaf = leaf.push_opcode(OP_CHECKSIG).into_script();
    Wallet::tree(private_key("internal"), leaf, &[key]).1
}

fn taproot(file: &mut VectorFile) {
    let wallet = script_path();
    file.case(
        "p2tr/script-path",
        OTHER_SCRIPTS.name,
        "The leaf checks one signature, which is good.",
    )
    .either(OTHER_SCRIPTS, wallet.sign(MESSAGE).simple());
    file.case(
        "p2tr/script-path-forged",
        NOT_VALID,
        "The leaf is the address's, but a stranger signed.",
    )
    .twin("p2tr/script-path")
    .not_valid(wallet.clone().signed_by(&[private_key(STRANGER)]).sign(MESSAGE).simple());
    file.case(
        "p2tr/script-path-sighash-none",
        "bip322.sighash-all",
        "A leaf is held to SIGHASH_ALL too.",
    )
    .twin("p2tr/script-path")
    .not_valid(wallet.unsigned(MESSAGE).sighash(2).sign().simple());
    file.case(
        "p2tr/foreign-leaf",
        "bip322.address-binding",
        "The address does not commit to the leaf.",
    )
    .twin("p2tr/script-path")
    .not_valid(wallet.posing_as(&Kind::P2tr.wallet(STRANGER)).sign(MESSAGE).simple());

    let unsigned = Kind::P2tr.wallet(OWNER).unsigned(MESSAGE);
    file.case("p2tr/annex", OTHER_SCRIPTS.name, "The key path has an annex, which is signed.")
        .either(
            OTHER_SCRIPTS,
            Unsigned { annex: Some(vec![0x50]), ..unsigned.clone() }.sign().simple(),
        );
    file.case("p2tr/annex-unsigned", "bip322.signature", "The annex was added after signing.")
        .malformed()
        .not_valid(unsigned.sign().stack(|stack| stack.push(vec![0x50])).simple());
}

/// One forgery for each script, which needs no part but its variant. So no `lacks` line can hide a
/// validator that calls valid what it does not read.
fn unread(file: &mut VectorFile) {
    let usual = Kind::ALL.into_iter().skip(1).map(|kind| (id(kind, "unread"), kind.wallet(OWNER)));
    let checksig =
        Kind::MULTISIG.map(|kind| (id(kind, "unread-checksig"), around_checksig(kind, &[], &[])));
    let plain = plainest(OTHER_MESSAGE);
    for (id, wallet) in usual.chain(checksig).chain([("p2tr/unread-leaf".into(), script_path())]) {
        let strangers = vec![private_key(STRANGER); wallet.signers.len()];
        let forged = wallet.signed_by(&strangers).sign(OTHER_MESSAGE).claim();
        let good = if forged.signature.starts_with("smp") { plain.simple() } else { plain.full() };
        file.case(
            id,
            NOT_VALID,
            "A stranger signed, whether or not the validator knows the script.",
        )
        .unlike(&good)
        .not_valid(forged);
    }
}

fn future_versions(file: &mut VectorFile) {
    const RULE: &str = "bip322.segwit-version";
    let owner = Kind::P2tr.wallet(OWNER);
    let plain = plainest(MESSAGE);
    for version in [WitnessVersion::V2, WitnessVersion::V16] {
        let program = WitnessProgram::new(version, &owner.challenge.as_bytes()[2..]);
        let program = ScriptBuf::new_witness_program(&program.expect("32 bytes are a program"));
        let signed = Wallet::new(owner.wrapping, program.clone(), &owner.signers).sign(MESSAGE);
        file.case(format!("segwit-v{version}/signed"), RULE, "A later version is not taproot.")
            .unlike(&owner.sign(MESSAGE).simple())
            .not_valid(signed.simple());
        let anyone = signed.stack(Vec::clear).simple();
        let why = "Consensus lets anyone spend a version that has no rules yet.";
        file.case(format!("segwit-v{version}/empty"), RULE, why)
            .unlike(&plain.simple())
            .not_valid(anyone.clone());
        file.case(format!("segwit-v{version}/nested"), RULE, why)
            .unlike(&plain.full())
            .not_valid(Wallet::new(Wrapping::Nested, program, &[]).sign(MESSAGE).full());
        let why = "Only an upgradeable rule is broken, so the answer is inconclusive.";
        file.case(format!("segwit-v{version}/inconclusive"), "bip322.upgradeable", why)
            .should()
            .unlike(&plain.simple())
            .harm(Harm::WrongStatus)
            .given(VERIFY, anyone.fields())
            .gives(Validity::Inconclusive.into());
    }
}
