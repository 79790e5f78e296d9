//! Wrong clocks, and revocations that are lost.

use crate::engine::adapter::Answer;
use crate::engine::primitives::json::Json;
use crate::engine::vector::Fields;
use crate::protocols::Fault;
use crate::protocols::orangecheck_agent::ops::names::*;
use crate::protocols::orangecheck_agent::ops::needs::has_odd_copies;
use crate::protocols::orangecheck_agent::ops::request::{
    self, examine, list, optional, run, verdict,
};
use crate::protocols::orangecheck_agent::reference::Check;
use crate::protocols::orangecheck_agent::reference::message::millis;
use crate::protocols::orangecheck_agent::samples::after;

const ACTIONS: &[&str] = &[VERIFY_ACTION, AUDIT_ACTION];
const REVOCATIONS: &[&str] = &[VERIFY_ACTION, AUDIT_ACTION, VERIFY_REVOCATION];
const CLOCKS: &[&str] = &[VERIFY_DELEGATION, VERIFY_SUBDELEGATION, VERIFY_ACTION];

/// Whether a revocation of a request is lost.
type Loses = fn(&Fields, &Json) -> bool;

const LOSSES: &[(&str, &str, &str, &[&str], Loses)] = &[
    (
        "orangecheck.agent.holders-decide",
        "the unsigned `holders` decides who may revoke",
        "always honour the principal and the agent",
        REVOCATIONS,
        |input, json| {
            request::target(input, json).is_some_and(|grant| {
                let default = ["principal".into()];
                let holders = grant["revocation"]["holders"].as_array().unwrap_or(&default);
                let is_signer = |role: &str| grant[role]["address"] == json["signer"]["address"];
                !holders.iter().filter_map(Json::as_str).any(is_signer)
            })
        },
    ),
    (
        "orangecheck.agent.only-principal-revokes",
        "the agent cannot revoke",
        "honour it as you do the principal",
        REVOCATIONS,
        |input, json| {
            request::target(input, json)
                .is_some_and(|it| it["principal"]["address"] != json["signer"]["address"])
        },
    ),
    (
        "orangecheck.agent.copies-decide",
        "a revocation is dropped for its reason or an unsigned member",
        "decide on its signed bytes alone",
        REVOCATIONS,
        |_, json| has_odd_copies(json),
    ),
    (
        "orangecheck.agent.anchors-trusted",
        "an action's unverified anchor beats a revocation",
        "treat an anchor as absent until it is verified",
        ACTIONS,
        |input, json| {
            let height = |json: &Json| json["ots"]["block_height"].as_u64();
            height(optional(input, "action"))
                .is_some_and(|own| height(json).is_none_or(|it| own < it))
        },
    ),
    (
        "orangecheck.agent.only-leaf-revoked",
        "only revocations of the last link count",
        "check every link",
        ACTIONS,
        |input, json| json["delegation_id"] != optional(input, "action")["delegation_id"],
    ),
    (
        "orangecheck.agent.only-root-revoked",
        "only revocations of the root count",
        "check every link",
        ACTIONS,
        |input, json| json["delegation_id"] != optional(input, "delegation")["id"],
    ),
    (
        "orangecheck.agent.first-revocation-only",
        "only the first revocation is read",
        "read all of them",
        ACTIONS,
        |input, json| request::revocations(input).next() != Some(json),
    ),
    (
        "orangecheck.agent.revocations-merged",
        "revocations that state one ID are merged before they are verified",
        "verify every copy",
        ACTIONS,
        |input, json| request::revocations(input).find(|it| it["id"] == json["id"]) != Some(json),
    ),
];

pub fn all() -> Vec<Fault> {
    let loss = |&(name, cause, fix, ops, loses): &(_, _, _, _, Loses)| {
        Fault::new(name, cause, fix, ops, move |op, input| losing(op, input, loses))
    };
    let mut all: Vec<_> = LOSSES.iter().map(loss).collect();
    all.extend([
        Fault::new(
            "orangecheck.agent.valid-at-expiry",
            "a grant still holds at the moment of its expiry",
            "refuse from `expires_at` on",
            CLOCKS,
            |op, input| {
                let now = millis(input.str("now")?);
                let is_now = |json: &Json| json["expires_at"].as_str().and_then(millis) == now;
                without(op, input, Check::Expired, request::envelopes(input).any(is_now))
            },
        ),
        Fault::new(
            "orangecheck.agent.clock-in-seconds",
            "the clock is cut to whole seconds",
            "compare milliseconds",
            CLOCKS,
            |op, input| {
                let now = input.str("now")?;
                let Some(moment) = millis(now) else { return run(op, input) };
                run(op, &input.clone().with("now", after(now, -moment.rem_euclid(1000))))
            },
        ),
        Fault::new(
            "orangecheck.agent.future-is-fresh",
            "an action from the future is never stale",
            "bound the distance both ways",
            &[VERIFY_ACTION],
            |op, input| {
                let signed = optional(input, "action")["signed_at"].as_str().and_then(millis);
                without(op, input, Check::Stale, millis(input.str("now")?) < signed)
            },
        ),
        Fault::new(
            "orangecheck.agent.fixed-freshness",
            "the freshness bound is always 120 seconds",
            "take the caller's",
            &[VERIFY_ACTION],
            |op, input| run(op, &input.clone().without("max_skew_seconds")),
        ),
        Fault::new(
            "orangecheck.agent.root-counts-as-depth",
            "the root counts towards the depth",
            "count sub-delegations only",
            ACTIONS,
            |op, input| match list(input, "chain")?.len() {
                5 => Ok(verdict(Some("E_SUBDELEGATION_DEPTH_EXCEEDED"))),
                _ => run(op, input),
            },
        ),
    ]);
    all
}

fn without(op: &str, input: &Fields, check: Check, is_overlooked: bool) -> Answer {
    let mut examined = examine(op, input)?;
    examined.failures.retain(|it| !is_overlooked || it.check != check);
    examined.answer(op)
}

fn losing(op: &str, input: &Fields, loses: Loses) -> Answer {
    if op == VERIFY_REVOCATION {
        let right = run(op, input)?;
        let is_lost = right == verdict(None) && loses(input, input.json("revocation")?);
        return Ok(if is_lost { verdict(Some("E_REVOKER_UNAUTHORIZED")) } else { right });
    }
    let kept = list(input, "revocations")?.iter().filter(|json| !loses(input, json));
    run(op, &input.clone().with("revocations", Json::from_iter(kept)))
}
