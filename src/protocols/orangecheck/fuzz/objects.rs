//! Requests about signed JSON objects.

use super::{lines, values};
use crate::engine::primitives::json::{Json, object};
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Field, fields};
use crate::protocols::arbitrary;
use crate::protocols::bip322::TestKey;
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::reference::{lock, stamp, vote};
use crate::protocols::orangecheck::samples::{Request, Sample, Specimen, mallory};

pub fn request(rng: &mut Rng, specimen: &Specimen) -> Request {
    let key = lines::signer(rng);
    let specimen = specimen.with("$SIGNER", &key.address);
    let mut object = varied(rng, &specimen);
    if rng.one_in(8) {
        change(rng, &mut object);
    }
    let (op, input) = match (rng.below(10), specimen.id_op()) {
        (0..=2, Some(op)) => (op, fields! {}),
        (3, Some(_)) => specimen.sign(if rng.one_in(20) { mallory() } else { key }),
        (0..=5, _) => (specimen.canonicalize_op(), fields! {}),
        _ => {
            object = signed(rng, specimen.protocol, object, key);
            if rng.one_in(4) {
                change(rng, &mut object);
            }
            let (op, input) = specimen.verify("");
            let is_foreign = input.get("creator").is_some() && rng.one_in(10);
            (op, if is_foreign { input.with("creator", &mallory().address) } else { input })
        }
    };
    let mut text = arbitrary::spell(rng, &object).into_bytes();
    if rng.one_in(10) {
        arbitrary::damage(rng, &mut text);
    }
    (op, input.with("json", text))
}

/// The two ops that start from a stamp's five values.
pub fn stamp_from_values(rng: &mut Rng) -> Request {
    let (mut sample, key) = lines::valid(rng, &Sample::stamp());
    if rng.one_in(5) {
        sample = lines::spoilt(rng, &sample);
    }
    let mut input = sample.stamp_values();
    if rng.one_in(3) {
        return (STAMP_SIGN, input.with("private_key", key.wif));
    }
    for name in ["content_ref", "stake", "ots"] {
        let value = match (rng.below(3), name) {
            (0, _) => continue,
            (1, _) => Json::Null,
            (_, "content_ref") => arbitrary::string(rng).into(),
            _ => object! { "n" => values::whole_number(rng) >> 1, "s" => values::text(rng) },
        };
        input = input.with(name, Field::Json(value));
    }
    (STAMP_BUILD_ENVELOPE, input.with("signature", values::word(rng, "Ab1+/=", 12)))
}

/// The specimen with other values where the schema leaves them free.
fn varied(rng: &mut Rng, specimen: &Specimen) -> Json {
    let mut object = specimen.value(&values::hex(rng, 64), Specimen::PLACEHOLDER);
    let mut set = |path: &str, value: Json| {
        if let Some(member) = object.at_mut(&path.split('.').collect::<Vec<_>>()) {
            *member = value;
        }
    };
    for path in ["hint", "notes", "content.ref", "options.0.label"] {
        set(path, values::text(rng).into());
    }
    for path in ["content.length", "min_sats"] {
        set(path, values::whole_number(rng).into());
    }
    for path in ["signed_at", "created_at", "revealed_at"] {
        set(path, values::timestamp(rng, 0).into());
    }
    set("content.hash", format!("sha256:{}", values::hex(rng, 64)).into());
    set("poll_id", values::hex(rng, 64).into());
    set("recipients", (0..rng.below(5)).map(|_| recipient(rng)).collect());
    if specimen.protocol == "lock" && rng.one_in(6) {
        set("kind", rng.pick(&["payment", "chat", "chat-seal"]).into());
    }
    if rng.one_in(3) {
        object = object.with(&arbitrary::names(rng, 1).remove(0), arbitrary::value(rng, 3));
    }
    object
}

fn recipient(rng: &mut Rng) -> Json {
    let device = match rng.below(6) {
        0 => arbitrary::string(rng),
        1 | 2 => values::word(rng, "aB1_-", 3),
        _ => values::hex(rng, 32),
    };
    let model = Specimen::lock().value("", "");
    let model = model["recipients"].as_array().and_then(<[_]>::first).cloned().unwrap_or_default();
    model.with("device_id", device).with("address", format!("bc1q{}", values::hex(rng, 6)))
}

fn signed(rng: &mut Rng, protocol: &str, mut object: Json, key: &TestKey) -> Json {
    let id = match protocol {
        "lock" => lock::id(&object),
        "stamp" => stamp::message_of(&object).and_then(|message| stamp::id(&message)),
        _ => vote::id(&object),
    };
    let id = id.unwrap_or_default();
    if let Some(value) = object.at_mut(&["sig", "value"]) {
        *value = lines::signature(rng, key, id.as_bytes()).into();
    }
    if protocol == "vote" { object } else { object.with("id", id) }
}

/// Drops, spoils or replaces one member, at any depth.
pub fn change(rng: &mut Rng, value: &mut Json) {
    match value {
        Json::Object(members) if !members.is_empty() => {
            let names: Vec<_> = members.iter().map(|(name, _)| name.to_owned()).collect();
            let is_sig = members.get("sig").is_some() && rng.one_in(5);
            let name = if is_sig { "sig".to_owned() } else { rng.pick(&names) };
            match (rng.below(8), members.get_mut(&name)) {
                (0, Some(member)) => *member = arbitrary::value(rng, 1),
                (2.., Some(member)) => change(rng, member),
                _ => _ = members.remove(&name),
            }
        }
        Json::Array(items) if !items.is_empty() => {
            let at = rng.below(items.len());
            change(rng, &mut items[at]);
        }
        Json::String(text) if text.starts_with("bc1") && rng.one_in(2) => {
            text.clone_from(&mallory().address);
        }
        Json::String(text) => *text = values::spoil(rng, text),
        _ => {
            *value =
                rng.pick(&[Json::Null, true.into(), false.into(), 0.into(), 1.into(), "1".into()])
        }
    }
}
