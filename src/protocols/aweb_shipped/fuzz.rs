//! Random requests: valid ones, and ones with one thing wrong.

use super::ops::request::pin_list;
use super::ops::*;
use super::reference::announcement::{Announcement, MAX_AGE};
use super::reference::envelope::{self, MAX_INTEGER};
use super::reference::message::Kind;
use super::reference::{Status, text};
use super::samples::{self, ADDRESS, ALICE, BOB, CONTROLLER, Key, NEXT, NOW, STRANGER, recased};
use crate::engine::primitives::json::{Json, object};
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Fields, fields};
use crate::protocols::arbitrary;

pub fn request(rng: &mut Rng) -> (&'static str, Fields) {
    // The ops with most branches come up most.
    let names = OPS.iter().map(|op| op.name);
    let rich = [VERIFY_MESSAGE, CHECK_PIN, CHECK_PIN, CHECK_PIN, VERIFY_HEAD, VERIFY_LOG];
    let op = rng.pick(&names.chain(rich).collect::<Vec<_>>());
    let input = match op {
        IDENTITY => fields! { "public_key" => Key(rng.u64()).public() },
        DECODE_DID => {
            let did = Key(rng.u64()).did();
            fields! { "did" => if rng.one_in(2) { near(rng, &did) } else { did } }
        }
        PAYLOAD => fields! { "envelope" => any_envelope(rng) },
        SIGN => fields! { "seed" => rng.bytes::<32>(), "envelope" => any_envelope(rng) },
        VERIFY_ENVELOPE => {
            let signed = samples::signed(any_envelope(rng));
            fields! { "envelope" => spoil(rng, signed) }
        }
        VERIFY_MESSAGE => message(rng),
        CHECK_SIGNATURE => {
            let claims = envelope::claims(&any_envelope(rng)).unwrap_or_default();
            let payload = arbitrary::spell(rng, &claims).into_bytes();
            let proof = object! { "signature" => ALICE.sign(&payload), "from_did" => ALICE.did() };
            let proof = spoil(rng, proof.with("signing_key_id", ALICE.did()));
            let members = proof.as_object().into_iter().flat_map(|members| members.iter());
            members.collect::<Fields>().with("signed_payload", payload)
        }
        CHECK_RECIPIENT => fields! {
            "status" => before(rng),
            "self_did" => either(rng, Key::did),
            "self_stable_id" => either(rng, Key::id),
            "to_did" => if rng.one_in(6) { either(rng, Key::id) } else { either(rng, Key::did) },
            "to_stable_id" => either(rng, Key::id),
        },
        CHECK_REGISTRY => {
            let outcome =
                rng.pick(&["verified", "verified", "ok_degraded", "hard_error", "stale_cache"]);
            let lookup =
                object! { "outcome" => outcome, "current_did_key" => either(rng, Key::did) };
            sender(rng).with("registry", object! { ALICE.id() => lookup })
        }
        CHECK_PIN => pin(rng),
        ANNOUNCEMENT_PAYLOAD => {
            let (name, kind) = rng.pick(&[
                ("rotation", Announcement::Rotation),
                ("replacement", Announcement::Replacement),
            ]);
            let members = kind.signed_fields().iter().map(|name| (*name, arbitrary::string(rng)));
            fields! { "kind" => name, "announcement" => Json::Object(members.collect()) }
        }
        STATE_HASH => {
            fields! { "did_aw" => Key(rng.u64()).id(), "current_did_key" => Key(rng.u64()).did() }
        }
        ENTRY_PAYLOAD | SIGN_ENTRY => {
            let input =
                fields! { "entry" => samples::after(&samples::entry_at(seq(rng)), Key(rng.u64())) };
            if op == SIGN_ENTRY { input.with("seed", rng.bytes::<32>()) } else { input }
        }
        VERIFY_HEAD => head(rng),
        _ => whole_log(rng),
    };
    (op, input)
}

