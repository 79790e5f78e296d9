//! Signatures that are nearly right, for each op that verifies one.

use std::cell::RefCell;

use base64::prelude::{BASE64_STANDARD, Engine};
use bitcoin::hashes::Hash;
use bitcoin::{Address, Network, ScriptHash, Witness, WitnessProgram, WitnessVersion, consensus};

use super::sweep;
use crate::engine::primitives::digest::sha256;
use crate::engine::protocol::sweep::{Sweep, near};
use crate::engine::vector::Fields;
use crate::protocols::bip322::{self, Kind, TestKey, Unsigned};
use crate::protocols::orangecheck::samples::{Sample, Specimen, alice, sign, signers};
use crate::protocols::shared::search::Derived;

/// The address that a verifier is told to expect is nearly the signer's.
pub fn signer(sample: &Sample) -> Sweep {
    let (op, input) =
        sample.verify(sample.text(), &sign(alice(), sample.text())).expect("it is signed");
    let mut sweep = sweep("signer", op, "signer", input.clone()).only(&[]);
    for address in near(&alice().address)
        .into_iter()
        .filter(|it| ["shorter", "longer", "other-last"].contains(&&*it.name))
    {
        sweep.invalid(
            address.name,
            format!("The expected address {}.", address.what),
            input.clone().with("address", address.value),
        );
    }
    // Base58 tells cases apart.
    let legacy = &signers()[2].1;
    let (exact, lowered) = (legacy.address.clone(), legacy.address.to_lowercase());
    for (label, named, expected) in [("named", &lowered, &exact), ("expected", &exact, &lowered)] {
        let text = sample.set("address", named).text();
        let Some((_, input)) = sample.verify(&text, &sign(legacy, &text)) else { continue };
        let why = format!("The {label} P2PKH address is in lower case.");
        sweep.any(format!("lower-case/{label}"), why, input.with("address", expected));
    }
    let proof =
        BASE64_STANDARD.decode(input.str("signature").unwrap_or_default()).unwrap_or_default();
    for (label, why, bytes) in [
        ("byte-after", "A byte follows the witness.", [&proof[..], &[0]].concat()),
        ("twice", "The witness is there twice.", proof.repeat(2)),
        ("cut", "The witness lacks its last byte.", proof[..proof.len() - 1].to_vec()),
    ] {
        sweep.any(
            format!("witness/{label}"),
            why,
            input.clone().with("signature", BASE64_STANDARD.encode(bytes)),
        );
    }
    sweep
}

