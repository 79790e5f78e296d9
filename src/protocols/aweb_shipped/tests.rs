//! The parts of this folder held against each other.

use std::collections::HashMap;

use super::ops::{answer, leeway};
use super::reference::time;
use super::{cases, faults, fuzz};
use crate::engine::adapter::{Answer, OpError};
use crate::engine::runner::judge::judge;
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Expect, Fields};
use crate::protocols::Leeway;

fn requests(count: usize) -> Vec<(&'static str, Fields)> {
    let mut rng = Rng::new(1);
    (0..count).map(|_| fuzz::request(&mut rng)).collect()
}

fn meets(expect: &Expect, given: &Answer) -> bool {
    judge(expect, given, &answer).is_met()
}

#[test]
fn each_fault_is_caught_and_is_like_no_other() {
    let cases: Vec<_> = cases::files().into_iter().flat_map(|file| file.cases).collect();
    let mut known = HashMap::new();
    for fault in faults::all() {
        let own = cases.iter().enumerate().filter(|(_, case)| fault.ops.contains(&&*case.op));
        let wrong: Vec<_> = own
            .map(|(index, case)| (index, (fault.run)(&case.op, &case.input)))
            .filter(|(index, given)| !meets(&cases[*index].expect, given))
            .map(|(index, given)| (index, given.unwrap().to_json().to_string()))
            .collect();
        assert!(!wrong.is_empty(), "{} survives", fault.name);
        assert_eq!(known.insert(wrong, fault.name), None, "{}", fault.name);
    }
}

#[test]
fn fuzzed_requests_are_well_formed_mostly_decided_and_met_by_the_reference() {
    let (requests, mut open) = (requests(3000), 0);
    for (op, input) in &requests {
        let given = answer(op, input);
        assert!(!matches!(given, Err(OpError::Error(_))), "{op} {}", input.to_json());
        match leeway(op, input) {
            Leeway::Allowed(policy) => assert!(meets(&policy, &given), "{op} {}", input.to_json()),
            Leeway::Open => open += 1,
            Leeway::None | Leeway::Should => {}
        }
    }
    assert!(open * 10 < requests.len(), "{open} are open");
}

#[test]
fn the_fuzzer_alone_finds_nine_faults_in_ten() {
    let demand = |(op, input): (&'static str, Fields)| match leeway(op, &input) {
        Leeway::None => Some((op, Expect::Output(answer(op, &input).ok()?), input)),
        Leeway::Allowed(policy) => Some((op, policy, input)),
        Leeway::Should | Leeway::Open => None,
    };
    let demands: Vec<_> = requests(5000).into_iter().filter_map(demand).collect();
    let (all, mut missed) = (faults::all(), Vec::new());
    for fault in &all {
        let mut own = demands.iter().filter(|demand| fault.ops.contains(&demand.0));
        if own.all(|(op, expect, input)| meets(expect, &(fault.run)(op, input))) {
            missed.push(fault.name);
        }
    }
    assert!(missed.len() * 10 <= all.len(), "{missed:?}");
}

#[test]
fn times_are_read_as_rfc_3339_has_them() {
    for (text, seconds) in [
        ("1970-01-01T00:00:00Z", 0),
        ("1970-01-01T00:00:00+05:30", -19_800),
        ("1970-01-01T00:00:01.999-00:01", 61),
        ("2038-01-19T03:14:08Z", 1 << 31),
        ("9999-12-31T23:59:59Z", 253_402_300_799),
    ] {
        assert_eq!(time::seconds(text), Some(seconds), "{text}");
    }
    for zone in ["", "z", ".Z", "+24:00", "+0530", "+05:60", "Z ", "Z[UTC]", "\u{e9}"] {
        assert_eq!(time::seconds(&format!("2026-08-20T12:00:00{zone}")), None, "{zone}");
    }
    for text in ["", "2026-08-20", "2100-02-29T00:00:00Z", "2026-08-20 12:00:00Z"] {
        assert_eq!(time::seconds(text), None, "{text}");
    }
}
