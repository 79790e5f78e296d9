//! Plausible wrong SDKs. Each is the reference with one thing left out or got wrong.

use super::ops::request::{self, PinRequest, bytes32, json};
use super::ops::*;
use super::reference::announcement::Announcement;
use super::reference::envelope::{self, OPTIONS};
use super::reference::log::{self, HARD_ERROR, OK_DEGRADED, OK_VERIFIED};
use super::reference::{Status, is_blank, message, text};
use crate::engine::adapter::Answer;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Fields, fields};
use crate::protocols::Fault;
use crate::protocols::aweb::reference::verify::{Lifetime, Pin};
use crate::protocols::aweb::reference::{did, signature};
use crate::protocols::shared::jcs;

pub fn all() -> Vec<Fault> {
    [building(), displaying(), passing(), pinning(), logging()].into_iter().flatten().collect()
}

/// A fault's name, cause and fix, and what sets it apart from the others of its table.
type Row<T> = (&'static str, &'static str, &'static str, T);

macro_rules! rows {
    ($($name:literal, $cause:literal, $fix:literal => $how:expr;)*) => {
        [$((concat!("aweb-shipped.", $name), $cause, $fix, $how)),*]
    };
}

fn table<T: Copy + Send + Sync + 'static>(
    ops: &'static [&'static str],
    rows: &[Row<T>],
    run: fn(T, &str, &Fields) -> Answer,
) -> impl Iterator<Item = Fault> {
    let fault = move |&(name, cause, fix, how): &Row<T>| {
        Fault::new(name, cause, fix, ops, move |op, input| run(how, op, input))
    };
    rows.iter().map(fault)
}

fn written(claims: Json) -> String {
    String::from_utf8_lossy(&jcs::to_bytes(&claims)).into_owned()
}

fn escaping(claims: Json, is_escaped: fn(char) -> bool) -> String {
    let escape =
        |c: char| c.encode_utf16(&mut [0; 2]).iter().map(|u| format!("\\u{u:04x}")).collect();
    written(claims).chars().map(|c| if is_escaped(c) { escape(c) } else { c.to_string() }).collect()
}

fn dropping(claims: Json, name: &str, value: Json) -> String {
    written(if claims[name] == value { claims.without(name) } else { claims })
}

fn building() -> Vec<Fault> {
    /// The payload that it makes of the right claims.
    type Write = fn(Json) -> String;
    let rows: &[Row<Write>] = &rows! {
        "conversation-unsigned", "`conversation_id` is not signed", "sign it unless it is empty"
            => |claims| written(claims.without("conversation_id"));
        "options-unsigned", "the priority and the options of chat are not signed",
            "sign each that is set"
            => |claims| written(OPTIONS.iter().fold(claims, |all, name| all.without(name)));
        "zero-wait-dropped", "a `wait_seconds` of 0 is left out", "sign it whenever it is set"
            => |claims| dropping(claims, "wait_seconds", 0.into());
        "empty-to-did-dropped", "an empty `to_did` is left out", "always sign it"
            => |claims| dropping(claims, "to_did", "".into());
        "empty-subject-dropped", "an empty `subject` is left out", "always sign it"
            => |claims| dropping(claims, "subject", "".into());
        "ascii-only", "text outside ASCII is escaped", "write it as UTF-8"
            => |claims| escaping(claims, |c| c > '~');
        "html-escaped", "`<`, `>` and `&` are escaped", "write them as they are"
            => |claims| escaping(claims, |c| "<>&".contains(c));
        "separators-escaped", "U+2028 and U+2029 are escaped", "write them as they are"
            => |claims| escaping(claims, |c| "\u{2028}\u{2029}".contains(c));
    };
    let mut faults: Vec<_> = table(&[PAYLOAD, SIGN, VERIFY_ENVELOPE], rows, |write, op, input| {
        let given = json(input, "envelope");
        let Ok(claims) = envelope::claims(given) else { return answer(op, input) };
        let payload = write(claims).into_bytes();
        Ok(match op {
            PAYLOAD => fields! { "payload" => payload },
            SIGN => fields! { "signature" => signature::sign(&bytes32(input, "seed")?, &payload) },
            _ => {
                let checked = envelope::check_signature(&payload, text(given, "from_did"), given);
                status(checked.map_or_else(|stop| stop.status, |()| Status::Verified))
            }
        })
    })
    .collect();
    let rows = &rows! {
        "id-loses-zeros", "a did:aw loses the leading zero bytes of its hash",
            "write each as `1`" => ();
    };
    faults.extend(table(&[IDENTITY], rows, |(), op, input| {
        let right = answer(op, input)?;
        let digits = did::stable_digits(right.str("stable_id")?).unwrap_or_default();
        let id = format!("{}{}", did::AW_PREFIX, digits.trim_start_matches('1'));
        Ok(right.with("stable_id", id))
    }));
    faults
}

