//! Where a correct SDK may differ from the reference: the owners' own code differs there, between
//! languages or revisions, or no sentence of theirs decides.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::request::{self, PinRequest, bytes32, json, pin_output, typed};
use super::table::*;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Expect, Fields, fields};
use crate::protocols::Leeway;
use crate::protocols::aweb::reference::verify::{Lifetime, Pin};
use crate::protocols::aweb::reference::{did, signature};
use crate::protocols::aweb_shipped::reference::announcement::{Announcement, MAX_AGE};
use crate::protocols::aweb_shipped::reference::envelope::{self, ALWAYS};
use crate::protocols::aweb_shipped::reference::log::{self, ENTRY_FIELDS};
use crate::protocols::aweb_shipped::reference::message::{self, Kind};
use crate::protocols::aweb_shipped::reference::{Status, is_blank, text, time};
use crate::protocols::shared::jcs;

pub fn leeway(op: &str, input: &Fields) -> Leeway {
    let Ok(own) = answer(op, input) else {
        let is_spaced = input.str("did").is_ok_and(|did| did != did.trim());
        return match op {
            DECODE_DID if is_spaced => Leeway::Should,
            DECODE_DID => Leeway::None,
            _ => Leeway::Open,
        };
    };
    let choice = Choice(own);
    let found = match op {
        PAYLOAD | SIGN | VERIFY_ENVELOPE => of_envelope(op, input, choice),
        CHECK_SIGNATURE => of_signature(input, choice),
        VERIFY_MESSAGE => of_message(input, choice),
        CHECK_RECIPIENT | CHECK_REGISTRY => of_trust(op, input, choice),
        CHECK_PIN => of_pin(input, choice),
        VERIFY_HEAD | VERIFY_LOG => of_log(op, input),
        ENTRY_PAYLOAD | SIGN_ENTRY => is_typed(json(input, "entry"), true).then_some(Leeway::None),
        ANNOUNCEMENT_PAYLOAD => typed::<Announcement>(input, "kind")
            .is_ok_and(|kind| has_strings(json(input, "announcement"), kind.signed_fields()))
            .then_some(Leeway::None),
        _ => Some(Leeway::None),
    };
    found.unwrap_or(Leeway::Open)
}

/// A stated output, or the policy of which it is one outcome.
pub fn widened(op: &str, input: &Fields, stated: Fields) -> Expect {
    let is_stated = |choice: &Expect| matches!(choice, Expect::Output(o) if o.includes(&stated));
    match leeway(op, input) {
        Leeway::Allowed(policy) if policy.choices().any(is_stated) => policy,
        _ => Expect::Output(stated),
    }
}

/// The reference's output, as the first outcome of a policy. Below, `None` means open.
struct Choice(Fields);

impl Choice {
    fn or(self, policy: &str, names: [&str; 2], other: Fields) -> Option<Leeway> {
        let outcomes = names.into_iter().zip([self.0, other].map(Expect::Output));
        Some(Leeway::Allowed(Expect::policy(&format!("aweb-shipped.{policy}"), outcomes)))
    }

    fn is(&self, status: Status) -> bool {
        self.0.str("status") == Ok(status.name())
    }
}

fn should_if(is_unsourced: bool) -> Option<Leeway> {
    Some(if is_unsourced { Leeway::Should } else { Leeway::None })
}

fn has_strings(object: &Json, names: &[&str]) -> bool {
    names.iter().all(|name| object[*name].as_str().is_some())
}

/// SDKs trim some of these values and not others.
fn is_tidy(object: &Json, names: &[&str]) -> bool {
    names.iter().all(|name| text(object, name).bytes().all(|byte| byte.is_ascii_graphic()))
}

/// Whether every base64 decoder reads the signature alike, or it is empty.
fn is_plain(signature: &str) -> bool {
    base64::prelude::BASE64_STANDARD_NO_PAD.decode(signature).is_ok()
}

fn of_envelope(op: &str, input: &Fields, choice: Choice) -> Option<Leeway> {
    let given = json(input, "envelope");
    let claims = envelope::claims(given).ok().filter(|_| has_strings(given, &ALWAYS))?;
    let blanks = envelope::signed_fields()
        .filter(|name| given.get(name).is_some() && claims.get(name).is_none());
    let kept = blanks.fold(claims.clone(), |all, name| all.with(name, &given[name]));
    if op == VERIFY_ENVELOPE {
        let is_clear = is_plain(text(given, "signature")) && is_tidy(given, &["from_did"]);
        return (kept == claims && is_clear).then_some(Leeway::None);
    }
    let payload = jcs::to_bytes(&kept);
    let other = match op {
        _ if kept == claims => return Some(Leeway::None),
        SIGN => fields! { "signature" => signature::sign(&bytes32(input, "seed").ok()?, &payload) },
        _ => fields! { "payload" => payload },
    };
    choice.or("blank-field", ["omit", "keep"], other)
}

