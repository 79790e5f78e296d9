//! Identity log v1: entries, the head that a key lookup returns, and whole logs.
//!
//! Each check lists all that is wrong, in the order of the owners' algorithm.

use super::common::{text, unmet};
use super::envelope::MAX_INTEGER;
use super::time;
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, object};
use crate::protocols::aweb::reference::{Refusal, did, signature};
use crate::protocols::shared::jcs;

pub const ENTRY_FIELDS: [&str; 9] = [
    "authorized_by",
    "did_aw",
    "new_did_key",
    "operation",
    "prev_entry_hash",
    "previous_did_key",
    "seq",
    "state_hash",
    "timestamp",
];

pub const OK_VERIFIED: &str = "OK_VERIFIED";
pub const OK_DEGRADED: &str = "OK_DEGRADED";
pub const HARD_ERROR: &str = "HARD_ERROR";

/// An entry that was verified earlier.
#[derive(Debug, Clone)]
pub struct Head {
    pub seq: u64,
    pub entry_hash: String,
    pub current_did_key: String,
}

impl Head {
    fn of(entry: &Json) -> Self {
        Self {
            seq: seq(entry),
            entry_hash: text(entry, "entry_hash").into(),
            current_did_key: text(entry, "new_did_key").into(),
        }
    }
}

/// An entry's number, or 0, which no entry may have.
pub fn seq(entry: &Json) -> u64 {
    entry["seq"].as_u64().unwrap_or(0)
}

pub fn state_payload(did_aw: &str, current_did_key: &str) -> Vec<u8> {
    jcs::to_bytes(&object! { "current_did_key" => current_did_key, "did_aw" => did_aw })
}

pub fn state_hash(did_aw: &str, current_did_key: &str) -> String {
    sha256_hex(&state_payload(did_aw, current_did_key))
}

/// The bytes that are hashed and signed. A member that is absent is `null`.
pub fn payload(entry: &Json) -> Vec<u8> {
    jcs::to_bytes(&Json::Object(ENTRY_FIELDS.iter().map(|name| (*name, &entry[*name])).collect()))
}

/// Steps 2 to 6: what is wrong with an entry by itself.
fn entry_flaws(did_aw: &str, entry: &Json) -> Vec<Refusal> {
    let field = |name| text(entry, name);
    let (signer, new_key) = (field("authorized_by"), field("new_did_key"));
    let mut flaws = unmet([
        (seq(entry) >= 1, "seq", "`seq` is not a whole number from 1"),
        (seq(entry) <= MAX_INTEGER, "seq-range", "`seq` is above 2^53 - 1"),
        (did::decode(new_key).is_ok(), "new-key", "`new_did_key` is not a did:key"),
        (
            entry["did_aw"].is_null() || field("did_aw") == did_aw,
            "other-id",
            "its `did_aw` is another identity's",
        ),
    ]);
    flaws.extend(if seq(entry) == 1 {
        let is_first = entry["prev_entry_hash"].is_null() && entry["previous_did_key"].is_null();
        let derived = did::decode(new_key).map(|key| did::stable_id(did::AW_PREFIX, &key));
        let registers = matches!(field("operation"), "register_did" | "create");
        unmet([
            (is_first, "first-links", "the first entry names one before it"),
            (registers, "first-operation", "the first `operation` is not `register_did`"),
            (signer == new_key, "first-signer", "it is not authorized by its own key"),
            (derived.is_ok_and(|id| id == did_aw), "first-id", "its key gives another did:aw"),
        ])
    } else {
        let (hash, old_key) = (field("prev_entry_hash"), field("previous_did_key"));
        let is_hash = hash.len() == 64 && hash.bytes().all(|b| b"0123456789abcdef".contains(&b));
        unmet([
            (field("operation") == "rotate_key", "operation", "`operation` is not `rotate_key`"),
            (is_hash, "hash-form", "`prev_entry_hash` is not a lower-case SHA-256"),
            (did::decode(old_key).is_ok(), "old-key", "`previous_did_key` is not a did:key"),
            (signer == old_key, "signer", "it is not authorized by the key that it retires"),
        ])
    });
    let payload = payload(&entry.clone().with("did_aw", did_aw));
    let is_signed = did::decode(signer)
        .is_ok_and(|key| signature::check(&key, &payload, field("signature")).is_ok());
    let is_time = time::seconds(field("timestamp")).is_some() && !field("timestamp").contains('.');
    flaws.extend(unmet([
        (is_time, "timestamp", "`timestamp` is not an RFC 3339 time in whole seconds"),
        (field("entry_hash") == sha256_hex(&payload), "entry-hash", "`entry_hash` is wrong"),
        (field("state_hash") == state_hash(did_aw, new_key), "state-hash", "`state_hash` is wrong"),
        (is_signed, "signature", "the signature does not hold"),
    ]));
    flaws
}

