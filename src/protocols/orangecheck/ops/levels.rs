//! How firmly each rule binds. The suites' manifests say so, for cases and for leeway alike.

use super::lines::parser;
use super::names::*;
use crate::engine::vector::{Expect, Fields, Level, fields};
use crate::protocols::orangecheck::reference::{object, values};
use crate::protocols::{Role, registry};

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

pub fn role(op: &str) -> Role {
    registry().ops.role(op)
}

/// The rule under which `op` has to turn down input that breaks `rule`. A `must` describes a valid
/// message; where no sentence tells this role to refuse another, that is only advice.
pub fn binding<'a>(op: &str, rule: &'a str) -> &'a str {
    let protocol = protocol_of(op);
    let (demanded, advice): (&[&str], _) = match (role(op), protocol, op) {
        (Role::Builder, "documented", _) => {
            (&["line-break", "header-line-break", "identifier-comma"], "builder-checks")
        }
        (Role::Builder, "attest", _) => (
            &[
                "line-break",
                "control-characters",
                "repeated-name",
                "identities",
                "whitespace",
                "network",
            ],
            "builder-checks",
        ),
        (Role::Builder, "auth" | "stamp", _) => {
            (&["line-break", "control-characters"], "builder-checks")
        }
        (.., LOCK_PARSE_STATEMENT | LOCK_VERIFY_STATEMENT | STAMP_PARSE) => {
            (&["header", "repeated-name"], "reader-checks")
        }
        (.., ATTEST_PARSE_IDENTITIES) if rule == "identity-size" => (&[], "reader-checks"),
        _ => return rule,
    };
    let is_must = level(protocol, rule) == Some(Level::Must);
    if is_must && !demanded.contains(&rule) { advice } else { rule }
}

/// The policy that takes any refusal, if the spec gives no code for the one that has `status`.
pub fn any_refusal(op: &str, input: &Fields, status: &str) -> Option<Expect> {
    let json = input.bytes("json").ok().and_then(|text| object::parse(text).ok());
    let json = json.unwrap_or_default();
    let pubkey_is = |signer| json["sig"]["pubkey"] == *object::member(&json, signer);
    let is_coded = match op {
        DOCUMENTED_VERIFY => status != "address_mismatch",
        LOCK_VERIFY_STATEMENT => status != DECODE_ERROR,
        LOCK_VERIFY => status == "sig_invalid" && pubkey_is("from.address"),
        STAMP_VERIFY => {
            let is_id = json["id"].as_str().is_some_and(|id| values::is_hex(id, 64));
            status == DECODE_ERROR || (is_id && pubkey_is("signer.address"))
        }
        VOTE_VERIFY => {
            let is_creator = json["sig"]["pubkey"].as_str() == input.str("creator").ok();
            status == "sig_invalid" && (is_creator || pubkey_is("creator") || pubkey_is("voter"))
        }
        _ => true,
    };
    if is_coded || status == "ok" {
        return None;
    }
    let third = match op {
        DOCUMENTED_VERIFY => Some("address_mismatch"),
        LOCK_VERIFY | STAMP_VERIFY => Some("id_mismatch"),
        _ => None,
    };
    let others = [DECODE_ERROR, "sig_invalid"].into_iter().chain(third).filter(|s| *s != status);
    let outcomes = [("as-listed", status)].into_iter().chain(others.map(|other| (other, other)));
    let outcomes =
        outcomes.map(|(name, status)| (name, Expect::Output(fields! { "status" => status })));
    Some(Expect::policy(&rule_id(protocol_of(op), "refusal-code"), outcomes))
}

/// How `op` says no to input that breaks `rule`: with a status if it has one.
pub fn refusal(op: &str, rule: &str) -> Expect {
    if matches!(rule, "legacy-signature" | "legacy-any-address" | "full-signature") {
        return Expect::Output(fields! { "status" => "sig_invalid" });
    }
    let status = parser(op).map(|parser| parser.malformed);
    match status.or(op.ends_with(".verify").then_some(DECODE_ERROR)) {
        Some(status) => Expect::Output(fields! { "status" => status }),
        None => Expect::reject(reason(rule)),
    }
}

/// A few rules set a corner of another rule apart, at another level. The reference names the other.
fn reason(rule: &str) -> &str {
    match rule {
        "identifier-comma" => "identities",
        "header-alias" | "header-line-break" => "header",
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

/// The policy for a signature of a Lock statement without its final LF.
pub fn signed_without_lf() -> Expect {
    let outcomes = [("accept", "ok"), ("refuse", "sig_invalid")];
    let outcomes = outcomes.map(|(name, status)| (name, fields! { "status" => status }));
    either(LOCK_VERIFY_STATEMENT, "signed-without-lf", outcomes)
}

/// The policy for capitals in the name of an extension that `attest.build` is given.
pub fn name_case(lowered: Fields) -> Expect {
    let refusal = refusal(ATTEST_BUILD, "name-case");
    let outcomes = [("refuse", refusal), ("lower-case", Expect::Output(lowered))];
    Expect::policy(&rule_id("attest", "name-case"), outcomes)
}
