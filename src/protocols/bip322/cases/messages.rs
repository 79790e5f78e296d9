//! The message is hashed as it is, and the two transactions are built around the hash.

use super::words::{MESSAGE, OTHER_MESSAGE, OWNER, Verdicts, id};
use crate::engine::primitives::digest::sha256;
use crate::engine::vector::{Expect, Fields, VectorFile, fields};
use crate::protocols::bip322::ops::choices::{BINARY_MESSAGE, or_refuse};
use crate::protocols::bip322::ops::{HASH, VERIFY};
use crate::protocols::bip322::reference::Validity;
use crate::protocols::bip322::samples::{Kind, Wallet};

pub const BINARY: &[u8] = b"\xff\xfe\x80";

/// Each message's name, its text, and the text that some library would put in its place.
pub const AWKWARD: &[(&str, &str, &str)] = &[
    ("empty", "", " "),
    ("final-lf", "line\n", "line"),
    ("outer-spaces", " word ", "word"),
    ("crlf", "one\r\ntwo", "one\ntwo"),
    ("nul", "one\0two", "one"),
    ("bom", "\u{feff}word", "word"),
    ("composed", "caf\u{e9}", "cafe\u{301}"),
    ("decomposed", "cafe\u{301}", "caf\u{e9}"),
    ("astral", "\u{1f600}", "\u{f600}"),
    ("hex-digits", "6869", "hi"),
    ("upper-case", "Word", "word"),
];

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("bip322/messages");
    hashes(&mut file);
    let wallet = Kind::P2wpkh.wallet(OWNER);
    for &(name, text, other) in AWKWARD {
        file.case(format!("{name}/same"), "bip322.message", "The message is verified as it is.")
            .valid(wallet.sign(text).simple());
        let why = "What was signed looks like this message, but has other bytes.";
        file.case(format!("{name}/look-alike"), "bip322.message", why)
            .not_valid(wallet.sign(other).simple().message(text));
    }
    let long = "0123456789".repeat(500);
    file.case("long/same", "bip322.message", "A message has no limit on its length.")
        .valid(wallet.sign(&long).simple());
    file.case("long/last-byte", "bip322.message", "The last of 5,000 bytes is signed too.")
        .not_valid(wallet.sign(&long).simple().message(format!("{}x", &long[..4999])));
    file.case("binary/same", BINARY_MESSAGE, "The message is not UTF-8.")
        .given(VERIFY, wallet.sign(BINARY).simple().fields())
        .expect(or_refuse(BINARY_MESSAGE, Expect::Output(Validity::Valid.into())));
    let replaced = wallet.sign(String::from_utf8_lossy(BINARY).as_bytes()).simple();
    file.case("binary/replaced", BINARY_MESSAGE, "U+FFFD was signed, and not these bytes.")
        .also("bip322.message")
        .unlike(&replaced)
        .given(VERIFY, replaced.message(BINARY).fields())
        .expect(or_refuse(BINARY_MESSAGE, Expect::Output(Validity::Invalid.into())));
    for kind in Kind::ALL {
        file.case(id(kind, "other-message"), "bip322.message", "Another message was signed.")
            .not_valid(kind.wallet(OWNER).sign(OTHER_MESSAGE).claim().message(MESSAGE));
    }
    file
}

fn hashes(file: &mut VectorFile) {
    let wallet = Kind::P2wpkh.wallet(OWNER);
    // Around the lengths at which SHA-256 needs another block, and a length prefix another byte.
    let lengths = [55, 56, 64, 253].map(|length| (format!("{length}-bytes"), "m".repeat(length)));
    let awkward = AWKWARD.iter().map(|(name, text, _)| (name.to_string(), text.to_string()));
    for (name, text) in awkward.chain(lengths) {
        let (input, output) = spelt_out(&wallet, text.as_bytes());
        let why = "The tagged hash covers the message alone, with no length and no terminator.";
        file.case(format!("hash/{name}"), "bip322.message-hash", why)
            .given(HASH, input)
            .gives(output);
    }
    for kind in Kind::ALL {
        let (input, output) = spelt_out(&kind.wallet(OWNER), MESSAGE.as_bytes());
        let why = "to_spend pays nothing to the address's script, and to_sign spends that.";
        file.case(id(kind, "hash"), "bip322.transactions", why).given(HASH, input).gives(output);
    }
    let (input, output) = spelt_out(&wallet, BINARY);
    file.case("hash/binary", BINARY_MESSAGE, "The message is not UTF-8.")
        .given(HASH, input)
        .expect(or_refuse(BINARY_MESSAGE, Expect::Output(output)));
}

/// The input and output of `bip322.hash`, from the BIP's fields laid out byte by byte.
fn spelt_out(wallet: &Wallet, message: &[u8]) -> (Fields, Fields) {
    const ZERO: &[u8] = &[0; 4];
    let txid = |spent: &[u8], index: &[u8], script_sig: &[u8], script_pubkey: &[u8]| {
        let input = [&[1], spent, index, &[script_sig.len() as u8], script_sig, ZERO].concat();
        let output = [&[1], ZERO, ZERO, &[script_pubkey.len() as u8], script_pubkey].concat();
        sha256(&sha256(&[ZERO, &input, &output, ZERO].concat()))
    };
    let shown = |id: [u8; 32]| hex::encode(id.into_iter().rev().collect::<Vec<_>>());
    let tag = sha256(b"BIP0322-signed-message");
    let message_hash = sha256(&[&tag, &tag, message].concat());
    let script_sig = [&[0, 32], &message_hash[..]].concat();
    let to_spend = txid(&[0; 32], &[0xff; 4], &script_sig, wallet.challenge.as_bytes());
    let to_sign = txid(&to_spend, ZERO, &[], &[0x6a]);
    (
        fields! { "address" => wallet.address().to_string(), "message" => message },
        fields! {
            "message_hash" => message_hash,
            "to_spend" => shown(to_spend),
            "to_sign" => shown(to_sign),
        },
    )
}