fn of_signature(input: &Fields, choice: Choice) -> Option<Leeway> {
    let given = input.str("signature").ok()?;
    let payload = input.bytes("signed_payload").ok()?;
    if payload.is_empty() || str::from_utf8(payload).is_err() {
        return None;
    }
    let digits = given.replace('-', "+").replace('_', "/");
    let digits: String =
        digits.chars().filter(|c| c.is_ascii_alphanumeric() || "+/".contains(*c)).collect();
    let config = GeneralPurposeConfig::new()
        .with_decode_allow_trailing_bits(true)
        .with_encode_padding(false)
        .with_decode_padding_mode(DecodePaddingMode::RequireNone);
    let lenient = GeneralPurpose::new(&base64::alphabet::STANDARD, config);
    let respelled = lenient.encode(lenient.decode(&digits).unwrap_or_default());
    let mended = answer(CHECK_SIGNATURE, &input.clone().with("signature", respelled)).ok()?;
    if mended == choice.0 || mended != status(Status::Verified) {
        return should_if(!is_tidy(&request::object(input), &["from_did"]));
    }
    let policy = match given {
        _ if given.contains('=') => "padded-signature",
        _ if given.contains(['-', '_']) => "url-safe-signature",
        _ if given != digits => "stray-characters",
        _ => "trailing-bits",
    };
    choice.or(policy, ["refuse", "accept"], mended)
}

fn of_message(input: &Fields, choice: Choice) -> Option<Leeway> {
    let (kind, shown): (Kind, _) = (typed(input, "kind").ok()?, json(input, "message"));
    let members = match kind {
        Kind::Mail => &["message_id", "body", "subject", "from_alias", "created_at"][..],
        Kind::Chat => &["message_id", "body", "from_agent", "timestamp"],
    };
    let is_typed = shown.as_object()?.iter().all(|(name, value)| match name {
        "sender_leaving" => value.as_bool().is_some(),
        _ => value.as_str().is_some(),
    });
    let is_clear = is_plain(text(shown, "signature")) && is_tidy(shown, &["conversation_id"]);
    (is_typed && is_clear && has_strings(shown, members)).then_some(())?;
    let Ok(claims) = message::signed_claims(shown) else { return Some(Leeway::None) };
    // Older readers fill an empty field from the payload, and newer ones call it a mismatch.
    let compared = ["message_id", "conversation_id", "from_did", "to_did"];
    let is_filled = |name: &&str| is_blank(&shown[*name]) && !is_blank(&claims[*name]);
    let is_guessed = claims["to_did"].as_str() == Some("") && !is_blank(&shown["to_did"]);
    if !choice.is(Status::Failed) {
        return (!compared.iter().any(is_filled) && !is_guessed).then_some(Leeway::None);
    }
    let wrong = message::contradictions(kind, shown, &claims);
    let is_binding =
        |name: &&str| ["type", "body", "subject", "message_id", "conversation_id"].contains(name);
    if wrong.is_empty() || wrong.iter().any(is_binding) {
        return Some(Leeway::None);
    }
    if !wrong.iter().all(|name| ["from_did", "to_did"].contains(name)) {
        return Some(Leeway::Should);
    }
    let mended = wrong.iter().fold(shown.clone(), |all, name| all.with(name, &claims[*name]));
    let other = answer(VERIFY_MESSAGE, &input.clone().with("message", mended)).ok()?;
    choice.or("outer-did", ["fail", "replace"], other)
}

fn of_trust(op: &str, input: &Fields, choice: Choice) -> Option<Leeway> {
    let all = request::object(input);
    let names =
        ["self_did", "self_stable_id", "to_did", "to_stable_id", "from_did", "from_stable_id"];
    let before: Status = typed(input, "status").ok()?;
    // Only the pin pass gives this status, so the passes before it never meet it.
    (is_tidy(&all, &names) && before != Status::VerifiedCustodial).then_some(())?;
    if op == CHECK_REGISTRY {
        return should_if(before == Status::VerifiedLegacy || choice.is(Status::VerificationStale));
    }
    let has = |name| !text(&all, name).is_empty();
    let is_by_key = has("self_did") && !(has("self_stable_id") && has("to_stable_id"));
    let is_misplaced = is_by_key && text(&all, "to_did").starts_with(did::AW_PREFIX);
    if is_misplaced && before.is_accepted() && choice.is(before) {
        let other = status(Status::IdentityMismatch);
        return choice.or("stable-id-as-to-did", ["accept", "mismatch"], other);
    }
    Some(Leeway::None)
}

