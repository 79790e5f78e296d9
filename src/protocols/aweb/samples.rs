//! Test agents and what they sign, for the cases and the fuzzer. The main type is [`Agent`].
//!
//! Nothing here calls the reference, so generation holds the reference to a second source. And
//! unlike the reference, an agent signs whatever it is given.

use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use curve25519_dalek::Scalar;
use sha2::{Digest, Sha512};

use crate::engine::primitives::digest::{sha256, sha256_hex};
use crate::engine::primitives::json::{Json, Object, array, object};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::shared::ed25519::{self, Seed};
use crate::protocols::shared::jcs;

pub const MESSAGE_ID: &str = "5f0c1d2e-3a4b-4c5d-8e6f-7a8b9c0d1e2f";
pub const TIMESTAMP: &str = "2026-02-22T10:00:00Z";
/// [`TIMESTAMP`] in seconds since 1970.
pub const NOW: u64 = 1_771_754_400;
pub const WINDOW: u64 = 3600;

/// The signed fields, in the order of the spec's table.
pub const SIGNED: [&str; 11] = [
    "from",
    "from_did",
    "from_stable_id",
    "to",
    "to_did",
    "to_stable_id",
    "type",
    "message_id",
    "subject",
    "body",
    "timestamp",
];

/// One identity with one of its keys. The seeds are public.
#[derive(Debug, Clone)]
pub struct Agent {
    pub address: String,
    pub stable_id: String,
    pub seed: Seed,
    pub key: [u8; 32],
    pub did: String,
}

impl Agent {
    pub fn new(address: &str, seed: Seed) -> Self {
        let key = ed25519::public_key(&seed);
        let stable_id = format!("did:claw:{}", base58(&sha256(&key)[..20]));
        Self { address: address.into(), stable_id, seed, key, did: did_key(&[0xed, 1], &key) }
    }

    pub fn at(address: &str) -> Self {
        Self::new(address, sha256(format!("canoncheck aweb seed {address}").as_bytes()))
    }

    /// The same identity with its next key.
    pub fn rotated(&self) -> Self {
        Self { stable_id: self.stable_id.clone(), ..Self::new(&self.address, sha256(&self.seed)) }
    }

    /// The stable ID as later releases spell it.
    pub fn aw_id(&self) -> String {
        self.stable_id.replace("did:claw:", "did:aw:")
    }

    pub fn signature(&self, bytes: &[u8]) -> String {
        base64(&ed25519::sign(&self.seed, bytes))
    }

    /// A signature that meets the equation with the neutral point as R, which no signer picks.
    pub fn signature_with_neutral_r(&self, bytes: &[u8]) -> String {
        let hash = Sha512::digest([&NEUTRAL_KEY, &self.key, bytes].concat());
        let secret = ed25519_dalek::SigningKey::from_bytes(&self.seed).to_scalar();
        let s = Scalar::from_bytes_mod_order_wide(&hash.into()) * secret;
        base64(&[NEUTRAL_KEY, s.to_bytes()].concat())
    }

    /// An unsigned mail with the required fields and no others.
    pub fn mail(&self, to: &Self) -> Json {
        object! {
            "from" => &self.address,
            "from_did" => &self.did,
            "to" => &to.address,
            "to_did" => &to.did,
            "type" => "mail",
            "message_id" => MESSAGE_ID,
            "subject" => "nightly build",
            "body" => "all green",
            "timestamp" => TIMESTAMP,
        }
    }

    /// An unsigned mail with both stable IDs.
    pub fn stable_mail(&self, to: &Self) -> Json {
        self.mail(to).with("from_stable_id", &self.stable_id).with("to_stable_id", &to.stable_id)
    }

    pub fn sign(&self, message: Json) -> Json {
        let signature = self.signature(&payload(&message));
        message.with("signature", signature)
    }

    pub fn pin(&self) -> Json {
        object! { "address" => &self.address, "did" => &self.did }
    }

    pub fn stable_pin(&self) -> Json {
        self.pin().with("stable_id", &self.stable_id)
    }

    pub fn receiver(&self) -> Json {
        object! { "did" => &self.did, "previous_dids" => array![], "stable_id" => &self.stable_id }
    }

    /// This key's announcement that `new` follows it.
    pub fn link(&self, new: &Self) -> Json {
        self.sign_link(
            object! { "old_did" => &self.did, "new_did" => &new.did, "timestamp" => TIMESTAMP },
        )
    }

    pub fn sign_link(&self, link: Json) -> Json {
        let link = link.without("old_key_signature");
        let signature = self.signature(&jcs::to_bytes(&link));
        link.with("old_key_signature", signature)
    }

    /// What the registry maps the stable ID to.
    pub fn mapping(&self) -> Json {
        object! {
            "did_claw" => &self.stable_id,
            "current_did_key" => &self.did,
            "server" => "https://aweb.example.com",
            "address" => &self.address,
            "handle" => "@alice",
        }
    }

