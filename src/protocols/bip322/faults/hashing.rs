//! Faults on the way from the message to `to_sign`. Each shows in hashing, signing and verifying.

use bitcoin::consensus::serialize;
use bitcoin::hashes::Hash;
use bitcoin::transaction::Version;
use bitcoin::{Sequence, Transaction};
use unicode_normalization::UnicodeNormalization;

use super::recipe::Recipe;
use super::signing::sign_with;
use super::verifier::Verifier;
use crate::engine::primitives::digest::sha256;
use crate::protocols::bip322::ops::{self, HASH, SIGN, VERIFY};
use crate::protocols::bip322::reference::{address, message_hash};
use crate::protocols::bip322::samples::Unsigned;
use crate::protocols::{Fault, reference};

const OPS: &[&str] = &[HASH, SIGN, VERIFY];

impl Recipe {
    fn fault(self, name: &'static str, cause: &'static str, fix: &'static str) -> Fault {
        Fault::new(name, cause, fix, OPS, move |op, input| {
            if op == VERIFY {
                return Verifier { quirk: None, recipe: self }.answer(input);
            }
            let message = input.bytes("message")?;
            let (spend, sign) = self.build(&address(input.str("address")?)?, message);
            match op {
                HASH => Ok(ops::hashes((self.hash)(message), &spend, &sign)),
                _ => sign_with(input, |_, unsigned| {
                    Unsigned { to_sign: sign, ..unsigned }.sign().claim()
                }),
            }
        })
    }
}

pub fn faults() -> Vec<Fault> {
    recipes().into_iter().chain(rewrites()).collect()
}

fn recipes() -> Vec<Fault> {
    const HASH_FIX: &str =
        "hash SHA-256(tag) twice over and then the message, with nothing between";
    let hashed = |hash| Recipe { hash, ..Recipe::RIGHT };
    let changed = |change| Recipe { change, ..Recipe::RIGHT };
    vec![
        hashed(sha256).fault(
            "bip322.untagged-hash",
            "the message is hashed without the tag",
            HASH_FIX,
        ),
        hashed(|message| sha256(&[&sha256(bip322::BIP322_TAG.as_bytes()), message].concat()))
            .fault("bip322.tag-once", "the tag's hash precedes the message only once", HASH_FIX),
        hashed(|message| bip322::tagged_hash("BIP322-signed-message", message)).fault(
            "bip322.tag-without-zero",
            "the tag is spelt BIP322-signed-message",
            "spell it BIP0322-signed-message",
        ),
        hashed(|message| message_hash(&serialize(&message.to_vec()))).fault(
            "bip322.length-prefix",
            "the message is hashed with its length, as signmessage does",
            HASH_FIX,
        ),
        changed(|tx| tx.version = Version::TWO).fault(
            "bip322.default-version",
            "the transactions keep the library's version 2",
            "set the version of both to 0",
        ),
        changed(|tx| tx.input[0].sequence = Sequence::MAX).fault(
            "bip322.default-sequence",
            "the inputs keep the library's sequence ffffffff",
            "set the sequence of both to 0",
        ),
        changed(reverse_spent_id).fault(
            "bip322.txid-byte-order",
            "to_sign holds the ID of to_spend in the byte order in which it is shown",
            "reverse the hex ID, or use the hash's own bytes",
        ),
    ]
}

/// Faults that take the message for text, and change it.
fn rewrites() -> Vec<Fault> {
    let fault = |name, cause, rewrite: fn(&str) -> Vec<u8>| {
        Fault::new(name, cause, "pass on the message's bytes as they are", OPS, move |op, input| {
            let message = input.bytes("message")?;
            let rewritten = str::from_utf8(message).map_or_else(|_| message.to_vec(), rewrite);
            reference(op, &input.clone().with("message", rewritten))
        })
    };
    vec![
        fault("bip322.message-trimmed", "white space is trimmed from the message", |text| {
            text.trim().into()
        }),
        fault("bip322.message-crlf", "CRLF in the message becomes LF", |text| {
            text.replace("\r\n", "\n").into()
        }),
        fault("bip322.message-nfc", "the message is normalised to NFC", |text| {
            text.nfc().collect::<String>().into()
        }),
        fault("bip322.message-bom", "a BOM is dropped from the message", |text| {
            text.trim_start_matches('\u{feff}').into()
        }),
        fault("bip322.message-nul", "the message ends at its first NUL", |text| {
            text.bytes().take_while(|byte| *byte != 0).collect()
        }),
        fault(
            "bip322.message-latin1",
            "the message is encoded with a byte for each UTF-16 unit",
            |text| text.encode_utf16().map(|unit| unit as u8).collect(),
        ),
        fault(
            "bip322.message-hex",
            "a message of hex digits is decoded, as signing an ID invites",
            |text| hex::decode(text).unwrap_or_else(|_| text.into()),
        ),
        Fault::new(
            "bip322.message-lossy",
            "bytes that are not UTF-8 become U+FFFD",
            "pass them on as they are, or refuse them",
            OPS,
            |op, input| {
                let text = String::from_utf8_lossy(input.bytes("message")?);
                reference(op, &input.clone().with("message", text.as_bytes()))
            },
        ),
    ]
}

fn reverse_spent_id(transaction: &mut Transaction) {
    let spent = &mut transaction.input[0].previous_output.txid;
    let mut id = spent.to_byte_array();
    id.reverse();
    *spent = Hash::from_byte_array(id);
}
