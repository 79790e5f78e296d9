//! OC Lock's `test-vectors/`: sealed envelopes, and device records in `device-binding/`.

use super::{Cases, json, strings};
use crate::engine::primitives::json::Json;
use crate::engine::support::error::Result;
use crate::engine::vector::published::{Node, Published, Source};
use crate::engine::vector::{Field, fields};
use crate::protocols::orangecheck::ops::*;

/// The envelope's ID is all that is about canonical bytes. The rest is about opening it.
pub fn read_envelope(source: &Source) -> Result<Option<Published>> {
    let envelope = &source.json["expected"]["envelope"];
    if envelope.get("recipients").is_none() || envelope.get("ciphertext").is_none() {
        return Ok(None);
    }
    let (root, mut cases) = (source.root(), Cases::new("lock", source));
    let expected = root.get("expected")?;
    let envelope = expected.get("envelope")?;
    // An implementation must not get by with handing back the `id` that it was given.
    let unnamed = envelope.json.clone().with("id", "").to_string().into_bytes();
    let id = strings(&envelope, &["id"])?;
    cases.gives("id", LOCK_ID, fields! { "json" => unnamed }, id.clone());
    cases.gives("id-as-sealed", LOCK_ID, json(&envelope)?, id);
    cases.file.not_checked.extend(
        envelope
            .others(&[])
            .into_iter()
            .filter(|place| place.ends_with(".ciphertext") || place.ends_with(".sig")),
    );
    cases.rest(&expected, &["envelope"]);
    cases.rest(&root, &["description", "expected", "inputs"]);
    if let Some(inputs) = root.optional("inputs") {
        cases.rest(&inputs, &[]);
    }
    cases.done()
}

fn is_statement(json: &Json) -> bool {
    json.as_str().is_some_and(|text| text.starts_with("oc-lock:device-"))
}

fn holds_statement(json: &Json) -> bool {
    match json {
        Json::Array(items) => items.iter().any(holds_statement),
        Json::Object(members) => members.iter().any(|(_, value)| holds_statement(value)),
        scalar => is_statement(scalar),
    }
}

/// Which Nostr events count, and which bindings are live, is not about canonical bytes.
pub fn read_statement(source: &Source) -> Result<Option<Published>> {
    if source.json.get("inputs").is_none() || !holds_statement(&source.json["expected"]) {
        return Ok(None);
    }
    let (root, mut cases) = (source.root(), Cases::new("lock", source));
    let (inputs, expected) = (root.get("inputs")?, root.get("expected")?);
    let mut checked = Vec::new();
    if let Some(statement) = expected.optional("statement").filter(|node| is_statement(node.json)) {
        let message = fields! { "message" => Field::bytes(statement.str()?) };
        if let Some(signature) = expected.optional("binding_sig") {
            let input = message.clone().with("signature", signature.str()?);
            cases.gives("verify", LOCK_VERIFY_STATEMENT, input, fields! { "status" => "ok" });
            checked.extend(["statement", "binding_sig"]);
        }
        let (op, names): (_, &[_]) = match statement.str()?.split('\n').next() {
            Some("oc-lock:device-revoke:v2") => (LOCK_BUILD_REVOCATION, &["revoked_at"]),
            Some("oc-lock:device-bind:v2") => (LOCK_BUILD_BINDING, &["device_pk", "created_at"]),
            _ => (LOCK_BUILD_BINDING, &["device_pk", "nostr_pk", "created_at"]),
        };
        let names = [&["address", "device_id"], names].concat();
        let value =
            |name| Some((name, inputs.json[name].as_str().or(expected.json[name].as_str())?));
        if let Some(input) = names.iter().copied().map(value).collect() {
            cases.gives("build", op, input, message);
            checked.extend(names.into_iter().chain(["statement"]));
        }
    }
    cases.rest(&inputs, &checked);
    let mut records = signed_records(&mut cases, &expected, true)?;
    let mut top = vec!["description", "inputs", "expected"];
    if let Some(reject) = root.optional("reject") {
        let refused = signed_records(&mut cases, &reject, false)?;
        if !refused.is_empty() {
            cases.rest(&reject, &refused);
            top.push("reject");
        }
    }
    // The keys in `expected` are derived from secrets, which no op does.
    checked.retain(|name| !name.ends_with("_pk"));
    records.extend(checked);
    cases.rest(&expected, &records);
    cases.rest(&root, &top);
    cases.done()
}

/// The records that say what was `signed` are about their signature alone. Gives their names.
fn signed_records<'a>(cases: &mut Cases, all: &Node<'a>, are_valid: bool) -> Result<Vec<&'a str>> {
    let members = all.json.as_object().into_iter().flat_map(|members| members.iter());
    let names: Vec<_> = members
        .filter(|(_, record)| record.get("signed").is_some())
        .map(|(name, _)| name)
        .collect();
    for name in &names {
        let record = all.get(name)?;
        let event = record.get("event")?;
        let input = fields! {
            "message" => Field::bytes(event.get("content")?.str()?),
            "signature" => record.get("binding_sig")?.str()?,
        };
        let status = if are_valid { "ok" } else { "sig_invalid" };
        cases.gives(name, LOCK_VERIFY_STATEMENT, input, fields! { "status" => status });
        cases.rest(&event, &["content"]);
        cases.rest(&record, &["description", "binding_sig", "event"]);
    }
    Ok(names)
}
