//! Faults in the IDs and signatures of JSON objects. The main type is [`Sdk`].

use super::faults;
use super::kit::{Ops, Run, units};
use super::signatures::is_inconclusive;
use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, array};
use crate::engine::vector::{Fields, fields};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::reference::object::{self, Verified};
use crate::protocols::orangecheck::reference::wallet;
use crate::protocols::orangecheck::reference::{Status, check_signature, stamp, vote};
use crate::protocols::{Fault, reference};

/// An implementation of the ops on objects, in the steps that can each go wrong. It refuses what
/// the reference refuses.
#[derive(Clone, Copy)]
pub struct Sdk {
    pub write: fn(&Json) -> Vec<u8>,
    /// Orders a Lock envelope's recipients.
    pub sort: fn(&mut Vec<Json>),
    /// From an object with sorted recipients, and the draft that should be hashed: what is hashed.
    pub draft: fn(Json, Json) -> Json,
    /// From the ID: what is signed.
    pub signed: fn(&str) -> Vec<u8>,
    pub verify: fn(&Claim) -> Status,
}

/// All that a verifier has at hand.
#[derive(Clone, Copy)]
pub struct Claim<'a> {
    /// As computed.
    id: &'a str,
    /// As the object states it. Vote objects state none, so there it is `id`.
    stated: &'a str,
    signer: &'a str,
    pubkey: &'a str,
    signature: &'a str,
    signed: fn(&str) -> Vec<u8>,
}

impl Claim<'_> {
    fn judge(self) -> Status {
        self.judge_by(|| {
            check_signature(self.signer, &(self.signed)(self.id), self.signature) == Status::Ok
        })
    }

    fn judge_by(self, is_signed: impl FnOnce() -> bool) -> Status {
        match self.stated == self.id {
            false => Status::IdMismatch,
            true if self.pubkey == self.signer && is_signed() => Status::Ok,
            true => Status::SigInvalid,
        }
    }
}

pub const RIGHT: Sdk = Sdk {
    write: object::canonical,
    sort: |all| {
        let device =
            |recipient: &Json| recipient["device_id"].as_str().unwrap_or_default().to_owned();
        all.sort_by(|a, b| units(&device(a), &device(b)));
    },
    draft: |_, draft| draft,
    signed: |id| id.into(),
    verify: |claim| claim.judge(),
};

pub fn all_ops(protocol: &str) -> Ops {
    match protocol {
        "lock" => &[LOCK_CANONICALIZE, LOCK_ID, LOCK_SIGN, LOCK_VERIFY],
        "stamp" => &[STAMP_CANONICALIZE, STAMP_BUILD_ENVELOPE, STAMP_SIGN, STAMP_VERIFY],
        _ => &[VOTE_CANONICALIZE, VOTE_ID, VOTE_SIGN, VOTE_VERIFY],
    }
}

/// The ID of a stamp does not depend on how JSON is written.
pub fn writing_ops(protocol: &str) -> Ops {
    &all_ops(protocol)[..if protocol == "stamp" { 2 } else { 4 }]
}

fn hashing_ops(protocol: &str) -> Ops {
    &all_ops(protocol)[1..]
}

fn signing_ops(protocol: &str) -> Ops {
    &all_ops(protocol)[2..]
}

fn verifying_op(protocol: &str) -> Ops {
    &all_ops(protocol)[3..]
}

fn envelope_builder(_: &str) -> Ops {
    &[STAMP_BUILD_ENVELOPE]
}

