//! The rules on signatures and on the stack, for every script that the reference understands.

use super::words::{MESSAGE, OWNER, Verdicts, id, plainest};
use crate::engine::vector::VectorFile;
use crate::protocols::bip322::samples::{Kind, Unsigned, der};

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("bip322/signatures");
    for kind in Kind::ALL {
        stack(&mut file, kind);

        match kind {
            Kind::P2tr => schnorr(&mut file),
            _ => ecdsa(&mut file, kind),
        }
        sighash(&mut file, kind);
    }
    lengths(&mut file);
    file
}

fn stack(file: &mut VectorFile, kind: Kind) {
    const RULE: &str = "bip322.signature";
    let wallet = kind.wallet(OWNER);
    let signed = || wallet.sign(MESSAGE);
    let other_nonce = Unsigned { entropy: Some([7; 32]), ..wallet.unsigned(MESSAGE) };
    file.case(id(kind, "other-nonce"), "bip322.accept", "Any nonce gives a valid signature.")
        .valid_as(kind, other_nonce.sign().claim());
    for (name, at) in [("r-changed", 20), ("s-changed", 60)] {
        file.case(id(kind, name), RULE, "One bit of the signature is changed.")
            .not_valid(signed().signature(|signature| signature[at] ^= 1).claim());
    }
    file.case(id(kind, "empty-signature"), RULE, "An empty item stands for the signature.")
        .not_valid(signed().signature(Vec::clear).claim());
    file.case(id(kind, "empty-stack"), RULE, "The stack has no items.")
        .not_valid(signed().stack(Vec::clear).claim());
    let why =
        "One junk item spends nothing. A verifier that cannot read it must not call it valid.";
    file.case(id(kind, "junk"), "bip322.inconclusive-not-valid", why)
        .unlike(&plainest(MESSAGE).simple())
        .not_valid(signed().stack(|stack| *stack = vec![vec![0]]).simple());
    file.case(id(kind, "item-below"), "bip322.clean-stack", "An item lies below the spend's own.")
        .not_valid(signed().stack(|stack| stack.insert(0, Vec::new())).claim());
    file.case(id(kind, "item-above"), "bip322.clean-stack", "An item lies above the spend's own.")
        .not_valid(signed().stack(|stack| stack.push(Vec::new())).claim());
}

fn sighash(file: &mut VectorFile, kind: Kind) {
    const RULE: &str = "bip322.sighash-all";
    let wallet = kind.wallet(OWNER);
    for (name, sighash) in [("none", 2), ("single", 3), ("anyone-can-pay", 0x81)] {
        let why = "The signature is good for its sighash type, which is not SIGHASH_ALL.";
        file.case(id(kind, &format!("sighash-{name}")), RULE, why)
            .not_valid(wallet.unsigned(MESSAGE).sighash(sighash).sign().claim());
    }
    for byte in [0, 2, 0x41] {
        let signed = wallet.unsigned(MESSAGE).sighash(1).sign();
        let why = "The signature was made with SIGHASH_ALL, and its last byte says otherwise.";
        file.case(id(kind, &format!("sighash-byte-{byte:02x}")), RULE, why)
            .unlike(&signed.claim())
            .not_valid(signed.signature(|s| _ = s.splice(s.len() - 1.., [byte])).claim());
    }
}

fn ecdsa(file: &mut VectorFile, kind: Kind) {
    const RULE: &str = "bip322.strict-encoding";
    let wallet = kind.wallet(OWNER);
    let signed = || wallet.sign(MESSAGE);
    file.case(id(kind, "high-s"), "bip322.low-s", "s is replaced by n - s, as anyone could do.")
        .not_valid(signed().signature(der::negate_s).claim());
    for (name, what, respell) in der::LAX {
        file.case(id(kind, name), RULE, format!("The signature is not DER: {what}."))
            .not_valid(signed().signature(respell).claim());
    }
    file.case(id(kind, "no-sighash-byte"), RULE, "The signature ends with its DER.")
        .not_valid(signed().signature(|signature| _ = signature.pop()).claim());
    file.case(id(kind, "zero-r-and-s"), "bip322.signature", "r and s are 0.")
        .not_valid(signed().signature(|s| *s = vec![0x30, 6, 2, 1, 0, 2, 1, 0, 1]).claim());
}

/// DER is as short as its numbers allow. The fourth byte is the length of r.
fn lengths(file: &mut VectorFile) {
    let unsigned = Kind::P2wpkh.wallet(OWNER).unsigned(MESSAGE);
    let with = |r: u8, s: usize| {
        unsigned.clone().sign_until(|der| der[3] == r && der.len() == usize::from(r) + s + 7)
    };
    for (r, s) in [(33, 32), (32, 32), (31, 32), (32, 31)] {
        let why = format!(
            "r has {r} bytes and s has {s}, so the signature has {}.",
            usize::from(r) + s + 7
        );
        file.case(format!("p2wpkh/r-{r}-s-{s}"), "bip322.accept", why).valid(with(r, s).simple());
    }
    let negative = with(33, 32).signature(|signature| {
        signature.remove(4);
        signature[1] -= 1;
        signature[3] -= 1;
    });
    let why = "The signature is not DER: r lacks the zero byte that keeps it positive.";
    file.case("p2wpkh/negative-r", "bip322.strict-encoding", why)
        .twin("p2wpkh/r-33-s-32")
        .not_valid(negative.simple());
}

fn schnorr(file: &mut VectorFile) {
    const RULE: &str = "bip322.taproot-signature";
    let unsigned = Kind::P2tr.wallet(OWNER).unsigned(MESSAGE);
    let (default, all) = (unsigned.clone().sign(), unsigned.clone().sighash(1).sign());
    file.case("p2tr/sighash-all", RULE, "65 bytes that end in 01 are SIGHASH_ALL.")
        .valid(all.simple());
    for (name, at, byte) in
        [("starts-like-annex", 0, 0x50), ("ends-in-00", 63, 0), ("ends-in-01", 63, 1)]
    {
        let why =
            "A lone item of 64 bytes is a signature with SIGHASH_DEFAULT, whatever its bytes.";
        file.case(id(Kind::P2tr, name), RULE, why)
            .valid(unsigned.clone().sign_until(|signature| signature[at] == byte).simple());
    }
    for (name, signed, suffix, why) in [
        ("explicit-default", &default, 0, "SIGHASH_DEFAULT is never written out."),
        ("default-as-all", &default, 1, "The sighash type is signed, so it cannot be added later."),
        ("66-bytes", &all, 1, "A signature has 64 or 65 bytes."),
    ] {
        file.case(id(Kind::P2tr, name), RULE, why)
            .unlike(&signed.simple())
            .not_valid(signed.clone().signature(|signature| signature.push(suffix)).simple());
    }
    for (name, signed, why) in [
        ("all-as-default", all, "The sighash type is signed, so it cannot be dropped later."),
        ("63-bytes", default, "A signature has 64 or 65 bytes."),
    ] {
        file.case(id(Kind::P2tr, name), RULE, why)
            .unlike(&signed.simple())
            .not_valid(signed.signature(|signature| _ = signature.pop()).simple());
    }
}
