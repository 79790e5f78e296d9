//! Requests about messages.

use super::history::links;
use super::{agent, flawed, key_bytes, keys, near_signature, sometimes_flawed, timestamp};
use crate::engine::primitives::json::Json;
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Fields, fields};
use crate::protocols::arbitrary;
use crate::protocols::aweb::samples::{self, Agent, NOW, SIGNED, did_key};

fn uuid(rng: &mut Rng) -> String {
    let digits = hex::encode(rng.bytes::<15>());
    let [a, b, c, d, e] = [0..8, 8..12, 12..15, 15..18, 18..30].map(|range| &digits[range]);
    format!("{a}-{b}-4{c}-{}{d}-{e}", rng.pick(&['8', '9', 'a', 'b']))
}

/// An unsigned message that is nearly always well formed.
fn message(rng: &mut Rng, from: &Agent, to: &Agent) -> Json {
    let is_chat = rng.one_in(3);
    let mut message = (from.stable_mail(to).with("type", if is_chat { "chat" } else { "mail" }))
        .with("subject", if is_chat { String::new() } else { arbitrary::string(rng) })
        .with("body", arbitrary::string(rng))
        .with("message_id", uuid(rng))
        .with("timestamp", timestamp(rng));
    for name in ["from_stable_id", "to_stable_id"] {
        message = match rng.below(12) {
            0..=3 => message.without(name),
            4 => message.with(name, Json::Null),
            _ => message,
        };
    }
    message
}

/// The message with what a server or a later release might attach.
fn dressed(rng: &mut Rng, mut message: Json) -> Json {
    for _ in 0..rng.pick(&[0, 0, 1, 2]) {
        let (name, value) = match rng.below(12) {
            0..=2 => ("server".into(), arbitrary::string(rng).into()),
            3 | 4 => ("signing_key_id".into(), message["from_did"].clone()),
            5 => ("signing_key_id".into(), agent(rng).did.into()),
            6 => (rng.pick(&SIGNED).to_uppercase(), arbitrary::string(rng).into()),
            7 => ("lifetime".into(), "ephemeral".into()),
            _ => (arbitrary::names(rng, 1).concat(), arbitrary::value(rng, 2)),
        };
        message = message.with(&name, value);
    }
    message
}

/// The message as a JSON text, which is now and then not strict.
fn spelt(rng: &mut Rng, message: Json) -> Vec<u8> {
    let message = dressed(rng, message);
    let text = arbitrary::spell(rng, &message);
    let mut bytes = match rng.below(100) {
        0 => format!("\u{feff}{text}"),
        1 => text.replacen('{', &format!("{{\"{}\":\"\",", rng.pick(&SIGNED)), 1),
        2 => message.to_string().replacen("\"body\":\"", "\"body\":\"\\ud800", 1),
        _ => text,
    }
    .into_bytes();
    if rng.one_in(30) {
        arbitrary::damage(rng, &mut bytes);
    }
    bytes
}

/// The message signed, with a flaw once in `chances`.
fn signed(rng: &mut Rng, chances: usize, signer: &Agent, message: Json) -> Json {
    if !rng.one_in(chances) {
        return signer.sign(message);
    }
    match rng.below(14) {
        0 => message,
        9 => {
            let signature = signer.signature_with_neutral_r(&samples::payload(&message));
            message.with("signature", signature)
        }
        1 => {
            let forger = agent(rng);
            forger.sign(message).with("signing_key_id", rng.one_in(2).then_some(&forger.did))
        }
        2..=4 => signer.sign(flawed(rng, message)),
        5..=7 => flawed(rng, signer.sign(message)),
        8 => (message.with("from_did", did_key(&[0xed, 1], &samples::NEUTRAL_KEY)))
            .with("signature", samples::keyless_signature()),
        _ => {
            let signature = signer.signature(&samples::payload(&message));
            message.with("signature", near_signature(rng, &signature))
        }
    }
}

fn any_message(rng: &mut Rng) -> (Agent, Json) {
    let (from, to) = (agent(rng), agent(rng));
    let message = message(rng, &from, &to);
    (from, message)
}

pub fn payload(rng: &mut Rng) -> Fields {
    let (_, message) = any_message(rng);
    let message = sometimes_flawed(rng, 4, message);
    fields! { "envelope" => spelt(rng, message) }
}

pub fn sign(rng: &mut Rng) -> Fields {
    let (from, message) = any_message(rng);
    let message = sometimes_flawed(rng, 3, message);
    let input = fields! { "seed" => key_bytes(rng, from.seed), "envelope" => spelt(rng, message) };
    match rng.below(8) {
        0 => input.with("stable_id", from.aw_id()),
        1 | 2 => input.with("stable_id", from.stable_id),
        _ => input,
    }
}

pub fn verify_signature(rng: &mut Rng) -> Fields {
    let (from, message) = any_message(rng);
    let message = signed(rng, 2, &from, message);
    fields! { "envelope" => spelt(rng, message) }
}

