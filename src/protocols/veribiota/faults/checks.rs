//! Verification as a list of checks, which a fault can shorten, reorder or change.

use super::steps::{Read, Steps};
use crate::engine::primitives::json::{self, Json};
use crate::protocols::shared::ed25519;
use crate::protocols::veribiota::reference::jwks::{self, Jwks};
use crate::protocols::veribiota::reference::verify::{Mode, read_jwks};
use crate::protocols::veribiota::reference::{Profile, SCHEME, advertises_scheme, jws, sign, text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Mode,
    KeySet,
    Presence,
    BlockAlg,
    BlockScheme,
    Hash,
    Segments,
    HeaderAlg,
    HeaderKid,
    HeaderScheme,
    Critical,
    Payload,
    Signature,
}

/// Gives an exit code to end the verification, or `None` to go on.
pub type Check = fn(&Attempt) -> Option<u8>;

pub fn in_order() -> Vec<(Stage, Check)> {
    vec![
        (Stage::Mode, |a| (a.mode == Mode::Unsigned).then_some(0)),
        (Stage::KeySet, |a| a.jwks.is_none().then_some(1)),
        (Stage::Presence, |a| {
            let is_optional = a.profile == Profile::Documented && a.mode == Mode::SignedSoft;
            a.block.is_null().then_some(if is_optional { 0 } else { 5 })
        }),
        (Stage::BlockAlg, |a| (text(a.block, "alg") != sign::ALG).then_some(4)),
        (Stage::BlockScheme, |a| (!advertises_scheme(a.block)).then_some(4)),
        (Stage::Hash, |a| {
            (text(a.block, "payloadHash") != (a.steps.tag)(a.payload.as_bytes())).then_some(3)
        }),
        (Stage::Segments, |a| a.segments.is_none().then_some(4)),
        (Stage::HeaderAlg, |a| a.header_differs("alg", jws::ALG)),
        (Stage::HeaderKid, |a| a.header_differs("kid", a.kid())),
        (Stage::HeaderScheme, |a| a.header_differs("veribiotaCanon", SCHEME)),
        (Stage::Critical, |a| a.header.get("crit").map(|_| 4)),
        (Stage::Payload, |a| (a.segment(1) != a.payload.as_bytes()).then_some(4)),
        (Stage::Signature, |a| a.check_signature(&a.signing_input, a.segment(2))),
    ]
}

impl Steps {
    pub fn skip(&mut self, stage: Stage) {
        self.checks.retain(|check| check.0 != stage);
    }

    pub fn replace(&mut self, stage: Stage, check: Check) {
        self.checks.iter_mut().filter(|old| old.0 == stage).for_each(|old| old.1 = check);
    }

    pub fn postpone(&mut self, stage: Stage) {
        self.checks.sort_by_key(|check| check.0 == stage);
    }
}

/// One verification, with everything that could be decoded.
pub struct Attempt<'a> {
    steps: &'a Steps,
    pub profile: Profile,
    pub mode: Mode,
    /// `null` if there is none.
    pub block: &'a Json,
    pub payload: String,
    pub header: Json,
    pub signing_input: String,
    pub segments: Option<[Vec<u8>; 3]>,
    jwks: Option<Jwks>,
}

impl<'a> Attempt<'a> {
    pub fn new(steps: &'a Steps, read: &'a Read, mode: Mode, jwks: Option<&[u8]>) -> Self {
        let (profile, block) = (read.profile, &read.whole["signature"]);
        let parts = (steps.split)(text(block, "jws"));
        let decoded: Option<Vec<_>> = parts.iter().map(|part| (steps.decode)(part)).collect();
        let segments: Option<[_; 3]> = decoded.and_then(|decoded| decoded.try_into().ok());
        let header = segments.as_ref().and_then(|segments| json::parse(&segments[0]).ok());
        Self {
            steps,
            profile,
            mode,
            block,
            payload: (steps.payload)(steps, read),
            header: header.unwrap_or_default(),
            signing_input: parts[..parts.len().min(2)].join("."),
            segments,
            jwks: read_jwks(profile, jwks).ok(),
        }
    }

    pub fn exit_code(&self) -> u8 {
        self.steps.checks.iter().find_map(|check| check.1(self)).unwrap_or(0)
    }

    pub fn kid(&self) -> &str {
        text(self.block, "kid")
    }

    pub fn segment(&self, index: usize) -> &[u8] {
        self.segments.as_ref().map_or(&[], |segments| &segments[index])
    }

    pub fn entries(&self) -> &[Json] {
        self.jwks.as_ref().map_or(&[], |jwks| &jwks.entries)
    }

    pub fn entry(&self, kid: &str) -> Option<&Json> {
        self.jwks.as_ref()?.entry(kid).ok()
    }

    pub fn key_of(&self, kid: &str) -> Result<Vec<[u8; 32]>, u8> {
        Ok(usable(self.entry(kid)))
    }

    pub fn header_differs(&self, name: &str, wanted: &str) -> Option<u8> {
        (self.header[name].as_str() != Some(wanted)).then_some(4)
    }

    pub fn check_signature(&self, message: &str, signature: &[u8]) -> Option<u8> {
        let holds = |key: &[u8; 32]| ed25519::verify(key, message.as_bytes(), signature);
        (self.steps.keys)(self).map_or_else(Some, |keys| (!keys.iter().any(holds)).then_some(2))
    }
}

/// The Ed25519 keys among these entries.
pub fn usable<'a>(entries: impl IntoIterator<Item = &'a Json>) -> Vec<[u8; 32]> {
    entries.into_iter().filter_map(|entry| jwks::verifying_key(entry).ok()).collect()
}
