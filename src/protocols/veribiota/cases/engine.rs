//! The suite `veribiota-engine`: the `shipped` cases of `verify`, for a library with no exit codes.

use crate::engine::vector::{Case, Expect, Level, VectorFile};
use crate::protocols::veribiota::ops::{ACCEPT, Verb, accepted, is_success};
use crate::protocols::veribiota::reference::Profile::Shipped;

/// Cases that are only about which code is given, or which of two keys is used.
const LEFT_OUT: [&str; 2] = ["order/", "repeated-kid/first-signed"];

pub fn files(shipped: Vec<VectorFile>) -> Vec<VectorFile> {
    let is_kept = |case: &Case| {
        case.op == Verb::Verify.op(Shipped) && !LEFT_OUT.iter().any(|id| case.id.starts_with(id))
    };
    let file = |file: VectorFile| {
        let cases = file.cases.into_iter().filter(is_kept).map(without_code).collect();
        VectorFile::new(file.name.replace("shipped", "engine"), cases)
    };
    shipped.into_iter().map(file).filter(|file| !file.cases.is_empty()).collect()
}

fn without_code(case: Case) -> Case {
    let passes = |expect: &Expect| matches!(expect, Expect::Output(output) if is_success(output));
    // A draft is a twin, which is valid.
    let verdicts: Vec<_> =
        case.expect.choices().map(|choice| case.is_draft() || passes(choice)).collect();
    let (is_accepted, is_open) = (verdicts[0], verdicts.contains(&!verdicts[0]));
    let topic = case.rules[0].rsplit('.').next().unwrap_or_default();
    let (rule, level) = match topic {
        _ if is_open => (topic, Level::Policy),
        // Here the emitter's verifier differs from the engine, the page or the schemas.
        "repeated-kid" | "hash-case" => (topic, Level::Policy),
        "header-members" if is_accepted => (topic, Level::Policy),
        "unknown-fields" | "tolerances" => ("uncovered", Level::Policy),
        "strict-json" => (topic, Level::Should),
        _ if case.id == "mode/unsigned/wrong-scheme" => ("unsigned-scheme", Level::Should),
        "modes" | "missing-signature" | "unused-jwks" => ("modes", Level::Must),
        _ if is_accepted => ("valid", Level::Must),
        "unreadable" | "payload-hash" => (topic, Level::Must),
        "block-metadata" | "segments" | "header-checks" | "payload-segment" => {
            ("structure", Level::Must)
        }
        _ => ("signature", Level::Must),
    };
    let rule = format!("veribiota.engine.{rule}");
    let outcome = |is_accepted| {
        (if is_accepted { "accept" } else { "refuse" }, Expect::Output(accepted(is_accepted)))
    };
    let (expect, twin, harm) = match level {
        Level::Policy => {
            (Expect::policy(&rule, [is_accepted, !is_accepted].map(outcome)), None, None)
        }
        _ => (outcome(is_accepted).1, case.twin, case.harm),
    };
    Case { op: ACCEPT.to_owned(), rules: vec![rule], level, expect, twin, harm, ..case }
}