pub fn faults() -> Vec<Fault> {
    faults! {
        [lock vote] "id-without-sig" on hashing_ops:
            "`sig` is taken out before the ID is computed",
            "keep it, with `value` set to the empty string"
            => Sdk { draft: |_, draft| draft.without("sig"), ..RIGHT }.run();
        [lock vote] "id-without-sig-value" on hashing_ops:
            "`sig.value` is taken out before the ID is computed", "set it to the empty string"
            => Sdk {
                draft: |_, d| d.clone().with("sig", d["sig"].clone().without("value")),
                ..RIGHT
            }
            .run();
        [lock vote] "id-covers-signature" on hashing_ops:
            "the ID is computed with `sig.value` as it is", "set it to the empty string first"
            => Sdk { draft: |object, draft| draft.with("sig", &object["sig"]), ..RIGHT }.run();
        [lock] "id-member-removed" on hashing_ops:
            "`id` is taken out before the ID is computed, as the schema's remark says",
            "set it to the empty string"
            => Sdk { draft: |_, draft| draft.without("id"), ..RIGHT }.run();
        [vote] "id-member-emptied" on hashing_ops:
            "a member `id` is emptied, as in Lock", "empty only `sig.value`"
            => Sdk {
                draft: |_, d| if d.get("id").is_some() { d.with("id", "") } else { d },
                ..RIGHT
            }
            .run();
        [lock] "chat-recipients-hashed" on hashing_ops:
            "the ID of a chat message covers its recipients",
            "empty them for `chat` and `chat-seal`"
            => Sdk {
                draft: |object, draft| draft.with("recipients", &object["recipients"]),
                ..RIGHT
            }
            .run();
        [lock] "recipients-never-hashed" on hashing_ops:
            "the ID covers no recipients, whatever the kind",
            "empty them only for `chat` and `chat-seal`"
            => Sdk { draft: |_, draft| draft.with("recipients", array![]), ..RIGHT }.run();
        [lock stamp vote] "raw-id-signed" on signing_ops:
            "the 32 bytes of the ID are signed", "sign its 64 hex characters"
            => Sdk { signed: |id| hex::decode(id).unwrap_or_default(), ..RIGHT }.run();
        [lock stamp vote] "id-and-lf-signed" on signing_ops:
            "the ID is signed with a final LF", "sign its 64 hex characters alone"
            => Sdk { signed: |id| format!("{id}\n").into(), ..RIGHT }.run();
        [lock stamp] "stated-id-trusted" on verifying_op:
            "the signature is checked against the stated `id`, so the contents can be changed",
            "compute the ID afresh"
            => verifies(|claim| Claim { id: claim.stated, ..*claim }.judge());
        [lock stamp] "stated-id-ignored" on verifying_op:
            "the stated `id` is never compared", "give `id_mismatch` if it is not the computed one"
            => verifies(|claim| Claim { stated: claim.id, ..*claim }.judge());
        [lock stamp] "stated-id-case-folded" on verifying_op:
            "the stated `id` is compared as bytes, so capitals pass", "compare the text"
            => verifies(|claim| Claim { stated: &claim.stated.to_lowercase(), ..*claim }.judge());
        [lock stamp vote] "pubkey-trusted" on verifying_op:
            "the signature is checked for `sig.pubkey`, so anyone can sign in any name",
            "check it for the signer that the object names"
            => verifies(|claim| Claim { signer: claim.pubkey, ..*claim }.judge());
        [lock stamp vote] "pubkey-ignored" on verifying_op:
            "`sig.pubkey` may name anyone", "demand that it is the signer"
            => verifies(|claim| Claim { pubkey: claim.signer, ..*claim }.judge());
        [lock stamp vote] "empty-signature-accepted" on verifying_op:
            "an empty `sig.value` skips the check", "give `sig_invalid`"
            => verifies(|claim| {
                claim.judge_by(|| claim.signature.is_empty() || claim.judge() == Status::Ok)
            });
        [lock stamp vote] "inconclusive-object-accepted" on verifying_op:
            "a signature that BIP-322 calls inconclusive passes",
            "accept only a verdict of valid"
            => verifies(|claim| {
                claim.judge_by(|| {
                    claim.judge() == Status::Ok
                        || is_inconclusive(claim.signer, claim.id, claim.signature)
                })
            });
        [lock stamp vote] "version-unchecked" on verifying_op:
            "an object of any version is verified", "refuse a `v` that is not known"
            => |op, input| match object::parse(input.bytes("json")?) {
                Ok(object) if is_of_another_version(op, input, &object) => {
                    RIGHT.verdict(op, input, &object)
                }
                _ => reference(op, input),
            };
        [stamp] "ref-left-out" on envelope_builder:
            "`content.ref` is left out when there is none", "write `null`"
            => Sdk {
                write: |envelope| {
                    object::canonical(&match envelope["content"]["ref"].is_null() {
                        true => envelope
                            .clone()
                            .with("content", envelope["content"].clone().without("ref")),
                        false => envelope.clone(),
                    })
                },
                ..RIGHT
            }
            .run();
    }
}

