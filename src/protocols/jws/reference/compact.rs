//! Base64url (RFC 7515, 2) and the compact serialization (7.1). The main type is [`Jws`].

use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use base64::{DecodeError, Engine};

use super::refusal::Refusal;
use crate::protocols::shared::ed25519::{self, Seed};

pub fn encode(bytes: impl AsRef<[u8]>) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(bytes)
}

/// Refuses padding, other characters, and unused bits that are set.
pub fn decode(text: &str) -> Option<Vec<u8>> {
    BASE64_URL_SAFE_NO_PAD.decode(text).ok()
}

pub fn signing_input(header: impl AsRef<[u8]>, payload: impl AsRef<[u8]>) -> String {
    format!("{}.{}", encode(header), encode(payload))
}

/// The whole JWS.
pub fn seal(signing_input: &str, seed: &Seed) -> String {
    format!("{signing_input}.{}", encode(ed25519::sign(seed, signing_input.as_bytes())))
}

/// The JWS with its payload segment left empty (Appendix F).
pub fn detach(jws: &str) -> String {
    let mut segments = jws.split('.');
    [segments.next(), None, segments.next_back()].map(Option::unwrap_or_default).join(".")
}

/// A JWS with its segments decoded.
pub struct Jws {
    /// The first two segments as they are written.
    pub signing_input: String,
    pub header: Vec<u8>,
    pub payload: Vec<u8>,
    pub signature: Vec<u8>,
}

impl Jws {
    pub fn parse(text: &str) -> Result<Self, Refusal> {
        let segments: Vec<_> = text.splitn(4, '.').collect();
        let [header, payload, signature] = segments[..] else {
            return Err(Refusal::new("segments", "the JWS does not have exactly three segments"));
        };
        Ok(Self {
            signing_input: format!("{header}.{payload}"),
            header: segment(header, "header")?,
            payload: segment(payload, "payload")?,
            signature: segment(signature, "signature")?,
        })
    }

    /// Puts a detached payload back (Appendix F).
    pub fn attach(&mut self, payload: &[u8]) -> Result<(), Refusal> {
        if !self.payload.is_empty() {
            return Err(Refusal::new("not-detached", "the JWS has a payload of its own"));
        }
        self.signing_input += &encode(payload);
        self.payload = payload.to_vec();
        Ok(())
    }
}

fn segment(text: &str, name: &str) -> Result<Vec<u8>, Refusal> {
    BASE64_URL_SAFE_NO_PAD.decode(text).map_err(|error| {
        let has_bits_set = matches!(error, DecodeError::InvalidLastSymbol { .. });
        let code = if has_bits_set { "trailing-bits" } else { "base64url" };
        Refusal::new(code, format!("the JWS's {name} is not base64url without padding"))
    })
}
