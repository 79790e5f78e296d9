//! Which fields are signed, and what an envelope is.

use super::twins::all_spoil;
use super::words::{
    Arrival, Ends, alice, bob, choose, envelope, payload, status, transport_fields,
};
use crate::engine::primitives::json::{Json, Object, array, object};
use crate::engine::vector::{Expect, Field, Fields, Harm, VectorFile, fields};
use crate::protocols::Draft;
use crate::protocols::aweb::ops::choices::{BOM, EMPTY_STABLE_ID, NOT_JSON};
use crate::protocols::aweb::ops::{CHECK_RELAY, PAYLOAD, SIGN, VERIFY, VERIFY_SIGNATURE};
use crate::protocols::aweb::samples::{Agent, MESSAGE_ID, SIGNED, TIMESTAMP, inbox};

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("aweb/payload");
    signed_fields(&mut file);
    unsigned_fields(&mut file);
    absent_fields(&mut file);
    field_types(&mut file);
    spellings(&mut file);
    bad_texts(&mut file);
    let signed = alice().sign(mail());
    all_spoil(&mut file, VERIFY_SIGNATURE, &envelope(&signed));
    all_spoil(&mut file, VERIFY, &inbox(&signed, &bob()));
    let text = signed.to_string();
    all_spoil(
        &mut file,
        CHECK_RELAY,
        &fields! { "sent" => text.as_bytes(), "delivered" => text.as_bytes() },
    );
    file
}

