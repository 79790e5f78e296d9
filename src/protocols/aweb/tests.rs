//! The parts of this folder held against each other.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::faults::sdk::{self, alike};
use super::ops::leeway::{POLICIES, leeway};
use super::reference::{did, envelope::Envelope};
use super::{cases, faults, fuzz, ops, pairings, published};
use crate::engine::adapter::OpError;
use crate::engine::primitives::json::{Json, Object, array};
use crate::engine::runner::judge::{Judgement, judge};
use crate::engine::support::rng::Rng;
use crate::engine::vector::published::Source;
use crate::engine::vector::{Case, Expect, Fields, Level};
use crate::protocols::{Leeway, arbitrary, reference};

pub fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

fn corpus() -> Vec<Case> {
    // A twin that is still a draft gets its expectation from the reference and the leeway.
    cases::files().into_iter().flat_map(|file| file.cases).filter(|case| !case.is_draft()).collect()
}

fn requests(count: usize) -> impl Iterator<Item = (&'static str, Fields)> {
    let mut rng = Rng::new(1);
    (0..count).map(move |_| fuzz::request(&mut rng))
}

#[test]
fn the_sdk_with_no_habit_answers_as_the_reference() {
    let cases = corpus();
    let cases = cases.iter().map(|case| (case.op.as_str(), case.input.clone()));
    for (op, input) in cases.chain(requests(3000).map(|(op, input)| (op as &str, input))) {
        let (ours, theirs) = (reference(op, &input), sdk::answer(&[], op, &input));
        assert!(alike(&ours, &theirs), "{op} {}\n{ours:?}\n{theirs:?}", input.to_json());
    }
}

#[test]
fn each_fault_is_caught_shows_only_in_its_ops_and_is_like_no_other() {
    let cases = corpus();
    let right: Vec<_> = cases.iter().map(|case| reference(&case.op, &case.input)).collect();
    let mut known = HashMap::new();
    for (name, habit, ops, ..) in faults::rows() {
        let mut wrong = Vec::new();
        // Other ops are only sampled, to keep this quick.
        let is_run =
            |(index, case): &(usize, &Case)| ops.contains(&case.op.as_str()) || index % 8 == 0;
        for (index, case) in cases.iter().enumerate().filter(is_run) {
            let answer = sdk::answer(&[*habit], &case.op, &case.input);
            if !alike(&answer, &right[index]) {
                assert!(ops.contains(&case.op.as_str()), "{name} shows in {}", case.op);
            }
            if !judge(&case.expect, &answer, &reference).is_met() {
                wrong.push((index, answer.ok().map(|output| output.to_json().to_string())));
            }
        }
        assert!(!wrong.is_empty(), "{name} survives");
        assert_eq!(known.insert(wrong, name), None, "{name} is like another");
    }
}

#[test]
fn an_sdk_that_takes_the_other_side_of_a_policy_fails_no_case() {
    let cases = corpus();
    for (choice, habit) in POLICIES {
        for case in &cases {
            let judgement =
                judge(&case.expect, &sdk::answer(&[habit], &case.op, &case.input), &reference);
            assert!(judgement.is_met(), "{} fails {}", choice.name, case.id);
            if let Expect::Policy(policy) = &case.expect {
                let side = &policy.outcomes[usize::from(policy.name == choice.name)].0;
                assert_eq!(judgement, Judgement::Met(Some(side)), "{}: {}", choice.name, case.id);
            }
        }
    }
}

