//! What a server may and may not do to a message.

use super::twins::all_spoil;
use super::words::{alice, bob, mallory, other_value, transport_fields};
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Field, VectorFile, fields};
use crate::protocols::Draft;
use crate::protocols::aweb::ops::CHECK_RELAY;
use crate::protocols::aweb::samples::{SIGNED, text};

const VERBATIM: &str = "aweb.relay-verbatim";
const FREE: &str = "aweb.relay-transport";

fn relays(draft: Draft, sent: &Json, delivered: Field, changed: &[&str]) {
    draft
        .given(CHECK_RELAY, fields! { "sent" => text(sent), "delivered" => delivered })
        .gives(fields! { "changed" => Json::from_iter(changed.iter().copied()) });
}

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("aweb/relay");
    let sent = alice().sign(alice().stable_mail(&bob()).with("body", "café <ok>\n"));
    let with = |name: &str, value: &Json| text(&sent.clone().with(name, value));

    relays(file.case("unchanged", VERBATIM, "Nothing was changed."), &sent, text(&sent), &[]);
    let respelt = Field::bytes(sent.pretty().replace('é', "\\u00e9").replace('<', "\\u003c"));
    relays(file.case("respelt", VERBATIM, "The values are the same."), &sent, respelt, &[]);
    for name in SIGNED {
        let draft =
            file.case(format!("changed/{name}"), VERBATIM, format!("`{name}` was changed."));
        relays(draft, &sent, with(name, &other_value(name).into()), &[name]);
    }
    for (id, why, name, value) in [
        ("trimmed", "The body lost its line feed.", "body", "café <ok>"),
        ("decomposed", "The body was normalised.", "body", "cafe\u{301} <ok>\n"),
        ("same-instant", "The time was respelt.", "timestamp", "2026-02-22T10:00:00+00:00"),
    ] {
        relays(file.case(id, VERBATIM, why), &sent, with(name, &value.into()), &[name]);
    }
    let (name, fewer) = ("to_stable_id", sent.clone().without("to_stable_id"));
    relays(
        file.case("removed", VERBATIM, "A signed field was removed."),
        &sent,
        text(&fewer),
        &[name],
    );
    relays(file.case("added", VERBATIM, "A signed field was added."), &fewer, text(&sent), &[name]);
    let draft = file.case("null-added", "aweb.absent-fields", "A field that is `null` is absent.");
    relays(draft.should(), &fewer, with(name, &Json::Null), &[]);

    let rule = "aweb.relay-signature";
    let draft = file.case("signature/removed", rule, "The signature was removed.");
    relays(draft, &sent, text(&sent.clone().without("signature")), &["signature"]);
    let draft = file.case("signature/replaced", rule, "The server signed with its own key.");
    relays(draft, &sent, text(&mallory().sign(sent.clone())), &["signature"]);
    let reissued = ["timestamp", "message_id", "from_did"]
        .into_iter()
        .fold(sent.clone(), |message, name| message.with(name, other_value(name)));
    relays(
        file.case("signature/reissued", rule, "The server issued the message afresh."),
        &sent,
        text(&mallory().sign(reissued)),
        &["from_did", "message_id", "signature", "timestamp"],
    );

    for (name, value) in transport_fields().into_iter().chain([("x_trace", "7c1e".into())]) {
        let draft = file.case(format!("attached/{name}"), FREE, format!("`{name}` is not signed."));
        relays(draft, &sent, with(name, &value), &[]);
    }
    let draft = file.case("changed/server", FREE, "`server` is not signed.");
    relays(
        draft,
        &sent.clone().with("server", "a.example"),
        with("server", &"b.example".into()),
        &[],
    );
    all_spoil(
        &mut file,
        CHECK_RELAY,
        &fields! { "sent" => text(&sent), "delivered" => text(&sent) },
    );
    file
}
