//! `orangecheck-lock`.

use super::objects::{self, becomes, changed, filled, json, verified};
use super::sheet::Sheet;
use super::timestamps::Times;
use super::{framing, signatures, values};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::{Field, VectorFile, fields};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::samples::{HEX_64, Sample, Specimen, alice, mallory, sign};

pub fn files() -> Vec<VectorFile> {
    // Only a case about `nostr_pk` needs version 3.
    let (binding, v3) = (&Sample::binding_v2(), &Sample::binding_v3());
    let revocation = &Sample::revocation();
    let envelope = &Specimen::lock();
    let file = |topic, fill: &dyn Fn(&mut Sheet)| Sheet::file("lock", topic, fill);
    vec![
        file("statements", &statements),
        file("framing", &|sheet| {
            framing::encoding(sheet, binding, "device_id");
            framing::line_ends(sheet, binding);
        }),
        file("headers", &|sheet| {
            let others = [("v1", "oc-lock:device-bind:v1"), ("page", "oc-lock-device-binding-v0")];
            framing::header(sheet, binding, &others);
            let about = ("revoke-v3", "header", "A revocation has only version 2.");
            sheet.unreadable(about, &revocation.under("oc-lock:device-revoke:v3"));
        }),
        file("fields", &|sheet| {
            sheet.group("binding", |sheet| {
                framing::order(sheet, binding);
                sheet.only("nostr_pk", |sheet| framing::order(sheet, v3));
            });
            sheet.group("revocation", |sheet| framing::order(sheet, revocation));
        }),
        file("values", &statement_values),
        file("line-breaks", &|sheet| {
            let names = ["address", "device_pk", "device_id", "created_at"];
            values::line_breaks(sheet, binding, &names);
            values::line_breaks(sheet, v3, &["nostr_pk"]);
            values::line_breaks(sheet, revocation, &["address", "device_id", "revoked_at"]);
        }),
        file("timestamps", &|sheet| {
            Times { sample: binding, name: "created_at", decimals: &[] }.all(sheet);
            Times { sample: revocation, name: "revoked_at", decimals: &[] }.few(sheet);
        }),
        file("statement-signatures", &statement_signatures),
        file("envelopes", &|sheet| {
            objects::layout(sheet, envelope);
            objects::canonical_form(sheet, envelope);
        }),
        file("recipients", &recipients),
        file("ids", &ids),
        file("malformed", &|sheet| {
            objects::bad_json(sheet, envelope);
            objects::members(sheet, envelope, &["id", "from.address"]);
        }),
        file("envelope-signatures", &|sheet| {
            objects::signing(sheet, envelope);
            objects::bad_signatures(sheet, envelope);
            objects::stated_id(sheet, envelope);
            let changes = [
                ("ciphertext", "b3RoZXI".into()),
                ("hint", "other".into()),
                ("expires_at", "2099-01-01T00:00:00Z".into()),
                ("from.address", Json::from(&mallory().address)),
                ("recipients", array![]),
                ("x", true.into()),
            ];
            objects::tampering(sheet, envelope, &changes, "id_mismatch");
        }),
    ]
}

fn statements(sheet: &mut Sheet) {
    let (v2, v3, revocation) = (Sample::binding_v2(), Sample::binding_v3(), Sample::revocation());
    let why = "A statement is its header, its lines in their order, and a final LF.";
    sheet.accepts(("bind-v2", "message", why), &v2);
    sheet.accepts(("bind-v3", "message", why), &v3);
    sheet.accepts(("revoke", "message", why), &revocation);
    let why = "The header decides which lines a statement has.";
    sheet.unreadable(("v3-lines-under-v2", "fields", why), &v3.under(&v2.header));
    sheet.unreadable(("binding-as-revocation", "fields", why), &v2.under(&revocation.header));
    sheet.unreadable(("revocation-as-binding", "fields", why), &revocation.under(&v2.header));
}

fn statement_values(sheet: &mut Sheet) {
    let sample = &Sample::binding_v2();
    for (name, sample) in [("device_pk", sample), ("nostr_pk", &Sample::binding_v3())] {
        sheet.group(name, |sheet| values::hex(sheet, sample, name, "hex", ""));
    }
    sheet.group("address", |sheet| values::token(sheet, sample, "address", "address"));
    sheet.group("device_id", |sheet| {
        values::token(sheet, sample, "device_id", "device-id");
        let why = "The spec calls it 16 random bytes in hex, but has `oc-lock-relay` itself.";
        sheet.accepts(("word", "device-id-form", why), &sample.set("device_id", "Bob:phone"));
        let about = ("empty", "empty-value", "A statement is about a device.");
        sheet.refuses(about, &Sample::revocation().set("device_id", ""));
    });
}

fn statement_signatures(sheet: &mut Sheet) {
    let (binding, v3, revocation) =
        (Sample::binding_v2(), Sample::binding_v3(), Sample::revocation());
    sheet.group("binding", |sheet| {
        signatures::signatures(sheet, &binding, &v3);
        sheet.only("nostr_pk", |sheet| signatures::signatures(sheet, &v3, &binding));
    });
    sheet.group("revocation", |sheet| signatures::signatures(sheet, &revocation, &binding));
    let text = binding.text();
    let why = "Lock 2.5 counts the signature of a wallet that trims the text, and no other text.";
    let signed = |given: &str, signed: &str| {
        let request = binding.verify(given, &sign(alice(), signed));
        request.expect("a statement has a verifier")
    };
    let about = ("signed-without-final-lf", "signed-without-lf", why);
    sheet.expects(about, signed(&text, text.trim_end()), levels::signed_without_lf());
    let (valid, cut) = (signed(&text, &text), signed(&text, &text[..text.len() - 2]));
    sheet.unlike(&valid).status(("signed-cut-past-lf", "signature", why), cut, "sig_invalid");
}

