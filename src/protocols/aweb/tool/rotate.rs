//! `canoncheck aweb rotate`.

use std::path::PathBuf;

use super::profile::{Choice, Profile};
use super::sign::check_ends_at;
use super::{links_in, parse_did, print, read_key, refuse};
use crate::engine::primitives::json::object;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files;
use crate::protocols::aweb::reference::envelope::{TIMESTAMP_FORM, is_timestamp};
use crate::protocols::aweb::reference::{did, rotation, signature};

/// Announce that a new key follows an old one, and print the signed link
///
/// Exits 1 if the chain is refused, and 2 if a file cannot be read.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("new").required(true))]
pub struct Args {
    /// The old private key: PKCS#8 PEM, or a seed of 64 hex digits
    #[arg(long, value_name = "FILE")]
    key: PathBuf,
    /// The new private key
    #[arg(long, value_name = "FILE", group = "new")]
    new_key: Option<PathBuf>,
    /// The new key's did:key
    #[arg(long, value_name = "DID", group = "new")]
    new_did: Option<String>,
    /// When the key changes, such as 2026-02-22T10:00:00Z [default: now]
    #[arg(long, value_name = "TIME", value_parser = parse_timestamp)]
    timestamp: Option<String>,
    /// An earlier link or chain that ends at the old key: print it with the new link added
    #[arg(long, value_name = "FILE")]
    chain: Option<PathBuf>,
    #[command(flatten)]
    rules: Choice,
}

fn parse_timestamp(text: &str) -> std::result::Result<String, String> {
    if is_timestamp(text) { Ok(text.to_owned()) } else { Err(format!("not {TIMESTAMP_FORM}")) }
}

impl Args {
    pub fn run(self) -> Result<u8> {
        if self.chain.is_some() && self.rules.profile != Profile::Documented {
            return Err(Error::new(
                "the SDKs read one announcement, not a chain; leave out --chain",
            ));
        }
        let seed = read_key(&self.key)?;
        let old_did = did::of_seed(&seed);
        let new_did = match &self.new_key {
            Some(path) => did::of_seed(&read_key(path)?),
            // Not left to clap, which would repeat a private key that was given by mistake.
            None => parse_did(&self.new_did.unwrap_or_default())
                .map_err(|cause| Error::new(format!("--new-did is {cause}")))?,
        };
        if new_did == old_did {
            return Err(Error::new("the new key is the old key"));
        }
        let timestamp = self.timestamp.unwrap_or_else(super::timestamp);
        let signature = signature::sign(&seed, &rotation::payload(&old_did, &new_did, &timestamp));
        let link = object! {
            "old_did" => &old_did,
            "new_did" => new_did,
            "timestamp" => timestamp,
            "old_key_signature" => signature,
        };
        let Some(path) = &self.chain else { return print(&link) };
        let earlier = files::read_json(path)?;
        match check_ends_at(links_in(&earlier), &old_did) {
            Ok(()) => print(&links_in(&earlier).iter().chain([&link]).collect()),
            Err(cause) => refuse(path, cause),
        }
    }
}
