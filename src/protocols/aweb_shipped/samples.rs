//! Keys, messages, announcements and logs, for cases, pairings and the fuzzer.

use super::reference::announcement::Announcement;
use super::reference::message::Kind;
use super::reference::{envelope, log, text};
use crate::engine::primitives::digest::{sha256, sha256_hex};
use crate::engine::primitives::json::{Json, object};
use crate::protocols::aweb::reference::verify::Pin;
use crate::protocols::aweb::reference::{did, signature};
use crate::protocols::shared::ed25519::{self, Seed};
use crate::protocols::shared::jcs;

/// A test key, by number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Key(pub u64);

pub const ALICE: Key = Key(1);
/// The key that Alice rotates to.
pub const NEXT: Key = Key(2);
pub const BOB: Key = Key(1001);
pub const STRANGER: Key = Key(1002);
pub const CONTROLLER: Key = Key(1003);

pub const ADDRESS: &str = "lab.example/alice";
pub const CONVERSATION: &str = "5d1f0b9e-3c47-4a86-b2d0-7e94c6a1f358";
/// 2026-08-20T12:00:00Z.
pub const NOW: i64 = 1_787_227_200;

/// Text that canonical JSON is often got wrong for.
pub const TEXTS: [(&str, &str); 8] = [
    ("quotes", r#"say "a\b" / \u0041 \"#),
    ("controls", "\0\u{1}\u{8}\t\n\u{b}\u{c}\r\u{1b}\u{1f}\u{7f}"),
    ("html", "<b> & 'c' </b>"),
    ("separators", "a\u{2028}b\u{2029}c\u{85}"),
    ("accents", "caf\u{e9} cafe\u{301} \u{212b} \u{4e2d}"),
    ("astral", "\u{1f511}\u{10000}\u{fffd}"),
    ("spaces", " \u{feff}a\u{a0} b \r\n"),
    ("patterns", "$$1 $& %s %d {0} ${a}"),
];

impl Key {
    pub fn seed(self) -> Seed {
        sha256(format!("canoncheck aweb-shipped {}", self.0).as_bytes())
    }

    pub fn public(self) -> [u8; 32] {
        ed25519::public_key(&self.seed())
    }

    pub fn did(self) -> String {
        did::encode(&self.public())
    }

    /// The stable ID of the identity that starts with this key.
    pub fn id(self) -> String {
        did::stable_id(did::AW_PREFIX, &self.public())
    }

    pub fn sign(self, payload: &[u8]) -> String {
        signature::sign(&self.seed(), payload)
    }

    pub fn pinned_at(self, address: &str, identity: Option<Key>) -> Pin {
        Pin { address: address.into(), did: self.did(), stable_id: identity.map(Key::id) }
    }
}

pub fn timestamp(seconds: i64) -> String {
    jiff::Timestamp::from_second(seconds).expect("samples are in range").to_string()
}

/// The same text with its last letter in the other case.
pub fn recased(text: &str) -> String {
    let mut bytes = text.as_bytes().to_vec();
    // These have no partner in base58.
    let flips = |byte: &&mut u8| byte.is_ascii_alphabetic() && !b"iIlLoO".contains(byte);
    bytes.iter_mut().rfind(flips).into_iter().for_each(|byte| *byte ^= 0x20);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Mail from Alice to Bob, with the fields that every revision signs.
pub fn mail() -> Json {
    object! {
        "type" => "mail",
        "from" => ADDRESS,
        "from_did" => ALICE.did(),
        "from_stable_id" => ALICE.id(),
        "to" => "ops.example/bob",
        "to_did" => BOB.did(),
        "to_stable_id" => BOB.id(),
        "message_id" => "0a6c2e71-94bd-4f03-8c15-d27b3e9f6a40",
        "timestamp" => timestamp(NOW),
        "subject" => "Release",
        "body" => "Ship build 41.",
    }
}

pub fn chat() -> Json {
    mail().with("type", "chat").with("subject", "")
}

/// An envelope with Alice's signature.
pub fn signed(envelope: Json) -> Json {
    let signature = ALICE.sign(&envelope::payload(&envelope).unwrap_or_default());
    envelope.with("signature", signature)
}

/// An envelope as a server delivers it, with exactly its members as `signed_payload`.
pub fn delivered(kind: Kind, envelope: &Json) -> Json {
    let own = match kind {
        Kind::Mail => object! {
            "from_alias" => "alice",
            "subject" => text(envelope, "subject"),
            "priority" => envelope["priority"].as_str().unwrap_or("normal"),
            "created_at" => text(envelope, "timestamp"),
        },
        Kind::Chat => {
            object! { "from_agent" => "alice", "timestamp" => text(envelope, "timestamp") }
        }
    };
    let copied = ["body", "from_did", "to_did"].into_iter().chain(envelope::IDS);
    let routes = [("from_address", "from"), ("to_address", "to")];
    let shown = copied.map(|name| (name, name)).chain(routes).fold(own, |all, (name, source)| {
        envelope.get(source).into_iter().fold(all, |all, value| all.with(name, value))
    });
    carrying(shown, &String::from_utf8_lossy(&jcs::to_bytes(envelope)))
}

/// A message with this text, signed by Alice, as its `signed_payload`.
pub fn carrying(message: Json, payload: &str) -> Json {
    message.with("signed_payload", payload).with("signature", ALICE.sign(payload.as_bytes()))
}

/// An unsigned announcement that [`ADDRESS`] goes from Alice's key to her next.
pub fn handover(kind: Announcement, at: i64) -> Json {
    let rotation =
        object! { "old_did" => ALICE.did(), "new_did" => NEXT.did(), "timestamp" => timestamp(at) };
    match kind {
        Announcement::Rotation => rotation,
        Announcement::Replacement => {
            rotation.with("address", ADDRESS).with("controller_did", CONTROLLER.did())
        }
    }
}

/// Who should sign a [`handover`].
pub fn announcer(kind: Announcement) -> Key {
    if kind == Announcement::Rotation { ALICE } else { CONTROLLER }
}

pub fn announced(kind: Announcement, body: Json, signer: Key) -> Json {
    let signature = signer.sign(&kind.payload(&body));
    body.with(kind.proof().1, signature)
}

/// The unsigned first entry of a key's identity.
pub fn first(key: Key) -> Json {
    let entry = object! {
        "did_aw" => key.id(),
        "seq" => 1,
        "operation" => "register_did",
        "previous_did_key" => Json::Null,
        "prev_entry_hash" => Json::Null,
        "authorized_by" => key.did(),
        "timestamp" => timestamp(NOW),
    };
    naming(entry, &key.did())
}

/// An unsigned entry that follows a signed one.
pub fn after(before: &Json, new: Key) -> Json {
    let entry = before.clone().without("entry_hash").without("signature");
    let entry = entry
        .with("seq", log::seq(before) + 1)
        .with("operation", "rotate_key")
        .with("previous_did_key", &before["new_did_key"])
        .with("authorized_by", &before["new_did_key"])
        .with("prev_entry_hash", &before["entry_hash"]);
    naming(entry, &new.did())
}

/// An entry with this new key, and the state hash that goes with it.
pub fn naming(entry: Json, key: &str) -> Json {
    let hash = log::state_hash(text(&entry, "did_aw"), key);
    entry.with("new_did_key", key).with("state_hash", hash)
}

pub fn sealed(entry: Json, signer: Key) -> Json {
    let payload = log::payload(&entry);
    entry.with("entry_hash", sha256_hex(&payload)).with("signature", signer.sign(&payload))
}

/// Alice's log, in which entry `n` brings in `Key(n)`.
pub fn history(length: u64) -> Vec<Json> {
    let mut entries = vec![sealed(first(ALICE), ALICE)];
    for seq in 2..=length {
        entries.push(sealed(after(&entries[entries.len() - 1], Key(seq)), Key(seq - 1)));
    }
    entries
}

/// An entry of Alice's with this number, which leaves her with [`ALICE`] as her key.
pub fn entry_at(seq: u64) -> Json {
    if seq == 1 {
        return sealed(first(ALICE), ALICE);
    }
    sealed(after(&history(2)[1], ALICE).with("seq", seq), NEXT)
}

/// What a client keeps of an entry that it has verified.
pub fn cached(entry: &Json) -> Json {
    let kept = ["seq", "entry_hash", "state_hash"].map(|name| (name, &entry[name]));
    Json::Object(kept.into_iter().collect()).with("current_did_key", &entry["new_did_key"])
}

/// The answer to a key lookup that has this head.
pub fn resolution(head: &Json) -> Json {
    object! {
        "did_aw" => &head["did_aw"],
        "current_did_key" => &head["new_did_key"],
        "log_head" => head.clone().without("did_aw"),
    }
}
