//! The fields that are signed.

use super::book::Book;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{VectorFile, fields};
use crate::protocols::aweb_shipped::ops::{PAYLOAD, SIGN, VERIFY_ENVELOPE, status};
use crate::protocols::aweb_shipped::reference::Status::{Failed, Unverified, Verified};
use crate::protocols::aweb_shipped::reference::envelope::ALWAYS;
use crate::protocols::aweb_shipped::reference::text;
use crate::protocols::aweb_shipped::samples::{
    ALICE, BOB, CONVERSATION, STRANGER, TEXTS, chat, mail, signed,
};

pub fn file() -> VectorFile {
    let mut book = Book::new("envelopes", PAYLOAD);
    building(&mut book);
    verifying(book.op(VERIFY_ENVELOPE));
    book.file
}

/// Each field that only some messages have: an envelope with it, and another value for it.
fn extras() -> [(&'static str, Json, Json); 6] {
    let with = |name, base: Json, value: Json, other: Json| (name, base.with(name, value), other);
    [
        with("conversation_id", mail(), CONVERSATION.into(), CONVERSATION.to_uppercase().into()),
        with("priority", mail(), "high".into(), "urgent".into()),
        with("reply_to", chat(), "m-1".into(), "m-10".into()),
        with("wait_seconds", chat(), 9.into(), 10.into()),
        with("hang_on", chat(), true.into(), Json::Null),
        with("sender_leaving", chat(), true.into(), Json::Null),
    ]
}

fn building(book: &mut Book) {
    let both = |book: &mut Book, name: &str, why: &str, envelope: Json| {
        let input = fields! { "envelope" => envelope };
        book.op(PAYLOAD).built(&format!("payload/{name}"), why, input.clone());
        book.op(SIGN).built(&format!("sign/{name}"), why, input.with("seed", ALICE.seed()));
    };
    let bare = mail().without("from_stable_id").without("to_stable_id").without("message_id");
    let unsigned = signed(mail()).with("signing_key_id", ALICE.did()).with("server", "a.example");
    let all = extras().iter().fold(chat(), |all, (name, with, _)| all.with(name, &with[*name]));
    let team: Vec<_> = (1..=120).map(|n| format!("ops.example/agent-{n}")).collect();
    book.rule("signed-fields");
    for (name, why, envelope) in [
        ("mail", "Mail with both stable IDs.", mail()),
        ("chat", "A chat's empty subject is signed.", chat()),
        ("no-ids", "An ID that is absent is left out.", bare),
        ("empty-to-did", "Mail to an alias signs an empty `to_did`.", mail().with("to_did", "")),
        ("empty-body", "An empty body is signed.", mail().with("body", "")),
        ("transport-fields", "No other field is signed.", unsigned),
        ("every-field", "All seventeen fields, in order.", all),
        ("many-recipients", "A list keeps its order.", chat().with("to", team.join(","))),
        ("wait-zero", "A wait of 0 is set, and so signed.", chat().with("wait_seconds", 0)),
        ("wait-long", "A wait is in plain digits.", chat().with("wait_seconds", i32::MAX)),
        ("blank/stable-id", "Go leaves it out; Python signs it.", mail().with("to_stable_id", "")),
        ("blank/flag", "Go leaves it out; Python signs it.", chat().with("hang_on", false)),
    ] {
        both(book, name, why, envelope);
    }
    for (name, envelope, _) in extras() {
        both(book, &format!("with/{name}"), &format!("`{name}` is signed."), envelope);
    }

    book.rule("canonical");
    for (name, text) in TEXTS {
        let why = "Only quotes, backslashes and controls are escaped, and nothing is normalised.";
        both(book, &format!("body/{name}"), why, mail().with("body", text));
    }
    let awkward = TEXTS.map(|text| text.1).concat();
    for name in
        ["from", "to", "subject", "message_id", "to_stable_id", "conversation_id", "reply_to"]
    {
        let input = fields! { "envelope" => mail().with(name, &awkward) };
        book.op(PAYLOAD).built(
            &format!("payload/awkward/{name}"),
            "Every field is escaped.",
            input,
        );
    }
    let long = mail().with("body", "\u{20ac}1".repeat(17_000));
    let input = fields! { "envelope" => long, "seed" => ALICE.seed() };
    book.op(SIGN).built("sign/long-body", "A body of more than 64 KiB is signed whole.", input);
}

fn verifying(book: &mut Book) {
    let input = |envelope: Json| fields! { "envelope" => envelope };
    let good = signed(mail());
    book.rule("signed-fields");
    book.base("verify/mail", "Signed mail.", input(good.clone()), status(Verified));
    for name in ALWAYS.into_iter().chain(["message_id", "from_stable_id", "to_stable_id"]) {
        let other = if name == "from_did" { BOB.did() } else { format!("{} ", text(&good, name)) };
        let (why, changed) = (format!("`{name}` was changed."), good.clone().with(name, other));
        book.case(&format!("verify/changed/{name}"), &why, input(changed), status(Failed));
    }
    for name in ["message_id", "from_stable_id", "to_stable_id"] {
        let (why, cut) = (format!("`{name}` was removed."), good.clone().without(name));
        book.case(&format!("verify/removed/{name}"), &why, input(cut), status(Failed));
    }
    for (name, with, _) in extras() {
        let (why, added) = (format!("`{name}` was added."), good.clone().with(name, &with[name]));
        book.case(&format!("verify/added/{name}"), &why, input(added), status(Failed));
    }
    let unsigned = input(good.clone().without("signature"));
    book.rule("unverified").case("verify/unsigned", "No signature.", unsigned, status(Unverified));
    let other_key = input(good.clone().with("signing_key_id", STRANGER.did()));
    book.rule("signing-key-id");
    book.case("verify/other-key-id", "It names another key.", other_key, status(Failed));

    book.rule("signed-fields");
    for (name, why, envelope) in [
        ("chat", "A signed chat.", signed(chat())),
        ("empty-to-did", "Mail to an alias.", signed(mail().with("to_did", ""))),
        ("unknown-field", "A field that is not signed.", good.with("server", "a.example")),
        (
            "awkward-body",
            "Text of every kind.",
            signed(mail().with("body", TEXTS.map(|t| t.1).concat())),
        ),
    ] {
        book.case(&format!("verify/{name}"), why, input(envelope), status(Verified));
    }
    for (name, envelope, other) in extras() {
        let (id, good) = (format!("verify/with/{name}"), signed(envelope));
        book.base(&id, &format!("`{name}` is signed."), input(good.clone()), status(Verified));
        if !other.is_null() {
            let (why, changed) = (format!("`{name}` was changed."), good.with(name, other));
            book.case(&format!("verify/changed/{name}"), &why, input(changed), status(Failed));
        }
    }
}
