//! JSON, identifiers and signatures, as an [`Sdk`] reads and writes them.

use std::fmt::Write;

use base64::Engine;
use base64::engine::{GeneralPurpose, general_purpose};
use ed25519_dalek::{Signature, Verifier, VerifyingKey};
use unicode_normalization::UnicodeNormalization;

use super::Habit::*;
use super::Sdk;
use crate::engine::adapter::OpError;
use crate::engine::primitives::digest::sha256;
use crate::engine::primitives::json::{self, Json, JsonErrorKind};
use crate::protocols::aweb::reference::did;
use crate::protocols::aweb::samples::{self, base58, did_key};
use crate::protocols::shared::ed25519::{self, Seed};
use crate::protocols::shared::jcs;

impl Sdk<'_> {
    pub(super) fn read_json(self, mut bytes: &[u8]) -> Result<Json, OpError> {
        if bytes.starts_with("\u{feff}".as_bytes()) && self.has(SkipsBom) {
            bytes = &bytes[3..];
        }
        let mended = self.has(ReplacesBadUnicode).then(|| mend(&String::from_utf8_lossy(bytes)));
        let bytes = mended.as_ref().map_or(bytes, |text| text.as_bytes());
        match json::parse(bytes) {
            Err(error) if error.0.kind == JsonErrorKind::DuplicateKey && self.has(LastNameWins) => {
                let value: serde_json::Value =
                    serde_json::from_slice(bytes).map_err(OpError::reject)?;
                value.to_string().parse().map_err(OpError::reject)
            }
            parsed => parsed.map_err(OpError::reject),
        }
    }

    pub(super) fn canonical(self, mut members: Vec<(&str, &Json)>) -> Vec<u8> {
        if !self.has(Unsorted) {
            members.sort_by(|a, b| a.0.encode_utf16().cmp(b.0.encode_utf16()));
        }
        let (comma, colon) = if self.has(Spaces) { (", ", ": ") } else { (",", ":") };
        let member = |(name, value): &(&str, &Json)| {
            let value = match value {
                Json::String(text) => self.string(text),
                Json::Number(number) if self.has(FloatSeq) => format!("{:?}", number.as_f64()),
                Json::Number(number) if self.has(Int32Seq) => {
                    (number.as_f64() as i64 as i32).to_string()
                }
                other => String::from_utf8_lossy(&jcs::to_bytes(other)).into_owned(),
            };
            format!("{}{colon}{value}", self.string(name))
        };
        let mut text =
            format!("{{{}}}", members.iter().map(member).collect::<Vec<_>>().join(comma));
        if self.has(FinalLineFeed) {
            text.push('\n');
        }
        if self.has(Latin1) {
            return text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect();
        }
        text.into_bytes()
    }

    fn string(self, text: &str) -> String {
        let text = match () {
            () if self.has(Nfc) => text.nfc().collect(),
            () if self.has(Trims) => text.trim().to_owned(),
            () if self.has(ConvertsLineEnds) => text.replace("\r\n", "\n"),
            () if self.has(StopsAtNul) => text.split('\0').take(1).collect(),
            () => text.to_owned(),
        };
        let mut out = String::from('"');
        for c in text.chars() {
            match c {
                '"' | '\\' => out.extend(['\\', c]),
                '/' if self.has(EscapesSlash) => out.push_str("\\/"),
                '\n' => out.push_str("\\n"),
                '\r' => out.push_str("\\r"),
                '\t' => out.push_str("\\t"),
                '\u{8}' if !self.has(LongEscapes) => out.push_str("\\b"),
                '\u{c}' if !self.has(LongEscapes) => out.push_str("\\f"),
                _ if self.escapes(c) => c.encode_utf16(&mut [0; 2]).iter().for_each(|unit| {
                    let _ = match self.has(UpperCaseEscapes) {
                        true => write!(out, "\\u{unit:04X}"),
                        false => write!(out, "\\u{unit:04x}"),
                    };
                }),
                _ => out.push(c),
            }
        }
        out + "\""
    }

    fn escapes(self, c: char) -> bool {
        let is_separator = matches!(c, '\u{2028}' | '\u{2029}');
        (c < ' ' && !self.has(RawControls))
            || (self.has(EscapesNonAscii) && c > '~')
            || (self.has(EscapesC1) && c.is_control())
            || (self.has(EscapesSeparators) && is_separator)
            || (self.has(EscapesHtml) && (is_separator || "<>&".contains(c)))
            || (self.has(EscapesAsGson) && (is_separator || "<>&='".contains(c)))
    }

    fn codec(self) -> &'static [u8] {
        if self.has(OneByteCodec) { &[0xed] } else { &[0xed, 1] }
    }

    pub(super) fn encode_did(self, key: &[u8; 32]) -> String {
        did_key(self.codec(), key)
    }

    pub(super) fn did_of(self, seed: &Seed) -> String {
        self.encode_did(&ed25519::public_key(seed))
    }

    pub(super) fn decode_did(self, did: &str) -> Option<[u8; 32]> {
        let did = if self.has(TrimsDid) { did.trim_end() } else { did };
        let did = did.split_once('#').filter(|_| self.has(DropsFragment)).map_or(did, |it| it.0);
        let digits = did.strip_prefix("did:key:z").filter(|digits| digits.len() < 200)?;
        let digits = if self.has(Base58AsNumber) { digits.trim_start_matches('1') } else { digits };
        let bytes = bs58::decode(digits).into_vec().ok()?;
        let (codec, key) = bytes.split_at_checked(self.codec().len())?;
        let key = if self.has(CutsLongKey) { key.get(..32)? } else { key };
        let is_point = VerifyingKey::try_from(key).is_ok() || !self.has(RefusesOffCurve);
        key.try_into().ok().filter(|_| is_point && self.checks(codec == self.codec(), AnyCodec))
    }

    pub(super) fn stable_id(self, prefix: &str, key: &[u8; 32]) -> String {
        let digest = match () {
            () if self.has(HashesDidText) => sha256(self.encode_did(key).as_bytes()),
            () if self.has(HashesCodec) => sha256(&[self.codec(), key].concat()),
            () => sha256(key),
        };
        let digits = base58(if self.has(WholeDigest) { &digest } else { &digest[..20] });
        let digits =
            if self.has(Base58AsNumber) { digits.trim_start_matches('1') } else { &digits };
        format!("{prefix}{digits}")
    }

    pub(super) fn same_id(self, a: &str, b: &str) -> bool {
        a == b || (did::same_stable_id(a, b) && !self.has(PrefixesDiffer))
    }

    pub(super) fn keeps_id(self, wanted: Option<&str>, found: Option<&str>) -> bool {
        wanted.is_none_or(|wanted| found.is_some_and(|found| self.same_id(wanted, found)))
    }

    fn signed_bytes(self, payload: &[u8]) -> Vec<u8> {
        if self.has(SignsDigest) { sha256(payload).into() } else { payload.into() }
    }

    pub(super) fn sign(self, seed: &Seed, payload: &[u8]) -> String {
        let signature = samples::base64(&ed25519::sign(seed, &self.signed_bytes(payload)));
        match () {
            () if self.has(WritesPadding) => signature + "==",
            () if self.has(UrlSafeOnly) => samples::url_safe(&signature),
            () => signature,
        }
    }

    fn decode_signature(self, text: &str) -> Option<Vec<u8>> {
        let mut text = text.to_owned();
        text.retain(|c| match c {
            _ if c.is_ascii_alphanumeric() || "+/".contains(c) => true,
            _ if c.is_ascii_whitespace() && self.has(SkipsWhiteSpace) => false,
            _ => !self.has(SkipsJunk),
        });
        if self.has(UrlSafeOnly) && text.contains(['+', '/']) {
            return None;
        }
        if text.contains(['-', '_']) && (self.has(UrlSafeOnly) || self.has(ReadsUrlSafe)) {
            text = text.replace('-', "+").replace('_', "/");
        }
        let text = match text.strip_suffix("==") {
            Some(bare) if self.has(ReadsPadding) || self.has(NeedsPadding) => bare,
            _ if self.has(NeedsPadding) => return None,
            _ => &text,
        };
        let mut bytes = match general_purpose::STANDARD_NO_PAD.decode(text) {
            Err(_) if self.has(ReadsTrailingBits) => {
                let config = general_purpose::NO_PAD.with_decode_allow_trailing_bits(true);
                GeneralPurpose::new(&base64::alphabet::STANDARD, config).decode(text).ok()?
            }
            strict => strict.ok()?,
        };
        if self.has(CutsLongSignature) {
            bytes.truncate(64);
        }
        Some(bytes)
    }

    /// Whether `did` signed `payload`.
    pub(super) fn holds(self, did: &Json, payload: &[u8], signature: &Json) -> bool {
        let key = did.as_str().and_then(|did| self.decode_did(did));
        let signature = signature.as_str().and_then(|text| self.decode_signature(text));
        let (Some(key), Some(mut signature)) = (key, signature) else { return false };
        if let (true, Some((_, s))) = (self.has(ReducesS), signature.split_last_chunk_mut()) {
            *s = curve25519_dalek::Scalar::from_bytes_mod_order(*s).to_bytes();
        }
        let message = self.signed_bytes(payload);
        let holds_loosely = |key: VerifyingKey| {
            Signature::from_slice(&signature).and_then(|it| key.verify(&message, &it)).is_ok()
                && self.has(if key.is_weak() { AcceptsSmallOrder } else { AcceptsSmallR })
        };
        ed25519::verify(&key, &message, &signature)
            || VerifyingKey::from_bytes(&key).is_ok_and(holds_loosely)
    }
}

/// A JSON text with each escaped lone surrogate replaced by U+FFFD, as Go's parser reads it.
fn mend(text: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut out, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let is_pair = rest.get(6..).and_then(unit).is_some_and(|low| low & 0xfc00 == 0xdc00);
        let (length, is_lone) = match unit(rest) {
            Some(0xd800..=0xdbff) if is_pair => (12, false),
            Some(0xd800..=0xdfff) => (6, true),
            _ if rest.starts_with("\\\\") => (2, false),
            _ => (first.len_utf8(), false),
        };
        out.push_str(if is_lone { "\u{fffd}" } else { &rest[..length] });
        rest = &rest[length..];
    }
    out
}
