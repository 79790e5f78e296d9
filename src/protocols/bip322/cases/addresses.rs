//! A proof belongs to one address.

use bitcoin::bech32::{Bech32, Bech32m, ByteIterExt, Checksum, Fe32, Fe32IterExt, hrp};
use bitcoin::key::TweakedPublicKey;
use bitcoin::{Network, PrivateKey, ScriptBuf};

use super::words::{MESSAGE, OWNER, STRANGER, Verdicts, id, plainest};
use crate::engine::vector::{Harm, VectorFile};
use crate::protocols::bip322::ops::HASH;
use crate::protocols::bip322::ops::choices::UNCOMPRESSED;
use crate::protocols::bip322::reference::SECP;
use crate::protocols::bip322::samples::{Kind, Wallet, Wrapping, private_key};

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("bip322/addresses");
    ownership(&mut file);
    keys(&mut file);
    spelling(&mut file);
    file
}

fn ownership(file: &mut VectorFile) {
    const RULE: &str = "bip322.address-binding";
    for kind in Kind::ALL {
        let (owner, stranger) = (kind.wallet(OWNER), kind.wallet(STRANGER));
        file.case(id(kind, "owner"), "bip322.accept", "The address's own keys signed the message.")
            .valid_as(kind, owner.sign(MESSAGE).claim());
        file.case(id(kind, "replayed"), RULE, "The proof is valid, but for another address.")
            .not_valid(stranger.sign(MESSAGE).claim().address(owner.address()));
        let why = "A stranger signed this address's to_sign, and shows their own key or script.";
        let posing = stranger.clone().posing_as(&owner);
        file.case(id(kind, "stranger"), RULE, why).not_valid(posing.sign(MESSAGE).claim());
        if kind == Kind::P2tr {
            continue;
        }
        let why = "The key or script is the address's, but a stranger made the signatures.";
        file.case(id(kind, "forged"), "bip322.signature", why)
            .not_valid(owner.clone().signed_by(&stranger.signers).sign(MESSAGE).claim());
        if !Kind::MULTISIG.contains(&kind) {
            let why = "A stranger signed the very digest of the owner, and shows their own key.";
            let Wallet { signers, above, .. } = stranger;
            file.case(id(kind, "stranger-key"), RULE, why)
                .not_valid(Wallet { signers, above, ..owner }.sign(MESSAGE).claim());
        }
    }
    for (from, to) in
        [(Kind::P2wpkh, Kind::P2shP2wpkh), (Kind::P2wpkh, Kind::P2tr), (Kind::P2tr, Kind::P2wpkh)]
    {
        let why = "The key is the same, but the proof is for its address of another kind.";
        file.case(id(to, &format!("proof-for-{}", from.name())), RULE, why).not_valid(
            from.wallet(OWNER).sign(MESSAGE).simple().address(to.wallet(OWNER).address()),
        );
    }
    for kind in [Kind::P2pkh, Kind::P2wsh] {
        let why = "A P2WPKH witness does not spend this output, even if it signs the right digest.";
        let owner = kind.wallet(OWNER);
        file.case(id(kind, "p2wpkh-witness"), RULE, why)
            .unlike(&plainest(MESSAGE).simple())
            .not_valid(Kind::P2wpkh.wallet(OWNER).posing_as(&owner).sign(MESSAGE).simple());
    }
}