    /// The signed log entry after `last` that makes `new` current; the first, if there is no `last`.
    pub fn entry(&self, last: Option<&Json>, new: &Self) -> Json {
        let operation = match last {
            None => "create",
            Some(_) if self.did == new.did => "update_server",
            Some(_) => "rotate_key",
        };
        self.sign_entry(object! {
            "did_claw" => &new.stable_id,
            "seq" => last.and_then(|last| last["seq"].as_u64()).unwrap_or(0) + 1,
            "operation" => operation,
            "previous_did_key" => last.map(|_| &self.did),
            "new_did_key" => &new.did,
            "prev_entry_hash" => last.map(|last| &last["entry_hash"]),
            "state_hash" => sha256_hex(&jcs::to_bytes(&new.mapping())),
            "authorized_by" => &self.did,
            "timestamp" => TIMESTAMP,
        })
    }

    pub fn sign_entry(&self, entry: Json) -> Json {
        let entry = unsigned_entry(entry);
        let payload = jcs::to_bytes(&entry);
        entry.with("entry_hash", sha256_hex(&payload)).with("signature", self.signature(&payload))
    }
}

pub fn unsigned_entry(entry: Json) -> Json {
    entry.without("entry_hash").without("signature")
}

/// A signed entry as a client caches it.
pub fn cached(entry: &Json) -> Json {
    object! {
        "seq" => &entry["seq"],
        "entry_hash" => &entry["entry_hash"],
        "did" => &entry["new_did_key"],
    }
}

/// A message as a receiver remembers it.
pub fn seen(message: &Json, at: u64) -> Json {
    object! {
        "from" => &message["from"],
        "from_did" => &message["from_did"],
        "message_id" => &message["message_id"],
        "at" => at,
    }
}

/// The input of `aweb.verify` for a receiver who remembers nothing.
pub fn inbox(envelope: &Json, receiver: &Agent) -> Fields {
    fields! {
        "envelope" => text(envelope),
        "receiver" => receiver.receiver(),
        "pins" => array![],
        "seen" => array![],
        "now" => NOW,
        "window" => WINDOW,
        "lifetime" => "persistent",
        "custody" => "self",
    }
}

pub fn payload(message: &Json) -> Vec<u8> {
    let signed = SIGNED.into_iter().map(|name| (name, &message[name]));
    jcs::to_bytes(&signed.filter(|field| !field.1.is_null()).collect::<Object>().into())
}

pub fn text(envelope: &Json) -> Field {
    Field::bytes(envelope.to_string())
}

pub fn did_key(codec: &[u8], key: &[u8]) -> String {
    format!("did:key:z{}", base58(&[codec, key].concat()))
}

pub fn base58(bytes: &[u8]) -> String {
    bs58::encode(bytes).into_string()
}

pub fn base64(bytes: &[u8]) -> String {
    BASE64_STANDARD_NO_PAD.encode(bytes)
}

/// The neutral point: a key of small order, for which [`keyless_signature`] fits any message.
pub const NEUTRAL_KEY: [u8; 32] = small_number(1);
/// y = 2 is on no point of the curve.
pub const OFF_CURVE_KEY: [u8; 32] = small_number(2);

const fn small_number(value: u8) -> [u8; 32] {
    let mut bytes = [0; 32];
    bytes[0] = value;
    bytes
}

/// R is the base point and S is 1.
pub fn keyless_signature() -> String {
    let base = curve25519_dalek::constants::ED25519_BASEPOINT_COMPRESSED.to_bytes();
    base64(&[base, small_number(1)].concat())
}

/// A signature with its bytes changed.
pub fn rewritten(signature: &str, change: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut bytes = BASE64_STANDARD_NO_PAD.decode(signature).unwrap_or_default();
    change(&mut bytes);
    base64(&bytes)
}

/// The same signature with the group order L added to S.
pub fn plus_order(signature: &str) -> String {
    // L is one more than the scalar -1.
    let almost = (-Scalar::ONE).to_bytes();
    rewritten(signature, |bytes| {
        bytes.iter_mut().skip(32).zip(almost).fold(1, |carry, (byte, order)| {
            let [low, high] = (u16::from(*byte) + u16::from(order) + carry).to_le_bytes();
            *byte = low;
            high.into()
        });
    })
}

pub fn url_safe(signature: &str) -> String {
    signature.replace('+', "-").replace('/', "_")
}

/// The same 64 bytes, with one of the last digit's four unused bits set.
pub fn with_trailing_bit(signature: &str) -> String {
    let mut digits: Vec<char> = signature.chars().collect();
    if let Some(last) = digits.last_mut() {
        *last = char::from_u32(u32::from(*last) + 1).unwrap_or('B');
    }
    digits.into_iter().collect()
}
