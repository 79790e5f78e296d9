//! The verification contract: the first check that fails gives the exit code.

use super::artifact::Artifact;
use super::jwks::{self, Jwks};
use super::jws::{self, Jws};
use super::{Profile, SCHEME, advertises_scheme, hash_tag, sign, text};
use crate::engine::primitives::json::Json;
use crate::engine::support::text::quote;
use crate::protocols::jws::reference::{check_crit, parse_header};
use crate::protocols::shared::ed25519;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Unsigned,
    SignedSoft,
    SignedEnforced,
}

impl Mode {
    pub const ALL: [Self; 3] = [Self::Unsigned, Self::SignedSoft, Self::SignedEnforced];

    pub fn name(self) -> &'static str {
        match self {
            Self::Unsigned => "unsigned",
            Self::SignedSoft => "signed-soft",
            Self::SignedEnforced => "signed-enforced",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    BadArtifact(String),
    #[error("{0}")]
    BadJwks(String),
    #[error("invalid signature: {0}")]
    InvalidSignature(String),
    #[error("payload hash mismatch: {0}")]
    HashMismatch(String),
    #[error("canonical mismatch: {0}")]
    CanonicalMismatch(String),
    #[error("missing signature: the artifact has no `signature` block")]
    MissingSignature,
}

impl Failure {
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::BadArtifact(_) | Self::BadJwks(_) => 1,
            Self::InvalidSignature(_) => 2,
            Self::HashMismatch(_) => 3,
            Self::CanonicalMismatch(_) => 4,
            Self::MissingSignature => 5,
        }
    }
}

pub fn verify(
    profile: Profile,
    document: &[u8],
    jwks: Option<&[u8]>,
    mode: Mode,
) -> Result<Artifact, Failure> {
    let artifact = Artifact::parse(profile, document)
        .map_err(|refusal| Failure::BadArtifact(refusal.cause))?;
    if mode == Mode::Unsigned {
        return Ok(artifact);
    }
    let jwks = read_jwks(profile, jwks).map_err(Failure::BadJwks)?;
    let Some(block) = &artifact.signature else {
        let is_optional = (profile, mode) == (Profile::Documented, Mode::SignedSoft);
        return if is_optional { Ok(artifact) } else { Err(Failure::MissingSignature) };
    };
    let (kid, payload) = (text(block, "kid"), artifact.payload());
    check_block(block).map_err(Failure::CanonicalMismatch)?;
    check_hash(block, &payload).map_err(Failure::HashMismatch)?;
    let jws = Jws::parse(text(block, "jws"))
        .map_err(|refusal| Failure::CanonicalMismatch(refusal.cause))?;
    check_header(&jws.header, kid).map_err(Failure::CanonicalMismatch)?;
    if jws.payload != payload.as_bytes() {
        return Err(Failure::CanonicalMismatch(
            "the JWS holds other bytes than the payload".into(),
        ));
    }
    check_signature(&jws, &jwks, kid).map_err(Failure::InvalidSignature)?;
    Ok(artifact)
}

pub fn read_jwks(profile: Profile, file: Option<&[u8]>) -> Result<Jwks, String> {
    let jwks = Jwks::parse(file)?;
    if profile == Profile::Shipped {
        jwks.require_complete_entries()?;
    }
    Ok(jwks)
}

pub fn check_block(block: &Json) -> Result<(), String> {
    let alg = text(block, "alg");
    if alg != sign::ALG {
        return Err(format!("`signature.alg` is {}, not `{}`", quote(alg), sign::ALG));
    }
    if !advertises_scheme(block) {
        return Err(format!("`signature.canonicalization` is not `{SCHEME}`, newline-terminated"));
    }
    Ok(())
}

pub fn check_hash(block: &Json, payload: &str) -> Result<(), String> {
    let (stated, tag) = (text(block, "payloadHash"), hash_tag(payload.as_bytes()));
    if stated != tag {
        return Err(format!("`payloadHash` is {}, but the payload's is `{tag}`", quote(stated)));
    }
    Ok(())
}

pub fn check_header(header: &[u8], kid: &str) -> Result<(), String> {
    let header = parse_header(header).map_err(|refusal| refusal.cause)?;
    for (name, wanted) in [("alg", jws::ALG), ("kid", kid), ("veribiotaCanon", SCHEME)] {
        if header[name].as_str() != Some(wanted) {
            let found = header[name].as_str().map_or("missing or not a string".into(), quote);
            return Err(format!(
                "the JWS header's `{name}` is {found}; expected {}",
                quote(wanted)
            ));
        }
    }
    check_crit(&header).map_err(|refusal| refusal.cause)
}

pub fn check_signature(jws: &Jws, jwks: &Jwks, kid: &str) -> Result<(), String> {
    let key = jwks::verifying_key(jwks.entry(kid)?)?;
    if !ed25519::verify(&key, jws.signing_input.as_bytes(), &jws.signature) {
        return Err(format!("the JWS was not signed by the key {}", quote(kid)));
    }
    Ok(())
}
