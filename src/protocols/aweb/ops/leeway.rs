//! How far a correct implementation may differ from the reference on any request.
//!
//! A request meets a policy or a `should` if an SDK that takes the other side answers it
//! differently, so nothing here has to know which step of a procedure would be reached.

use ed25519_dalek::VerifyingKey;

use super::choices::{self, Choice};
use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::json::{self, Json};
use crate::engine::vector::{Expect, Field, Fields};
use crate::protocols::aweb::faults::sdk::Habit::{self, *};
use crate::protocols::aweb::faults::sdk::{self, alike};
use crate::protocols::aweb::ops;
use crate::protocols::aweb::reference::envelope::{OPTIONAL, REQUIRED, is_timestamp, is_uuid_v4};
use crate::protocols::aweb::reference::{did, log};
use crate::protocols::{Leeway, arbitrary, reference};

pub const POLICIES: [(Choice, Habit); 23] = [
    (choices::OFF_CURVE_KEY, RefusesOffCurve),
    (choices::BOM, SkipsBom),
    (choices::NOT_JSON, FailsBadText),
    (choices::EMPTY_STABLE_ID, OmitsEmptyId),
    (choices::UTC_OFFSET, SignsUtcOffset),
    (choices::LEAP_SECOND, SignsLeapSecond),
    (choices::PADDED_SIGNATURE, ReadsPadding),
    (choices::URL_SAFE_SIGNATURE, ReadsUrlSafe),
    (choices::TRAILING_BITS, ReadsTrailingBits),
    (choices::EMPTY_SIGNATURE, EmptySignatureIsAbsent),
    (choices::SMALL_ORDER_KEY, AcceptsSmallOrder),
    (choices::SMALL_ORDER_R, AcceptsSmallR),
    (choices::SIGNING_KEY_ID, FailsOtherKeyId),
    (choices::UNKNOWN_STABLE_ID, FailsUnknownId),
    (choices::WRONG_STABLE_ID, WrongIdIsMismatch),
    (choices::SAME_ADDRESS, DedupByAddress),
    (choices::SAME_KEY, DedupByKey),
    (choices::REGISTRY_ROTATION, HoldsConfirmedKey),
    (choices::BAD_PLURAL, BadPluralHolds),
    (choices::BAD_SINGULAR, BadSingularHolds),
    (choices::EMPTY_CHAIN, AllowsNoRotation),
    (choices::UNCACHED_HEAD, TrustsUncachedHead),
    (choices::HEAD_GAP, GapIsError),
];

/// Faults that break only a `should`.
const TOLERATED: [Habit; 13] = [
    DropsFragment,
    PrefixesDiffer,
    SkipsWhiteSpace,
    OpenWindow,
    UnsignedAge,
    RegistryLast,
    EphemeralSkipsRegistry,
    LifetimeFromEnvelope,
    PinsFoldCase,
    KeepsPinnedId,
    IgnoresPinnedId,
    // These break a `must` in some ops: see `is_tolerated`.
    KeepsNull,
    LooseEntries,
];

/// Habits that accept more. One signature can need several of them before any shows.
const LENIENT: [Habit; 8] = [
    AcceptsSmallR,
    ReadsPadding,
    ReadsUrlSafe,
    ReadsTrailingBits,
    SkipsWhiteSpace,
    AcceptsSmallOrder,
    DropsFragment,
    OmitsEmptyId,
];

fn is_tolerated(habit: Habit, op: &str) -> bool {
    habit != KeepsNull || op == ops::CHECK_RELAY
}

