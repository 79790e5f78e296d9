//! The checks that VeriBiota's CI makes before it signs.

use super::jwks::{self, Jwks};
use super::{SCHEME, advertises_scheme, sign};
use crate::engine::primitives::json;
use crate::engine::support::text::quote;
use crate::protocols::shared::ed25519;

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    BadKid(String),
    #[error("{0}")]
    BadKey(String),
    #[error("{0}")]
    BadJwks(String),
    #[error("{0}")]
    NoKid(String),
    #[error("{0}")]
    OtherKey(String),
    #[error("{0}")]
    NotAdvertised(String),
}

impl Failure {
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::BadKid(_) | Self::BadKey(_) | Self::BadJwks(_) => 1,
            Self::NoKid(_) => 2,
            Self::OtherKey(_) => 3,
            Self::NotAdvertised(_) => 4,
        }
    }
}

/// The first half: the JWKS publishes this private key under this kid. `None` is a missing file.
pub fn check_keys(key: Option<&[u8]>, kid: &str, jwks: Option<&[u8]>) -> Result<(), Failure> {
    sign::check_kid(kid).map_err(|refusal| Failure::BadKid(refusal.cause))?;
    let seed = sign::private_key(key.unwrap_or_default())
        .map_err(|refusal| Failure::BadKey(refusal.cause))?;
    let jwks = Jwks::parse(jwks).map_err(Failure::BadJwks)?;
    let entry = jwks.entry(kid).map_err(Failure::NoKid)?;
    if jwks::public_key(entry).map_err(Failure::OtherKey)? != ed25519::public_key(&seed) {
        let cause = format!("the key {} is not the public half of the private key", quote(kid));
        return Err(Failure::OtherKey(cause));
    }
    Ok(())
}

/// The second half, for each artifact. Unlike a reader, this assumes no default.
pub fn check_artifact(document: &[u8]) -> Result<(), Failure> {
    let artifact = json::parse(document).map_err(|e| Failure::NotAdvertised(e.to_string()))?;
    if !advertises_scheme(&artifact) {
        return Err(Failure::NotAdvertised(format!(
            "`canonicalization` must state the scheme `{SCHEME}` and `newlineTerminated` true"
        )));
    }
    Ok(())
}
