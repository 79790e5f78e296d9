//! The revisions and optional parts that a request calls on.

use super::leeway::demands;
use super::names::*;
use crate::engine::vector::Fields;
use crate::protocols::orangecheck::reference::{lock, object};

pub fn needs(op: &str, input: &Fields) -> Vec<&'static str> {
    let json = input.bytes("json").ok().and_then(|text| object::parse(text).ok());
    let json = json.unwrap_or_default();
    let signature = input.str("signature").ok().or(json["sig"]["value"].as_str());
    let message = String::from_utf8_lossy(input.bytes("message").unwrap_or_default());
    let is_v3 = input.get("nostr_pk").is_some()
        || message.contains("nostr_pk")
        || message.contains(lock::BIND_V3);
    let parts = [
        ("orangecheck.lock.bind-v3", protocol_of(op) == "lock" && is_v3),
        (
            "orangecheck.lock.chat",
            matches!(op, LOCK_ID | LOCK_SIGN | LOCK_VERIFY) && lock::is_chat(&json),
        ),
        (
            "bip322.prefix",
            op.contains(".verify") && signature.is_some_and(|text| text.starts_with("smp")),
        ),
    ];
    let used = parts.into_iter().filter_map(|(part, is_used)| is_used.then_some(part));
    used.chain(revision(op, input)).collect()
}

/// The revision without which nothing demands that the request is turned down.
fn revision(op: &str, input: &Fields) -> Option<&'static str> {
    let protocol = Some(protocol_of(op)).filter(|name| matches!(*name, "attest" | "auth"))?;
    let added_by = |rule| match (protocol, rule) {
        ("attest", "repeated-name" | "empty-value" | "identity-order" | "identity-size") => {
            Some("orangecheck.attest.canonical-form")
        }
        ("attest", "control-characters") => Some("orangecheck.attest.one-line"),
        ("attest", "whitespace") => Some("orangecheck.attest.as-written"),
        ("attest", "network") if op == ATTEST_BUILD => Some("orangecheck.attest.builder-network"),
        (
            "auth",
            "precision" | "lower-case-t" | "field-syntax" | "line-endings" | "final-lf"
            | "repeated-name" | "empty-value" | "control-characters",
        ) => Some("orangecheck.auth.canonical-form"),
        _ => None,
    };
    let parts: Option<Vec<_>> = demands(op, input).into_iter().map(added_by).collect();
    parts?.first().copied()
}