/// The payload of Alice's mail to Bob, written out, with the stable IDs that are given.
pub fn written(from_id: Option<&str>, to_id: Option<&str>) -> String {
    let (from, to) = (alice().did, bob().did);
    let member =
        |name, id: Option<&str>| id.map_or(String::new(), |id| format!(r#""{name}":"{id}","#));
    let (from_id, to_id) = (member("from_stable_id", from_id), member("to_stable_id", to_id));
    [
        format!(r#"{{"body":"all green","from":"mycompany/researcher","from_did":"{from}","#),
        format!(r#"{from_id}"message_id":"{MESSAGE_ID}","subject":"nightly build","#),
        format!(r#""timestamp":"{TIMESTAMP}","to":"acme/monitor","to_did":"{to}","#),
        format!(r#"{to_id}"type":"mail"}}"#),
    ]
    .concat()
}

fn plain() -> String {
    written(None, None)
}

fn mail() -> Json {
    alice().mail(&bob())
}

fn builds(draft: Draft, message: &Json, expected: &str) {
    draft.given(PAYLOAD, envelope(message)).gives(payload(expected));
}

fn raw(text: impl AsRef<[u8]>) -> Fields {
    fields! { "envelope" => Field::bytes(text) }
}

fn signed_fields(file: &mut VectorFile) {
    let (ours, theirs, later) = (alice().stable_id, bob().stable_id, alice().aw_id());
    for (id, why, from_id, to_id) in [
        ("required", "The nine required fields are signed.", None, None),
        ("stable-ids", "Both stable IDs are signed.", Some(&*ours), Some(&*theirs)),
        ("from-stable-id", "One stable ID is signed without the other.", Some(&ours), None),
        ("to-stable-id", "One stable ID is signed without the other.", None, Some(&theirs)),
        ("aw-prefix", "A stable ID is signed as it is spelt.", Some(&later), Some(&theirs)),
    ] {
        let ids = [("from_stable_id", from_id), ("to_stable_id", to_id)].into_iter();
        let message = ids.filter(|id| id.1.is_some()).fold(mail(), |all, id| all.with(id.0, id.1));
        let draft = file.case(format!("signed/{id}"), "aweb.signed-fields", why);
        builds(
            draft.also("aweb.key-order").also("aweb.compact"),
            &message,
            &written(from_id, to_id),
        );
    }
    builds(
        file.case(
            "signed/empty-subject",
            "aweb.signed-fields",
            "A chat's empty subject is signed.",
        ),
        &mail().with("type", "chat").with("subject", ""),
        &plain().replace("nightly build", "").replace("\"mail\"", "\"chat\""),
    );
    builds(
        file.case("signed/empty-body", "aweb.signed-fields", "An empty body is signed."),
        &mail().with("body", ""),
        &plain().replace("all green", ""),
    );
    let reversed: Object = SIGNED.iter().rev().map(|name| (*name, mail()[*name].clone())).collect();
    builds(
        file.case("reversed", "aweb.key-order", "The envelope's own order plays no part."),
        &Json::from(reversed).without("from_stable_id").without("to_stable_id"),
        &plain(),
    );
}

fn unsigned_fields(file: &mut VectorFile) {
    let signature = ("signature", alice().signature(b"").into());
    for (name, value) in transport_fields().into_iter().chain([signature]) {
        let why = format!("`{name}` is a transport field.");
        let draft = file.case(format!("transport/{name}"), "aweb.transport-fields", why);
        builds(draft, &mail().with(name, value), &plain());
    }
    for (id, name, value) in [
        ("string", "x_trace", Json::from("7c1e")),
        ("nested", "meta", object! { "body" => "other", "hops" => array![1, true, Json::Null] }),
        ("longer-name", "from_alias", "al".into()),
        ("other-case", "Body", "other".into()),
        ("long-s", "\u{17f}ubject", "other".into()),
        ("empty-name", "", "other".into()),
        ("proto", "__proto__", object! { "from_stable_id" => alice().stable_id }),
        ("to-json", "toJSON", 1.into()),
    ] {
        let why = format!("`{name}` is not a field of the envelope.");
        let draft = file.case(format!("unknown/{id}"), "aweb.unknown-fields", &why);
        builds(draft, &mail().with(name, &value), &plain());
        file.case(format!("unknown/{id}/verify"), "aweb.unknown-fields", why)
            .checks_as(&alice().sign(mail()).with(name, value), "VERIFIED");
    }
}

fn absent_fields(file: &mut VectorFile) {
    for name in ["from_stable_id", "to_stable_id"] {
        let why = "An absent field is omitted, and never signed as `null`.";
        let message = mail().with(name, Json::Null);
        builds(file.case(format!("null/{name}"), "aweb.absent-fields", why), &message, &plain());
        file.case(format!("null/{name}/verify"), "aweb.absent-fields", why)
            .checks_as(&alice().sign(message), "VERIFIED");
    }
    let with_null = plain().replace("\"message_id\"", "\"from_stable_id\":null,\"message_id\"");
    let signature = alice().signature(with_null.as_bytes());
    let message = mail().with("from_stable_id", Json::Null).with("signature", signature);
    file.case("null/signed", "aweb.absent-fields", "The sender signed a `null`.")
        .checks_as(&message, "FAILED");

    let why = "An empty string is present, but to Go it is the same as absent.";
    choose(file, "empty-stable-id", EMPTY_STABLE_ID, why)
        .given(PAYLOAD, envelope(&mail().with("from_stable_id", "")))
        .expect(
            EMPTY_STABLE_ID.between_outputs(payload(written(Some(""), None)), payload(plain())),
        );

    let no_subject = plain().replace("\"subject\":\"nightly build\",", "");
    for (id, message, expected) in [
        ("no-subject", mail().without("subject"), &*no_subject),
        ("null-subject", mail().with("subject", Json::Null), &no_subject),
        ("only-body", object! { "body" => "hi" }, r#"{"body":"hi"}"#),
        ("empty", object! {}, "{}"),
    ] {
        let why = "The payload has the signed fields that are there.";
        let draft = file.case(format!("partial/{id}"), "aweb.partial-envelope", why);
        builds(draft.should(), &message, expected);
    }
}

fn field_types(file: &mut VectorFile) {
    for (id, name, value) in [
        ("number", "timestamp", Json::from(1_771_754_400)),
        ("false", "subject", false.into()),
        ("array", "to", array!["acme/monitor"]),
        ("object", "body", object! { "text" => "hi" }),
        ("optional", "to_stable_id", 0.into()),
    ] {
        let why = format!("`{name}` is {}.", value.kind());
        let message = mail().with(name, value);
        file.case(format!("type/{id}"), "aweb.field-types", &why)
            .should()
            .given(PAYLOAD, envelope(&message))
            .refused("field-type");
        file.case(format!("type/{id}/verify"), "aweb.field-types", why)
            .should()
            .checks_as(&alice().sign(message), "FAILED");
    }
}

fn spellings(file: &mut VectorFile) {
    let signed = alice().sign(mail());
    let text = signed.to_string();
    for (id, rule, why, text) in [
        ("indented", "aweb.compact", "White space is dropped.", signed.pretty()),
        (
            "crlf",
            "aweb.compact",
            "White space is dropped.",
            signed.pretty().replace('\n', "\r\n\t"),
        ),
        (
            "escaped-value",
            "aweb.minimal-escapes",
            "The envelope's needless escapes are undone.",
            text.replace('/', "\\/").replace("all green", "\\u0061ll\\u0020green"),
        ),
        (
            "escaped-name",
            "aweb.minimal-escapes",
            "A name is the same however it is escaped.",
            text.replace("\"body\"", "\"\\u0062ody\""),
        ),
    ] {
        file.case(format!("spelling/{id}"), rule, why)
            .given(PAYLOAD, raw(&text))
            .gives(payload(plain()));
        file.case(format!("spelling/{id}/verify"), rule, why)
            .given(VERIFY_SIGNATURE, raw(&text))
            .gives(status("VERIFIED"));
    }
    choose(file, "bom", BOM, "The payload never has a BOM, but a parser may skip the envelope's.")
        .given(PAYLOAD, raw(format!("\u{feff}{text}")))
        .expect(BOM.between(Expect::reject("bom"), Expect::Output(payload(plain()))));
}

fn bad_texts(file: &mut VectorFile) {
    let text = alice().sign(mail()).to_string();
    let ending = |end: &str| format!("{}{end}", &text[..text.len() - 1]).into_bytes();
    let body = |bytes: &[u8]| {
        let (before, after) = text.split_once("all green").unwrap_or_default();
        [before.as_bytes(), bytes, after.as_bytes()].concat()
    };
    let (json, unicode) = ("aweb.envelope-json", "aweb.valid-unicode");
    for (id, rule, why, reason, text) in [
        ("empty", json, "There is no text.", "invalid-json", Vec::new()),
        ("cut-short", json, "The object does not end.", "invalid-json", ending("")),
        ("trailing-comma", json, "A comma ends the object.", "invalid-json", ending(",}")),
        ("two-objects", json, "Text follows the object.", "invalid-json", ending("}{}")),
        ("raw-line-feed", json, "A control character is not escaped.", "invalid-json", body(b"\n")),
        (
            "array",
            json,
            "The envelope is in an array.",
            "not-an-object",
            format!("[{text}]").into(),
        ),
        ("null", json, "`null` is no envelope.", "not-an-object", b"null".into()),
        ("lone-high", unicode, "A high surrogate is alone.", "lone-surrogate", body(b"\\ud83d")),
        ("lone-low", unicode, "A low surrogate is alone.", "lone-surrogate", body(b"\\ude00")),
        ("latin-1", unicode, "The body is not UTF-8.", "invalid-utf8", body(b"caf\xe9")),
        ("overlong", unicode, "`c0 af` is not UTF-8.", "invalid-utf8", body(b"\xc0\xaf")),
    ] {
        let draft = file.case(format!("bad-text/{id}"), rule, why);
        if rule == json { draft.should() } else { draft }.given(PAYLOAD, raw(text)).refused(reason);
    }
    let second_body = format!("{{\"body\":\"all red\",{}", &text[1..]).into_bytes();
    for (id, why, reason, text) in [
        ("repeated-last-signed", "The last body is the signed one.", "duplicate-key", second_body),
        (
            "repeated-first-signed",
            "The first body is the signed one.",
            "duplicate-key",
            ending(",\"body\":\"all red\"}"),
        ),
        (
            "repeated-nested",
            "An unsigned field repeats a name.",
            "duplicate-key",
            ending(",\"x\":{\"a\":1,\"a\":2}}"),
        ),
        ("overflow", "A number overflows a double.", "number-overflow", ending(",\"x\":1e400}")),
    ] {
        for (name, op) in [("payload", PAYLOAD), ("verify", VERIFY_SIGNATURE)] {
            file.case(format!("bad-text/{id}/{name}"), "aweb.i-json", why)
                .should()
                .given(op, raw(&text))
                .refused(reason);
        }
    }
    let (Agent { seed, .. }, cut) = (alice(), ending(""));
    for (id, op, input) in [
        ("sign", SIGN, raw(&cut).with("seed", seed)),
        ("relay", CHECK_RELAY, fields! { "sent" => text.as_bytes(), "delivered" => &cut[..] }),
    ] {
        file.case(format!("bad-text/cut-short/{id}"), json, "The object does not end.")
            .should()
            .harm(Harm::AcceptsMalformed)
            .given(op, input)
            .refused("invalid-json");
    }
    let arrival = Arrival::of(mail()).with("envelope", &cut[..]);
    for (id, op, input, failed) in [
        ("verify-signature", VERIFY_SIGNATURE, raw(&cut), status("FAILED")),
        ("verify", VERIFY, arrival.input.clone(), arrival.stopped("FAILED")),
    ] {
        choose(file, &format!("bad-text/cut-short/{id}"), NOT_JSON, "The object does not end.")
            .given(op, input)
            .expect(NOT_JSON.between(Expect::reject("invalid-json"), Expect::Output(failed)));
    }
}
