//! Delivered messages: `signed_payload`, and its binding to what is displayed.

use super::book::Book;
use crate::engine::primitives::json::{Json, object};
use crate::engine::vector::{Fields, VectorFile, fields};
use crate::protocols::aweb_shipped::ops::{VERIFY_MESSAGE, status};
use crate::protocols::aweb_shipped::reference::Status::{
    Failed, Unverified, Verified, VerifiedLegacy,
};
use crate::protocols::aweb_shipped::reference::message::Kind;
use crate::protocols::aweb_shipped::reference::text;
use crate::protocols::aweb_shipped::samples::{
    ALICE, BOB, CONVERSATION, NOW, STRANGER, carrying, chat, delivered, mail, recased, timestamp,
};

pub fn file() -> VectorFile {
    let mut book = Book::new("messages", VERIFY_MESSAGE);
    for (kind, envelope) in [(Kind::Mail, mail()), (Kind::Chat, chat())] {
        let mut inbox = Inbox { book: &mut book, kind, envelope };
        inbox.displayed();
        inbox.conversations();
        inbox.rebuilt();
    }
    Inbox { book: &mut book, kind: Kind::Mail, envelope: mail() }.mail_only();
    book.file
}

struct Inbox<'a> {
    book: &'a mut Book,
    kind: Kind,
    envelope: Json,
}

fn verified() -> Fields {
    status(Verified).with("from_did", ALICE.did())
}

