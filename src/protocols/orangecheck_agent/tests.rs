//! The reference, against facts that it did not compute.

use super::fuzz;
use super::ops::leeway::leeway;
use super::ops::names::*;
use super::ops::request::{run, verdict};
use super::reference::message::millis;
use super::reference::subscope::is_within;
use super::reference::{Kind, Scope};
use super::samples::*;
use crate::engine::adapter::OpError;
use crate::engine::runner::judge::judge;
use crate::engine::support::rng::Rng;
use crate::protocols::{Leeway, reference};

#[test]
fn a_revocation_is_written_as_the_spec_shows_it() {
    let id = "a".repeat(64);
    let input = values(Kind::Revocation).with("address", "bc1qx").with("delegation_id", &id);
    let expected = format!(
        "oc-agent:revocation:v1\naddress: bc1qx\ndelegation_id: {id}\nreason: \nsigned_at: {SIGNED}"
    );
    assert_eq!(
        run(BUILD_REVOCATION, &input).unwrap().bytes("message").unwrap(),
        expected.as_bytes()
    );
}

#[test]
fn times_are_milliseconds_since_1970() {
    assert_eq!(millis("1969-12-31T23:59:59.090Z"), Some(-910));
    assert_eq!(millis("2038-01-19T03:14:08Z"), Some(1000 << 31));
    assert_eq!(millis("9999-12-31T23:59:59.999Z"), Some(253_402_300_799_999));
    assert_eq!(millis("2100-02-29T00:00:00Z"), None);
}

#[test]
fn a_range_is_within_another_if_all_its_integers_are() {
    type Admits = fn(&i32, &i32) -> bool;
    let operators: [(&str, Admits); 5] =
        [("=", i32::eq), ("<", i32::lt), ("<=", i32::le), (">", i32::gt), (">=", i32::ge)];
    let all: Vec<_> = operators.iter().flat_map(|op| (-2..=2).map(move |n| (op, n))).collect();
    let scope = |sign, n| Scope::parse(&format!("ln:send(max_sats{sign}{n})")).unwrap();
    for ((a, in_a), m) in &all {
        for ((b, in_b), n) in &all {
            let is_subset = (-9..=9).all(|x| !in_a(&x, m) || in_b(&x, n));
            assert_eq!(is_within(&scope(a, m), &scope(b, n)), is_subset, "{a}{m} in {b}{n}");
        }
    }
}

#[test]
fn federation_and_private_scopes_get_no_verdict() {
    for (path, value) in [("principal.alg", "federation"), ("scopes_encrypted", "")] {
        let input = Scene::of_depth(0).tamper(ROOT, path, value).input(VERIFY_DELEGATION);
        assert_eq!(run(VERIFY_DELEGATION, &input).unwrap_err().code(), Some("not-checked"));
        assert_eq!(leeway(VERIFY_DELEGATION, &input), Leeway::Open);
    }
}

#[test]
fn the_reference_stays_within_the_leeway_of_fuzzed_requests() {
    let (mut rng, mut valid, mut open) = (Rng::new(1), 0, 0);
    for _ in 0..2000 {
        let (op, input) = fuzz::request(&mut rng);
        let answer = run(op, &input);
        assert!(!matches!(answer, Err(OpError::Error(_))), "{op} {input:?}: {answer:?}");
        valid += usize::from(answer == Ok(verdict(None)));
        match leeway(op, &input) {
            Leeway::Allowed(expect) => assert!(judge(&expect, &answer, &reference).is_met()),
            Leeway::Open => open += 1,
            _ => {}
        }
    }
    assert!(valid > 200 && open < 200, "{valid} valid, {open} open");
}
