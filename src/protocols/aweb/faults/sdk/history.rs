//! Rotation chains and the identity log, as an [`Sdk`] checks them.

use super::Habit::*;
use super::Sdk;
use crate::engine::adapter::OpError;
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, Object, object};
use crate::engine::vector::Fields;
use crate::protocols::aweb::ops::request::{optional, or_null};
use crate::protocols::aweb::reference::did::CLAW_PREFIX;
use crate::protocols::aweb::reference::log::{
    Cached, ENTRY_FIELDS, HeadStatus, MAX_SEQ, STATE_FIELDS,
};

const LINK_FIELDS: [&str; 3] = ["old_did", "new_did", "timestamp"];

fn text<'a>(object: &'a Json, name: &str) -> &'a str {
    object[name].as_str().unwrap_or_default()
}

impl Sdk<'_> {
    fn pick(self, object: &Json, names: &[&str]) -> Vec<u8> {
        let members = names.iter().map(|name| (*name, &object[*name]));
        self.canonical(members.filter(|it| !(it.1.is_null() && self.has(OmitsNulls))).collect())
    }

    pub(super) fn new_link(self, old_did: &str, input: &Fields) -> Result<Vec<u8>, OpError> {
        let (new_did, time) = (input.str("new_did")?, input.str("timestamp")?);
        Ok(self.link_payload(
            &object! { "old_did" => old_did, "new_did" => new_did, "timestamp" => time },
        ))
    }

    fn link_payload(self, link: &Json) -> Vec<u8> {
        if self.has(SignsWholeLink) {
            let members = link.as_object().into_iter().flat_map(Object::iter);
            return self.canonical(members.filter(|it| it.0 != "old_key_signature").collect());
        }
        self.pick(link, &LINK_FIELDS)
    }

    pub(super) fn chain_holds(self, pinned: &str, from: &str, links: &[Json]) -> bool {
        let start = links.iter().position(|link| text(link, "old_did") == pinned);
        let links = &links[start.filter(|_| self.has(SeeksPin)).unwrap_or(0)..];
        let mut current = pinned;
        for (index, link) in links.iter().enumerate() {
            let signer = if self.has(LinkSignedByNewKey) { "new_did" } else { "old_did" };
            let is_unchecked = (index > 0 && self.has(ChecksFirstLink))
                || (index + 1 < links.len() && self.has(ChecksLastLink));
            let skips_join = if index == 0 { IgnoresChainStart } else { IgnoresChainGaps };
            let holds = LINK_FIELDS.iter().all(|name| link[*name].as_str().is_some())
                && self.checks(text(link, "old_did") == current, skips_join)
                && (is_unchecked
                    || self.holds(
                        &link[signer],
                        &self.link_payload(link),
                        &link["old_key_signature"],
                    ));
            if !holds {
                return false;
            }
            current = text(link, "new_did");
            if current == from && self.has(StopsAtSender) {
                return true;
            }
        }
        match links {
            [] => self.has(EmptyChainHolds) || (pinned == from && self.has(AllowsNoRotation)),
            _ => self.checks(current == from, IgnoresChainEnd),
        }
    }

    pub(super) fn hash(self, bytes: &[u8]) -> String {
        if self.has(UpperCaseHashes) { sha256_hex(bytes).to_uppercase() } else { sha256_hex(bytes) }
    }

    pub(super) fn state_hash(self, state: &Json) -> String {
        self.hash(&self.pick(state, &STATE_FIELDS))
    }

    pub(super) fn entry_payload(self, entry: &Json) -> Vec<u8> {
        self.pick(entry, &ENTRY_FIELDS)
    }

    pub(super) fn entry_signs(self, payload: Vec<u8>) -> Vec<u8> {
        if self.has(SignsEntryHash) { self.hash(&payload).into() } else { payload }
    }

    pub(super) fn entry_holds(self, entry: &Json) -> bool {
        let is_nullable = |name: &str| name.starts_with("prev");
        let is_typed = ENTRY_FIELDS.iter().all(|name| match &entry[*name] {
            Json::Number(seq) => *name == "seq" && seq.as_u64().is_some_and(|seq| seq > 0),
            Json::String(_) => *name != "seq",
            other => other.is_null() && is_nullable(name),
        });
        let payload = self.entry_payload(entry);
        is_typed
            && self.checks(text(entry, "entry_hash") == self.hash(&payload), TrustsEntryHash)
            && self.checks(self.has_shape(entry), IgnoresEntryShape)
            && self.checks(self.is_consistent(entry), LooseEntries)
            && (self.has(IgnoresEntrySignature)
                || self.holds(
                    &entry["authorized_by"],
                    &self.entry_signs(payload),
                    &entry["signature"],
                ))
    }

    fn has_shape(self, entry: &Json) -> bool {
        let hash = text(entry, "prev_entry_hash");
        if entry["seq"].as_u64() != Some(1) {
            return !hash.is_empty() && hash.bytes().all(|byte| byte.is_ascii_hexdigit());
        }
        text(entry, "operation") == "create"
            && entry["prev_entry_hash"].is_null()
            && entry["previous_did_key"].is_null()
    }

    fn is_consistent(self, entry: &Json) -> bool {
        let hash = text(entry, "prev_entry_hash");
        match (entry["seq"].as_u64(), self.decode_did(text(entry, "new_did_key"))) {
            (Some(1), Some(key)) => {
                let derives =
                    self.same_id(&self.stable_id(CLAW_PREFIX, &key), text(entry, "did_claw"));
                entry["authorized_by"] == entry["new_did_key"]
                    && self.checks(derives, IgnoresDerivation)
            }
            (Some(..=MAX_SEQ), Some(_)) => {
                text(entry, "operation") != "create"
                    && entry["previous_did_key"] == entry["authorized_by"]
                    && (hash.len() == 64 && hash == hash.to_lowercase())
            }
            _ => false,
        }
    }

    pub(super) fn current_key<'a>(self, stable_id: &str, entries: &'a [Json]) -> Option<&'a str> {
        let is_valid = |(entry, seq): (&Json, u64)| {
            let is_unchecked = self.has(ChecksLastEntry) && seq < entries.len() as u64;
            (is_unchecked || self.entry_holds(entry))
                && self.checks(self.same_id(text(entry, "did_claw"), stable_id), IgnoresLogOwner)
                && self.checks(entry["seq"].as_u64() == Some(seq), IgnoresSeq)
        };
        let follows = |pair: &[Json]| {
            let authority = if self.has(FirstKeyRules) { &entries[0] } else { &pair[0] };
            self.checks(pair[1]["prev_entry_hash"] == pair[0]["entry_hash"], IgnoresHashChain)
                && self
                    .checks(pair[1]["authorized_by"] == authority["new_did_key"], IgnoresAuthority)
        };
        let holds = entries.iter().zip(1..).all(is_valid) && entries.windows(2).all(follows);
        entries.last().filter(|_| holds).map(|entry| text(entry, "new_did_key"))
    }

    pub(super) fn check_head(self, input: &Fields) -> Result<HeadStatus, OpError> {
        use HeadStatus::{Degraded, HardError, Verified};
        let (stable_id, current) = (input.str("stable_id")?, input.str("current_did")?);
        let (head, cached) = (or_null(input, "head")?, optional::<Cached>(input, "cached")?);
        let unless = |habit, usual, other| if self.has(habit) { other } else { usual };
        let verdict = |holds| if holds { Verified } else { HardError };
        if self.decode_did(current).is_none() {
            return Ok(HardError);
        }
        if head.is_null() {
            return Ok(unless(MissingHeadVerified, Degraded, Verified));
        }
        let holds = self.entry_holds(head)
            && self.checks(self.same_id(text(head, "did_claw"), stable_id), IgnoresLogOwner)
            && self.checks(text(head, "new_did_key") == current, IgnoresHeadKey);
        let seq = head["seq"].as_u64().unwrap_or(0);
        Ok(match cached {
            _ if !holds => HardError,
            None if seq == 1 => Verified,
            None => unless(TrustsUncachedHead, Degraded, Verified),
            Some(last) if seq < last.seq => unless(AllowsRollback, HardError, Verified),
            Some(last) if seq == last.seq => {
                let is_same = text(head, "entry_hash") == last.entry_hash;
                verdict(self.checks(is_same, AllowsSplitView) && !self.has(NeedsNewerHead))
            }
            Some(last) if seq - 1 == last.seq => verdict(
                self.checks(text(head, "prev_entry_hash") == last.entry_hash, AllowsFork)
                    && self.checks(text(head, "authorized_by") == last.did, IgnoresHeadSigner),
            ),
            Some(_) if self.has(TrustsGap) => Verified,
            Some(_) => unless(GapIsError, Degraded, HardError),
        })
    }
}