fn verifies(verify: fn(&Claim) -> Status) -> impl Run {
    Sdk { verify, ..RIGHT }.run()
}

/// Whether the version is all that keeps the reference from verifying the object.
fn is_of_another_version(op: &str, input: &Fields, object: &Json) -> bool {
    let is_read = |object: &Json| {
        let answer = reference(op, &input.clone().with("json", object.to_string().into_bytes()));
        answer.is_ok_and(|output| output.str("status") != Ok(DECODE_ERROR))
    };
    !is_read(object) && (0..=2).any(|version| is_read(&object.clone().with("v", version)))
}

impl Sdk {
    pub fn run(self) -> impl Run {
        move |op: &str, input: &Fields| {
            let right = reference(op, input)?;
            if right.str("status") == Ok(DECODE_ERROR) {
                return Ok(right);
            }
            let text = input.bytes("json").or(right.bytes("canonical")).or(right.bytes("json"))?;
            let object = object::parse(text).map_err(refuse)?;
            Ok(match op.rsplit('.').next() {
                Some("id") => fields! { "id" => self.id(op, &object) },
                Some("sign") => fields! { "json" => self.sign(op, input, &object)? },
                Some("verify") => self.verdict(op, input, &object)?,
                _ => fields! { "canonical" => (self.write)(&self.sorted(op, &object)) },
            })
        }
    }

    fn sorted(self, op: &str, object: &Json) -> Json {
        let mut object = object.clone();
        if let ("lock", Some(Json::Array(all))) = (protocol_of(op), object.at_mut(&["recipients"]))
        {
            (self.sort)(all);
        }
        object
    }

    fn id(self, op: &str, object: &Json) -> String {
        let object = self.sorted(op, object);
        let mut draft = object::with_signature(&object, "").unwrap_or_default();
        match (protocol_of(op), object["kind"].as_str()) {
            ("stamp", _) => {
                return stamp::message_of(&object).and_then(|m| stamp::id(&m)).unwrap_or_default();
            }
            ("lock", Some("chat" | "chat-seal")) => {
                draft = draft.with("id", "").with("recipients", array![]);
            }
            ("lock", _) => draft = draft.with("id", ""),
            _ => {}
        }
        sha256_hex(&(self.write)(&(self.draft)(object, draft)))
    }

    fn sign(self, op: &str, input: &Fields, object: &Json) -> Result<Vec<u8>, OpError> {
        let (id, address) =
            (self.id(op, object), object["sig"]["pubkey"].as_str().unwrap_or_default());
        let signature = wallet::sign(address, &(self.signed)(&id), input.str("private_key")?)?;
        let signed = object::with_signature(object, &signature).map_err(refuse)?;
        Ok(object::canonical(&if op == VOTE_SIGN { signed } else { signed.with("id", id) }))
    }

    fn verdict(self, op: &str, input: &Fields, object: &Json) -> Answer {
        let string = |path| object::string(object, path).unwrap_or_default();
        let id = self.id(op, object);
        let (stated, signer) = match op {
            LOCK_VERIFY => (string("id"), string("from.address")),
            STAMP_VERIFY => (string("id"), string("signer.address")),
            _ => (
                &*id,
                vote::signer(object, input.str("creator").unwrap_or_default()).map_err(refuse)?,
            ),
        };
        let (pubkey, signature) = (string("sig.pubkey"), string("sig.value"));
        let claim = Claim { id: &id, stated, signer, pubkey, signature, signed: self.signed };
        Ok(verdict(Ok(Verified { status: (self.verify)(&claim), id: id.clone() })))
    }
}
