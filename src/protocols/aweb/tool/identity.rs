//! `canoncheck aweb did`.

use std::path::PathBuf;

use super::profile::{Choice, Profile};
use crate::engine::support::console;
use crate::engine::support::error::{Error, Result};
use crate::protocols::aweb::reference::did;
use crate::protocols::shared::ed25519;

/// Print a key's did:key, or the stable ID of an identity that starts with it
#[derive(clap::Args)]
pub struct Args {
    /// The private key: PKCS#8 PEM, or a seed of 64 hex digits
    #[arg(long, value_name = "FILE")]
    key: PathBuf,
    /// The kind of DID
    #[arg(long, value_enum, default_value = "key")]
    method: Method,
    #[command(flatten)]
    rules: Choice,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    Key,
    Claw,
    Aw,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        if matches!(self.method, Method::Claw) && self.rules.profile != Profile::Documented {
            return Err(Error::new("the SDKs have no did:claw; use --method aw"));
        }
        let key = ed25519::public_key(&super::read_key(&self.key)?);
        console::say(match self.method {
            Method::Key => did::encode(&key),
            Method::Claw => did::stable_id(did::CLAW_PREFIX, &key),
            Method::Aw => did::stable_id(did::AW_PREFIX, &key),
        })?;
        Ok(0)
    }
}
