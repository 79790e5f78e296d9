//! Keys, key sets and signed artifacts, honest or not, for the cases and the fuzzer.
//! Nothing here uses the reference, so an expectation built from it is a check on the reference.

pub mod artifacts;
pub mod expected;

use std::rc::Rc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::reference::Profile;
use super::reference::schema::kind_of;
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::jws::samples as jose;
pub use crate::protocols::jws::samples::{
    base64url, decode_ignoring_trailing_bits, hs256, key_set, named_key as jwk, rsa_key as rsa_jwk,
    with_s_plus_l, with_trailing_bit,
};
use crate::protocols::shared::ed25519::{self, Seed};

pub const KID: &str = "lab-2026";
pub const OTHER_KID: &str = "lab-2025";
pub const ISSUED_AT: &str = "2026-03-02T08:30:00Z";

/// Public test keys.
pub const SEED: Seed = *b"canoncheck veribiota test key 01";
pub const OTHER_SEED: Seed = *b"canoncheck veribiota test key 02";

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
    /// The valid scene that this one was made from.
    origin: Option<Rc<Scene>>,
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
        Self { artifact, jwks, mode: "signed-enforced", header, payload, seed, origin: None }
            .resigned()
            .settled()
    }

    /// This valid scene, as the one that later changes start from.
    pub fn settled(&self) -> Self {
        Self { origin: Some(Rc::new(Self { origin: None, ..self.clone() })), ..self.clone() }
    }

    /// This scene with its changes undone, in the same mode.
    pub fn mended(&self) -> Self {
        self.origin.as_deref().unwrap_or(self).mode(self.mode)
    }

    /// Whether the artifact says something that no key of the JWKS signed, in any spelling.
    pub fn is_forged(&self) -> bool {
        let (honest, lenient) =
            (self.mended(), |text| jose::decode_forgivingly(text).unwrap_or_default());
        let key = ed25519::public_key(&honest.seed);
        let [header, payload, signature, ..] = self.jws().split('.').collect::<Vec<_>>()[..] else {
            return self.mode != "unsigned";
        };
        let signature = jose::with_s_reduced(lenient(signature).get(..64).unwrap_or_default());
        let body = self.artifact.clone().without("signature");
        let covers = |input: &str, payload: &[u8]| {
            ed25519::verify(&key, input.as_bytes(), &signature)
                && crate::engine::primitives::json::parse(payload)
                    .is_ok_and(|signed| signed == body)
        };
        let is_signed = covers(&format!("{header}.{payload}"), &lenient(payload))
            || covers(honest.signing_input(), honest.payload.as_bytes());
        let spellings = [base64url(&key[..30]), hex::encode(key)];
        let is_trusted =
            self.jwks.iter().any(|jwks| spellings.iter().any(|key| jwks.contains(key)));
        self.mode != "unsigned" && !(is_signed && is_trusted)
    }

    fn resigned(&self) -> Self {
        self.set("signature.jws", jose::signed(&self.header, self.payload.as_bytes(), &self.seed))
    }

    /// Signs the first two segments as they now stand.
    pub fn sealed(&self) -> Self {
        self.set("signature.jws", jose::sealed(self.jws(), &self.seed))
    }

    pub fn jws(&self) -> &str {
        self.artifact["signature"]["jws"].as_str().unwrap_or_default()
    }

    pub fn signing_input(&self) -> &str {
        jose::signed_part(self.jws())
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
        self.set("signature.jws", jose::segment(self.jws(), index, change))
    }

    pub fn signature(&self, change: impl FnOnce(Vec<u8>) -> Vec<u8>) -> Self {
        self.set("signature.jws", jose::with_signature(self.jws(), change))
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

pub fn has_escaped_surrogate(text: &[u8]) -> bool {
    let text = String::from_utf8_lossy(text).replace(r"\\", "").to_ascii_lowercase();
    [r"\ud8", r"\ud9", r"\uda", r"\udb"].iter().any(|start| text.contains(start))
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