/// Step 7: how an entry contradicts one that was verified earlier.
fn succession_flaws(known: &Head, entry: &Json) -> Vec<Refusal> {
    let (is_same, is_next) =
        (seq(entry) == known.seq, seq(entry).checked_sub(1) == Some(known.seq));
    let has = |name, value: &str| text(entry, name) == value;
    unmet([
        (seq(entry) >= known.seq, "regression", "`seq` goes back"),
        (!is_same || has("entry_hash", &known.entry_hash), "split-view", "its `seq` is taken"),
        (
            !is_next || has("previous_did_key", &known.current_did_key),
            "previous-key",
            "`previous_did_key` is not the key of the entry before",
        ),
        (
            !is_next || has("prev_entry_hash", &known.entry_hash),
            "previous-hash",
            "`prev_entry_hash` is not the hash of the entry before",
        ),
    ])
}

/// Steps 1 to 7: what is wrong with the answer to a key lookup.
pub fn head_flaws(resolution: &Json, cached: Option<&Head>) -> Vec<Refusal> {
    let (did_aw, key) = (text(resolution, "did_aw"), text(resolution, "current_did_key"));
    let head = &resolution["log_head"];
    let mut flaws = unmet([
        (did_aw.starts_with(did::AW_PREFIX), "id", "`did_aw` is not a did:aw"),
        (did::decode(key).is_ok(), "key", "`current_did_key` is not a did:key"),
        (head.is_null() || text(head, "new_did_key") == key, "current-key", "the head disagrees"),
    ]);
    if !head.is_null() {
        flaws.extend(entry_flaws(did_aw, head));
        flaws.extend(cached.into_iter().flat_map(|known| succession_flaws(known, head)));
    }
    flaws
}

/// Step 8, for an answer with no flaw: only the first entry, or one beside a known one, is proof.
pub fn anchoring(resolution: &Json, cached: Option<&Head>) -> &'static str {
    let reach = cached.map_or(1, |known| known.seq.saturating_add(1));
    let head = &resolution["log_head"];
    if !head.is_null() && seq(head) <= reach { OK_VERIFIED } else { OK_DEGRADED }
}

/// What is wrong with a whole log, found as it is asked for. It has to hold the `checkpoint`.
pub fn log_flaws(
    did_aw: &str,
    entries: &[Json],
    checkpoint: Option<&Head>,
) -> impl Iterator<Item = Refusal> {
    let mut before = None;
    let of_entries = entries.iter().zip(1..).flat_map(move |(entry, number)| {
        let mut flaws = unmet([(seq(entry) == number, "order", "`seq` is not its place")]);
        flaws.extend(entry_flaws(did_aw, entry));
        flaws.extend(before.iter().flat_map(|known| succession_flaws(known, entry)));
        before = Some(Head::of(entry));
        flaws.into_iter().map(move |f| Refusal::new(f.code, format!("entry {number}: {f}")))
    });
    let holds = |known: &Head| {
        entries.iter().any(|e| seq(e) == known.seq && text(e, "entry_hash") == known.entry_hash)
    };
    unmet([(!entries.is_empty(), "empty", "the log has no entry")])
        .into_iter()
        .chain(of_entries)
        .chain(unmet([(checkpoint.is_none_or(holds), "checkpoint", "a known entry is missing")]))
}

/// The key that a log ends with.
pub fn current_key(entries: &[Json]) -> &str {
    entries.last().map_or("", |entry| text(entry, "new_did_key"))
}