fn of_pin(input: &Fields, choice: Choice) -> Option<Leeway> {
    let request = PinRequest::read(input).ok()?;
    let PinRequest { status, contact, pins } = &request;
    // An SDK's store has one pin for each address and for each identity.
    let identity = |pin: &Pin| pin.stable_id.clone().unwrap_or_else(|| pin.did.clone());
    let is_storable = pins.iter().enumerate().all(|(index, pin)| {
        !pin.did.is_empty()
            && pin.stable_id.as_ref().is_none_or(|id| id.starts_with(did::AW_PREFIX))
            && pins[..index]
                .iter()
                .all(|p| p.address != pin.address && identity(p) != identity(pin))
    });
    is_storable.then_some(())?;
    if !request.is_examined() {
        return Some(Leeway::None);
    }
    // Nothing says whether a legacy message leaves a pin, or what an ID of another method pins.
    let is_legacy = *status == Status::VerifiedLegacy && choice.is(*status);
    let is_foreign = !contact.sender.stable_id.is_empty() && contact.sender.did_aw().is_none();
    if is_foreign || (is_legacy && choice.0 != request.held(*status)) {
        return Some(Leeway::Should);
    }
    let without = |gone: &Pin| pins.iter().filter(|p| *p != gone).cloned().collect::<Vec<_>>();
    if contact.lifetime == Lifetime::Ephemeral {
        let Some(pin) = request.pin() else { return Some(Leeway::None) };
        return choice.or("ephemeral-pin", ["keep", "clear"], pin_output(*status, &without(pin)));
    }
    let own = contact.sender.did_aw().unwrap_or(contact.sender.did);
    if let Some(other) = pins.iter().find(|p| identity(p) == own && p.address != contact.address) {
        (request.pin().is_none() && contact.carrier.is_null()).then_some(())?;
        if choice.is(Status::IdentityMismatch) {
            let mut by_key = PinRequest::read(input).ok()?;
            by_key.contact.sender.stable_id = "";
            return choice.or("claimed-stable-id", ["mismatch", "pin-by-key"], by_key.accepted());
        }
        let moved = PinRequest { pins: without(other), ..PinRequest::read(input).ok()? };
        return choice.or("second-address", ["keep-both", "move"], moved.accepted());
    }
    let Some(pin) = request.pin() else { return Some(Leeway::None) };
    let mut is_unsourced = contact.displaces(pin) && pin.did == contact.sender.did;
    for kind in Announcement::BOTH {
        let Some(flaws) = contact.flaws(kind, pin) else { continue };
        let body = &contact.carrier[kind.member()];
        let is_typed = body.as_object()?.iter().all(|member| member.1.as_str().is_some());
        (is_typed && is_plain(text(body, kind.proof().1))).then_some(())?;
        let age = time::seconds(text(body, "timestamp")).map(|at| contact.now.abs_diff(at));
        is_unsourced |= age == Some(MAX_AGE.unsigned_abs())
            || (flaws.len() == 1 && ["timestamp", "future"].contains(&flaws[0].code));
        if flaws.is_empty() && contact.displaces(pin) {
            if text(body, "old_did") == pin.did {
                let held = request.held(Status::IdentityMismatch);
                return choice.or("replaced-key", ["accept", "hold"], held);
            }
            is_unsourced = true;
        }
    }
    should_if(is_unsourced)
}

/// Whether the members of an entry have the types that an SDK's struct has.
fn is_typed(entry: &Json, has_id: bool) -> bool {
    ENTRY_FIELDS.iter().all(|name| match (*name, entry.get(name)) {
        ("seq", Some(seq)) => seq.as_u64().is_some_and(|seq| seq <= envelope::MAX_INTEGER + 1),
        ("prev_entry_hash" | "previous_did_key", Some(Json::Null)) => true,
        ("did_aw", None) => !has_id,
        (_, value) => value.and_then(Json::as_str).is_some(),
    })
}

fn of_log(op: &str, input: &Fields) -> Option<Leeway> {
    let resolution = json(input, "resolution");
    let head = resolution.get("log_head").filter(|head| !head.is_null());
    let entries = request::entries(input).unwrap_or(head.map(std::slice::from_ref).unwrap_or(&[]));
    let is_clear = |entry: &Json| {
        is_typed(entry, false)
            && is_plain(text(entry, "signature"))
            && is_tidy(entry, &ENTRY_FIELDS)
    };
    entries.iter().all(is_clear).then_some(())?;
    let flaws = log_flaws(op, input).ok()?;
    let is_unsourced = |code| ["timestamp", "seq-range", "other-id", "hash-form"].contains(&code);
    // Beyond a gap, a head is not trusted whether or not anyone finds its flaw.
    let cached = request::head(input, "cached").ok()?;
    let is_beyond =
        head.zip(cached).is_some_and(|(h, known)| log::seq(h).saturating_sub(1) > known.seq);
    should_if(!flaws.is_empty() && (is_beyond || flaws.iter().all(|flaw| is_unsourced(flaw.code))))
}
