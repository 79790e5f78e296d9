//! The rules that a signed JSON object touches.

use super::lines;
use super::survey::{Survey, UNSPECIFIED, leeway_in};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Expect, Fields, fields};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::reference::spelling::with_unicode_escapes;
use crate::protocols::orangecheck::reference::{Message, Status, check_signature};
use crate::protocols::orangecheck::reference::{lock, object, stamp, vote};
use crate::protocols::orangecheck::samples::Specimen;
use crate::protocols::{Leeway, reference};

pub fn survey(op: &str, input: &Fields) -> Option<Survey> {
    let answer = reference(op, input);
    let mut survey = match op {
        STAMP_BUILD_ENVELOPE | STAMP_SIGN => lines::of_builder(builder(STAMP_BUILD)?, input)?,
        _ => Survey::default(),
    };
    // What the reference would give if it took these messages is not worked out.
    survey.lenient = Some(answer.clone());
    let text = match (op, &answer) {
        (STAMP_BUILD_ENVELOPE, Ok(output)) => output.bytes("canonical").ok()?,
        (STAMP_SIGN, Ok(output)) => output.bytes("json").ok()?,
        (STAMP_BUILD_ENVELOPE | STAMP_SIGN, Err(_)) => {
            survey.broken.extend(survey.broken.is_empty().then_some("members"));
            return Some(survey);
        }
        _ => input.bytes("json").ok()?,
    };
    let Ok(object) = object::parse(text) else {
        survey.broken.push("json");
        return Some(survey);
    };
    if op.ends_with(".verify") {
        verifying(&mut survey, op, input, &object)?;
    } else if answer.is_err() {
        survey.broken.push("members");
    }
    survey.doubt("members", !is_whole(protocol_of(op), &object));
    if survey.broken.is_empty() && !matches!(op, STAMP_VERIFY | STAMP_SIGN) {
        spelling(&mut survey, op, text, &object);
    }
    if survey.broken.is_empty() && protocol_of(op) == "lock" {
        recipients(&mut survey, &object);
    }
    if op.ends_with(".sign") && survey.broken.is_empty() {
        survey.doubt(UNSPECIFIED, survey.choice.is_some());
        survey.choice = Some(check_of_signing(op, answer.ok()?, &object)?);
    }
    Some(survey)
}

/// A signer's object must verify with the ID of the reference's.
fn check_of_signing(op: &str, signed: Fields, object: &Json) -> Option<Expect> {
    let signer = object["sig"]["pubkey"].as_str()?;
    let is_reveal = op == VOTE_SIGN && object["kind"].as_str() == Some(vote::REVEAL);
    let known = if is_reveal {
        fields! { "creator" => signer }
    } else {
        Fields::new()
    };
    let verify = op.replace(".sign", ".verify");
    let verdict =
        reference(&verify, &known.clone().with("json", signed.bytes("json").ok()?)).ok()?;
    let is_checkable = signer.starts_with("bc1") && verdict.str("status") == Ok("ok");
    is_checkable.then(|| Expect::verify(&verify, known, &["json"], verdict))
}

fn verifying(survey: &mut Survey, op: &str, input: &Fields, object: &Json) -> Option<()> {
    let creator = input.str("creator").unwrap_or_default();
    let (verified, signer) = match op {
        LOCK_VERIFY => (lock::verify(object), &object["from"]["address"]),
        STAMP_VERIFY => (stamp::verify(object), &object["signer"]["address"]),
        _ => (vote::verify(object, creator), &object["sig"]["pubkey"]),
    };
    if let (STAMP_VERIFY, Ok(message)) = (op, stamp::message_of(object)) {
        let found = of_stamp(&message)?;
        survey.broken.extend(found.broken);
        survey.doubts.extend(found.doubts);
        let given = object["content"]["length"].to_string();
        survey.doubt("length-spelling", given != message.value("content_length"));
    }
    match verified {
        Err(flaw) => survey.broken.push(flaw.rule.code()),
        Ok(verified) => {
            let (id, signature) = (verified.id.as_bytes(), object["sig"]["value"].as_str()?);
            survey.signature(signer.as_str()?, id, signature);
            if op == VOTE_VERIFY && verified.status != Status::Ok {
                let author = vote::signer(object, creator).ok()?;
                survey.doubt("pubkey", check_signature(author, id, signature) == Status::Ok);
            }
        }
    }
    Some(())
}