fn keys(file: &mut VectorFile) {
    const RULE: &str = "bip322.taproot-key";
    let key = private_key(OWNER);
    let owner = Kind::P2tr.wallet(OWNER);
    file.case("p2tr/untweaked", RULE, "The internal key signed, and not the output key.")
        .not_valid(Wallet { wrapping: Wrapping::Untweaked, ..owner }.sign(MESSAGE).simple());
    let negated = Wallet::single(Kind::P2tr, key.negate());
    file.case("p2tr/negated-key", RULE, "A key and its negation have the same taproot address.")
        .valid(negated.sign(MESSAGE).simple());
    let raw = TweakedPublicKey::dangerous_assume_tweaked(key.public_key(&SECP).inner.into());
    let raw = Wallet::new(Wrapping::Untweaked, ScriptBuf::new_p2tr_tweaked(raw), &[key]);
    file.case("p2tr/raw-output-key", RULE, "A verifier takes the output key as it is.")
        .valid(raw.sign(MESSAGE).simple());
    let (key_path, _) = Wallet::tree(key, ScriptBuf::new_op_return([]), &[]);
    file.case(
        "p2tr/with-script-tree",
        RULE,
        "The key path works whatever tree the key commits to.",
    )
    .valid(key_path.sign(MESSAGE).simple());
    // No point of the curve has x = 5.
    let off_curve = [&[0x51, 32], &[0; 31][..], &[5]].concat().into();
    file.case("p2tr/off-curve", RULE, "The address holds no public key, so nothing spends it.")
        .twin("p2tr/raw-output-key")
        .harm(Harm::AcceptsForgery)
        .not_valid(Wallet::new(Wrapping::Untweaked, off_curve, &[key]).sign(MESSAGE).simple());

    let uncompressed = PrivateKey { compressed: false, ..key };
    let wallet = Wallet::single(Kind::P2pkh, uncompressed);
    file.case("p2pkh/uncompressed", "bip322.accept", "P2PKH may hash an uncompressed key.")
        .valid_as(Kind::P2pkh, wallet.sign(MESSAGE).full());
    let why = "The address hashes the compressed key, and the proof shows the uncompressed one.";
    file.case("p2pkh/other-compression", "bip322.address-binding", why)
        .malformed()
        .not_valid(wallet.clone().posing_as(&Kind::P2pkh.wallet(OWNER)).sign(MESSAGE).full());
    let mut hybrid = wallet.above[0].clone();
    hybrid[0] = 6 + (hybrid[64] & 1);
    file.case("p2pkh/hybrid-key", "bip322.strict-encoding", "A key begins with 02, 03 or 04.")
        .twin("p2pkh/uncompressed")
        .not_valid(Wallet::key_hash(Kind::P2pkh, key, hybrid).sign(MESSAGE).full());
    let why = "Consensus allows an uncompressed key in P2WPKH, and relay policy does not.";
    file.case("p2wpkh/uncompressed", UNCOMPRESSED.name, why)
        .either(UNCOMPRESSED, Wallet::single(Kind::P2wpkh, uncompressed).sign(MESSAGE).simple());
}

fn spelling(file: &mut VectorFile) {
    const RULE: &str = "bip322.address";
    for kind in [Kind::P2wpkh, Kind::P2tr] {
        let wallet = kind.wallet(OWNER);
        for network in [Network::Testnet, Network::Regtest] {
            let why = "A proof depends on the address's script, and not on its network.";
            file.case(id(kind, &network.to_string()), "bip322.test-networks", why)
                .should()
                .valid(wallet.clone().on(network).sign(MESSAGE).simple());
        }
        let (claim, address) = (wallet.sign(MESSAGE).simple(), wallet.address().to_string());
        file.case(id(kind, "upper-case"), RULE, "A segwit address may be all in upper case.")
            .valid(claim.clone().address(address.to_uppercase()));
        file.case(id(kind, "mixed-case"), RULE, "A segwit address never mixes cases.")
            .unlike(&claim)
            .not_valid(claim.clone().address(address.replacen("bc", "BC", 1)));
        let program = &wallet.challenge.as_bytes()[2..];
        let swapped = match kind {
            Kind::P2tr => segwit_address::<Bech32>(Fe32::P, program),
            _ => segwit_address::<Bech32m>(Fe32::Q, program),
        };
        let why = "Version 0 has the bech32 checksum, and later versions have bech32m.";
        file.case(id(kind, "other-checksum"), RULE, why)
            .unlike(&claim)
            .not_valid(claim.address(swapped));
    }
    for kind in [Kind::P2wpkh, Kind::P2tr, Kind::P2shP2wpkh, Kind::P2pkh] {
        let claim = kind.wallet(OWNER).sign(MESSAGE).claim();
        let address = mistyped(&claim.address);
        file.case(id(kind, "bad-checksum"), RULE, "The last character of the address is wrong.")
            .unlike(&claim)
            .not_valid(claim.address(address));
    }
    let claim = Kind::P2wpkh.wallet(OWNER).sign(MESSAGE).simple();
    file.case("empty", RULE, "Every variant needs an address.")
        .unlike(&claim)
        .harm(Harm::AcceptsForgery)
        .not_valid(claim.clone().address(""));
    let input = claim.fields().without("signature").with("address", mistyped(&claim.address));
    file.case("hash-bad-checksum", RULE, "What is no address has no to_spend.")
        .given(HASH, input)
        .refused("address");
}

/// The text with another last character, which both base58 and bech32 have.
pub fn mistyped(text: &str) -> String {
    format!("{}{}", &text[..text.len() - 1], if text.ends_with('q') { 'p' } else { 'q' })
}

fn segwit_address<C: Checksum>(version: Fe32, program: &[u8]) -> String {
    let data = program.iter().copied().bytes_to_fes();
    data.with_checksum::<C>(&hrp::BC).with_witness_version(version).chars().collect()
}
