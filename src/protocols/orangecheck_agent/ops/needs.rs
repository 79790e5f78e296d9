//! The optional parts and revisions that a request calls on.

use super::leeway::leeway;
use super::names::*;
use super::request::{self, examine};
use crate::engine::primitives::json::Json;
use crate::engine::vector::Fields;
use crate::protocols::Leeway;
use crate::protocols::orangecheck_agent::reference::registry::{
    PREFIX_KEY, REGISTRY, Type, integer,
};
use crate::protocols::orangecheck_agent::reference::scope::{Constraint, Operator};
use crate::protocols::orangecheck_agent::reference::{
    Check, Envelope, Kind, Mode, envelope, message,
};

/// How many scopes the registry of 1.0 has.
const FIRST_SCOPES: usize = 8;

pub fn needs(op: &str, input: &Fields) -> Vec<&'static str> {
    if !op.starts_with("orangecheck.agent.") {
        return Vec::new();
    }
    // No part is about whether a signature holds, and checking them costs most.
    let cheap = input.clone().with("skip_signatures", true);
    let failures = examine(op, &cheap).map(|it| it.failures).unwrap_or_default();
    let rests_on = |checks: &[Check]| {
        let others = || failures.iter().filter(|it| !checks.contains(&it.check));
        let Some(first) = failures.first().filter(|it| checks.contains(&it.check)) else {
            return false;
        };
        others().next().is_none_or(|next| {
            let has_code = VERIFIERS.contains(&op) && leeway(op, &cheap) == Leeway::None;
            has_code && next.code() != first.code()
        })
    };
    let scopes = request::scopes(input);
    let all: Vec<_> = scopes.iter().flat_map(|scope| &scope.constraints).collect();
    let is_later = |name: &str| REGISTRY[FIRST_SCOPES..].iter().any(|it| it.0 == name);
    let is_link = |json: &Json| envelope::kind_of(json) == Some(Kind::Subdelegation);
    let is_nested =
        |json: &Json| json["sig"]["pubkey"].as_str().is_some_and(|it| it.starts_with('3'));
    let parts = [
        (
            "orangecheck.agent.chains",
            [BUILD_SUBDELEGATION, VERIFY_SUBDELEGATION].contains(&op)
                || request::envelopes(input).any(is_link),
        ),
        ("orangecheck.agent.permissive", matches!(request::mode(input), Ok(Mode::Permissive))),
        ("orangecheck.agent.later-scopes", scopes.iter().any(|scope| is_later(&scope.name))),
        (
            "orangecheck.agent.p2sh",
            op != CANONICALIZE
                && request::checks_signatures(input)
                && request::envelopes(input).any(is_nested),
        ),
        ("orangecheck.agent.live", rests_on(&[Check::Stale, Check::RevokedSince])),
        (
            "orangecheck.agent.agent-revokes",
            request::revocations(input).any(|json| is_by_unlisted_agent(input, json)),
        ),
        (
            "orangecheck.agent.signed-bytes",
            request::revocations(input).any(has_odd_copies)
                || (op == SIGN && failures.iter().any(|it| it.check == Check::Reason)),
        ),
        (
            "orangecheck.agent.typed-values",
            rests_on(&[Check::Spelling])
                || all.iter().any(|a| all.iter().any(|b| compare_by_type(a, b))),
        ),
        ("orangecheck.agent.content-bound", rests_on(&[Check::Content])),
    ];
    parts.into_iter().filter_map(|(part, is_needed)| is_needed.then_some(part)).collect()
}

/// Whether the type of their key decides how two constraints compare, and not their bytes alone.
fn compare_by_type(granted: &Constraint, own: &Constraint) -> bool {
    if granted.key != own.key || std::ptr::eq(granted, own) || own.operator == Operator::Any {
        return false;
    }
    let differ = granted.value != own.value;
    let is_misspelled = |it: &Constraint| !Type::of(&it.key).admits(&it.value);
    match granted.operator {
        Operator::Equal => {
            granted.key == PREFIX_KEY && differ && own.value.starts_with(&granted.value)
        }
        Operator::NotEqual => {
            let is_one_number =
                integer(&own.value).is_some_and(|it| integer(&granted.value) == Some(it));
            is_misspelled(granted) || is_misspelled(own) || (differ && is_one_number)
        }
        _ => false,
    }
}

fn is_by_unlisted_agent(input: &Fields, revocation: &Json) -> bool {
    let signer = &revocation["signer"]["address"];
    request::target(input, revocation).is_some_and(|grant| {
        let holders = grant["revocation"]["holders"].as_array().unwrap_or_default();
        grant["agent"]["address"] == *signer
            && grant["principal"]["address"] != *signer
            && !holders.contains(&"agent".into())
    })
}

/// Whether a revocation has a reason or an unsigned copy that was invalid before 1.9.0.
pub fn has_odd_copies(json: &Json) -> bool {
    let Ok(it) = Envelope::read(Kind::Revocation, json) else { return false };
    json["v"] != 1.into()
        || envelope::kind_of(json) != Some(it.kind)
        || it.stated_id() != it.id
        || json["sig"]["alg"].as_str() != Some("bip322")
        || json["sig"]["pubkey"].as_str() != Some(it.signer())
        || json["reason"].is_null()
        || message::failures(it.kind, &it.message).iter().any(|it| it.check == Check::Reason)
}
