//! An implementation as a table of steps, any of which a fault can replace.

use crate::engine::adapter::Answer;
use crate::engine::primitives::digest::sha256;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::jws::ops::{self, SIGN, SIGNING_INPUT, THUMBPRINT};
use crate::protocols::jws::reference::{self, Keys, Refusal, compact, jwk};
use crate::protocols::shared::ed25519;

/// One verification, once its segments are decoded.
pub struct Attempt<'a> {
    /// The first two segments as they are written.
    pub written: [&'a str; 2],
    pub header: Json,
    pub payload: Vec<u8>,
    pub signature: Vec<u8>,
    pub is_detached: bool,
}

pub struct Steps {
    pub encode: fn(&[u8]) -> String,
    pub decode: fn(&str) -> Option<Vec<u8>>,
    /// What becomes of a payload on its way in or out.
    pub payload: fn(&[u8]) -> Vec<u8>,
    pub write_header: fn(&Json) -> Vec<u8>,
    /// What a signer signs, from the header's segment, the payload's and the payload.
    pub to_sign: fn([&str; 2], &[u8], bool) -> Vec<u8>,
    /// What becomes of a signature or a digest before it is encoded.
    pub derived: fn(&[u8]) -> &[u8],
    pub thumbprint_input: fn(&Json) -> Result<String, Refusal>,
    pub split: fn(&str) -> Vec<&str>,
    pub read_header: fn(&[u8]) -> Result<Json, Refusal>,
    /// Whether a JWS that has a payload may be given another.
    pub takes_both_payloads: bool,
    pub candidates: fn(&Keys, &Json) -> Vec<Json>,
    /// What becomes of a key before it is used.
    pub key: fn(Json) -> Json,
    pub message: fn(&Attempt) -> Vec<u8>,
    /// Whether the signature holds, under this key and over this message.
    pub holds: fn(&Attempt, &[u8; 32], &[u8]) -> bool,
}

impl Steps {
    /// Answers as the reference does, but gives no `header`, as an adapter need not.
    pub fn right() -> Self {
        Self {
            encode: |bytes| compact::encode(bytes),
            decode: compact::decode,
            payload: <[u8]>::to_vec,
            write_header: |header| header.to_string().into_bytes(),
            to_sign: |segments, _, _| segments.join(".").into_bytes(),
            derived: |bytes| bytes,
            thumbprint_input: jwk::thumbprint_input,
            split: |jws| jws.split('.').collect(),
            read_header: reference::parse_header,
            takes_both_payloads: false,
            candidates: |keys, header| keys.candidates(header).into_iter().cloned().collect(),
            key: |key| key,
            message,
            holds,
        }
    }

    pub fn answer(&self, op: &str, input: &Fields) -> Answer {
        match op {
            SIGNING_INPUT => {
                let segments = self.segments(input.bytes("header")?, input.bytes("payload")?);
                Ok(fields! { "signing_input" => Field::bytes(segments.join(".")) })
            }
            SIGN => self.sign(input),
            THUMBPRINT => {
                let text = (self.thumbprint_input)(&jwk::parse(input.bytes("jwk")?)?)?;
                Ok(
                    fields! { "thumbprint" => (self.encode)((self.derived)(&sha256(text.as_bytes()))) },
                )
            }
            _ => {
                let jws = String::from_utf8_lossy(input.bytes("jws")?);
                let payload =
                    self.verify(&jws, ops::detached_payload(input)?, &ops::keys(op, input)?);
                let payload =
                    payload.ok_or_else(|| Refusal::new("invalid", "it does not verify"))?;
                Ok(fields! { "payload" => (self.payload)(&payload) })
            }
        }
    }

    fn segments(&self, header: &[u8], payload: &[u8]) -> [String; 2] {
        [(self.encode)(header), (self.encode)(&(self.payload)(payload))]
    }

    fn sign(&self, input: &Fields) -> Answer {
        let (header, payload) = (input.json("header")?, input.bytes("payload")?);
        let (key, is_detached) =
            ((self.key)(jwk::parse(input.bytes("jwk")?)?), ops::is_detached(input)?);
        // The reference makes the refusals.
        reference::sign(header, b"", &key)?;
        let [first, second] = self.segments(&(self.write_header)(header), payload);
        let message = (self.to_sign)([&first, &second], payload, is_detached);
        let third =
            (self.encode)((self.derived)(&ed25519::sign(&jwk::private_key(&key)?, &message)));
        let second = if is_detached { String::new() } else { second };
        Ok(fields! { "jws" => Field::bytes([first, second, third].join(".")) })
    }

    fn verify(&self, jws: &str, detached: Option<&[u8]>, keys: &Keys) -> Option<Vec<u8>> {
        let [header, payload, signature] = (self.split)(jws)[..] else { return None };
        let is_detached = detached.is_some() && payload.is_empty();
        if detached.is_some() && !is_detached && !self.takes_both_payloads {
            return None;
        }
        let attempt = Attempt {
            written: [header, payload],
            header: (self.read_header)(&(self.decode)(header)?).ok()?,
            payload: detached.map(<[u8]>::to_vec).or_else(|| (self.decode)(payload))?,
            signature: (self.decode)(signature)?,
            is_detached,
        };
        reference::check_crit(&attempt.header).and(reference::check_kid(&attempt.header)).ok()?;
        let message = (self.message)(&attempt);
        let signed = |key: Json| {
            jwk::check_purpose(&key, "verify").and(jwk::check_alg(&key, &attempt.header)).is_ok()
                && jwk::public_key(&key).is_ok_and(|key| (self.holds)(&attempt, &key, &message))
        };
        let is_valid =
            (self.candidates)(keys, &attempt.header).into_iter().map(self.key).any(signed);
        is_valid.then_some(attempt.payload)
    }
}

pub fn message(attempt: &Attempt) -> Vec<u8> {
    let put_back = if attempt.is_detached { &attempt.payload[..] } else { &[] };
    (attempt.written.join(".") + &compact::encode(put_back)).into_bytes()
}

pub fn holds(attempt: &Attempt, key: &[u8; 32], message: &[u8]) -> bool {
    holds_with(attempt, key, message, &attempt.signature)
}

pub fn holds_with(attempt: &Attempt, key: &[u8; 32], message: &[u8], signature: &[u8]) -> bool {
    reference::check_alg(&attempt.header).is_ok() && ed25519::verify(key, message, signature)
}