#[test]
fn leeway_is_no_tighter_than_a_case_and_never_opens_a_must() {
    let mut problems = Vec::new();
    for case in corpus() {
        let found = leeway(&case.op, &case.input);
        let fits = match (case.level, &found) {
            (Level::Must, Leeway::None | Leeway::Should) => true,
            (Level::Must, Leeway::Allowed(expect)) => *expect == case.expect,
            (Level::Should, Leeway::Allowed(Expect::Output(rest))) => rest.get("seen").is_none(),
            (Level::Should, Leeway::Should | Leeway::Open) | (Level::Policy, Leeway::Open) => true,
            (Level::Policy, Leeway::Allowed(Expect::Policy(policy))) => {
                policy.name == case.rules[0]
            }
            _ => false,
        };
        if !fits {
            problems.push(format!("{} {} is {}: {found:?}", case.op, case.id, case.level));
        }
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}

#[test]
fn requests_keep_the_contract_and_reach_every_op_and_status() {
    let mut reached = BTreeSet::new();
    for (op, input) in requests(3000) {
        let slots = crate::protocols::op(op).unwrap().input;
        assert!(input.iter().all(|field| slots.iter().any(|slot| slot.name == field.0)), "{op}");
        let answer = reference(op, &input);
        assert!(!matches!(answer, Err(OpError::Error(_))), "{op} {answer:?}");
        let output = answer.unwrap_or_default();
        let verdict =
            ["status", "decision", "valid"].iter().find_map(|name| output.json(name).ok());
        reached.extend((!output.is_empty()).then(|| (op, verdict.map(Json::to_string))));
    }
    // Six statuses of `verify`, three of each of three more ops, and both sides of three others.
    assert_eq!(reached.len(), ops::OPS.len() + 5 + 3 * 2 + 3, "{reached:?}");
}

#[test]
fn most_requests_have_no_leeway_and_the_reference_stays_within_the_rest() {
    let mut exact = 0;
    for (op, input) in requests(300) {
        match leeway(op, &input) {
            Leeway::None => exact += 1,
            Leeway::Allowed(Expect::Output(rest)) => {
                assert!(reference(op, &input).unwrap().includes(&rest));
                exact += 1;
            }
            Leeway::Allowed(expect) => {
                assert!(judge(&expect, &reference(op, &input), &reference).is_met());
            }
            Leeway::Should | Leeway::Open => {}
        }
    }
    assert!(exact > 150, "{exact}");
}

#[test]
fn each_pairing_accepts_what_is_signed_and_not_what_is_tampered_with() {
    for pairing in pairings::PAIRINGS {
        for (name, sample) in (pairing.samples)() {
            let signed = reference(pairing.sign, &sample).unwrap();
            let input = (pairing.to_verify)(&sample, &signed).unwrap();
            let accepts =
                |input| reference(pairing.verify, &input).unwrap() == (pairing.accepted)();
            assert!(accepts(input.clone()), "{name}");
            assert!(!accepts((pairing.tamper)(input)), "{name}");
        }
    }
}

/// Any JSON with the member names of the published files, whose values are often of the right type.
fn like_published(rng: &mut Rng, depth: usize) -> Json {
    const TEXTS: &str = "name signing_did_key canonical_payload signature_b64 did_key stable_id_aw \
        pinned_did_key envelope_from_did_key old_did_key new_did_key timestamp did_claw entry_hash \
        initial_did_key rotated_did_key state_hash canonical_entry_payload authorized_by";
    const SEEDS: &str =
        "signing_seed_hex seed_hex public_key_hex old_seed_hex initial_seed_hex rotated_seed_hex";
    let mut members = Object::new();
    TEXTS.split(' ').for_each(|name| members.insert(name, arbitrary::string(rng)));
    SEEDS.split(' ').for_each(|name| members.insert(name, hex::encode(rng.bytes::<32>())));
    if depth > 0 {
        let inner = like_published(rng, depth - 1);
        for name in ["message", "key_seeds", "mapping", "entry_payload"] {
            members.insert(name, &inner);
        }
        ["links", "entries"].into_iter().for_each(|name| members.insert(name, array![&inner]));
    }
    let names: Vec<_> = members.iter().map(|member| member.0.to_owned()).collect();
    for name in names {
        match rng.below(12) {
            0 => _ = members.remove(&name),
            1 if rng.one_in(3) => members.insert(name, arbitrary::value(rng, 1)),
            _ => {}
        }
    }
    members.into()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_did_key_decodes_to_its_key_and_has_one_spelling(key: [u8; 32], seed: u64) {
        let mut text = did::encode(&key).into_bytes();
        prop_assert_eq!(did::decode(&did::encode(&key)), Ok(key));
        arbitrary::damage(&mut Rng::new(seed), &mut text);
        let text = String::from_utf8_lossy(&text);
        if let Ok(other) = did::decode(&text) {
            prop_assert_eq!(did::encode(&other), text);
        }
    }

    #[test]
    fn a_payload_is_its_own_payload(seed: u64) {
        let rng = &mut Rng::new(seed);
        let fields = super::samples::SIGNED.map(|name| (name, arbitrary::string(rng)));
        let mut text = arbitrary::spell(rng, &Object::from_iter(fields).into()).into_bytes();
        arbitrary::damage(rng, &mut text);
        if let Ok(payload) = Envelope::parse(&text).and_then(|envelope| envelope.payload()) {
            prop_assert_eq!(Envelope::parse(&payload).and_then(|it| it.payload()), Ok(payload));
        }
    }

    #[test]
    fn any_value_in_any_field_gets_one_answer_from_both_implementations(seed: u64) {
        let rng = &mut Rng::new(seed);
        let (op, input) = fuzz::request(rng);
        let name = rng.pick(&input.iter().map(|field| field.0).collect::<Vec<_>>());
        let value = arbitrary::value(rng, 2);
        let input = match input.bytes(name) {
            Ok(_) => input.clone().with(name, value.to_string().into_bytes()),
            Err(_) => input.clone().with(name, value),
        };
        match reference(op, &input) {
            Err(OpError::Error(_)) => prop_assert_eq!(leeway(op, &input), Leeway::Open),
            answer => prop_assert!(alike(&answer, &sdk::answer(&[], op, &input))),
        }
    }

    #[test]
    fn a_published_file_gives_cases_or_an_error_with_its_place(seed: u64, is_list: bool) {
        let json = like_published(&mut Rng::new(seed), 2);
        let json = if is_list { array![json] } else { json };
        match published::read(&Source { path: Path::new("v.json"), bytes: b"", json: &json }) {
            Ok(read) => prop_assert!(read.is_none_or(|read| !read.file.cases.is_empty())),
            Err(error) => prop_assert!(error.to_string().starts_with("v.json: at ")),
        }
    }
}
