//! Signing (RFC 7515, 5.1) and validating (5.2), step by step.

pub mod compact;
pub mod jwk;
mod refusal;

use crate::engine::primitives::json::{self, Json};
use crate::engine::support::text::{excerpt, quote};
use crate::protocols::shared::ed25519;
use compact::Jws;
pub use refusal::Refusal;

/// RFC 8037's name for the algorithm.
pub const EDDSA: &str = "EdDSA";
/// RFC 9864's.
pub const ED25519: &str = "Ed25519";

/// The Header Parameters of RFC 7515, 4.1.
pub const REGISTERED: [&str; 11] =
    ["alg", "jku", "jwk", "kid", "x5u", "x5c", "x5t", "x5t#S256", "typ", "cty", "crit"];

/// What a verifier trusts.
pub enum Keys {
    One(Json),
    Set(Vec<Json>),
}

impl Keys {
    /// The keys that may have signed: in a set, those with the header's `kid`, if it has one.
    pub fn candidates(&self, header: &Json) -> Vec<&Json> {
        match (self, header.get("kid")) {
            (Self::Set(keys), Some(kid)) => keys.iter().filter(|key| key["kid"] == *kid).collect(),
            _ => self.all().iter().collect(),
        }
    }

    pub fn all(&self) -> &[Json] {
        match self {
            Self::One(key) => std::slice::from_ref(key),
            Self::Set(keys) => keys,
        }
    }
}

pub fn sign(header: &Json, payload: &[u8], key: &Json) -> Result<String, Refusal> {
    check_header(header)?;
    let seed = jwk::private_key(key)?;
    jwk::check_purpose(key, "sign")?;
    jwk::check_alg(key, header)?;
    Ok(compact::seal(&compact::signing_input(header.to_string(), payload), &seed))
}

/// The header and the payload of a valid JWS. `detached` is a payload that travelled apart.
pub fn verify(
    text: &[u8],
    detached: Option<&[u8]>,
    keys: &Keys,
) -> Result<(Json, Vec<u8>), Refusal> {
    let mut jws = Jws::parse(&String::from_utf8_lossy(text))?;
    if let Some(payload) = detached {
        jws.attach(payload)?;
    }
    let header = parse_header(&jws.header)?;
    check_header(&header)?;
    let mut refusal = Refusal::new("no-key", "no key of the set matches the header's `kid`");
    for key in keys.candidates(&header) {
        match check_signature(&jws, &header, key) {
            Ok(()) => return Ok((header, jws.payload)),
            Err(cause) => refusal = cause,
        }
    }
    Err(refusal)
}

pub fn parse_header(bytes: &[u8]) -> Result<Json, Refusal> {
    json::parse(bytes)
        .map_err(|error| Refusal::new(error.0.kind.code(), format!("the JWS header: {error}")))
}

fn check_header(header: &Json) -> Result<(), Refusal> {
    check_alg(header)?;
    check_crit(header)?;
    check_kid(header)
}

pub fn check_alg(header: &Json) -> Result<(), Refusal> {
    if matches!(header["alg"].as_str(), Some(EDDSA | ED25519)) {
        return Ok(());
    }
    let found = header.get("alg").map_or("missing".into(), |alg| excerpt(alg.to_string(), 40));
    Err(Refusal::new("alg", format!("the header's `alg` is {found}, not EdDSA or Ed25519")))
}

/// RFC 7515, 4.1.11. No extension is understood here.
pub fn check_crit(header: &Json) -> Result<(), Refusal> {
    let Some(crit) = header.get("crit") else { return Ok(()) };
    let mut names = crit.as_array().into_iter().flatten().filter_map(Json::as_str);
    Err(match names.find(|name| !REGISTERED.contains(name)) {
        Some(name) => {
            Refusal::new("crit", format!("the JWS header has `crit`, with unknown {}", quote(name)))
        }
        None => Refusal::new("crit-form", "the JWS header has `crit`, but it names no extension"),
    })
}

pub fn check_kid(header: &Json) -> Result<(), Refusal> {
    match header.get("kid") {
        None | Some(Json::String(_)) => Ok(()),
        Some(kid) => Err(Refusal::new("kid", format!("the header's `kid` is {}", kid.kind()))),
    }
}

fn check_signature(jws: &Jws, header: &Json, key: &Json) -> Result<(), Refusal> {
    let public_key = jwk::public_key(key)?;
    if !ed25519::verify(&public_key, jws.signing_input.as_bytes(), &jws.signature) {
        return Err(Refusal::new("signature", "the signature does not hold"));
    }
    jwk::check_purpose(key, "verify")?;
    jwk::check_alg(key, header)
}