fn displaying() -> Vec<Fault> {
    /// Whether a message passes, given its contradictions and its missing claims.
    type Passes = fn(&[&str], bool) -> bool;
    let rows: &[Row<Passes>] = &rows! {
        "display-unbound", "what is displayed is not compared with `signed_payload`",
            "compare each displayed field with the signed one, and demand the claims of a message"
            => |wrong, _| !wrong.contains(&"conversation_id");
        "subject-unbound", "the displayed subject is not compared with the signed one",
            "compare it too"
            => |wrong, is_partial| wrong == ["subject"] && !is_partial;
        "type-unbound", "a chat passes as mail, and mail as a chat", "compare the signed `type`"
            => |wrong, is_partial| wrong == ["type"] && !is_partial;
        "conversation-unbound", "a message verifies in another conversation",
            "compare `conversation_id`"
            => |wrong, is_partial| wrong == ["conversation_id"] && !is_partial;
        "claims-optional", "any document that the sender signed passes as a message",
            "demand that `type`, `body`, `from_did` and a mail's `subject` are signed"
            => |wrong, is_partial| wrong.is_empty() && is_partial;
    };
    table(&[VERIFY_MESSAGE], rows, |passes, op, input| {
        let (kind, shown) = (request::typed(input, "kind")?, json(input, "message"));
        let right = answer(op, input)?;
        let Ok(claims) = message::signed_claims(shown) else { return Ok(right) };
        let is_partial =
            message::Kind::required_claims(kind).iter().any(|n| claims.get(n).is_none());
        if right != status(Status::Failed)
            || !passes(&message::contradictions(kind, shown, &claims), is_partial)
        {
            return Ok(right);
        }
        let signer = message::or(text(&claims, "from_did"), text(shown, "from_did"));
        Ok(status(Status::Verified).with("from_did", signer))
    })
    .collect()
}

fn lowered(input: Fields, name: &str) -> Fields {
    let lower = input.str(name).unwrap_or_default().to_lowercase();
    input.with(name, lower)
}

/// These see a request that is not the one that was made.
fn passing() -> Vec<Fault> {
    type Rows<'a> = &'a [Row<fn(Fields) -> Fields>];
    let signature: Rows = &rows! {
        "key-id-ignored", "`signing_key_id` is not compared with `from_did`",
            "fail where they differ"
            => |input| input.without("signing_key_id");
        "key-id-selects", "the signature is checked with the key in `signing_key_id`",
            "use `from_did`"
            => |input| match json(&input, "signing_key_id").clone() {
                id if is_blank(&id) => input,
                id => input.with("from_did", id),
            };
        "payload-rewritten", "`signed_payload` is canonicalised again", "verify its own bytes"
            => |input| match input.bytes("signed_payload").map(jcs::canonicalize) {
                Ok(Ok(bytes)) => input.with("signed_payload", bytes),
                _ => input,
            };
    };
    let recipient: Rows = &rows! {
        "recipient-by-key", "`to_stable_id` is ignored",
            "let the stable IDs decide where both are there"
            => |input| input.with("to_stable_id", "");
        "recipient-key-any-case", "the recipient's did:key is compared without regard to case",
            "compare it exactly"
            => |input| ["to_did", "self_did"].into_iter().fold(input, lowered);
    };
    let registry: Rows = &rows! {
        "degraded-is-verified", "a degraded lookup is taken as a verified one",
            "let it confirm and refute nothing"
            => |input| outcome_as(input, "ok_degraded", "verified");
        "hard-error-ignored", "a hard error of the registry is taken as no answer",
            "make it `identity_mismatch`"
            => |input| outcome_as(input, "hard_error", "ok_degraded");
    };
    let run = |misread: fn(Fields) -> Fields, op: &str, input: &Fields| {
        answer(op, &misread(input.clone()))
    };
    let tables = [
        (&[CHECK_SIGNATURE], signature),
        (&[CHECK_RECIPIENT], recipient),
        (&[CHECK_REGISTRY], registry),
    ];
    tables.into_iter().flat_map(|(ops, rows)| table(ops, rows, run)).collect()
}