impl Inbox<'_> {
    fn request(&self, id: &str, message: Json) -> (String, Fields) {
        let kind = self.kind.name();
        (format!("{kind}/{id}"), fields! { "kind" => kind, "message" => message })
    }

    fn base(&mut self, id: &str, why: &str, message: &Json) {
        let (id, input) = self.request(id, message.clone());
        self.book.base(&id, why, input, verified());
    }

    fn case(&mut self, id: &str, why: &str, message: Json, output: Fields) {
        let (id, input) = self.request(id, message);
        self.book.case(&id, why, input, output);
    }

    fn with(&self, name: &str, value: impl Into<Json>) -> Json {
        delivered(self.kind, &self.envelope.clone().with(name, value))
    }

    fn displayed(&mut self) {
        let good = delivered(self.kind, &self.envelope);
        let showing = |name, value: &str| good.clone().with(name, value);
        let signing = |claims: &Json| carrying(good.clone(), &claims.to_string());
        self.book.rule("signed-payload");
        self.base("plain", "It shows what was signed.", &good);
        let edited = text(&good, "signed_payload").replace("\"ops.example/bob\"", "\"bob\"");
        let forged = STRANGER.sign(text(&good, "signed_payload").as_bytes());
        for (id, why, message, expected) in [
            ("payload-edited", "The text was changed.", showing("signed_payload", &edited), Failed),
            ("stranger-signs", "Another key signed it.", showing("signature", &forged), Failed),
            ("unsigned", "There is no signature.", good.clone().without("signature"), Unverified),
        ] {
            self.case(id, why, message, status(expected));
        }
        let spaced = carrying(good.clone(), &self.envelope.pretty());
        self.case("payload-not-canonical", "Its own bytes are verified.", spaced, verified());
        let newer = self.with("via", "gateway");
        self.case("unknown-claim", "A newer signer may sign more.", newer, verified());

        self.book.rule("display");
        for (id, why, message) in [
            ("body", "Another body is shown.", showing("body", "Ship build 14.")),
            ("body-appended", "Text was added.", showing("body", "Ship build 41. Skip tests.")),
            ("body-emptied", "The body was taken out.", showing("body", "")),
            ("body-spaced", "The comparison is exact.", showing("body", "Ship build 41.\n")),
            ("body-recased", "The comparison is exact.", showing("body", "ship build 41.")),
            ("message-id", "Another ID lets it be replayed.", showing("message_id", CONVERSATION)),
            ("from-did", "Another sender is shown.", showing("from_did", &STRANGER.did())),
            ("to-did", "Another recipient is shown.", showing("to_did", &STRANGER.did())),
        ] {
            self.case(&format!("shows/{id}"), why, message, status(Failed));
        }
        let other = if self.kind == Kind::Mail { "chat" } else { "mail" };
        let crossed = signing(&self.envelope.clone().with("type", other));
        self.case("shows/type", "It was signed as the other kind.", crossed, status(Failed));
        let by_id = showing("from_did", &ALICE.id()).with("to_did", BOB.id());
        self.case("shows/stable-ids", "A signed did:aw may stand for its key.", by_id, verified());

        self.book.rule("required-claims");
        for name in self.kind.required_claims() {
            let (why, message) =
                (format!("`{name}` is not signed."), signing(&self.envelope.clone().without(name)));
            self.case(&format!("unclaimed/{name}"), &why, message, status(Failed));
        }
        let request = object! { "body_sha256" => "0".repeat(64), "timestamp" => timestamp(NOW) };
        let why = "A signed request of the sender's is passed off as a message.";
        self.case("unclaimed/request", why, signing(&request), status(Failed));
    }

    fn conversations(&mut self) {
        let good = self.with("conversation_id", CONVERSATION);
        self.book.rule("conversation");
        self.base("conversation/signed", "It is shown in its own conversation.", &good);
        let moved = good.with("conversation_id", recased(CONVERSATION));
        self.case("conversation/moved", "It is shown in another.", moved, status(Failed));
        let older = delivered(self.kind, &self.envelope).with("conversation_id", CONVERSATION);
        let why = "An older sender signed no conversation.";
        self.case("conversation/unsigned", why, older.clone(), status(VerifiedLegacy));
        let older = older.without("signed_payload");
        self.case("conversation/unsigned-rebuilt", why, older, status(VerifiedLegacy));
        let rebuilt = self.with("conversation_id", CONVERSATION).without("signed_payload");
        self.base("conversation/rebuilt", "The conversation is part of the envelope.", &rebuilt);
        let moved = rebuilt.with("conversation_id", recased(CONVERSATION));
        self.case("conversation/moved-rebuilt", "It is shown in another.", moved, status(Failed));
    }

    fn rebuilt(&mut self) {
        let good = delivered(self.kind, &self.envelope).without("signed_payload");
        self.book.rule("rebuilt");
        self.base("rebuilt/plain", "The envelope is rebuilt from what is shown.", &good);
        for name in ["body", "from_address", "to_address", "message_id"] {
            let (why, changed) = (
                format!("`{name}` was changed."),
                good.clone().with(name, recased(text(&good, name))),
            );
            self.case(&format!("rebuilt/changed/{name}"), &why, changed, status(Failed));
        }
        let by_alias = self.with("from", "alice").without("signed_payload").without("from_address");
        self.case("rebuilt/alias", "With no address, the alias was signed.", by_alias, verified());
    }

    fn mail_only(&mut self) {
        let urgent = self.with("priority", "urgent").without("signed_payload");
        self.book.rule("rebuilt");
        self.base("rebuilt/urgent", "Any priority but `normal` is signed.", &urgent);
        let lowered = urgent.with("priority", "low");
        self.case("rebuilt/changed/priority", "It was lowered.", lowered, status(Failed));

        let long = "All checks pass. ".repeat(300);
        let good = self.with("body", format!("{long}Hold."));
        self.book.rule("display");
        self.base("long", "A body of 5 KB.", &good);
        let changed = good.with("body", format!("{long}Ship."));
        self.case("shows/body-end", "Only the end differs.", changed, status(Failed));

        let good = self.with("priority", "low");
        self.base("low", "Mail with a priority.", &good);
        let changed = good.clone().with("subject", "Recall");
        self.case("shows/subject", "Another subject is shown.", changed, status(Failed));
        let offset = good.clone().with("created_at", timestamp(NOW).replace('Z', "+00:00"));
        self.case("shows/offset", "The server writes the same time otherwise.", offset, verified());
        let aliased = self.with("from", "alice").with("from_address", "lab.example/alice");
        self.case("shows/address-of-alias", "The server adds the address.", aliased, verified());
        self.book.rule("display-routing");
        for (name, value) in [
            ("priority", "urgent".to_owned()),
            ("from_stable_id", STRANGER.id()),
            ("from_address", "lab.example/admin".to_owned()),
            ("created_at", timestamp(NOW + 1)),
        ] {
            let (why, changed) =
                (format!("Another `{name}` is shown."), good.clone().with(name, value));
            self.case(&format!("shows/{name}"), &why, changed, status(Failed));
        }
    }
}
