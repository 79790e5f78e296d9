//! The reference against RFC 8037, and the faults, the leeway and the fuzzer against the reference.

use std::collections::{BTreeSet, HashMap};

use super::faults::{self, steps::Steps};
use super::ops::leeway::leeway;
use super::reference::{self, jwk};
use super::{cases, fuzz, samples};
use crate::engine::adapter::{Answer, OpError};
use crate::engine::explore::faulty::wrong_answer;
use crate::engine::primitives::json::object;
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Case, Level};
use crate::protocols::{Leeway, registry};

fn corpus() -> Vec<Case> {
    cases::files().into_iter().flat_map(|file| file.cases).filter(|case| !case.is_draft()).collect()
}

/// An answer without the words of its refusal, or the header that only the reference gives.
fn gist(answer: Answer) -> Option<String> {
    assert!(!matches!(answer, Err(OpError::Error(_))), "{answer:?}");
    answer.ok().map(|output| output.without("header").to_json().to_string())
}

#[test]
fn the_reference_gives_the_values_of_rfc_8037() {
    let seed = hex::decode("9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60");
    let key = samples::private_key(&seed.unwrap().try_into().unwrap());
    assert_eq!(jwk::thumbprint(&key).unwrap(), "kPrK_qmxVWaYVA9wwBF6Iuo3vVzz7TxHCTwXBygrS4k");
    let jws = reference::sign(&object! { "alg" => "EdDSA" }, b"Example of Ed25519 signing", &key);
    assert!(jws.unwrap().ends_with("BhVsPt9g7sVvpAr_MuM0KAg"));
}

#[test]
fn the_unchanged_steps_agree_with_the_reference_and_the_fuzzer_reaches_every_op() {
    let (steps, mut rng) = (Steps::right(), Rng::new(1));
    let fuzzed: Vec<_> = (0..2000).map(|_| fuzz::request(&mut rng)).collect();
    let corpus = corpus();
    let all = fuzzed.iter().map(|(op, input)| (*op, input));
    for (op, input) in all.chain(corpus.iter().map(|case| (case.op.as_str(), &case.input))) {
        assert_eq!(
            gist(steps.answer(op, input)),
            gist(registry().reference(op, input)),
            "{input:?}"
        );
    }
    let outcome = |(op, input): &(&'static str, _)| (*op, registry().reference(op, input).is_ok());
    // Each of the five ops answers, and the three that take a JWS or sign one also refuse.
    assert_eq!(BTreeSet::from_iter(fuzzed.iter().map(outcome)).len(), 5 + 3);
    let open = fuzzed.iter().filter(|(op, input)| leeway(op, input) == Leeway::Open).count();
    assert!(open < 200, "{open} requests compare nothing");
}

#[test]
fn leeway_demands_no_more_than_the_corpus() {
    for case in corpus() {
        match (case.level, leeway(&case.op, &case.input)) {
            (_, Leeway::Open) | (Level::Must | Level::Should, Leeway::Should) => {}
            (Level::Must, Leeway::None) => {}
            (Level::Must, Leeway::Allowed(expect)) => {
                assert_eq!(expect, case.expect, "{}", case.id)
            }
            (level, leeway) => panic!("{} is {level}, but its leeway is {leeway:?}", case.id),
        }
    }
}

#[test]
fn each_fault_is_caught_and_no_two_are_alike() {
    let (cases, mut seen) = (corpus(), HashMap::new());
    for fault in faults::all() {
        let wrong = |case: &Case| wrong_answer(&registry().ops, &fault, case).map(gist);
        let answers: Vec<_> = cases.iter().map(wrong).collect();
        assert!(answers.iter().any(Option::is_some), "{} survives", fault.name);
        assert_eq!(seen.insert(answers, fault.name), None, "{}", fault.name);
    }
}
