//! OC Stamp's `test-vectors/`.

use super::{Cases, json, signature_check, strings};
use crate::engine::support::error::Result;
use crate::engine::vector::published::{Published, Source};
use crate::engine::vector::{Field, fields};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::reference::object;

const STRINGS: [&str; 4] = ["address", "content_hash", "content_mime", "signed_at"];
const UNSIGNED: [&str; 3] = ["content_ref", "stake", "ots"];

pub fn read(source: &Source) -> Result<Option<Published>> {
    let message = source.json["expected"]["canonical_message"].as_str().unwrap_or_default();
    let kind = source.json["expected"]["envelope"]["kind"].as_str();
    if !message.starts_with("oc-stamp:") && kind != Some("stamp") {
        return Ok(None);
    }
    let (root, mut cases) = (source.root(), Cases::new("stamp", source));
    let (inputs, expected) = (root.get("inputs")?, root.get("expected")?);
    let length = inputs.get("content_length")?;
    if length.json.as_number().is_none() {
        return Err(length.error("expected a number"));
    }
    let values = strings(&inputs, &STRINGS)?.with("content_length", length.json);
    let (message, id) = (expected.get("canonical_message")?.str()?, expected.get("id")?.str()?);
    if let Some(stated) = expected.optional("canonical_message_bytes_len")
        && stated.json.as_u64() != Some(message.len() as u64)
    {
        return Err(stated.error(format!("`canonical_message` has {} bytes", message.len())));
    }
    let message = fields! { "message" => Field::bytes(message) };
    cases.gives("build", STAMP_BUILD, values.clone(), message.clone().with("id", id));
    cases.gives("parse", STAMP_PARSE, message, values.clone().with("status", "ok"));

    let mut used = [&STRINGS[..], &["content_length"]].concat();
    let mut top = vec!["description", "inputs", "expected"];
    if let Some(envelope) = expected.optional("envelope") {
        let given = UNSIGNED.into_iter().filter_map(|name| Some((name, inputs.json.get(name)?)));
        let input = given.fold(values, |all, (name, value)| all.with(name, value));
        let signature = match inputs.optional("expected_sig_value") {
            Some(signature) => signature,
            None => envelope.get("sig")?.get("value")?,
        };
        let canonical = fields! { "canonical" => object::canonical(envelope.json) };
        let input = input.with("signature", signature.str()?);
        cases.gives("envelope", STAMP_BUILD_ENVELOPE, input, canonical);
        used.extend(UNSIGNED.into_iter().chain(["expected_sig_value"]));

        let check = root.optional("signature_check");
        if let Some(check) = check.filter(|check| check.optional("signed_message").is_some()) {
            let verdict = signature_check(&mut cases, &check, id)?;
            cases.gives("verify", STAMP_VERIFY, json(&envelope)?, verdict);
            cases.rest(&check, &["address_type", "format", "signed_message", "expected"]);
            top.push("signature_check");
        }
    }
    cases.rest(&inputs, &used);
    cases.rest(&expected, &["canonical_message", "canonical_message_bytes_len", "id", "envelope"]);
    cases.rest(&root, &top);
    cases.done()
}
