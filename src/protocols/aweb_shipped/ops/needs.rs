//! The optional parts and revisions that a request calls on.

use super::request::{json, object};
use super::table::*;
use crate::engine::vector::Fields;
use crate::protocols::aweb_shipped::reference::envelope::OPTIONS;
use crate::protocols::aweb_shipped::reference::{Status, is_blank, text};

pub fn needs(op: &str, input: &Fields) -> Vec<&'static str> {
    let all = object(input);
    let (envelope, message) = (&all["envelope"], &all["message"]);
    let is_rebuilt = is_blank(&message["signed_payload"]);
    let shown = &message["conversation_id"];
    let conversation = envelope.get("conversation_id").is_some()
        || (!is_blank(shown) && *shown != claims_in(message)["conversation_id"])
        || text(&all, "status") == Status::VerifiedLegacy.name();
    let options = OPTIONS.iter().any(|name| envelope.get(name).is_some())
        || (is_rebuilt && !matches!(text(message, "priority"), "" | "normal"));
    let names_other_key = [&all, envelope].iter().any(|carrier| {
        !is_blank(&carrier["signing_key_id"]) && carrier["signing_key_id"] != carrier["from_did"]
    });
    let lookup = &all["registry"][text(&all, "from_stable_id")];
    let is_headless = op == VERIFY_HEAD && json(input, "resolution")["log_head"].is_null();
    let parts = [
        (conversation, "aweb-shipped.conversation"),
        (options, "aweb-shipped.options"),
        (names_other_key, "aweb-shipped.signing-key-id"),
        (text(lookup, "outcome") == "stale_cache", "aweb-shipped.stale-cache"),
        (!all["announcements"].is_null(), "aweb-shipped.clock"),
        (is_headless, "aweb-shipped.no-head"),
        (!all["checkpoint"].is_null(), "aweb-shipped.checkpoint"),
    ];
    parts.into_iter().filter(|part| part.0).map(|part| part.1).collect()
}