pub fn check_relay(rng: &mut Rng) -> Fields {
    let (from, message) = any_message(rng);
    let sent = from.sign(message);
    let delivered = (0..rng.below(3)).fold(sent.clone(), |message, _| flawed(rng, message));
    let (sent, delivered) = if rng.one_in(4) { (delivered, sent) } else { (sent, delivered) };
    fields! { "sent" => spelt(rng, sent), "delivered" => spelt(rng, delivered) }
}

/// A pin for this agent's address, mostly with its stable ID if `by_id`.
fn pin(rng: &mut Rng, pinned: &Agent, by_id: bool) -> Json {
    match rng.below(12) {
        0 => pinned.pin().with("stable_id", agent(rng).stable_id),
        1 => pinned.pin().with("stable_id", pinned.aw_id()),
        turned if by_id != (turned == 2) => pinned.stable_pin(),
        _ => pinned.pin(),
    }
}

/// ClawDID's answer: none, the current key, or now and then the first.
fn with_registry(rng: &mut Rng, input: Fields, keys: &[Agent]) -> Fields {
    match rng.below(8) {
        0 => input.with("registry_did", &keys[0].did),
        1..=3 => input.with("registry_did", &keys[keys.len() - 1].did),
        _ => input,
    }
}

pub fn check_peer(rng: &mut Rng) -> Fields {
    let (keys, by_id) = (keys(rng, 2), !rng.one_in(3));
    let mut input = fields! { "did" => &keys[1].did };
    if by_id {
        input = input.with("stable_id", &keys[1].stable_id);
    }
    if !rng.one_in(5) {
        let pinned = rng.pick(&keys);
        input = input.with("pin", pin(rng, &pinned, by_id).without("address"));
    }
    with_registry(rng, input, &keys)
}

fn announced(rng: &mut Rng, mut message: Json, keys: &[Agent]) -> Json {
    if !rng.one_in(3) && keys.len() > 1 {
        message = message.with("rotation_announcements", links(rng, keys));
    }
    if let (true, Some(link)) = (rng.one_in(3), links(rng, keys).pop()) {
        message = message.with("rotation_announcement", link);
    }
    message
}

/// Earlier messages that are like this one, around the edges of the window.
fn seen(rng: &mut Rng, message: &Json, window: u64) -> Json {
    let item = |rng: &mut Rng| {
        let at = rng.pick(&[
            NOW,
            NOW - window / 2,
            NOW - window / 2,
            NOW - window,
            NOW - window - 1,
            NOW + 9,
        ]);
        let (item, other) = (samples::seen(message, at), agent(rng));
        match rng.below(8) {
            0 | 1 => item,
            2 => item.with("from", other.address),
            3 => item.with("from_did", other.did),
            4 => item.with("from", other.address).with("from_did", other.did),
            _ => item.with("message_id", uuid(rng)),
        }
    };
    (0..rng.pick(&[0, 0, 1, 1, 3])).map(|_| item(rng)).collect()
}

pub fn verify(rng: &mut Rng) -> Fields {
    let (theirs, ours) = (rng.pick(&[1, 1, 2, 2, 3]), rng.pick(&[1, 1, 3]));
    let (senders, receivers) = (keys(rng, theirs), keys(rng, ours));
    let (sender, receiver) = (&senders[theirs - 1], &receivers[ours - 1]);
    let to = if rng.one_in(16) { agent(rng) } else { rng.pick(&receivers) };
    let honest = message(rng, sender, &to);

    let mut pins: Vec<_> = (0..rng.below(3))
        .map(|n| {
            agent(rng)
                .pin()
                .with("address", format!("other-{n}/{}", rng.pick(&["monitor", "coder"])))
        })
        .collect();
    if !rng.one_in(4) {
        let pinned = if rng.one_in(4) { rng.pick(&senders) } else { senders[0].clone() };
        let pin = pin(rng, &pinned, !honest["from_stable_id"].is_null());
        pins.push(if rng.one_in(20) {
            pin.with("address", pinned.address.to_uppercase())
        } else {
            pin
        });
        rng.shuffle(&mut pins);
    }
    let previous: Json = receivers[..ours - 1].iter().map(|key| &key.did).collect();
    let known = receiver.receiver().with("previous_dids", previous);
    let window = rng.pick(&[0, 60, 3600, 3600, 86_400]);
    let input = samples::inbox(&honest, receiver)
        .with("receiver", if rng.one_in(12) { known.without("stable_id") } else { known })
        .with("pins", pins)
        .with("seen", seen(rng, &honest, window))
        .with("window", window)
        .with("lifetime", if rng.one_in(6) { "ephemeral" } else { "persistent" })
        .with("custody", rng.pick(&["self", "custodial", "unknown"]));
    let message = signed(rng, 6, sender, honest);
    let message = announced(rng, message, &senders);
    let input = input.with("envelope", spelt(rng, message));
    with_registry(rng, input, &senders)
}
