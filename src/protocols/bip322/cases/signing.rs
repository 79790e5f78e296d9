//! Signers' bytes may differ, so the reference verifies each signature.

use bitcoin::{Network, PrivateKey, base58};

use super::addresses::mistyped;
use super::messages::{AWKWARD, BINARY};
use super::multisig::cosigners;
use super::words::{MESSAGE, OWNER, STRANGER, id};
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Expect, Fields, VectorFile, fields};
use crate::protocols::Draft;
use crate::protocols::bip322::ops::choices::{
    self, BINARY_MESSAGE, any_valid_signature, or_refuse,
};
use crate::protocols::bip322::ops::needs::PREFIXES;
use crate::protocols::bip322::ops::{PREFIX, SIGN};
use crate::protocols::bip322::samples::{Kind, Wallet, private_key, public_key};

const RULE: &str = "bip322.sign";

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("bip322/signing");
    accepted(&mut file);
    refused(&mut file);
    file
}

/// What every signer signs and every verifier verifies.
pub fn samples() -> Vec<(String, Fields)> {
    let samples = |kind: Kind| {
        AWKWARD.iter().map(move |(name, text, _)| (id(kind, name), kind.wallet(name).request(text)))
    };
    samples(Kind::P2wpkh).chain(samples(Kind::P2tr)).collect()
}

fn signs(draft: Draft, kind: Kind, request: Fields) {
    let expect = choices::signed_as(kind, &request);
    choices::signing(kind).into_iter().fold(draft, Draft::also).given(SIGN, request).expect(expect);
}

fn accepted(file: &mut VectorFile) {
    const WHY: &str = "The signature is valid for the address and the message.";
    for (name, request) in samples() {
        signs(file.case(name, RULE, WHY).also("bip322.message"), Kind::P2wpkh, request);
    }
    for kind in Kind::ALL {
        signs(file.case(id(kind, "plain"), RULE, WHY), kind, kind.wallet(OWNER).request(MESSAGE));
    }
    let key = private_key(OWNER);
    let odd = if public_key(&key)[0] == 3 { key } else { key.negate() };
    for (name, key) in [("p2tr/odd-y", odd), ("p2tr/even-y", odd.negate())] {
        let draft = file.case(name, RULE, "A key with an odd y is negated before it is tweaked.");
        signs(draft, Kind::P2tr, Wallet::single(Kind::P2tr, key).request(MESSAGE));
    }
    let uncompressed = Wallet::single(Kind::P2pkh, PrivateKey { compressed: false, ..key });
    let draft =
        file.case("p2pkh/uncompressed", RULE, "The WIF says that the key is not compressed.");
    signs(draft, Kind::P2pkh, uncompressed.request(MESSAGE));
    let reversed: Vec<_> = cosigners(2).into_iter().rev().collect();
    for kind in Kind::MULTISIG {
        let why = "The signatures follow the script's order, whatever the order of the keys given.";
        let request = kind.wallet(OWNER).signed_by(&reversed).request(MESSAGE);
        signs(file.case(id(kind, "keys-reversed"), RULE, why), kind, request);
    }
    for kind in [Kind::P2wpkh, Kind::P2tr] {
        let request = kind.wallet(OWNER).on(Network::Testnet).request(MESSAGE);
        let why = "The address and the key are of a test network.";
        signs(file.case(id(kind, "testnet"), "bip322.test-networks", why).should(), kind, request);
        let prefixed = fields! { "prefixed" => true };
        file.case(
            id(kind, "prefix"),
            "bip322.sign-prefix",
            "A signer names the variant that it used.",
        )
        .needs(PREFIXES)
        .given(SIGN, kind.wallet(OWNER).request(MESSAGE))
        .expect(Expect::verify(PREFIX, Fields::new(), &["signature"], prefixed));
    }
    let request = Kind::P2wpkh.wallet(OWNER).request(BINARY);
    let expect = or_refuse(BINARY_MESSAGE, any_valid_signature(&request));
    file.case("p2wpkh/binary", BINARY_MESSAGE, "The message is not UTF-8.")
        .given(SIGN, request)
        .expect(expect);
}

fn refused(file: &mut VectorFile) {
    const RULE: &str = "bip322.sign-refusal";
    for kind in Kind::ALL {
        let wallet = kind.wallet(OWNER).signed_by(&kind.wallet(STRANGER).signers);
        file.case(id(kind, "wrong-key"), RULE, "The keys are a stranger's.")
            .given(SIGN, wallet.request(MESSAGE))
            .refused("wrong-key");
    }
    let wallet = Kind::P2wsh.wallet(OWNER);
    let first = wallet.signers[0];
    let by = |signers: &[PrivateKey]| wallet.clone().signed_by(signers).request(MESSAGE);
    let foreign = Kind::P2wsh.wallet(STRANGER).posing_as(&wallet);
    for (name, why, request) in [
        ("too-few-keys", "The script needs two signatures.", by(&[first])),
        ("same-key-twice", "The script needs two different signers.", by(&[first, first])),
        ("foreign-script", "The script is not the address's.", foreign.request(MESSAGE)),
    ] {
        file.case(id(Kind::P2wsh, name), RULE, why).given(SIGN, request).refused("wrong-key");
    }

    let wallet = Kind::P2wpkh.wallet(OWNER);
    let request = wallet.request(MESSAGE);
    let key = wallet.signers[0];
    let wif =
        |secret: [u8; 32], flag| base58::encode_check(&[&[0x80], &secret[..], &[flag]].concat());
    for (name, why, wif) in [
        ("bad-checksum", "The last character of the key is wrong.", mistyped(&key.to_wif())),
        (
            "bad-flag",
            "The byte that marks a compressed key is 01.",
            wif(key.inner.secret_bytes(), 2),
        ),
        ("zero", "0 is no private key.", wif([0; 32], 1)),
    ] {
        file.case(format!("key/{name}"), "bip322.key-format", why)
            .should()
            .given(SIGN, request.clone().with("private_keys", vec![Json::from(wif)]))
            .refused("private-key");
    }
    file.case("bad-address", "bip322.address", "The last character of the address is wrong.")
        .given(SIGN, request.with("address", mistyped(&wallet.address().to_string())))
        .refused("address");
}
