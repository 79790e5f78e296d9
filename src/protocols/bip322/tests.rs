//! Properties of the decoder and the reader, and of the catalogue as a whole.

use std::collections::HashMap;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bitcoin::consensus::serialize;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::ops::needs::{FULL, PREFIXES, UNPREFIXED};
use super::reference::{Proof, Variant};
use super::samples::{Kind, Wallet, private_key};
use super::{Validity, cases, faults, published, sign, verify};
use crate::engine::explore::faulty::wrong_answer;
use crate::engine::primitives::json::Json;
use crate::engine::runner::judge::judge;
use crate::engine::support::error::Result;
use crate::engine::support::rng::Rng;
use crate::engine::vector::published::{Published, Source};
use crate::engine::vector::{Case, Level, VectorFile};
use crate::protocols::{arbitrary, reference};

fn read(text: &str) -> Result<Option<Published>> {
    let Ok(json) = text.parse::<Json>() else { return Ok(None) };
    published::read(&Source { path: Path::new("v.json"), bytes: text.as_bytes(), json: &json })
}

/// A file in the layout of the BIP's `generated-test-vectors.json`.
fn generated_layout() -> String {
    let entry = |kind: &str, script_member: &str, wallet: Wallet| {
        let request = wallet.request("m");
        format!(
            r#"{{"message": "m", "address": "{}", "type": "{kind}", "private_keys": {},
                "{script_member}": "{}", "bip322_signatures": ["{}"], "lock_time": 0}}"#,
            wallet.address(),
            request.json("private_keys").unwrap(),
            hex::encode(request.bytes("witness_script").unwrap_or_default()),
            wallet.sign("m").full().signature,
        )
    };
    let key = private_key("a");
    let checksig = bitcoin::ScriptBuf::new_p2pk(&key.public_key(&super::reference::SECP));
    let entries = [
        entry("p2tr", "witness_script", Kind::P2tr.wallet("a")),
        entry("p2sh-multisig-2of3", "sig_script", Kind::P2sh.wallet("a")),
        entry("p2wsh-time-lock", "witness_script", Wallet::script(Kind::P2wsh, checksig, &[key])),
    ];
    format!(r#"{{"full": [{}], "later": []}}"#, entries.join(","))
}

#[test]
fn the_reader_takes_the_layout_of_the_generated_vectors() {
    let VectorFile { cases, not_checked, .. } = read(&generated_layout()).unwrap().unwrap().file;
    let found: Vec<_> = cases.iter().map(|case| (case.id.as_str(), case.level)).collect();
    let expected = [
        ("full/0/verify-0", Level::Must),
        ("full/0/sign", Level::Must),
        ("full/1/verify-0", Level::Policy),
        ("full/1/sign", Level::Policy),
        ("full/2/verify-0", Level::Policy),
    ];
    assert_eq!(found, expected);
    for case in &cases {
        let answer = reference(&case.op, &case.input);
        assert!(answer.is_ok() && judge(&case.expect, &answer, &reference).is_met(), "{}", case.id);
    }
    for place in ["v.json: later", "v.json: full[0].lock_time", "v.json: full[2].private_keys"] {
        assert!(not_checked.iter().any(|line| line == place), "{not_checked:?}");
    }
}

