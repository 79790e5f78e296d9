//! Seeded requests for every op, valid and nearly valid.
//!
//! A flaw goes in before signing as often as after, so that most requests get past the signature
//! and reach the checks behind it.

mod history;
mod messages;

use super::ops;
use super::samples::{self, Agent, NEUTRAL_KEY, OFF_CURVE_KEY, did_key};
use crate::engine::primitives::json::Json;
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Fields, fields};
use crate::protocols::arbitrary;

pub fn request(rng: &mut Rng) -> (&'static str, Fields) {
    match rng.below(40) {
        0 => {
            let op = rng.pick(&[ops::ENCODE_DID, ops::STABLE_ID_CLAW, ops::STABLE_ID_AW]);
            let key = agent(rng).key;
            (op, fields! { "public_key" => key_bytes(rng, key) })
        }
        1 | 2 => {
            let did = agent(rng).did;
            (
                ops::DECODE_DID,
                fields! { "did" => if rng.one_in(3) { did } else { near_did(rng, &did) } },
            )
        }
        3..=6 => (ops::PAYLOAD, messages::payload(rng)),
        7..=10 => (ops::SIGN, messages::sign(rng)),
        11..=14 => (ops::VERIFY_SIGNATURE, messages::verify_signature(rng)),
        15..=25 => (ops::VERIFY, messages::verify(rng)),
        26 => (ops::CHECK_PEER, messages::check_peer(rng)),
        27 => (ops::CHECK_RELAY, messages::check_relay(rng)),
        28..=31 => history::rotation(rng),
        _ => history::log(rng),
    }
}

fn agent(rng: &mut Rng) -> Agent {
    let address = match rng.below(8) {
        0 => format!("{}/{}", arbitrary::string(rng), arbitrary::string(rng)),
        1 => rng.pick(&["__proto__", "constructor", "Acme/Monitor"]).to_owned(),
        _ => format!("{}/{}", rng.pick(&["acme", "lab"]), rng.pick(&["monitor", "coder"])),
    };
    Agent::new(&address, rng.bytes())
}

/// An identity's first keys, oldest first.
fn keys(rng: &mut Rng, count: usize) -> Vec<Agent> {
    std::iter::successors(Some(agent(rng)), |key| Some(key.rotated())).take(count).collect()
}

fn key_bytes(rng: &mut Rng, key: [u8; 32]) -> Vec<u8> {
    let mut bytes = key.to_vec();
    if rng.one_in(20) {
        arbitrary::damage(rng, &mut bytes);
    }
    bytes
}

fn damaged(rng: &mut Rng, text: &str) -> String {
    let mut bytes = text.into();
    arbitrary::damage(rng, &mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

fn near_did(rng: &mut Rng, did: &str) -> String {
    let key = super::reference::did::decode(did).unwrap_or_default();
    match rng.below(8) {
        0 => did_key(
            rng.pick(&[&[0xed][..], &[0xec, 1], &[0, 0xed, 1], &[0xed, 0x81, 0], &[]]),
            &key,
        ),
        1 => did_key(&[0xed, 1], &key.repeat(2)[..rng.pick(&[0, 31, 33, 64])]),
        2 => did_key(&[0xed, 1], &rng.pick(&[NEUTRAL_KEY, OFF_CURVE_KEY])),
        3 => format!("{did}{}", rng.pick(&["\n", " ", "#key-1", "1"])),
        4 => did.replacen(":z", rng.pick(&[":", ":Z", ":m"]), 1),
        _ => damaged(rng, did),
    }
}

fn near_signature(rng: &mut Rng, signature: &str) -> String {
    match rng.below(9) {
        0 => format!("{signature}{}", rng.pick(&["==", "==", "=", "\n", "A", "AAAA"])),
        1 => samples::url_safe(signature),
        2 => samples::with_trailing_bit(signature),
        3 => samples::plus_order(signature),
        4 => String::new(),
        5 | 6 => samples::rewritten(signature, |bytes| arbitrary::damage(rng, bytes)),
        _ => damaged(rng, signature),
    }
}

/// Mostly a real time, and else one with a part just out of range.
fn timestamp(rng: &mut Rng) -> String {
    let year = if rng.one_in(10) {
        rng.pick(&[1, 1900, 2000, 2100, 9999])
    } else {
        rng.range(1970..=2040)
    };
    let mut parts = [1..=12, 1..=28, 0..=23, 0..=59, 0..=59].map(|range| rng.range(range));
    if rng.one_in(12) {
        let (part, edge) =
            rng.pick(&[(0, 13), (1, 0), (1, 29), (1, 31), (2, 24), (3, 60), (4, 60)]);
        parts[0] = rng.pick(&[2, 4, 12]);
        parts[part] = edge;
    }
    let [month, day, hour, minute, second] = parts;
    let zone = if rng.one_in(30) { rng.pick(&["+00:00", ".000Z", "", "z", "-05:00"]) } else { "Z" };
    format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{zone}")
}

/// The object with one member removed, nearly right, or of another type.
fn flawed(rng: &mut Rng, object: Json) -> Json {
    let names: Vec<_> =
        object.as_object().iter().flat_map(|it| it.iter()).map(|it| it.0.to_owned()).collect();
    if names.is_empty() {
        return object;
    }
    let name = rng.pick(&names);
    let value = match (rng.below(12), &object[&name]) {
        (0, _) => return object.without(&name),
        (1, _) => rng.pick(&[Json::Null, "".into()]),
        (2, _) => arbitrary::value(rng, 1),
        (_, Json::Number(seq)) => {
            (seq.as_i64().unwrap_or(0).saturating_add(rng.pick(&[-2, -1, 1, 2]))).into()
        }
        (_, Json::String(text)) if name.ends_with("signature") => near_signature(rng, text).into(),
        (3..=7, Json::String(text)) if text.starts_with("did:key:") => agent(rng).did.into(),
        (_, Json::String(text)) if text.starts_with("did:key:") => near_did(rng, text).into(),
        (3..=5, Json::String(text)) if text.starts_with("did:") => {
            text.replace("claw", "aw").into()
        }
        (6..=8, Json::String(text)) if text.starts_with("did:") => agent(rng).stable_id.into(),
        (3..=8, _) if name.ends_with("hash") => hex::encode(rng.bytes::<32>()).into(),
        (3..=8, _) if name == "operation" => rng.pick(&["create", "rotate_key"]).into(),
        (3, Json::String(text)) => text.to_uppercase().into(),
        (_, Json::String(text)) => damaged(rng, text).into(),
        _ => agent(rng).did.into(),
    };
    object.with(&name, value)
}

fn sometimes_flawed(rng: &mut Rng, chances: usize, object: Json) -> Json {
    if rng.one_in(chances) { flawed(rng, object) } else { object }
}

/// Now and then drops, repeats or swaps items.
fn disorder(rng: &mut Rng, items: &mut Vec<Json>) {
    let (a, b) = (rng.below(items.len()), rng.below(items.len()));
    match rng.below(14) {
        _ if items.is_empty() => {}
        0 => _ = items.remove(a),
        1 => items.insert(a, items[b].clone()),
        2 => items.swap(a, b),
        _ => {}
    }
}
