//! The optional parts and revisions of the pages that a request calls on.

use crate::engine::primitives::json::{self, Json};
use crate::engine::vector::Fields;
use crate::protocols::aweb::ops;
use crate::protocols::aweb::reference::did::{AW_PREFIX, CLAW_PREFIX};

pub const DEDUP: &str = "aweb.dedup";

pub fn needs(op: &str, input: &Fields) -> Vec<&'static str> {
    let given = |name| input.json(name).unwrap_or(&Json::Null);
    let envelope = input.bytes("envelope").ok().and_then(|text| json::parse(text).ok());
    let envelope = envelope.unwrap_or_default();
    // To the other ops a stable ID is only text that is signed.
    let ids = match op {
        ops::VERIFY => vec![&envelope["from_stable_id"], &envelope["to_stable_id"]],
        ops::SIGN if !given("stable_id").is_null() => {
            vec![given("stable_id"), &envelope["from_stable_id"]]
        }
        ops::CHECK_PEER => vec![given("stable_id"), &given("pin")["stable_id"]],
        ops::VERIFY_ENTRY => vec![&given("entry")["did_claw"]],
        ops::VERIFY_LOG | ops::VERIFY_HEAD => vec![given("stable_id")],
        _ => Vec::new(),
    };
    let pinned = given("pins").as_array().unwrap_or_default().iter().map(|pin| &pin["stable_id"]);
    let ids: Vec<_> = ids.into_iter().chain(pinned).filter_map(Json::as_str).collect();
    let has_prefix = |prefix| ids.iter().any(|id| id.starts_with(prefix));
    [
        ("aweb.did-claw", has_prefix(CLAW_PREFIX)),
        ("aweb.did-aw", has_prefix(AW_PREFIX)),
        ("aweb.cross-check", !given("registry_did").is_null()),
        ("aweb.presence", op == ops::SIGN && !given("stable_id").is_null()),
        (DEDUP, given("seen").as_array().is_some_and(|seen| !seen.is_empty())),
    ]
    .into_iter()
    .filter_map(|(part, is_needed)| is_needed.then_some(part))
    .collect()
}