#[test]
fn the_reader_names_the_place_of_a_fault_and_leaves_other_files_alone() {
    let broken = generated_layout().replace(r#""sig_script": "52"#, r#""sig_script": "5x"#);
    let error = read(&broken).err().unwrap().to_string();
    assert!(error.contains("at full[1].sig_script: bad hex"), "{error}");
    assert!(read(r#"{"error": [{"address": "a"}], "simple": 1}"#).unwrap().is_none());
}

#[test]
fn no_two_faults_answer_alike() {
    let faults = faults::all();
    // A fault leaves once a case has told it from all others, which keeps this quick.
    let mut groups = vec![faults.iter().collect::<Vec<_>>()];
    for case in cases::files().into_iter().flat_map(|file| file.cases) {
        let mut finer = HashMap::<_, Vec<_>>::new();
        for (at, group) in groups.into_iter().enumerate() {
            for fault in group {
                let answer = wrong_answer(&crate::protocols::registry().ops, fault, &case)
                    .map(|answer| format!("{:?}", answer.ok()));
                finer.entry((at, answer)).or_default().push(fault);
            }
        }
        groups = finer.into_values().filter(|group| group.len() > 1).collect();
    }
    let alike: Vec<_> = groups.iter().flatten().map(|fault| fault.name).collect();
    assert!(alike.is_empty(), "{alike:?}");
}

#[test]
fn no_part_but_the_variant_hides_every_forgery_for_a_script() {
    let cases: Vec<_> = cases::files().into_iter().flat_map(|file| file.cases).collect();
    for kind in Kind::ALL {
        let address = kind.wallet("owner").address().to_string();
        let is_guard = |case: &&Case| {
            case.input.str("address") == Ok(&address)
                && case.rules[0] == "bip322.inconclusive-not-valid"
                && case.needs.iter().all(|part| [PREFIXES, FULL, UNPREFIXED].contains(&&**part))
        };
        assert!(cases.iter().any(|case| is_guard(&case)), "{kind:?}");
    }
}

/// Each guard is still needed. When a new version of the crate fails this, the guard can go.
#[test]
fn the_crate_alone_accepts_what_the_guards_turn_down() {
    let files = cases::files();
    for name in [
        "bip322/encoding/p2wpkh/simple-trailing-byte",
        "bip322/encoding/p2wpkh/full-trailing-byte",
        "bip322/signatures/p2tr/explicit-default",
        "bip322/full/p2sh-p2wpkh/no-script-sig",
        "bip322/multisig/p2sh/1-of-16",
        "bip322/multisig/p2wsh/long-key-push",
    ] {
        let mut all = files.iter().flat_map(|file| file.cases.iter().map(move |case| (file, case)));
        let (_, case) =
            all.find(|(file, case)| format!("{}/{}", file.name, case.id) == name).unwrap();
        let [address, signature] = ["address", "signature"].map(|n| case.input.str(n).unwrap());
        let message = str::from_utf8(case.input.bytes("message").unwrap()).unwrap();
        let unguarded = match signature.starts_with("smp") {
            true => bip322::verify_simple_encoded(address, message, signature),
            false => bip322::verify_full_encoded(address, message, signature),
        };
        assert!(matches!(unguarded, Ok(bip322::Verification::Valid { .. })), "{name}");
        assert_eq!(verify(address, message, signature), Validity::Invalid, "{name}");
    }
}

fn any_kind() -> impl Strategy<Value = Kind> {
    proptest::sample::select(&Kind::ALL[..])
}

fn any_bytes(longest: usize) -> impl Strategy<Value = Vec<u8>> {
    proptest::collection::vec(any::<u8>(), 0..=longest)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(322),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_signed_verifies(kind in any_kind(), label: String, message in any_bytes(300)) {
        let wallet = kind.wallet(&label);
        let (address, request) = (wallet.address().to_string(), wallet.request(&message));
        let keys = super::ops::private_keys(&request).unwrap();
        let signature = sign(&address, &message, &keys, request.bytes("witness_script").ok());
        prop_assert_eq!(verify(&address, &message, &signature.unwrap()), Validity::Valid);
    }

    #[test]
    fn a_damaged_proof_is_not_valid_and_decodes_only_to_itself(kind in any_kind(), seed: u64) {
        let honest = kind.wallet("a").sign("m").claim();
        let claim = honest.clone().bytes(|bytes| arbitrary::damage(&mut Rng::new(seed), bytes));
        prop_assert_ne!(verify(&claim.address, "m", &claim.signature), Validity::Valid);
        match Proof::decode(&claim.signature) {
            Some(Proof::Simple(witness)) => {
                prop_assert_eq!(Variant::Simple.encode(&serialize(&witness)), claim.signature);
            }
            Some(Proof::Full(to_sign)) => {
                prop_assert_eq!(Variant::Full.encode(&serialize(&to_sign)), claim.signature);
            }
            other => prop_assert!(other.is_none()),
        }
    }

    #[test]
    fn junk_is_not_valid(kind in any_kind(), prefix in 0..4_usize, junk in any_bytes(90)) {
        let signature = format!("{}{}", ["", "smp", "ful", "pof"][prefix], STANDARD.encode(junk));
        let address = kind.wallet("a").address().to_string();
        prop_assert_ne!(verify(&address, "m", &signature), Validity::Valid);
    }

    #[test]
    fn a_script_of_any_bytes_is_not_valid_unsigned(
        kind in proptest::sample::select(&Kind::MULTISIG[..]),
        empty_pushes in 0..300_usize,
        junk in any_bytes(40),
    ) {
        let script = [vec![0x51], vec![0; empty_pushes], junk, vec![0xae]].concat();
        let claim = Wallet::script(kind, script.into(), &[]).sign("m").claim();
        prop_assert_ne!(verify(&claim.address, "m", &claim.signature), Validity::Valid);
    }

    #[test]
    fn the_reader_gives_cases_or_names_the_file(seed: u64) {
        let mut bytes = generated_layout().into_bytes();
        arbitrary::damage(&mut Rng::new(seed), &mut bytes);
        match read(&String::from_utf8_lossy(&bytes)) {
            Ok(published) => prop_assert!(published.is_none_or(|p| !p.file.cases.is_empty())),
            Err(error) => prop_assert!(error.to_string().contains("v.json")),
        }
    }
}
