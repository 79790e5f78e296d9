//! Signed JSON objects. The main type is [`Specimen`].

use super::keys::{HEX_64, OTHER_HEX_64, Request, alice, sign};
use super::lines::Sample;
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, Object};
use crate::engine::vector::{Field, fields};
use crate::protocols::bip322::TestKey;
use crate::protocols::orangecheck::ops::*;

const LOCK: &str = concat!(
    r#"{"alg":{"aead":"aes-256-gcm","kdf":"hkdf-sha256","kem":"x25519"},"#,
    r#""ciphertext":"c2VhbGVkIGJ5dGVzIGdvIGhlcmU","created_at":"2026-04-22T21:44:22.428Z","#,
    r#""expires_at":null,"from":{"address":"$SIGNER"},"hint":"$TEXT","id":"$ID","kind":"identity","#,
    r#""nonce_ct":"0a1b2c3d4e5f60718293a4b5","payment":null,"recipients":[$RECIPIENTS],"#,
    r#""sig":{"alg":"bip322","pubkey":"$SIGNER","value":"$SIGNATURE"},"v":2$MORE}"#,
);

const RECIPIENT: &str = concat!(
    r#"{"address":"$ADDRESS","device_id":"$DEVICE","device_pk":"$HEX","eph_pk":"$OTHER","#,
    r#""nonce_kek":"b5a4938271605f4e3d2c1b0a","wrapped_key":"d3JhcHBlZCBrZXk"}"#,
);

const STAMP: &str = concat!(
    r#"{"content":{"hash":"sha256:$HEX","length":12843,"mime":"text/markdown","ref":"$TEXT"},"#,
    r#""id":"$ID","kind":"stamp","ots":null,"#,
    r#""sig":{"alg":"bip322","pubkey":"$SIGNER","value":"$SIGNATURE"},"#,
    r#""signed_at":"2026-04-22T12:00:00Z","signer":{"address":"$SIGNER","alg":"bip322"},"#,
    r#""stake":null,"v":1$MORE}"#,
);

const POLL: &str = concat!(
    r#"{"created_at":"2026-04-22T12:00:00Z","creator":"$SIGNER","deadline":"2026-05-08T00:00:00Z","#,
    r#""kind":"oc-vote/poll","min_days":0,"min_sats":100000,"mode":"public","notes":"$TEXT","#,
    r#""options":[{"id":"yes","label":"Paint it"},{"id":"no","label":"Leave it"}],"#,
    r#""question":"Paint the shed?","reveal_pk":null,"#,
    r#""sig":{"alg":"bip322","pubkey":"$SIGNER","value":"$SIGNATURE"},"snapshot_block":900000,"#,
    r#""tiebreak":"latest","v":0,"weight_mode":"sats","weight_params":null$MORE}"#,
);

const BALLOT: &str = concat!(
    r#"{"attestation_id":null,"created_at":"2026-04-23T09:15:00Z","kind":"oc-vote/ballot","#,
    r#""option":"yes","poll_id":"$HEX","secret":null,"#,
    r#""sig":{"alg":"bip322","pubkey":"$SIGNER","value":"$SIGNATURE"},"v":0,"voter":"$SIGNER"$MORE}"#,
);

const REVEAL: &str = concat!(
    r#"{"kind":"oc-vote/reveal","poll_id":"$HEX","reveal_sk":"$OTHER","#,
    r#""revealed_at":"2026-05-08T00:01:00Z","#,
    r#""sig":{"alg":"bip322","pubkey":"$SIGNER","value":"$SIGNATURE"},"v":0$MORE}"#,
);

/// The canonical text of an object, with holes such as `$TEXT` that are filled on the way out.
#[derive(Debug, Clone)]
pub struct Specimen {
    pub protocol: &'static str,
    template: String,
}

impl Specimen {
    /// A signature where only the bytes around it matter.
    pub const PLACEHOLDER: &str = "c2lnbmF0dXJl+/8=";

    fn new(protocol: &'static str, template: &str) -> Self {
        Self { protocol, template: template.to_owned() }
    }

    pub fn lock() -> Self {
        Self::new("lock", LOCK)
    }

    pub fn stamp() -> Self {
        Self::new("stamp", STAMP)
    }

    pub fn poll() -> Self {
        Self::new("vote", POLL)
    }

    pub fn ballot() -> Self {
        Self::new("vote", BALLOT)
    }

