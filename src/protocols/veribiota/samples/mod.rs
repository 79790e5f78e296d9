//! Keys, key sets and signed artifacts, honest or not, for the cases and the fuzzer.
//! Nothing here uses the reference, so an expectation built from it is a check on the reference.

pub mod artifacts;
pub mod expected;

use base64::Engine;
use base64::engine::general_purpose::{GeneralPurpose, NO_PAD};
use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD};
use hmac::{Hmac, KeyInit, Mac};

use super::reference::Profile;
use super::reference::schema::kind_of;
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::shared::ed25519::{self, Seed};

pub const KID: &str = "lab-2026";
pub const OTHER_KID: &str = "lab-2025";
pub const ISSUED_AT: &str = "2026-03-02T08:30:00Z";

/// Public test keys.
pub const SEED: Seed = *b"canoncheck veribiota test key 01";
pub const OTHER_SEED: Seed = *b"canoncheck veribiota test key 02";

pub fn base64url(bytes: impl AsRef<[u8]>) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(bytes)
}

pub fn tag(payload: &str) -> String {
    format!("sha256:{}", sha256_hex(payload.as_bytes()))
}

/// A PEM block around `der`, which is a prefix in hex and a key.
pub fn pem_block(label: &str, prefix: &str, key: &[u8]) -> String {
    let der = [&hex::decode(prefix).unwrap_or_default(), key].concat();
    format!("-----BEGIN {label}-----\n{}\n-----END {label}-----\n", BASE64_STANDARD.encode(der))
}

/// RFC 8410, section 7.
pub fn pem(seed: &Seed) -> String {
    pem_block("PRIVATE KEY", "302e020100300506032b657004220420", seed)
}

/// The same bytes as a key for key agreement.
pub fn x25519_pem(seed: &Seed) -> String {
    pem_block("PRIVATE KEY", "302e020100300506032b656e04220420", seed)
}

pub fn jwk(kid: &str, seed: &Seed) -> Json {
    let x = base64url(ed25519::public_key(seed));
    object! { "kty" => "OKP", "crv" => "Ed25519", "kid" => kid, "x" => x }
}

pub fn rsa_jwk(kid: &str) -> Json {
    object! { "kty" => "RSA", "kid" => kid, "n" => base64url([0xc5; 256]), "e" => "AQAB" }
}

pub fn key_set(keys: Json) -> String {
    object! { "keys" => keys }.to_string()
}

pub fn canonicalization() -> Json {
    object! { "scheme" => "veribiota-canon-v1", "newlineTerminated" => true }
}

/// The JWS header, with its members in the profile's order.
pub fn header(profile: Profile, kid: &str) -> Json {
    let canon = "veribiota-canon-v1";
    match profile {
        Profile::Documented => {
            object! { "alg" => "EdDSA", "kid" => kid, "typ" => "JWT", "veribiotaCanon" => canon }
        }
        Profile::Shipped => {
            object! { "veribiotaCanon" => canon, "typ" => "JWT", "kid" => kid, "alg" => "EdDSA" }
        }
    }
}

/// `value` with the member or element at a dotted path set, or taken out.
pub fn edited(value: &Json, path: &str, new: Option<Json>) -> Json {
    let mut value = value.clone();
    let mut steps: Vec<_> = path.split('.').collect();
    let last = steps.pop().unwrap_or_default();
    match (value.at_mut(&steps), new) {
        (Some(Json::Object(members)), Some(new)) => members.insert(last, new),
        (Some(Json::Object(members)), None) => _ = members.remove(last),
        (Some(parent), Some(new)) => {
            parent.at_mut(&[last]).into_iter().for_each(|old| *old = new.clone())
        }
        _ => {}
    }
    value
}

/// The input of `verify`. Each method changes one thing.
#[derive(Clone)]
pub struct Scene {
    pub artifact: Json,
    pub jwks: Option<String>,
    mode: &'static str,
    header: Vec<u8>,
    payload: String,
    seed: Seed,
}

impl Scene {
    /// `body`, whose canonical form is `payload`, honestly signed.
    pub fn signed(body: Json, payload: String, header: String, kid: &str, seed: Seed) -> Self {
        let block = object! {
            "alg" => "Ed25519",
            "kid" => kid,
            "issuedAt" => ISSUED_AT,
            "payloadHash" => tag(&payload),
            "canonicalization" => canonicalization(),
        };
        let (artifact, header) = (body.with("signature", block), header.into_bytes());
        let jwks = Some(key_set(array![jwk(kid, &seed)]));
        Self { artifact, jwks, mode: "signed-enforced", header, payload, seed }.resigned()
    }

    fn resigned(&self) -> Self {
        let input = format!("{}.{}", base64url(&self.header), base64url(&self.payload));
        self.set("signature.jws", input + ".").sealed()
    }