fn recipients(sheet: &mut Sheet) {
    let to = |recipients: &[(&str, &str)]| Specimen::lock().addressed_to(recipients);
    let backwards = |recipients: &[(&str, &str)]| {
        filled(&to(&recipients.iter().rev().copied().collect::<Vec<_>>()))
    };
    for (id, devices, why) in [
        ("sorted", ["0a", "5f", "c3"], "Recipients are sorted by `device_id`, not by address."),
        ("capitals", ["Z", "_", "a"], "Code units are compared, not a locale's weights."),
        ("numbers", ["10", "100", "9"], "Digits are compared one by one, not as numbers."),
        ("prefix", ["dev", "dev 2", "dev-1"], "A `device_id` precedes those that start with it."),
    ] {
        let sorted: Vec<_> = ["bc1qzoe", "bc1qbob", "bc1qmia"].into_iter().zip(devices).collect();
        becomes(sheet, (id, "recipient-order", why), &backwards(&sorted), &to(&sorted));
    }
    let pair = [("bc1qzoe", "a"), ("bc1qbob", "b")];
    let signed = to(&pair).signed_by(alice());
    let shuffled = signed["recipients"].as_array().unwrap_or_default().iter().rev();
    let request = to(&pair).verify(signed.clone().with("recipients", shuffled.collect::<Json>()));
    let why = "The order in which recipients arrive plays no part in the ID.";
    sheet.gives(("unsorted", "recipient-order", why), request, verified(&to(&pair)));
    becomes(sheet, ("none", "canonical", "An empty list is kept."), &filled(&to(&[])), &to(&[]));
    let inner = r#","x":{"recipients":[{"device_id":"b"},{"device_id":"a"}]}"#;
    let inner = Specimen::lock().with("$MORE", inner);
    let about = ("inner-list", "inner-recipients", "Only the envelope's own list is sorted.");
    becomes(sheet, about, &filled(&inner), &inner);

    let ties = to(&[("bc1qzoe", "same"), ("bc1qbob", "same")]);
    let about = ("ties", "recipient-ties", "Recipients with one `device_id` keep their order.");
    becomes(sheet, about, &filled(&ties), &ties);
    let (astral, high) = (("bc1qbob", "\u{1f34a}"), ("bc1qzoe", "\u{fb33}"));
    let (units, points) = (to(&[astral, high]), to(&[high, astral]));
    let why = "The spec says \"ascending\", which JavaScript and Python read differently here.";
    let both = [("utf-16", &units), ("code-point", &points)];
    objects::either(sheet, ("astral", "recipient-collation", why), &filled(&points), both);

    let valid = to(&pair).verify(&signed);
    let why = "`recipients` is an array of objects, each with a string `device_id`.";
    for (id, list) in [
        ("missing", None),
        ("object", Some(object! {})),
        ("no-device", Some(array![object! { "address" => "bc1qbob" }])),
        ("device-is-a-number", Some(array![object! { "device_id" => 1 }])),
    ] {
        let text = changed(&signed, "recipients", list).to_string();
        for op in [LOCK_CANONICALIZE, LOCK_ID, LOCK_VERIFY] {
            sheet.unlike(&valid).denies((id, "recipients", why), (op, json(&text)));
        }
    }
}

fn ids(sheet: &mut Sheet) {
    let envelope = Specimen::lock();
    let blank = envelope.value("", "");
    let why = "The ID is taken with `id` and `sig.value` set to empty strings, whatever they were.";
    for (name, value) in [
        ("blank", blank.clone()),
        ("signed", envelope.signed_by(alice())),
        ("without-id", changed(&blank, "id", None)),
        ("without-value", changed(&blank, "sig.value", None)),
    ] {
        let id = fields! { "id" => envelope.id() };
        sheet.gives((name, "id", why), (LOCK_ID, json(value.to_string())), id);
    }
    let kind = |kind: &str| envelope.with("\"identity\"", &format!("\"{kind}\""));
    let why = "The recipients of other kinds are part of the ID.";
    for name in ["payment", "chatter"] {
        becomes(sheet, (&format!("kind-{name}"), "id", why), &filled(&kind(name)), &kind(name));
    }
    let why = "A relay may re-address a chat message, so its ID is taken with no recipients.";
    for name in ["chat", "chat-seal"] {
        let (chat, id) = (kind(name), kind(name).addressed_to(&[]).id());
        let about = (&*format!("kind-{name}"), "chat", why);
        sheet.gives(about, (LOCK_ID, json(filled(&chat))), fields! { "id" => &id });
        let request = chat.verify(chat.value(&id, &sign(alice(), &id)));
        sheet.gives(about, request, fields! { "status" => "ok", "id" => &id });
    }
    let text = kind("chat").text(HEX_64, "");
    let about =
        ("kind-chat", "canonical", "The canonical form of a chat message has its recipients.");
    sheet.gives(
        about,
        (LOCK_CANONICALIZE, json(&text)),
        fields! { "canonical" => Field::bytes(&text) },
    );
}
