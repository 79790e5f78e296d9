//! Computing a signature, and the messages that a signer refuses.

use super::words::{alice, bob, choose, envelope, mallory, transport_fields};
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Expect, Fields, VectorFile, fields};
use crate::protocols::Draft;
use crate::protocols::aweb::ops::SIGN;
use crate::protocols::aweb::ops::choices::{LEAP_SECOND, UTC_OFFSET};
use crate::protocols::aweb::samples::{self, Agent, MESSAGE_ID, SIGNED};

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("aweb/signing");
    signatures(&mut file);
    required(&mut file);
    presence(&mut file);
    forms(&mut file);
    timestamps(&mut file);
    file
}

fn mail() -> Json {
    alice().mail(&bob())
}

fn input(message: &Json) -> Fields {
    envelope(message).with("seed", alice().seed)
}

fn output(signer: &Agent, message: &Json) -> Fields {
    fields! { "signature" => signer.signature(&samples::payload(message)) }
}

fn signs(draft: Draft, message: &Json) {
    draft.given(SIGN, input(message)).gives(output(&alice(), message));
}

/// Alice's first signed mail, of an endless list, whose signature has a property.
pub fn search(wanted: impl Fn(&str) -> bool) -> Json {
    let (alice, mail) = (alice(), mail());
    let mut all = (0_u32..).map(|n| alice.sign(mail.clone().with("body", format!("build {n}"))));
    all.find(|message| wanted(super::words::string(&message["signature"])))
        .expect("the list has no end")
}

fn signatures(file: &mut VectorFile) {
    let rule = "aweb.sign";
    signs(file.case("mail", rule, "The payload's bytes are signed with Ed25519."), &mail());
    let chat = mail().with("type", "chat").with("subject", "");
    signs(file.case("chat", rule, "A chat is signed as a mail is.").also("aweb.type"), &chat);
    let no_subject = mail().with("subject", "");
    signs(file.case("empty-subject", rule, "An empty subject is present."), &no_subject);
    signs(file.case("empty-body", rule, "An empty body is present."), &mail().with("body", ""));
    let dressed = transport_fields().into_iter().fold(mail(), |all, it| all.with(it.0, it.1));
    let why = "Transport fields do not change the signature.";
    signs(file.case("transport-fields", "aweb.transport-fields", why), &dressed);
    let why = "An unknown field does not change the signature.";
    signs(file.case("unknown-field", "aweb.unknown-fields", why), &mail().with("x_trace", "7c1e"));
    let why = "A stable ID that is `null` is omitted.";
    signs(file.case("null", "aweb.absent-fields", why), &mail().with("to_stable_id", Json::Null));

    for (id, why, message) in [
        ("alphabet", "`+` and `/` are digits.", search(|it| it.contains('+') && it.contains('/'))),
        ("leading-zero", "A leading zero byte is kept.", search(|it| it.starts_with("AA"))),
        ("trailing-zero", "A trailing zero byte is kept.", search(|it| it.ends_with("AA"))),
    ] {
        let draft = file.case(format!("base64/{id}"), "aweb.signature-encoding", why);
        signs(draft, &message.without("signature"));
    }
    for (id, seed) in [("zeros", [0; 32]), ("ones", [0xff; 32])] {
        let signer = Agent::new("mycompany/researcher", seed);
        let message = signer.mail(&bob());
        file.case(format!("seed/{id}"), rule, "Any 32 bytes are a seed.")
            .given(SIGN, envelope(&message).with("seed", seed))
            .gives(output(&signer, &message));
    }
    for length in [0, 31, 33] {
        file.case(format!("seed/{length}-bytes"), "aweb.key-length", "A seed is 32 bytes.")
            .should()
            .given(SIGN, input(&mail()).with("seed", &[alice().seed, [0; 32]].concat()[..length]))
            .refused("key-length");
    }
    file.case("other-key", "aweb.signer-key", "No receiver could verify this signature.")
        .should()
        .given(SIGN, input(&mail().with("from_did", mallory().did)))
        .refused("wrong-key");
}

fn required(file: &mut VectorFile) {
    for name in SIGNED.into_iter().filter(|name| !name.ends_with("stable_id")) {
        file.case(
            format!("missing/{name}"),
            "aweb.required-fields",
            format!("`{name}` is absent."),
        )
        .should()
        .given(SIGN, input(&mail().without(name)))
        .refused("missing-field");
    }
    file.case("missing/null-body", "aweb.required-fields", "A body that is `null` is absent.")
        .should()
        .given(SIGN, input(&mail().with("body", Json::Null)))
        .refused("missing-field");
    file.case("body-number", "aweb.field-types", "`body` is a number.")
        .should()
        .given(SIGN, input(&mail().with("body", 42)))
        .refused("field-type");
}

fn presence(file: &mut VectorFile) {
    let registered = |message: &Json| input(message).with("stable_id", alice().stable_id);
    let stable = alice().stable_mail(&bob());
    file.case("presence/present", "aweb.presence", "A registered sender signs its stable ID.")
        .given(SIGN, registered(&stable))
        .gives(output(&alice(), &stable));
    let why = "The signer need not be told of a stable ID to sign one.";
    signs(file.case("presence/not-given", "aweb.presence", why), &stable);
    let later = mail().with("from_stable_id", alice().aw_id());
    file.case(
        "presence/other-prefix",
        "aweb.stable-id-prefix",
        "`did:aw:` names the same identity.",
    )
    .should()
    .given(SIGN, registered(&later))
    .gives(output(&alice(), &later));
    for (id, why, message) in [
        ("absent", "A registered sender leaves out its stable ID.", mail()),
        ("null", "The stable ID is `null`.", mail().with("from_stable_id", Json::Null)),
        (
            "other",
            "The stable ID is not the sender's.",
            mail().with("from_stable_id", bob().stable_id),
        ),
    ] {
        file.case(format!("presence/{id}"), "aweb.presence", why)
            .given(SIGN, registered(&message))
            .refused("presence");
    }
}