/// Gives the request in which an address has this signature, made by a function of the signed text.
type Request<'a> = &'a dyn Fn(&str, &dyn Fn(&str) -> String) -> Option<(&'static str, Fields)>;

type Edit = (&'static str, &'static str, fn(&mut Vec<Vec<u8>>));

const EDITS: [Edit; 6] = [
    ("empty-item-last", "An empty item ends the witness.", |items| items.push(Vec::new())),
    ("empty-item-first", "An empty item begins the witness.", |items| items.insert(0, Vec::new())),
    ("annex", "An annex was added after signing.", |items| items.push(vec![0x50, 1])),
    ("zero-byte", "A zero byte follows the signature.", |items| items[0].push(0)),
    ("one-byte", "The byte of SIGHASH_ALL follows the signature.", |items| items[0].push(1)),
    ("cut", "The signature lacks its last byte.", |items| _ = items[0].pop()),
];

// A witness begins with its count of items and the size of the first.
const ECDSA: Derived = Derived::Other(
    "ecdsa",
    &[
        ("short-r", "has an r of 31 bytes", |witness| witness[5] == 31),
        ("long-r", "has an r of 33 bytes", |witness| witness[5] == 33),
        ("short-s", "has an s of 31 bytes", |witness| witness[7 + usize::from(witness[5])] == 31),
    ],
);
const SCHNORR: Derived = Derived::Other(
    "schnorr",
    &[
        ("like-annex", "begins as an annex does", |witness| witness[2] == 0x50),
        ("zero-last", "ends with a zero byte", |witness| witness.ends_with(&[0])),
        ("smp", "has `smp` in its base64", |witness| {
            BASE64_STANDARD.encode(witness).contains("smp")
        }),
        ("ful", "has `ful` in its base64", |witness| {
            BASE64_STANDARD.encode(witness).contains("ful")
        }),
        ("pof", "has `pof` in its base64", |witness| {
            BASE64_STANDARD.encode(witness).contains("pof")
        }),
    ],
);

/// One of Alice's many signatures of a text. Taproot's has 64 bytes, as most wallets make it.
fn signed(kind: Kind, text: &str, number: u32) -> String {
    let unsigned = kind.wallet("orangecheck alice").unsigned(text);
    let unsigned = Unsigned { entropy: Some(sha256(&number.to_be_bytes())), ..unsigned };
    unsigned.sign().simple().prefix("").signature
}

fn edited(signature: &str, edit: fn(&mut Vec<Vec<u8>>)) -> String {
    let bytes = BASE64_STANDARD.decode(signature).unwrap_or_default();
    let mut items = consensus::deserialize::<Witness>(&bytes).unwrap_or_default().to_vec();
    edit(&mut items);
    BASE64_STANDARD.encode(consensus::serialize(&Witness::from_slice(&items)))
}

/// The P2SH address whose script hash is the hash of this P2PKH key.
fn with_same_hash(key: &TestKey) -> Option<String> {
    let hash = bip322::address(&key.address).ok()?.pubkey_hash()?.to_byte_array();
    Some(Address::p2sh_from_hash(ScriptHash::from_byte_array(hash), Network::Bitcoin).to_string())
}

fn witnesses(name: &str, request: Request) -> Sweep {
    let (op, sample) = request(&alice().address, &|text| sign(alice(), text)).unwrap_or_default();
    let mut sweep = sweep(name, op, "signature", sample).only(&[]);
    let mut add = |label: String, why: &str, address: &str, signature: &dyn Fn(&str) -> String| {
        request(address, signature).into_iter().for_each(|it| sweep.any(&label, why, it.1));
    };
    for (kind, key) in &signers()[..2] {
        add((*kind).into(), "The signature is as it was made.", &key.address, &|text| {
            sign(key, text)
        });
        for (label, why, edit) in EDITS {
            add(format!("{kind}/{label}"), why, &key.address, &|text| {
                edited(&sign(key, text), edit)
            });
        }
        for (label, prefix) in [("twice", "smpsmp"), ("upper-case", "SMP"), ("full", "ful")] {
            let why = format!("A simple signature has the prefix `{prefix}`.");
            add(format!("{kind}/prefix-{label}"), &why, &key.address, &|text| {
                format!("{prefix}{}", sign(key, text))
            });
        }
    }
    for (label, why, edit) in EDITS {
        let signature = |text: &str| edited(&signed(Kind::P2tr, text, 0), edit);
        add(format!("p2tr-default/{label}"), why, &signers()[1].1.address, &signature);
    }
    let [(_, segwit), (_, taproot), (_, legacy), _] = signers();
    let future = Address::from_witness_program(
        WitnessProgram::new(WitnessVersion::V2, &[0x11; 32]).expect("the size is allowed"),
        Network::Bitcoin,
    );
    for (label, signature) in [("bare", "AQEA"), ("prefixed", "smpAQEA")] {
        let why = "Anyone can spend from a future witness version, so nothing is proved.";
        add(format!("future-version/{label}"), why, &future.to_string(), &|_| signature.into());
    }
    let script = with_same_hash(legacy).unwrap_or_default();
    for (label, address, key) in [
        ("p2wpkh-for-p2pkh", &legacy.address, segwit),
        ("p2wpkh-for-p2tr", &taproot.address, segwit),
        ("p2tr-for-p2wpkh", &segwit.address, taproot),
        ("p2wpkh-for-script", &script, segwit),
        ("p2pkh-for-script", &script, legacy),
    ] {
        let why = "The signature is for another kind of address with the same key or hash.";
        add(label.into(), why, address, &|text| sign(key, text));
    }
    [(Kind::P2wpkh, segwit, ECDSA), (Kind::P2tr, taproot, SCHNORR)].into_iter().fold(
        sweep,
        |sweep, (kind, key, wanted)| {
            sweep.searched(wanted, |n| {
                let made = RefCell::new(String::new());
                let found = request(&key.address, &|text| {
                    made.replace(signed(kind, text, n));
                    made.borrow().clone()
                });
                (
                    found.unwrap_or_default().1,
                    BASE64_STANDARD.decode(made.take()).unwrap_or_default(),
                )
            })
        },
    )
}

pub fn witnesses_of_lines(sample: &Sample) -> Sweep {
    witnesses("witness", &|address, signature| {
        let sample = sample.set("address", address);
        sample.verify(sample.text(), &signature(&sample.text()))
    })
}

pub fn witnesses_of_objects(specimen: &Specimen) -> Sweep {
    witnesses("json-witness", &|address, signature| {
        let specimen = specimen.with("$SIGNER", address);
        Some(specimen.verify(specimen.value(&specimen.id(), &signature(&specimen.id()))))
    })
}
