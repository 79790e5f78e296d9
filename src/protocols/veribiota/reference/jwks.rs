//! The key set (RFC 7517) and its Ed25519 keys (RFC 8037).

use crate::engine::primitives::json::Json;
use crate::engine::support::files;
use crate::engine::support::text::quote;
use crate::protocols::jws::reference::jwk;

pub struct Jwks {
    pub entries: Vec<Json>,
}

impl Jwks {
    /// `None` is a missing file. People save key sets, so a BOM and UTF-16 are read too.
    pub fn parse(file: Option<&[u8]>) -> Result<Self, String> {
        let text = files::decode(file.ok_or("there is no JWKS")?.to_vec())?;
        Ok(Self { entries: jwk::parse_set(text.as_bytes()).map_err(|refusal| refusal.cause)? })
    }

    /// The emitter's verifier gives up on a set that has any other kind of entry.
    pub fn require_complete_entries(&self) -> Result<(), String> {
        for (index, entry) in self.entries.iter().enumerate() {
            if let Some(name) =
                ["kty", "crv", "kid", "x"].iter().find(|n| entry[n].as_str().is_none())
            {
                return Err(format!("`keys[{index}]` has no string `{name}`"));
            }
        }
        Ok(())
    }

    pub fn entry(&self, kid: &str) -> Result<&Json, String> {
        let found = self.entries.iter().find(|entry| entry["kid"].as_str() == Some(kid));
        found.ok_or_else(|| format!("the JWKS has no key with the kid {}", quote(kid)))
    }
}

pub fn public_key(entry: &Json) -> Result<[u8; 32], String> {
    jwk::public_key(entry).map_err(|refusal| format!("in the JWKS, {refusal}"))
}

/// The emitter's verifier does not look at `use` or `key_ops`. RFC 7517 gives them this meaning.
pub fn verifying_key(entry: &Json) -> Result<[u8; 32], String> {
    jwk::check_purpose(entry, "verify").map_err(|refusal| format!("in the JWKS, {refusal}"))?;
    public_key(entry)
}