pub fn leeway(op: &str, input: &Fields) -> Leeway {
    let answer = reference(op, input);
    let refusal = answer.as_ref().err().map(OpError::code);
    let envelopes: Vec<_> = ["envelope", "sent", "delivered"]
        .into_iter()
        .filter_map(|name| input.bytes(name).ok())
        .filter_map(|text| {
            json::parse(text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text)).ok()
        })
        .collect();
    // A number in an envelope is never signed, so its size plays no part.
    let values = || {
        let plain =
            input.iter().filter_map(|field| Some((json_of(field.1)?, (log::MAX_SEQ + 1) as f64)));
        plain.chain(envelopes.iter().map(|envelope| (envelope, f64::MAX)))
    };
    // A refusal with no code is a request that breaks the op's contract.
    if matches!(refusal, Some(None | Some("too-deep")))
        || values().any(|(value, largest)| is_exotic(value, largest, 0))
        || has_odd_key(op, input)
    {
        return Leeway::Open;
    }

    let differs = |habits: &[Habit], from: &Answer| !alike(&sdk::answer(habits, op, input), from);
    let in_play = sdk::habits_in_play(op, input);
    let matters = |habits: &[Habit]| {
        habits.iter().any(|habit| in_play.contains(habit)) && differs(habits, &answer)
    };
    let tolerated = || TOLERATED.into_iter().filter(|habit| is_tolerated(*habit, op));
    let is_should = match refusal.flatten() {
        Some("lone-surrogate" | "invalid-utf8") => !spoils_payload(input),
        Some("duplicate-key" | "number-overflow" | "key-length" | "field-type" | "wrong-key") => {
            true
        }
        Some("type" | "chat-subject" | "message-id" | "timestamp" | "missing-field") => true,
        Some("invalid-json" | "not-an-object") => {
            !matches!(op, ops::VERIFY_SIGNATURE | ops::VERIFY)
        }
        _ if op == ops::DECODE_DID => false,
        _ => !is_usual_request(input) || !envelopes.iter().all(is_usual_envelope),
    } || tolerated().any(|habit| matters(&[habit]));

    let mut met = POLICIES.into_iter().filter(|policy| matters(&[policy.1]));
    match (met.next(), met.next()) {
        (None, _) if matters(&LENIENT) && !matters(&[SkipsWhiteSpace, DropsFragment]) => {
            Leeway::Open
        }
        (None, _) if is_should => Leeway::Should,
        (None, _) if op == ops::VERIFY && answer.is_ok() => Leeway::Allowed(expect(input, answer)),
        (None, _) => Leeway::None,
        (Some((choice, taken)), None) if !is_should => {
            let other = sdk::answer(&[taken], op, input);
            let mut further = POLICIES.iter().map(|policy| policy.1).chain(tolerated());
            if further.any(|habit| differs(&[taken, habit], &other)) {
                return Leeway::Open;
            }
            Leeway::Allowed(choice.between(expect(input, answer), expect(input, other)))
        }
        (Some(_), _) => Leeway::Open,
    }
}

/// The part of an output that the page defines. It says neither what a receiver remembers for step
/// 8, nor what becomes of an old pin at the address of an ephemeral sender.
pub fn defined(input: &Fields, output: Fields) -> Fields {
    let is_verified = output.str("status").is_ok_and(|status| status.starts_with("VERIFIED"));
    let has_pins =
        input.json("pins").ok().and_then(Json::as_array).is_some_and(|it| !it.is_empty());
    let skips_pins = is_verified && has_pins && input.str("lifetime") == Ok("ephemeral");
    if skips_pins { output.without("pins") } else { output }.without("seen")
}

fn expect(input: &Fields, answer: Answer) -> Expect {
    let answer = answer.map(|output| defined(input, output));
    answer.map_or_else(|error| Expect::reject(error.code().unwrap_or_default()), Expect::Output)
}

fn json_of(field: &Field) -> Option<&Json> {
    if let Field::Json(value) = field { Some(value) } else { None }
}

/// Whether a JSON library may turn a value down: for a noncharacter, its depth or a number's size.
fn is_exotic(value: &Json, largest: f64, depth: usize) -> bool {
    let has_noncharacter = |text: &str| text.chars().any(arbitrary::is_noncharacter);
    match value {
        _ if depth > 30 => true,
        Json::String(text) => has_noncharacter(text),
        Json::Number(number) => number.as_f64().abs() > largest,
        Json::Array(items) => items.iter().any(|item| is_exotic(item, largest, depth + 1)),
        Json::Object(members) => members
            .iter()
            .any(|(name, value)| has_noncharacter(name) || is_exotic(value, largest, depth + 1)),
        Json::Null | Json::Bool(_) => false,
    }
}