fn outcome_as(input: Fields, real: &str, taken: &str) -> Fields {
    let (registry, id) =
        (json(&input, "registry").clone(), input.str("from_stable_id").unwrap_or_default());
    if text(&registry[id], "outcome") != real {
        return input;
    }
    let lookup = registry[id].clone().with("outcome", taken);
    let registry = registry.with(id, lookup);
    input.with("registry", registry)
}

/// Whether an announcement has this flaw and no other.
fn only(request: &PinRequest, pin: &Pin, code: &str) -> bool {
    let mut flaws = Announcement::BOTH.iter().filter_map(|kind| request.contact.flaws(*kind, pin));
    flaws.any(|flaws| flaws.iter().all(|flaw| flaw.code == code))
}

fn pinning() -> Vec<Fault> {
    /// Whether it lets the sender past this pin.
    type Passes = fn(&PinRequest, &Pin) -> bool;
    let rows: &[Row<Passes>] = &rows! {
        "log-takes-address", "any identity with a valid log can take a pinned address",
            "let the registry move a key only within the pinned stable ID"
            => |request, _| request.contact.is_confirmed;
        "id-is-enough", "a claim to the pinned stable ID moves its key",
            "demand a verified log or an announcement"
            => |request, pin| request.contact.has_id_of(pin);
        "announcement-unsigned", "an announcement's signature is not checked", "verify it"
            => |request, pin| only(request, pin, "signature");
        "announcement-never-expires", "an announcement of any age is taken",
            "refuse one over seven days old"
            => |request, pin| only(request, pin, "expired");
        "announcement-from-anyone", "an announcement need not start at the pinned key",
            "compare `old_did` with the pin"
            => |request, pin| only(request, pin, "old");
        "announcement-for-anyone", "an announcement need not end at the sender's key",
            "compare `new_did` with `from_did`"
            => |request, pin| only(request, pin, "new");
        "any-controller", "a replacement may name its own controller",
            "compare it with the one that was resolved"
            => |request, pin| only(request, pin, "controller");
        "any-address", "a replacement of one address is taken for another", "compare `address`"
            => |request, pin| only(request, pin, "address");
    };
    let mut faults: Vec<_> = table(&[CHECK_PIN], rows, |passes, op, input| {
        let request = PinRequest::read(input)?;
        let is_fooled =
            request.is_examined() && request.pin().is_some_and(|pin| passes(&request, pin));
        if is_fooled { Ok(request.accepted()) } else { answer(op, input) }
    })
    .collect();
    let rows = &rows! {
        "id-drags-pin",
            "a claim to a pinned stable ID from a new address takes its pin there, with any key",
            "demand a verified log or an announcement before its key changes" => ();
    };
    faults.extend(table(&[CHECK_PIN], rows, |(), op, input| {
        let mut request = PinRequest::read(input)?;
        if !request.is_examined() || request.pin().is_some() {
            return answer(op, input);
        }
        let PinRequest { contact, pins, .. } = &mut request;
        pins.retain(|pin| contact.lifetime == Lifetime::Ephemeral || !contact.has_id_of(pin));
        Ok(request.accepted())
    }));
    let rows = &rows! {
        "legacy-skips-trust",
            "a `verified_legacy` sender is not held against the registry or the pins",
            "examine it as a `verified` one" => ();
    };
    faults.extend(table(&[CHECK_REGISTRY, CHECK_PIN], rows, |(), op, input| {
        if input.str("status")? != Status::VerifiedLegacy.name() {
            return answer(op, input);
        }
        let skipped = answer(op, &input.clone().with("status", Status::Failed.name()))?;
        Ok(skipped.with("status", Status::VerifiedLegacy.name()))
    }));
    faults
}

