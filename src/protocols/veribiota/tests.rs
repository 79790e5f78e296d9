//! Properties of the reference, and checks of the faults and the fuzzer against it.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::faults::{self, steps::Steps};
use super::ops::leeway::leeway;
use super::ops::{Verb, accepted};
use super::reference::artifact::Artifact;
use super::reference::layout::Form;
use super::reference::verify::{Mode, verify};
use super::reference::{Profile, jwks, jws, numbers, preflight, sign};
use super::samples::{self, ISSUED_AT, KID, SEED, artifacts, expected};
use super::{cases, fuzz, published};
use crate::engine::adapter::{Answer, OpError};
use crate::engine::explore::faulty::wrong_answer;
use crate::engine::primitives::json::{self, Json, array};
use crate::engine::runner::judge::judge;
use crate::engine::support::rng::Rng;
use crate::engine::vector::published::Source;
use crate::engine::vector::{Case, Expect, Level};
use crate::protocols::{Fault, Leeway, arbitrary, reference};

fn corpus(profile: Profile) -> Vec<Case> {
    cases::files(profile)
        .into_iter()
        .flat_map(|file| file.cases)
        .filter(|case| !case.is_draft())
        .collect()
}

/// An answer without the words of its refusal.
fn gist(answer: Answer) -> Option<String> {
    assert!(!matches!(answer, Err(OpError::Error(_))), "{answer:?}");
    answer.ok().map(|output| output.to_json().to_string())
}

fn fuzzed_document(profile: Profile, seed: u64) -> Vec<u8> {
    let (_, input) = fuzz::request(profile, &mut Rng::new(seed));
    input.bytes("document").unwrap_or_default().to_vec()
}

fn profile() -> impl Strategy<Value = Profile> {
    prop::sample::select(&Profile::BOTH[..])
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        cases: 128,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_rendering_reads_back_as_the_same_artifact(profile in profile(), seed: u64) {
        if let Ok(artifact) = Artifact::parse(profile, &fuzzed_document(profile, seed)) {
            prop_assert_eq!(artifact.payload(), expected::pretty(profile, &artifact.body));
            for form in [Form::Pretty, Form::Compact] {
                let again = Artifact::parse(profile, artifact.render(form).as_bytes()).unwrap();
                prop_assert_eq!(again.render(form), artifact.render(form));
            }
        }
    }

    #[test]
    fn what_is_signed_verifies_in_its_own_profile_only(profile in profile(), seed: u64) {
        if let Ok(artifact) = Artifact::parse(profile, &fuzzed_document(profile, seed)) {
            let file = sign::sign(artifact, &SEED, KID, ISSUED_AT).unwrap().render(Form::Compact);
            let jwks = samples::key_set(array![samples::jwk(KID, &SEED)]);
            for other in Profile::BOTH {
                let verdict = verify(other, file.as_bytes(), Some(jwks.as_bytes()), Mode::SignedEnforced);
                let code = verdict.err().map_or(0, |failure| failure.exit_code());
                prop_assert_eq!(code, if other == profile { 0 } else { 3 });
            }
        }
    }

    #[test]
    fn shipped_parameters_keep_their_exact_value(seed: u64) {
        let number = arbitrary::number(&mut Rng::new(seed)).as_number().cloned().unwrap();
        prop_assert_eq!(numbers::plain(Profile::Shipped, &number), Some(number));
    }

    #[test]
    fn noise_is_refused_by_every_reader(bytes: Vec<u8>, text in "[A-Za-z0-9.=é\\-_]{0,12}") {
        prop_assert!(Artifact::parse(Profile::Shipped, &bytes).is_err());
        prop_assert!(jwks::Jwks::parse(Some(&bytes)).is_err());
        prop_assert!(sign::private_key(&bytes).is_err());
        prop_assert!(preflight::check_artifact(&bytes).is_err());
        prop_assert!(!sign::is_utc_time(&text));
        if let Ok(parsed) = jws::Jws::parse(&text) {
            let segments = [parsed.header, parsed.payload, parsed.signature];
            prop_assert_eq!(segments.map(|bytes| jws::encode(&bytes)).join("."), text);
        }
    }

    #[test]
    fn a_published_rendering_gives_cases_that_the_reference_meets(profile in profile(), seed: u64, compact: bool) {
        let read = |bytes: &[u8]| {
            let json = json::parse(bytes).ok()?;
            published::read(&Source { path: Path::new("absent/a.json"), bytes, json: &json }).ok()?
        };
        let document = fuzzed_document(profile, seed);
        read(&document);
        if let Ok(artifact) = Artifact::parse(profile, &document) {
            let signed = sign::sign(artifact, &SEED, KID, ISSUED_AT).unwrap();
            let form = if compact { Form::Compact } else { Form::Pretty };
            let cases = read(signed.render(form).as_bytes()).unwrap().file.cases;
            prop_assert_eq!(cases.len(), 5);
            for case in cases {
                prop_assert!(judge(&case.expect, &reference(&case.op, &case.input), &reference).is_met());
            }
        }
    }
}

