//! The key set (RFC 7517) and its Ed25519 keys (RFC 8037).

use super::jws;
use crate::engine::primitives::json::{self, Json};
use crate::engine::support::files;
use crate::engine::support::text::{excerpt, quote};

pub struct Jwks {
    pub entries: Vec<Json>,
}

impl Jwks {
    /// `None` is a missing file. People save key sets, so a BOM and UTF-16 are read too.
    pub fn parse(file: Option<&[u8]>) -> Result<Self, String> {
        let text = files::decode(file.ok_or("there is no JWKS")?.to_vec())?;
        let set = json::parse(text.as_bytes()).map_err(|error| error.to_string())?;
        let entries = set["keys"].as_array().ok_or("a JWKS is an object with the array `keys`")?;
        Ok(Self { entries: entries.to_vec() })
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
    if entry["kty"].as_str() != Some("OKP") || entry["crv"].as_str() != Some("Ed25519") {
        let [kty, crv] = ["kty", "crv"].map(|name| excerpt(entry[name].to_string(), 40));
        return Err(format!("the JWKS's key has `kty` {kty} and `crv` {crv}, not OKP and Ed25519"));
    }
    let x = entry["x"].as_str().and_then(jws::decode).and_then(|x| x.try_into().ok());
    x.ok_or_else(|| "the `x` of the JWKS's key is not 32 bytes of base64url".into())
}