fn is_unanchored(outcome: &str, head: &Json) -> bool {
    outcome == OK_DEGRADED && !head.is_null()
}

fn logging() -> Vec<Fault> {
    let rows: &[Row<&[&str]>] = &rows! {
        "anyone-rotates", "a rotation may be authorized by any key",
            "demand that the retiring key signs" => &["signer"];
        "anyone-registers", "a first entry may claim any did:aw",
            "derive the did:aw from its key" => &["first-id"];
        "first-signer-unchecked", "a first entry may be authorized by another key",
            "demand its own" => &["first-signer"];
        "previous-key-unchecked", "an entry may name any key as the one before",
            "compare it with the last entry's"
            => &["previous-key"];
        "previous-hash-unchecked", "an entry may follow any other",
            "compare `prev_entry_hash`" => &["previous-hash"];
        "state-hash-unchecked", "`state_hash` is not computed again",
            "compute and compare it" => &["state-hash"];
        "entry-hash-unchecked", "`entry_hash` is not computed again",
            "compute and compare it" => &["entry-hash"];
        "entry-unsigned", "an entry's signature is not checked", "verify it" => &["signature"];
        "any-operation", "a later entry may have any operation",
            "demand `rotate_key`" => &["operation"];
        "head-goes-back", "a head older than the cached one is taken",
            "make it a hard error" => &["regression"];
        "split-view", "another head with the cached number is taken",
            "compare the hashes" => &["split-view"];
        "checkpoint-ignored", "a log may lack an entry that was verified before",
            "demand it" => &["checkpoint"];
    };
    let mut faults: Vec<_> = table(&[VERIFY_HEAD, VERIFY_LOG], rows, |unseen, op, input| {
        let mut flaws = log_flaws(op, input)?;
        flaws.retain(|flaw| !unseen.contains(&flaw.code));
        judge_log(op, input, &flaws)
    })
    .collect();
    /// The outcome, from the right one, the head and the cached entry.
    type Judge = fn(&str, &Json, &Json) -> Option<&'static str>;
    let rows: &[Row<Judge>] = &rows! {
        "uncached-head-trusted", "a rotation is verified with nothing to tie it to the first entry",
            "call it degraded, and fetch the log"
            => |right, head, known| (is_unanchored(right, head) && known.is_null())
                .then_some(OK_VERIFIED);
        "gap-trusted", "a head beyond a gap is verified", "call it degraded, and fetch the log"
            => |right, head, known| (is_unanchored(right, head) && !known.is_null())
                .then_some(OK_VERIFIED);
        "create-only", "a log that starts with `register_did` is refused",
            "take it as `create` is taken"
            => |_, head, _| (text(head, "operation") == "register_did" && log::seq(head) == 1)
                .then_some(HARD_ERROR);
        "seq-as-text", "`seq` is compared as text", "compare numbers"
            => |_, head, known| {
                let [new, old] = [head, known].map(|entry| log::seq(entry).to_string());
                (!head.is_null() && new < old).then_some(HARD_ERROR)
            };
    };
    faults.extend(table(&[VERIFY_HEAD], rows, |judge, op, input| {
        let right = answer(op, input)?;
        let (head, known) = (&json(input, "resolution")["log_head"], json(input, "cached"));
        let wrong = judge(right.str("outcome")?, head, known);
        Ok(wrong.map_or(right, |outcome| fields! { "outcome" => outcome }))
    }));
    faults
}