#[test]
fn the_fuzzer_reaches_every_op_and_code_and_the_unchanged_steps_agree_with_the_reference() {
    let steps = Steps::right();
    for profile in Profile::BOTH {
        let (mut rng, mut seen, mut open) = (Rng::new(1), BTreeSet::new(), 0);
        for _ in 0..2000 {
            let (op, input) = fuzz::request(profile, &mut rng);
            let answer = reference(op, &input);
            let code = answer
                .as_ref()
                .ok()
                .map(|output| output.json("exit_code").ok().and_then(Json::as_u64));
            seen.insert((op, code));
            open += usize::from(leeway(op, &input) == Leeway::Open);
            assert_eq!(gist(steps.answer(op, &input)), gist(answer), "{op} {input:?}");
        }
        // An output and a refusal for four ops, six codes of `verify` and five of `preflight`.
        assert_eq!(seen.len(), 4 * 2 + 6 + 5, "{seen:?}");
        assert!(open < 200, "{open} requests of {profile:?} compare nothing");
    }
}

#[test]
fn leeway_allows_what_the_corpus_allows() {
    for case in Profile::BOTH.into_iter().flat_map(corpus) {
        match (case.level, leeway(&case.op, &case.input)) {
            (Level::Policy, Leeway::Allowed(Expect::Policy(allowed))) => {
                let Expect::Policy(policy) = &case.expect else { unreachable!() };
                let names = |policy: &crate::Policy| {
                    Vec::from_iter(policy.outcomes.iter().map(|o| o.0.clone()))
                };
                assert_eq!(
                    (&allowed.name, names(&allowed)),
                    (&policy.name, names(policy)),
                    "{}",
                    case.id
                );
            }
            (Level::Policy, leeway) => assert_eq!(leeway, Leeway::Open, "{} {}", case.op, case.id),
            (Level::Should, leeway) => assert_ne!(leeway, Leeway::None, "{} {}", case.op, case.id),
            _ => {}
        }
    }
}

/// The cases that a fault gets wrong, by index, with its answers.
fn wrong_answers(fault: &Fault, cases: &[Case]) -> impl Iterator<Item = (usize, Option<String>)> {
    let wrong = |(index, case)| {
        Some((index, gist(wrong_answer(&crate::protocols::registry().ops, fault, case)?)))
    };
    cases.iter().enumerate().filter_map(wrong)
}

#[test]
fn each_suite_catches_each_fault_of_its_ops_and_tells_them_apart() {
    let faults = faults::all();
    for profile in Profile::BOTH {
        let (cases, mut by_first) = (corpus(profile), HashMap::<_, Vec<&Fault>>::new());
        let is_ours = |op: &&str| Verb::of(op).is_some_and(|found| found.0 == profile);
        for fault in faults.iter().filter(|fault| fault.ops.iter().any(is_ours)) {
            let first = wrong_answers(fault, &cases).next();
            assert!(first.is_some(), "{} survives in {profile:?}", fault.name);
            let rivals = by_first.entry(first).or_default();
            for rival in &*rivals {
                let is_alike = wrong_answers(fault, &cases).eq(wrong_answers(rival, &cases));
                assert!(!is_alike, "{} answers as {} in {profile:?}", fault.name, rival.name);
            }
            rivals.push(fault);
        }
    }
}

#[test]
fn a_small_file_cannot_ask_for_a_huge_payload() {
    let huge = Json::from(vec!["1e300".parse::<Json>().unwrap(); 100_000]);
    let refusal = Artifact::read(Profile::Shipped, &artifacts::certificate_with(huge)).unwrap_err();
    assert_eq!(refusal.code, "too-large");
}

#[test]
fn an_engine_is_held_to_the_verdicts_of_the_shipped_profile() {
    let (steps, mut rng, mut strict) = (Steps::right(), Rng::new(1), [0, 0]);
    for _ in 0..500 {
        let (op, input) = fuzz::engine_request(&mut rng);
        let answer = reference(op, &input).unwrap();
        assert_eq!(steps.answer(op, &input).unwrap(), answer);
        if leeway(op, &input) == Leeway::None {
            strict[usize::from(answer == accepted(true))] += 1;
        }
    }
    assert!(strict.iter().all(|count| *count > 50), "{strict:?}");
    for case in
        cases::engine::files(cases::files(Profile::Shipped)).iter().flat_map(|file| &file.cases)
    {
        let is_strict = leeway(&case.op, &case.input) == Leeway::None;
        assert!(case.level == Level::Must || !is_strict, "{}", case.id);
    }
}
