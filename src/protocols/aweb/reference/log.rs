//! The ClawDID log: the signed, hash-chained history of one stable ID.

use serde::{Deserialize, Serialize};

use super::{did, require, signature, string};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, Object};
use crate::protocols::shared::jcs;

pub const STATE_FIELDS: [&str; 5] = ["address", "current_did_key", "did_claw", "handle", "server"];

pub const ENTRY_FIELDS: [&str; 9] = [
    "authorized_by",
    "did_claw",
    "new_did_key",
    "operation",
    "prev_entry_hash",
    "previous_did_key",
    "seq",
    "state_hash",
    "timestamp",
];

/// Beyond this, a double cannot tell one `seq` from the next.
pub const MAX_SEQ: u64 = (1 << 53) - 1;

/// Unlike a message's payload, these write an absent value as `null`.
fn canonical(value: &Json, names: &[&str]) -> Vec<u8> {
    jcs::to_bytes(&names.iter().map(|name| (*name, &value[name])).collect::<Object>().into())
}

pub fn state_hash(state: &Json) -> String {
    sha256_hex(&canonical(state, &STATE_FIELDS))
}

/// The bytes that `entry_hash` covers and `authorized_by` signs.
pub fn payload(entry: &Json) -> Vec<u8> {
    canonical(entry, &ENTRY_FIELDS)
}

/// What other checks need of an entry that is valid by itself.
#[derive(Debug, Clone, Copy)]
pub struct Entry<'a> {
    pub seq: u64,
    pub stable_id: &'a str,
    pub authorized_by: &'a str,
    pub new_did: &'a str,
    pub previous_hash: Option<&'a str>,
    pub hash: &'a str,
}

pub fn check_entry(json: &Json) -> Result<Entry<'_>, String> {
    let seq = json["seq"].as_u64().filter(|seq| (1..=MAX_SEQ).contains(seq));
    let entry = Entry {
        seq: seq.ok_or("`seq` is not a whole number from 1 to 2^53 - 1")?,
        stable_id: string(json, "did_claw")?,
        authorized_by: string(json, "authorized_by")?,
        new_did: string(json, "new_did_key")?,
        previous_hash: json["prev_entry_hash"].as_str(),
        hash: string(json, "entry_hash")?,
    };
    string(json, "state_hash")?;
    string(json, "timestamp")?;
    let key = |name, did| did::decode(did).map_err(|cause| format!("`{name}`: {cause}"));
    let signer = key("authorized_by", entry.authorized_by)?;
    let new_key = key("new_did_key", entry.new_did)?;

    let payload = payload(json);
    require(entry.hash == sha256_hex(&payload), "`entry_hash` is not the hash of the entry")?;
    signature::check(&signer, &payload, string(json, "signature")?)?;

    let creates = string(json, "operation")? == "create";
    require(
        creates == (entry.seq == 1),
        "`operation` must be `create` at `seq` 1, and only there",
    )?;
    if creates {
        let has_no_past = json["prev_entry_hash"].is_null() && json["previous_did_key"].is_null();
        require(has_no_past, "the first entry names a previous hash or key")?;
        require(entry.authorized_by == entry.new_did, "the first key did not sign its entry")?;
        let derived = did::stable_id(did::CLAW_PREFIX, &new_key);
        require(
            did::same_stable_id(&derived, entry.stable_id),
            "`did_claw` is not the first key's",
        )?;
    } else {
        let is_hash = entry.previous_hash.is_some_and(is_hash);
        require(is_hash, "`prev_entry_hash` is not 64 lower-case hex digits")?;
        let previous = json["previous_did_key"].as_str();
        require(previous == Some(entry.authorized_by), "`previous_did_key` is not the signer")?;
    }
    Ok(entry)
}

fn is_hash(text: &str) -> bool {
    text.len() == 64 && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

impl Entry<'_> {
    /// Checks that this entry follows the one with this hash, which made this key current.
    fn check_follows(&self, hash: &str, current_did: &str) -> Result<(), String> {
        require(self.previous_hash == Some(hash), "`prev_entry_hash` is not the entry before it")?;
        require(self.authorized_by == current_did, "`authorized_by` was not the current key")
    }
}

/// Checks a whole log, and gives the current key.
pub fn check_log<'a>(stable_id: &str, entries: &'a [Json]) -> Result<&'a str, String> {
    let mut last: Option<Entry> = None;
    for (json, seq) in entries.iter().zip(1..) {
        let checked = check_entry(json).and_then(|entry| {
            require(did::same_stable_id(entry.stable_id, stable_id), "`did_claw` is another ID")?;
            require(entry.seq == seq, "`seq` does not count up from 1")?;
            last.map_or(Ok(()), |last| entry.check_follows(last.hash, last.new_did))?;
            Ok(entry)
        });
        last = Some(checked.map_err(|cause| format!("entry {seq}: {cause}"))?);
    }
    Ok(last.ok_or("the log has no entry")?.new_did)
}

/// The last head that a client verified.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Cached {
    pub seq: u64,
    pub entry_hash: String,
    pub did: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HeadStatus {
    Verified,
    Degraded,
    HardError,
}

impl HeadStatus {
    pub fn name(self) -> &'static str {
        match self {
            Self::Verified => "OK_VERIFIED",
            Self::Degraded => "OK_DEGRADED",
            Self::HardError => "HARD_ERROR",
        }
    }
}

/// Checks the registry's answer for a stable ID. `head` is `null` if it gave none.
pub fn check_head(
    stable_id: &str,
    current_did: &str,
    head: &Json,
    cached: Option<&Cached>,
) -> HeadStatus {
    if did::decode(current_did).is_err() {
        return HeadStatus::HardError;
    }
    if head.is_null() {
        return HeadStatus::Degraded;
    }
    let Ok(head) = check_entry(head) else { return HeadStatus::HardError };
    if !did::same_stable_id(head.stable_id, stable_id) || head.new_did != current_did {
        return HeadStatus::HardError;
    }
    let Some(cached) = cached else {
        // Only the first entry is tied to the stable ID. Anyone can sign a later one.
        return if head.seq == 1 { HeadStatus::Verified } else { HeadStatus::Degraded };
    };
    match head.seq.checked_sub(cached.seq) {
        Some(0) if head.hash == cached.entry_hash => HeadStatus::Verified,
        Some(1) if head.check_follows(&cached.entry_hash, &cached.did).is_ok() => {
            HeadStatus::Verified
        }
        Some(2..) => HeadStatus::Degraded,
        _ => HeadStatus::HardError,
    }
}