/// A string that is nearly this one.
fn near(rng: &mut Rng, text: &str) -> String {
    match rng.below(4) {
        0 => recased(text),
        1 => format!("{text}{}", rng.pick(&["2", " ", "=="])),
        2 => text.chars().take(text.chars().count().saturating_sub(1)).collect(),
        _ => rng.pick(&[STRANGER.did(), STRANGER.id(), String::new()]),
    }
}

/// Half the time, changes one string member a little.
fn spoil(rng: &mut Rng, object: Json) -> Json {
    let members = object.as_object().into_iter().flat_map(|members| members.iter());
    let names: Vec<_> =
        members.filter(|m| m.1.as_str().is_some()).map(|m| m.0.to_owned()).collect();
    if rng.one_in(2) {
        return object;
    }
    let name = rng.pick(&names);
    let value = near(rng, text(&object, &name));
    object.with(&name, value)
}

/// Alice's DID of this kind, mostly.
fn either(rng: &mut Rng, kind: fn(Key) -> String) -> String {
    match rng.below(8) {
        0 | 1 => String::new(),
        2 => kind(NEXT),
        3 => recased(&kind(ALICE)),
        _ => kind(ALICE),
    }
}

fn before(rng: &mut Rng) -> &'static str {
    let others =
        [Status::VerifiedLegacy, Status::Failed, Status::Unverified, Status::IdentityMismatch];
    if rng.one_in(6) { rng.pick(&others) } else { Status::Verified }.name()
}

fn sender(rng: &mut Rng) -> Fields {
    fields! {
        "status" => before(rng),
        "address" => ADDRESS,
        "from_did" => either(rng, Key::did),
        "from_stable_id" => either(rng, Key::id),
    }
}

fn any_envelope(rng: &mut Rng) -> Json {
    let is_chat = rng.one_in(2);
    let mut envelope = if is_chat { samples::chat() } else { samples::mail() };
    let repeats = if rng.one_in(20) { rng.range(100..=3000) } else { 1 };
    envelope = envelope.with("body", arbitrary::string(rng).repeat(repeats));
    let extras: [(&str, Json, bool); 9] = [
        ("to_did", "".into(), !is_chat),
        ("conversation_id", samples::CONVERSATION.into(), true),
        ("to", arbitrary::string(rng).into(), true),
        ("subject", arbitrary::string(rng).into(), !is_chat),
        ("priority", rng.pick(&["low", "high", "urgent"]).into(), !is_chat),
        ("reply_to", arbitrary::string(rng).into(), is_chat),
        ("wait_seconds", rng.pick(&[0, 9, 10, 86_400, i32::MAX]).into(), is_chat),
        ("hang_on", (!rng.one_in(4)).into(), is_chat),
        ("sender_leaving", true.into(), is_chat),
    ];
    for (name, value, fits) in extras {
        if fits && rng.one_in(4) {
            envelope = envelope.with(name, value);
        }
    }
    let absent = rng.pick(&["from_stable_id", "to_stable_id", "", ""]);
    envelope.without(absent)
}

fn message(rng: &mut Rng) -> Fields {
    let envelope = any_envelope(rng);
    let kind = if text(&envelope, "type") == "chat" { Kind::Chat } else { Kind::Mail };
    let mut message = samples::delivered(kind, &envelope);
    match rng.below(8) {
        0 | 1 => message = message.without("signed_payload"),
        2 => message = message.with("conversation_id", samples::CONVERSATION),
        3 => {
            let claims = envelope.without(rng.pick(kind.required_claims()));
            message = samples::carrying(message, &claims.to_string());
        }
        4 => {
            let claims = envelope.with("type", rng.pick(&["mail", "chat", "Mail"]));
            message = samples::carrying(message, &claims.to_string());
        }
        _ => {}
    }
    fields! { "kind" => kind.name(), "message" => spoil(rng, message) }
}

