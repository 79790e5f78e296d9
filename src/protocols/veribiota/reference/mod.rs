//! `veribiota-canon-v1`: reading an artifact, rendering it, signing, verifying and preflight.

pub mod artifact;
pub mod jwks;
pub mod jws;
pub mod layout;
mod limits;
pub mod numbers;
pub mod place;
pub mod preflight;
pub mod schema;
pub mod sign;
pub mod verify;

use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::Json;
pub use crate::protocols::jws::reference::Refusal;

pub const SCHEME: &str = "veribiota-canon-v1";

/// Two layouts go by the one name [`SCHEME`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Profile {
    /// What the page describes.
    Documented,
    /// What the emitter writes.
    Shipped,
}

impl Profile {
    pub const BOTH: [Self; 2] = [Self::Documented, Self::Shipped];

    pub fn name(self) -> &'static str {
        match self {
            Self::Documented => "documented",
            Self::Shipped => "shipped",
        }
    }
}

pub fn hash_tag(bytes: &[u8]) -> String {
    format!("sha256:{}", sha256_hex(bytes))
}

/// Whether the `canonicalization` of an artifact or a signature block names this scheme.
pub fn advertises_scheme(holder: &Json) -> bool {
    let advertised = &holder["canonicalization"];
    advertised["scheme"].as_str() == Some(SCHEME)
        && advertised["newlineTerminated"] == Json::Bool(true)
}

/// A string member that [`schema`] guarantees.
pub fn text<'a>(holder: &'a Json, name: &str) -> &'a str {
    holder[name].as_str().unwrap_or_default()
}
