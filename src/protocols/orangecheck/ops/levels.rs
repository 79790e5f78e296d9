//! How firmly each rule binds. The suites' manifests say so, for cases and for leeway alike.

use super::lines::parser;
use super::names::*;
use crate::engine::vector::{Expect, Fields, Level, fields};
use crate::protocols::registry;

/// The id of a rule in its suite, such as `orangecheck.attest.nonce`.
pub fn rule_id(protocol: &str, rule: &str) -> String {
    format!("orangecheck.{protocol}.{rule}")
}

/// `None` if the protocol's suite has no such rule.
pub fn level(protocol: &str, rule: &str) -> Option<Level> {
    let id = rule_id(protocol, rule);
    let rules = &registry().suite(&format!("orangecheck-{protocol}"))?.rules;
    rules.iter().find(|rule| rule.id == id).map(|rule| rule.level)
}

/// How `op` says no to input that breaks `rule`: with a status if it has one.
pub fn refusal(op: &str, rule: &str) -> Expect {
    let status = parser(op).map(|parser| parser.malformed);
    match status.or(op.ends_with(".verify").then_some(DECODE_ERROR)) {
        Some(status) => Expect::Output(fields! { "status" => status }),
        None => Expect::reject(reason(rule)),
    }
}

/// A few rules set a corner of another rule apart, at another level. The reference names the other.
fn reason(rule: &str) -> &str {
    match rule {
        "header-alias" => "header",
        "lower-case-t" | "iso-8601-variants" => "timestamp",
        "hour-24" => "date",
        "name-case" => "name",
        rule => rule,
    }
}

/// What the reference does where it has a choice.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stance {
    Accepts,
    Refuses,
}

/// The policy to accept an input, which gives `output`, or to refuse it.
pub fn accept_or_refuse(op: &str, rule: &str, stance: Stance, output: Fields) -> Expect {
    let mut outcomes = [("accept", Expect::Output(output)), ("refuse", refusal(op, rule))];
    if stance == Stance::Refuses {
        outcomes.reverse();
    }
    Expect::policy(&rule_id(protocol_of(op), rule), outcomes)
}

/// A policy between two outputs. The first is the reference's.
pub fn either(op: &str, rule: &str, outcomes: [(&str, Fields); 2]) -> Expect {
    let outcomes = outcomes.map(|(name, output)| (name, Expect::Output(output)));
    Expect::policy(&rule_id(protocol_of(op), rule), outcomes)
}

/// The policy for capitals in the name of an extension that `attest.build` is given.
pub fn name_case(lowered: Fields) -> Expect {
    let refusal = refusal(ATTEST_BUILD, "name-case");
    let outcomes = [("refuse", refusal), ("lower-case", Expect::Output(lowered))];
    Expect::policy(&rule_id("attest", "name-case"), outcomes)
}