/// Whether a library may treat a key in its own way: one that no seed gives, or a seed with its key.
fn has_odd_key(op: &str, input: &Fields) -> bool {
    let is_odd = |key: VerifyingKey| key.is_weak() || !key.to_edwards().is_torsion_free();
    if op == ops::DECODE_DID {
        let key = did::decode(input.str("did").unwrap_or_default()).ok();
        return key.and_then(|key| VerifyingKey::from_bytes(&key).ok()).is_some_and(is_odd);
    }
    let key = input.bytes("public_key").ok().filter(|key| key.len() == 32);
    key.is_some_and(|key| VerifyingKey::try_from(key).map_or(true, is_odd))
        || input.bytes("seed").is_ok_and(|seed| seed.len() == 64)
}

/// Whether the bad Unicode in an envelope is in a signed field.
fn spoils_payload(input: &Fields) -> bool {
    let mended = sdk::answer(&[ReplacesBadUnicode], ops::PAYLOAD, input).unwrap_or_default();
    let has_mark = |bytes: &[u8]| bytes.utf8_chunks().any(|it| it.valid().contains('\u{fffd}'));
    mended.bytes("payload").is_ok_and(has_mark) && !input.bytes("envelope").is_ok_and(has_mark)
}

fn is_usual_request(input: &Fields) -> bool {
    input.iter().all(|(name, field)| json_of(field).is_none_or(|value| is_usual(name, value)))
}

fn is_usual_envelope(envelope: &Json) -> bool {
    let others = ["signature", "server", "signing_key_id", "rotation_announcement"];
    let mut optional = OPTIONAL.into_iter().chain(others).chain(["rotation_announcements"]);
    let is_chat = envelope["type"].as_str() == Some("chat");
    envelope.as_object().is_none()
        || (REQUIRED.into_iter().all(|name| match name {
            // Steps 1 to 3 say what becomes of any `from_did`.
            "from_did" => envelope[name].is_null() || envelope[name].as_str().is_some(),
            "subject" if is_chat => envelope[name].as_str() == Some(""),
            _ => is_usual(name, &envelope[name]),
        }) && optional.all(|name| envelope[name].is_null() || is_usual(name, &envelope[name])))
}

/// Whether a value has the type and form that the spec shows for its name, so that an SDK with
/// typed and checked fields can take it at all.
fn is_usual(name: &str, value: &Json) -> bool {
    let text = |test: fn(&str) -> bool| value.as_str().is_some_and(test);
    let all = |name| value.as_array().is_some_and(|it| it.iter().all(|item| is_usual(name, item)));
    let has = |names: &[&str]| {
        value.as_object().is_some() && names.iter().all(|name| is_usual(name, &value[*name]))
    };
    let may_have = |name: &str| value.get(name).is_none_or(|it| is_usual(name, it));
    match name {
        "head" | "handle" | "prev_entry_hash" | "previous_did_key" if value.is_null() => true,
        "links" | "rotation_announcements" => all("rotation_announcement"),
        "rotation_announcement" => has(&["old_did", "new_did", "timestamp", "old_key_signature"]),
        "entries" => all("entry"),
        "entry" | "head" => {
            has(&log::ENTRY_FIELDS) && may_have("entry_hash") && may_have("signature")
        }
        "state" => has(&log::STATE_FIELDS),
        "cached" => has(&["seq", "entry_hash", "did"]),
        "pins" => all("pin"),
        "pin" | "receiver" => has(&["did"]) && may_have("stable_id") && may_have("previous_dids"),
        "previous_dids" => all("did"),
        "seen" | "now" | "window" => true,
        "seq" => value.as_number().is_some_and(|seq| seq.as_str().parse::<i64>().is_ok()),
        "timestamp" => text(is_timestamp),
        "message_id" => text(|id| is_uuid_v4(id) && id == id.to_lowercase()),
        "type" => text(|kind| matches!(kind, "mail" | "chat")),
        "operation" => text(|name| matches!(name, "create" | "rotate_key" | "update_server")),
        "from" | "to" | "address" => text(|address| !address.is_empty()),
        _ if name.ends_with("hash") => text(|hash| hash.len() == 64),
        _ if name == "did_claw" || name.ends_with("stable_id") => {
            text(|id| did::stable_digits(id).is_some())
        }
        _ if name == "authorized_by" || name.ends_with("did") || name.ends_with("did_key") => {
            text(|did| did::decode(did).is_ok())
        }
        _ => text(|_| true),
    }
}
