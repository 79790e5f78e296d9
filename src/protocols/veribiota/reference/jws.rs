//! The compact JWS (RFC 7515) in `signature.jws`.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;

use super::layout::{self, Form};
use super::{Profile, SCHEME};
use crate::engine::primitives::json::object;

pub const ALG: &str = "EdDSA";

pub fn encode(bytes: &[u8]) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(bytes)
}

/// Refuses padding, other characters, and unused bits that are set.
pub fn decode(text: &str) -> Option<Vec<u8>> {
    BASE64_URL_SAFE_NO_PAD.decode(text).ok()
}

pub fn header(profile: Profile, kid: &str) -> String {
    let header = object! { "alg" => ALG, "kid" => kid, "typ" => "JWT", "veribiotaCanon" => SCHEME };
    layout::write(profile, Form::Compact, &header)
}

pub fn signing_input(header: &str, payload: &str) -> String {
    format!("{}.{}", encode(header.as_bytes()), encode(payload.as_bytes()))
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
    pub fn parse(text: &str) -> Result<Self, String> {
        let segments: Vec<_> = text.splitn(4, '.').collect();
        let [header, payload, signature] = segments[..] else {
            return Err("the JWS does not have exactly three segments".into());
        };
        let decode = |segment, name| {
            decode(segment).ok_or(format!("the JWS's {name} is not base64url without padding"))
        };
        Ok(Self {
            signing_input: format!("{header}.{payload}"),
            header: decode(header, "header")?,
            payload: decode(payload, "payload")?,
            signature: decode(signature, "signature")?,
        })
    }
}