fn pin(rng: &mut Rng) -> Fields {
    let now = NOW + rng.below(20 * 365 * 86_400) as i64;
    let crowd = if rng.one_in(10) { rng.range(9..=40) } else { rng.below(3) };
    let other = |n: u64| Key(2000 + n).pinned_at(&format!("crowd.example/{n}"), None);
    let mut pins: Vec<_> = (0..crowd as u64).map(other).collect();
    if !rng.one_in(8) {
        let address = if rng.one_in(8) { "other.example/alice" } else { ADDRESS };
        pins.push(ALICE.pinned_at(address, rng.pick(&[None, Some(ALICE)])));
    }
    let agent = object! {
        "lifetime" => if rng.one_in(10) { "ephemeral" } else { "persistent" },
        "custody" => rng.pick(&["self", "self", "custodial"]),
        "controller_did" => if rng.one_in(8) { BOB } else { CONTROLLER }.did(),
    };
    let input = sender(rng).with("from_did", rng.pick(&[ALICE, NEXT, NEXT, NEXT]).did());
    let is_confirmed = input.str("from_stable_id").is_ok_and(|id| !id.is_empty()) && rng.one_in(4);
    let input = input.with("agent", agent).with("confirmed_current_key", is_confirmed);
    let input = input.with("pins", pin_list(&pins)).with("now", now);
    if rng.one_in(3) {
        return input;
    }
    let kind = rng.pick(&Announcement::BOTH);
    let age = rng.pick(&[0, 0, 0, MAX_AGE, -MAX_AGE]) + rng.below(7200) as i64 - 3600;
    let body = spoil(rng, samples::handover(kind, now - age));
    let signer = if rng.one_in(8) { NEXT } else { samples::announcer(kind) };
    input.with("announcements", object! { kind.member() => samples::announced(kind, body, signer) })
}

fn seq(rng: &mut Rng) -> u64 {
    rng.pick(&[1, 1, 8, 98, 254, 65_534, (1 << 31) - 2, MAX_INTEGER - 9]) + rng.below(3) as u64
}

/// Signs an entry that `owner` should sign, often with something wrong.
fn seal(rng: &mut Rng, entry: Json, owner: Key) -> Json {
    let seized = entry.clone().with("authorized_by", STRANGER.did());
    match rng.below(12) {
        0 => samples::sealed(seized, STRANGER),
        1 => samples::sealed(seized.with("previous_did_key", STRANGER.did()), STRANGER),
        2 | 3 => samples::sealed(spoil(rng, entry), owner),
        4 => spoil(rng, samples::sealed(entry, owner)),
        5 => samples::sealed(entry, STRANGER),
        6 => samples::sealed(entry.with("prev_entry_hash", hex::encode(rng.bytes::<32>())), owner),
        _ => samples::sealed(entry, owner),
    }
}

fn head(rng: &mut Rng) -> Fields {
    let number = seq(rng);
    let known = samples::entry_at(number);
    let next = samples::after(&known, Key(rng.u64()));
    let entry = match rng.below(8) {
        0 => samples::first(ALICE),
        2 => samples::naming(samples::first(ALICE).with("did_aw", BOB.id()), &ALICE.did()),
        1 => next.with("seq", number + rng.pick(&[0, 2])),
        _ => next,
    };
    let input = fields! { "resolution" => samples::resolution(&seal(rng, entry, ALICE)) };
    if rng.one_in(5) { input } else { input.with("cached", samples::cached(&known)) }
}

fn whole_log(rng: &mut Rng) -> Fields {
    let length = if rng.one_in(8) { rng.range(9..=12) } else { rng.range(1..=3) };
    let mut entries = samples::history(length as u64);
    let known = samples::cached(&rng.pick(&entries));
    let at = rng.below(length);
    match rng.below(6) {
        0 => _ = entries.remove(at),
        1 => entries.swap(at, rng.below(length)),
        _ => {
            let entry = samples::after(&entries[at], Key(rng.u64()));
            entries.truncate(at + 1);
            entries.push(seal(rng, entry, Key(at as u64 + 1)));
        }
    }
    let input = fields! { "did_aw" => ALICE.id(), "entries" => entries };
    if rng.one_in(4) { input.with("checkpoint", known) } else { input }
}