fn of_stamp(message: &Message) -> Option<Survey> {
    lines::of_message("stamp", message, &stamp::GRAMMAR.deviations(message))
}

/// An implementation with types of its own may refuse an object that lacks a member of the schema.
fn is_whole(protocol: &str, object: &Json) -> bool {
    let specimen = match (protocol, object["kind"].as_str()) {
        ("lock", _) => Specimen::lock(),
        ("stamp", _) => Specimen::stamp(),
        (_, Some(vote::BALLOT)) => Specimen::ballot(),
        (_, Some(vote::REVEAL)) => Specimen::reveal(),
        _ => Specimen::poll(),
    };
    resembles(object, &specimen.value("", ""))
}

fn resembles(value: &Json, model: &Json) -> bool {
    let Json::Object(members) = model else {
        return model.is_null() || value.is_null() || value.kind() == model.kind();
    };
    members.iter().all(|(name, model)| match value.get(name) {
        Some(value) => resembles(value, model),
        None => matches!(name, "id" | "value" | "hint"),
    })
}

/// What RFC 8785 leaves open, and where the prose of the specs differs from it.
fn spelling(survey: &mut Survey, op: &str, text: &[u8], object: &Json) {
    let jcs = leeway_in("jcs", "jcs.canonicalize", &fields! { "json" => text });
    survey.doubt(UNSPECIFIED, jcs != Leeway::None || has_huge_number(object));

    let canonical = object::canonical(object);
    if with_unicode_escapes(&canonical) == canonical {
        return;
    }
    let bytes = match op {
        VOTE_CANONICALIZE => canonical,
        VOTE_ID => object::canonical(&object::with_signature(object, "").unwrap_or_default()),
        VOTE_VERIFY | VOTE_SIGN => return survey.doubts.push(UNSPECIFIED),
        _ => return survey.doubts.push("escapes"),
    };
    let outcomes = [("rfc8785", bytes.clone()), ("unicode-escapes", with_unicode_escapes(&bytes))];
    let outcomes = outcomes.map(|(name, bytes)| (name, output(op, bytes)));
    survey.choice = Some(levels::either(op, "escapes", outcomes));
}

fn output(op: &str, canonical: Vec<u8>) -> Fields {
    match op.ends_with(".id") {
        true => fields! { "id" => sha256_hex(&canonical) },
        false => fields! { "canonical" => canonical },
    }
}

/// The prose has no exponent in any whole number, and RFC 8785 has one from 10^21 on.
fn has_huge_number(value: &Json) -> bool {
    match value {
        Json::Number(number) => number.as_f64().abs() >= 1e21,
        Json::Array(items) => items.iter().any(has_huge_number),
        Json::Object(members) => members.iter().any(|(_, value)| has_huge_number(value)),
        _ => false,
    }
}

fn recipients(survey: &mut Survey, envelope: &Json) {
    let others = envelope.clone().without("recipients").to_string();
    survey.doubt("inner-recipients", others.contains("\"recipients\":["));

    let list = envelope["recipients"].as_array().unwrap_or_default();
    let mut devices: Vec<_> = list.iter().filter_map(|each| each["device_id"].as_str()).collect();
    devices.sort_unstable();
    survey.doubt("recipient-ties", devices.windows(2).any(|pair| pair[0] == pair[1]));
    let units = |device: &&str| device.encode_utf16().collect::<Vec<_>>();
    survey.doubt(UNSPECIFIED, !devices.is_sorted_by_key(units));
}
