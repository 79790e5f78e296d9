//! Seeded requests, valid and nearly valid, for every op.

mod lines;
mod objects;
mod values;

#[cfg(test)]
pub use objects::change;

use super::ops::*;
use super::samples::{Request, Sample, Specimen};
use crate::engine::support::rng::Rng;
use crate::engine::vector::fields;
use crate::protocols::arbitrary;

pub fn documented(rng: &mut Rng) -> Request {
    let sample = match rng.below(8) {
        0..=3 => Sample::page_attest(),
        4 => Sample::page_auth(),
        _ => Sample::page(rng.pick(&["oc-lock-device-binding-v0", "oc-stamp", "oc-vote"])),
    };
    match rng.below(12) {
        0 => lines::id(rng, DOCUMENTED_ID, &sample),
        _ => lines::request(rng, &sample),
    }
}

pub fn attest(rng: &mut Rng) -> Request {
    match rng.below(16) {
        0 => lines::id(rng, ATTEST_ID, &Sample::attest()),
        1 | 2 => (ATTEST_FORMAT_IDENTITIES, fields! { "identities" => values::identities(rng) }),
        3 => {
            let mut list = values::identity_list(rng).into_bytes();
            if rng.one_in(2) {
                arbitrary::damage(rng, &mut list);
            }
            (ATTEST_PARSE_IDENTITIES, fields! { "formatted" => list })
        }
        4 => {
            let value = values::whole_number(rng).to_string();
            let value = if rng.one_in(2) { values::spoil(rng, &value) } else { value };
            (ATTEST_BOND, fields! { "value" => value })
        }
        5 => {
            let sats = values::whole_number(rng) as i64 - i64::from(rng.one_in(40));
            let days = rng.below(8000) as i64 * if rng.one_in(40) { -1 } else { 1 };
            (ATTEST_SCORE, fields! { "sats_bonded" => sats, "days_unspent" => days })
        }
        _ => lines::request(rng, &Sample::attest()),
    }
}

pub fn auth(rng: &mut Rng) -> Request {
    lines::request(rng, &Sample::auth())
}

pub fn lock(rng: &mut Rng) -> Request {
    match rng.below(6) {
        0 => lines::request(rng, &Sample::binding_v2()),
        1 => lines::request(rng, &Sample::binding_v3()),
        2 => lines::request(rng, &Sample::revocation()),
        _ => objects::request(rng, &Specimen::lock()),
    }
}

pub fn stamp(rng: &mut Rng) -> Request {
    match rng.below(8) {
        0..=2 => lines::request(rng, &Sample::stamp()),
        3 | 4 => objects::stamp_from_values(rng),
        _ => objects::request(rng, &Specimen::stamp()),
    }
}

pub fn vote(rng: &mut Rng) -> Request {
    match rng.below(5) {
        0 => lines::request(rng, &Sample::commit()),
        1 | 2 => objects::request(rng, &Specimen::poll()),
        3 => objects::request(rng, &Specimen::ballot()),
        _ => objects::request(rng, &Specimen::reveal()),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use crate::engine::adapter::OpError;
    use crate::engine::runner::judge::judge;
    use crate::engine::support::rng::Rng;
    use crate::protocols::orangecheck::PROTOCOL;
    use crate::protocols::orangecheck::ops::levels::refusal;
    use crate::protocols::{Leeway, reference};

    #[test]
    fn every_op_gets_requests_of_both_kinds_and_the_reference_stays_within_their_leeway() {
        // For each op: how many requests have one right answer that is a yes, and that is a no.
        let mut firm = BTreeMap::<_, [usize; 2]>::new();
        for suite in PROTOCOL.suites {
            let mut rng = Rng::new(7);
            for (op, input) in (0..900).map(|_| (suite.fuzz)(&mut rng)) {
                let answer = reference(op, &input);
                assert!(!matches!(answer, Err(OpError::Error(_))), "{op} {input:?}: {answer:?}");
                let is_refused = judge(&refusal(op, ""), &answer, &reference).is_met();
                match (suite.leeway)(op, &input) {
                    Leeway::Open => continue,
                    Leeway::Allowed(expect) => {
                        assert!(judge(&expect, &answer, &reference).is_met(), "{op} {input:?}");
                    }
                    Leeway::None | Leeway::Should => {}
                }
                firm.entry(op).or_default()[usize::from(is_refused)] += 1;
            }
        }
        for op in PROTOCOL.ops {
            let [accepted, refused] = firm[op.name];
            let never_refuses = op.name.ends_with(".id") && op.input[0].name == "message";
            assert!(accepted > 0 && (refused > 0 || never_refuses), "{}: {firm:?}", op.name);
        }
    }
}