fn forms(file: &mut VectorFile) {
    for (id, kind, reason, why) in [
        ("unknown", "note", "type", "The type is `mail` or `chat`."),
        ("upper-case", "Mail", "type", "The type is lower case."),
        ("chat-with-subject", "chat", "chat-subject", "A chat's subject is empty."),
    ] {
        // Only the chat has a subject, so that each has one thing wrong.
        let subject = if kind == "chat" { "hello" } else { "" };
        file.case(format!("type/{id}"), "aweb.type", why)
            .should()
            .given(SIGN, input(&mail().with("type", kind).with("subject", subject)))
            .refused(reason);
    }
    let changed = |from: &str, to: &str| MESSAGE_ID.replace(from, to);
    let why = "A UUID of version 4 is signed as it is spelt.";
    let variant = |digit| changed("-8e6f", &format!("-{digit}e6f"));
    for digit in ['9', 'a', 'b'] {
        let draft = file.case(format!("message-id/variant-{digit}"), "aweb.sign", why);
        signs(draft, &mail().with("message_id", variant(digit)));
    }
    let draft = file.case("message-id/upper-case", "aweb.message-id", why);
    signs(draft.should(), &mail().with("message_id", variant('b').to_uppercase()));
    for (id, why, uuid) in [
        ("empty", "The ID is empty.", String::new()),
        ("version-1", "The version is 1.", changed("-4c5d", "-1c5d")),
        ("version-7", "The version is 7.", changed("-4c5d", "-7c5d")),
        ("variant-7", "The variant is not RFC 9562's.", changed("-8e6f", "-7e6f")),
        ("variant-c", "The variant is not RFC 9562's.", changed("-8e6f", "-ce6f")),
        ("no-hyphens", "The hyphens are missing.", changed("-", "")),
        ("not-hex", "`g` is not a hex digit.", changed("5f0c", "5g0c")),
        ("braces", "Braces surround the UUID.", format!("{{{MESSAGE_ID}}}")),
        ("line-feed", "A line feed follows the UUID.", format!("{MESSAGE_ID}\n")),
    ] {
        file.case(format!("message-id/{id}"), "aweb.message-id", why)
            .should()
            .given(SIGN, input(&mail().with("message_id", uuid)))
            .refused("message-id");
    }
}

fn timestamps(file: &mut VectorFile) {
    let at = |time: &str| mail().with("timestamp", time);
    for (id, time) in [
        ("leap-day", "2028-02-29T00:00:00Z"),
        ("end-of-year", "2026-12-31T23:59:59Z"),
        ("after-2038", "2040-01-01T00:00:00Z"),
    ] {
        signs(file.case(format!("timestamp/{id}"), "aweb.sign", "The time is real."), &at(time));
    }
    for (id, why, time) in [
        ("milliseconds", "The precision is seconds.", "2026-02-22T10:00:00.000Z"),
        ("minutes", "The precision is seconds.", "2026-02-22T10:00Z"),
        ("date", "There is no time of day.", "2026-02-22"),
        ("no-zone", "The time is not marked as UTC.", "2026-02-22T10:00:00"),
        ("other-zone", "The time is not in UTC.", "2026-02-22T11:00:00+01:00"),
        ("space", "ISO 8601 has a `T`.", "2026-02-22 10:00:00Z"),
        ("lower-case", "ISO 8601 has a capital `T` and `Z`.", "2026-02-22t10:00:00z"),
        ("one-digit-month", "A month has two digits.", "2026-2-22T10:00:00Z"),
        ("wide-digit", "Digits are ASCII.", "\u{ff12}026-02-22T10:00:00Z"),
        ("no-leap-day", "2026 has no 29 February.", "2026-02-29T10:00:00Z"),
        ("month-13", "There is no month 13.", "2026-13-22T10:00:00Z"),
        ("hour-25", "There is no hour 25.", "2026-02-22T25:00:00Z"),
        ("second-61", "There is no second 61.", "2026-02-22T10:00:61Z"),
        ("line-feed", "A line feed follows the time.", "2026-02-22T10:00:00Z\n"),
    ] {
        file.case(format!("timestamp/{id}"), "aweb.timestamp", why)
            .should()
            .given(SIGN, input(&at(time)))
            .refused("timestamp");
    }
    for (id, choice, why, time) in [
        ("timestamp/utc-offset", UTC_OFFSET, "`+00:00` is UTC too.", "2026-02-22T10:00:00+00:00"),
        ("timestamp/leap-second", LEAP_SECOND, "2016 had this second.", "2016-12-31T23:59:60Z"),
    ] {
        let signed = Expect::Output(output(&alice(), &at(time)));
        choose(file, id, choice, why)
            .given(SIGN, input(&at(time)))
            .expect(choice.between(Expect::reject("timestamp"), signed));
    }
}
