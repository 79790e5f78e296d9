//! `canoncheck aweb verify-log`.

use std::path::PathBuf;

use super::{REFUSED, parse_stable_id};
use crate::engine::primitives::json::Json;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::{console, files};
use crate::protocols::aweb::published::signed_entry;
use crate::protocols::aweb::reference::log;

/// Verify a ClawDID identity log, and print its current key
///
/// The first word is VALID or INVALID. Exits 1 if the log is invalid, and 2 if it cannot be read.
#[derive(clap::Args)]
pub struct Args {
    /// A JSON array of signed entries, or an object with it as `entries`; `-` for standard input
    file: PathBuf,
    /// The stable ID whose log it must be [default: the first entry's]
    #[arg(long, value_name = "ID", value_parser = parse_stable_id)]
    stable_id: Option<String>,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        let json = files::read_json(&self.file)?;
        let entries = json.as_array().or_else(|| json["entries"].as_array()).ok_or_else(|| {
            Error::in_file(&self.file, "expected an array of entries, or an object with `entries`")
        })?;
        let flatten = |entry: &Json| match entry.get("entry_payload") {
            Some(_) if entry.get("signature").is_none() => signed_entry(entry),
            _ => entry.clone(),
        };
        let entries: Vec<_> = entries.iter().map(flatten).collect();
        let own_id = entries.first().and_then(|entry| entry["did_claw"].as_str());
        let stable_id = self.stable_id.as_deref().or(own_id).unwrap_or_default();
        let (line, code) = match log::check_log(stable_id, &entries) {
            Ok(did) => {
                (format!("VALID {did} is the key of {stable_id} at seq {}", entries.len()), 0)
            }
            Err(cause) => (format!("INVALID {cause}"), REFUSED),
        };
        console::say(line).map(|()| code)
    }
}
