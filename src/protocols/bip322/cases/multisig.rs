//! `OP_CHECKMULTISIG` in P2WSH, in P2SH, and in both.

use bitcoin::PrivateKey;
use bitcoin::opcodes::all::OP_PUSHDATA1;

use super::words::{MESSAGE, OWNER, STRANGER, Verdicts, id};
use crate::engine::vector::VectorFile;
use crate::protocols::bip322::samples::{Kind, Wallet, multisig_script, private_key};

const RULE: &str = "bip322.threshold";

pub fn cosigners(count: usize) -> Vec<PrivateKey> {
    (1..=count).map(|number| private_key(&format!("{OWNER} {number}"))).collect()
}

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("bip322/multisig");
    for kind in Kind::MULTISIG {
        signers(&mut file, kind);
        shapes(&mut file, kind);
    }
    let keys = cosigners(16);
    let wallet = |kind, count| Wallet::script(kind, multisig_script(1, &keys[..count]), &keys[..1]);
    file.case("p2sh/1-of-15", "bip322.script-size", "15 keys make a redeem script of 513 bytes.")
        .valid_as(Kind::P2sh, wallet(Kind::P2sh, 15).sign(MESSAGE).full());
    file.case("p2sh/1-of-16", "bip322.script-size", "16 keys make 547 bytes, and a push has 520.")
        .twin("p2sh/1-of-15")
        .not_valid(wallet(Kind::P2sh, 16).sign(MESSAGE).full());
    file.case("p2wsh/1-of-16", "bip322.script-size", "A witness script is not held to 520 bytes.")
        .valid_as(Kind::P2wsh, wallet(Kind::P2wsh, 16).sign(MESSAGE).simple());

    let uncompressed = PrivateKey { compressed: false, ..keys[1] };
    let script = multisig_script(2, &[keys[0], uncompressed]);
    file.case(
        "p2sh/uncompressed",
        "bip322.accept",
        "A redeem script may hold an uncompressed key.",
    )
    .valid_as(Kind::P2sh, Wallet::script(Kind::P2sh, script, &keys[..2]).sign(MESSAGE).full());
    file
}

fn signers(file: &mut VectorFile, kind: Kind) {
    let wallet = kind.wallet(OWNER);
    let [a, b, c] = cosigners(3)[..] else { unreachable!("three were asked for") };
    let by = |signers: &[PrivateKey]| wallet.clone().signed_by(signers).sign(MESSAGE);
    for (name, signers) in [("first-two", [a, b]), ("last-two", [b, c])] {
        file.case(id(kind, name), RULE, "Any two of the three keys will do.")
            .valid_as(kind, by(&signers).claim());
    }
    file.case(id(kind, "reversed"), RULE, "The signatures are not in the order of their keys.")
        .malformed()
        .not_valid(by(&[c, a]).claim());
    for (name, signers, why) in [
        ("same-key-twice", &[a, a][..], "One key counts once."),
        ("one-of-two", &[a], "One signature is missing."),
        ("no-signatures", &[], "The script alone proves nothing."),
        ("one-stranger", &[a, private_key(STRANGER)], "The second signer is not in the script."),
    ] {
        file.case(id(kind, name), RULE, why).not_valid(by(signers).claim());
    }
    file.case(id(kind, "three-of-two"), "bip322.clean-stack", "One signature is left over.")
        .not_valid(by(&[a, b, c]).claim());
    file.case(id(kind, "no-dummy"), "bip322.null-dummy", "OP_CHECKMULTISIG takes one item more.")
        .not_valid(by(&[a, b]).stack(|stack| _ = stack.remove(0)).claim());
    file.case(id(kind, "dummy-not-empty"), "bip322.null-dummy", "The extra item is one zero byte.")
        .not_valid(by(&[a, b]).stack(|stack| stack[0].push(0)).claim());
}

fn shapes(file: &mut VectorFile, kind: Kind) {
    let keys = cosigners(3);
    let claim = |script, signers| Wallet::script(kind, script, signers).sign(MESSAGE).claim();
    for count in [1, 3] {
        let signers = &keys[..count];
        file.case(
            id(kind, &format!("{count}-of-{count}")),
            RULE,
            "Every key of the script signed.",
        )
        .valid_as(kind, claim(multisig_script(count, signers), signers));
    }
    file.case(id(kind, "2-of-1"), RULE, "The script asks for more signatures than it has keys.")
        .twin(id(kind, "1-of-1"))
        .not_valid(claim(multisig_script(2, &keys[..1]), &keys[..2]));
    let mut script = multisig_script(1, &keys[..1]).into_bytes();
    script.insert(1, OP_PUSHDATA1.to_u8());
    let why = "The script pushes its key of 33 bytes with OP_PUSHDATA1.";
    file.case(id(kind, "long-key-push"), "bip322.minimal-push", why)
        .twin(id(kind, "1-of-1"))
        .not_valid(claim(script.into(), &keys[..1]));
}