    pub fn reveal() -> Self {
        Self::new("vote", REVEAL)
    }

    /// With a hole filled, or a piece of the text replaced.
    pub fn with(&self, old: &str, new: &str) -> Self {
        assert!(self.template.contains(old), "no {old} in {}", self.template);
        Self::new(self.protocol, &self.template.replace(old, new))
    }

    /// With these addresses and devices as the recipients, in this order.
    pub fn addressed_to(&self, recipients: &[(&str, &str)]) -> Self {
        self.with("$RECIPIENTS", &recipients_text(recipients))
    }

    /// The canonical text, with its final LF.
    pub fn text(&self, id: &str, signature: &str) -> String {
        let recipients = recipients_text(&[("bc1qbob", "bob-phone")]);
        let holes = [
            ("$RECIPIENTS", recipients.as_str()),
            ("$SIGNER", &alice().address),
            ("$SIGNATURE", signature),
            ("$ID", id),
            ("$TEXT", "https://example.com/notes"),
            ("$HEX", HEX_64),
            ("$OTHER", OTHER_HEX_64),
            ("$MORE", ""),
        ];
        holes.iter().fold(self.template.clone(), |text, (hole, fill)| text.replace(hole, fill))
            + "\n"
    }

    /// The value, whose members stand in reverse at every level.
    pub fn value(&self, id: &str, signature: &str) -> Json {
        reversed(&self.text(id, signature).parse().expect("a specimen is JSON"))
    }

    pub fn id(&self) -> String {
        let text = match self.protocol {
            "stamp" => {
                let envelope = self.value("", "");
                let signer = envelope["signer"]["address"].as_str().unwrap_or_default();
                Sample::stamp().set("address", signer).text()
            }
            _ => self.text("", ""),
        };
        sha256_hex(text.as_bytes())
    }

    /// The value with its ID, and a signature of that by `key`.
    pub fn signed_by(&self, key: &TestKey) -> Json {
        self.value(&self.id(), &sign(key, self.id()))
    }

    pub fn canonicalize_op(&self) -> &'static str {
        self.op([LOCK_CANONICALIZE, STAMP_CANONICALIZE, VOTE_CANONICALIZE])
    }

    /// The ID of a stamp is that of its message, so it has no such op.
    pub fn id_op(&self) -> Option<&'static str> {
        self.op([Some(LOCK_ID), None, Some(VOTE_ID)])
    }

    pub fn verify_op(&self) -> &'static str {
        self.op([LOCK_VERIFY, STAMP_VERIFY, VOTE_VERIFY])
    }

    fn op<T>(&self, [lock, stamp, vote]: [T; 3]) -> T {
        match self.protocol {
            "lock" => lock,
            "stamp" => stamp,
            _ => vote,
        }
    }

    /// The request that verifies `json`. A reveal belongs to a poll of the specimen's signer.
    pub fn verify(&self, json: impl ToString) -> Request {
        let input = fields! { "json" => Field::bytes(json.to_string()) };
        let value = self.value("", "");
        match value["kind"].as_str() {
            Some("oc-vote/reveal") => (VOTE_VERIFY, input.with("creator", &value["sig"]["pubkey"])),
            _ => (self.verify_op(), input),
        }
    }

    /// The request that signs the specimen.
    pub fn sign(&self, key: &TestKey) -> Request {
        let value = self.value("", "");
        let input = match value["signer"]["address"].as_str() {
            Some(address) => Sample::stamp().set("address", address).stamp_values(),
            None => fields! { "json" => Field::bytes(value.to_string()) },
        };
        (self.op([LOCK_SIGN, STAMP_SIGN, VOTE_SIGN]), input.with("private_key", &key.wif))
    }
}

fn recipients_text(recipients: &[(&str, &str)]) -> String {
    let one = |(address, device): &(&str, &str)| {
        RECIPIENT.replace("$ADDRESS", address).replace("$DEVICE", device)
    };
    recipients.iter().map(one).collect::<Vec<_>>().join(",")
}

fn reversed(value: &Json) -> Json {
    match value {
        Json::Array(items) => items.iter().map(reversed).collect(),
        Json::Object(members) => {
            let members = members.iter().rev().map(|(name, value)| (name, reversed(value)));
            members.collect::<Object>().into()
        }
        scalar => scalar.clone(),
    }
}
