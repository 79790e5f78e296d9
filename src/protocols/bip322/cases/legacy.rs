//! `signmessage` signatures, which BIP-322 keeps for P2PKH alone.

use bitcoin::PrivateKey;

use super::words::{MESSAGE, OTHER_MESSAGE, OWNER, STRANGER, Verdicts, id};
use crate::engine::vector::VectorFile;
use crate::protocols::bip322::ops::choices::{LEGACY_HEADER, LEGACY_HIGH_S};
use crate::protocols::bip322::ops::needs::LEGACY;
use crate::protocols::bip322::samples::{Kind, Wallet, der, private_key};

pub fn file() -> VectorFile {
    const RULE: &str = "bip322.legacy-signature";
    let mut file = VectorFile::named("bip322/legacy");
    let wallet = Kind::P2pkh.wallet(OWNER);
    let uncompressed =
        Wallet::single(Kind::P2pkh, PrivateKey { compressed: false, ..private_key(OWNER) });
    for (name, why, claim) in [
        ("compressed", "The header says that the key is compressed.", wallet.legacy(MESSAGE)),
        (
            "uncompressed",
            "The header says that the key is not compressed.",
            uncompressed.legacy(MESSAGE),
        ),
        ("empty", "The message is empty.", wallet.legacy("")),
        (
            "non-ascii",
            "The length counts bytes, and not characters.",
            wallet.legacy("caf\u{e9} \u{1f600}"),
        ),
        ("252-bytes", "The length still fits one byte.", wallet.legacy("m".repeat(252))),
        (
            "253-bytes",
            "The length is a compact size of three bytes.",
            wallet.legacy("m".repeat(253)),
        ),
    ] {
        file.case(name, "bip322.legacy", why).should().valid(claim);
    }

    let claim = || wallet.legacy(MESSAGE);
    for (name, why, claim) in [
        ("other-message", "Another message was signed.", claim().message(OTHER_MESSAGE)),
        (
            "other-address",
            "The recovered key is a stranger's.",
            claim().address(Kind::P2pkh.wallet(STRANGER).address()),
        ),
        (
            "other-recovery-id",
            "The header recovers another key.",
            claim().bytes(|b| b[0] = 27 + ((b[0] - 27) ^ 1)),
        ),
        ("zero-s", "s is 0.", claim().bytes(|bytes| bytes[33..].fill(0))),
    ] {
        file.case(name, RULE, why).twin("compressed").not_valid(claim);
    }
    for (name, why, claim) in [
        (
            "other-compression",
            "The address hashes the uncompressed key.",
            claim().address(uncompressed.address()),
        ),
        ("64-bytes", "The header is missing.", claim().bytes(|bytes| _ = bytes.remove(0))),
        ("66-bytes", "A byte follows the signature.", claim().bytes(|bytes| bytes.push(0))),
    ] {
        file.case(name, RULE, why).twin("compressed").malformed().not_valid(claim);
    }
    file.case("prefixed", "bip322.prefix", "A legacy signature has no prefix.")
        .twin("compressed")
        .not_valid(claim().prefix("smp"));
    file.case(
        "high-s",
        LEGACY_HIGH_S.name,
        "The BIP's rule on s is about scripts, and this has none.",
    )
    .either(LEGACY_HIGH_S, claim().bytes(|bytes| der::negate_legacy_s(bytes)));
    file.case("segwit-header", LEGACY_HEADER.name, "The header is BIP-137's for P2WPKH.")
        .needs(LEGACY)
        .either(LEGACY_HEADER, claim().bytes(|bytes| bytes[0] += 8));

    other_addresses(&mut file);
    file
}

/// The BIP restricts the format to P2PKH, but its table has P2WPKH too, with a SHOULD NOT.
fn other_addresses(file: &mut VectorFile) {
    const WHY: &str = "The key is the address's, which is not P2PKH.";
    for (kind, offset) in [(Kind::P2shP2wpkh, 4), (Kind::P2wpkh, 8)] {
        let claim = kind.wallet(OWNER).legacy(MESSAGE);
        let bip137 = claim.clone().bytes(|bytes| bytes[0] += offset);
        for (name, why, claim) in [
            ("p2pkh-header", WHY, claim),
            ("bip137-header", "BIP-137 allows this, and BIP-322 does not.", bip137),
        ] {
            file.case(id(kind, name), "bip322.legacy-segwit", why)
                .should()
                .twin("compressed")
                .not_valid(claim);
        }
        let forged = kind.wallet(STRANGER).legacy(MESSAGE).bytes(|bytes| bytes[0] += offset);
        file.case(
            id(kind, "stranger"),
            "bip322.legacy-signature",
            "The recovered key is a stranger's.",
        )
        .twin("compressed")
        .not_valid(forged.address(kind.wallet(OWNER).address()));
    }
    file.case("p2tr/p2pkh-header", "bip322.legacy-p2pkh-only", WHY)
        .twin("compressed")
        .not_valid(Kind::P2tr.wallet(OWNER).legacy(MESSAGE));
}