    /// Signs the first two segments as they now stand.
    pub fn sealed(&self) -> Self {
        self.signature(|_| ed25519::sign(&self.seed, self.signing_input().as_bytes()).into())
    }

    pub fn jws(&self) -> &str {
        self.artifact["signature"]["jws"].as_str().unwrap_or_default()
    }

    pub fn signing_input(&self) -> &str {
        self.jws().rsplit_once('.').unwrap_or_default().0
    }

    pub fn payload(&self) -> &str {
        &self.payload
    }

    pub fn set(&self, path: &str, value: impl Into<Json>) -> Self {
        Self { artifact: edited(&self.artifact, path, Some(value.into())), ..self.clone() }
    }

    pub fn unset(&self, path: &str) -> Self {
        Self { artifact: edited(&self.artifact, path, None), ..self.clone() }
    }

    /// A good signature over this header.
    pub fn header(&self, header: impl ToString) -> Self {
        self.header_bytes(header.to_string().into_bytes())
    }

    pub fn header_bytes(&self, header: Vec<u8>) -> Self {
        Self { header, ..self.clone() }.resigned()
    }

    /// A good signature over this payload. `payloadHash` stays.
    pub fn carrying(&self, payload: impl Into<String>) -> Self {
        Self { payload: payload.into(), ..self.clone() }.resigned()
    }

    pub fn signed_by(&self, seed: Seed) -> Self {
        Self { seed, ..self.clone() }.resigned()
    }

    /// Changes the text of a segment, and signs nothing anew.
    pub fn segment(&self, index: usize, change: impl FnOnce(&str) -> String) -> Self {
        let mut segments: Vec<_> = self.jws().split('.').map(str::to_owned).collect();
        if let Some(segment) = segments.get_mut(index) {
            *segment = change(segment);
        }
        self.set("signature.jws", segments.join("."))
    }

    pub fn signature(&self, change: impl FnOnce(Vec<u8>) -> Vec<u8>) -> Self {
        self.segment(2, |text| {
            base64url(change(BASE64_URL_SAFE_NO_PAD.decode(text).unwrap_or_default()))
        })
    }

    pub fn keys(&self, keys: Json) -> Self {
        self.jwks_file(Some(&key_set(keys)))
    }

    pub fn jwks_file(&self, text: Option<&str>) -> Self {
        Self { jwks: text.map(str::to_owned), ..self.clone() }
    }

    pub fn mode(&self, mode: &'static str) -> Self {
        Self { mode, ..self.clone() }
    }

    /// The request, with `document` as the artifact's file.
    pub fn fields(&self, document: impl AsRef<[u8]>) -> Fields {
        let input = fields! {
            "document" => Field::bytes(document),
            "kind" => kind_of(&self.artifact),
            "mode" => self.mode,
        };
        self.jwks.iter().fold(input, |input, jwks| input.with("jwks", Field::bytes(jwks)))
    }
}

/// The same signature with the group order L added to S, which RFC 8032 refuses.
pub fn with_s_plus_l(signature: Vec<u8>) -> Vec<u8> {
    const L: [u128; 2] = [0x14de_f9de_a2f7_9cd6_5812_631a_5cf5_d3ed, 1 << 124];
    let ([r0, r1, low, high], []) = signature.as_chunks::<16>() else { return signature };
    let (low, carry) = u128::from_le_bytes(*low).overflowing_add(L[0]);
    let high = u128::from_le_bytes(*high).wrapping_add(L[1] + u128::from(carry));
    [*r0, *r1, low.to_le_bytes(), high.to_le_bytes()].concat()
}

/// Sets the lowest bit of the last character, which is unused unless the length is a multiple of 4.
pub fn with_trailing_bit(segment: &str) -> String {
    let mut bytes = segment.as_bytes().to_vec();
    // A character with that bit clear is followed in ASCII by the one that has it set.
    bytes.last_mut().into_iter().for_each(|last| *last = last.saturating_add(1));
    String::from_utf8_lossy(&bytes).into_owned()
}

/// What takes the place of the signature in a JWS whose `alg` is `HS256`.
pub fn hs256(secret: &[u8], signing_input: &str) -> Vec<u8> {
    let mac = Hmac::<sha2::Sha256>::new_from_slice(secret).expect("HMAC takes a key of any length");
    mac.chain_update(signing_input).finalize().into_bytes().to_vec()
}

/// Decodes base64url whose last character may have unused bits set.
pub fn decode_ignoring_trailing_bits(text: &str) -> Option<Vec<u8>> {
    let config = NO_PAD.with_decode_allow_trailing_bits(true);
    GeneralPurpose::new(&base64::alphabet::URL_SAFE, config).decode(text).ok()
}

/// JSON that a generator spells out.
pub fn json(text: &str) -> Json {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub fn set(value: &Json, path: &str, new: impl Into<Json>) -> Json {
    edited(value, path, Some(new.into()))
}

pub fn unset(value: &Json, path: &str) -> Json {
    edited(value, path, None)
}
