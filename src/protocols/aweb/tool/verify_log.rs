//! `canoncheck aweb verify-log`.

use std::path::PathBuf;

use super::profile::{Choice, Profile};
use super::{REFUSED, parse_stable_id};
use crate::engine::primitives::json::Json;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::{console, files};
use crate::protocols::aweb::published::signed_entry;
use crate::protocols::aweb::reference::log;

/// Verify an identity log, and print its current key
///
/// The first word is VALID or INVALID. Exits 1 if the log is invalid, and 2 if it cannot be read.
#[derive(clap::Args)]
pub struct Args {
    /// A JSON array of signed entries, or an object with it as `entries`; `-` for standard input
    file: PathBuf,
    /// The stable ID whose log it must be [default: the first entry's]
    #[arg(long, value_name = "ID", value_parser = parse_stable_id)]
    stable_id: Option<String>,
    #[command(flatten)]
    rules: Choice,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        // The entries are moved out, as a copy of a long log would double its memory.
        let (entries, json) = match files::read_json(&self.file)? {
            Json::Object(mut rest) => (rest.remove("entries"), rest.into()),
            entries => (Some(entries), Json::Null),
        };
        let Some(Json::Array(mut entries)) = entries else {
            let cause = "expected an array of entries, or an object with `entries`";
            return Err(Error::in_file(&self.file, cause));
        };
        let is_nested =
            |entry: &Json| entry.get("entry_payload").is_some() && entry.get("signature").is_none();
        for entry in entries.iter_mut().filter(|entry| is_nested(entry)) {
            *entry = signed_entry(entry);
        }
        let check = |profile| self.check(profile, &json, &entries);
        match check(self.rules.profile) {
            Ok((id, did)) => {
                let line = format!("VALID {did} is the key of {id} at seq {}", entries.len());
                console::say(line).map(|()| 0)
            }
            Err(cause) => {
                console::say(format_args!("INVALID {cause}"))?;
                self.rules.profile.suggest_other(|other| check(other).is_ok());
                Ok(REFUSED)
            }
        }
    }

    /// The identity and its present key.
    #[cfg_attr(not(feature = "aweb-shipped"), expect(unused_variables))]
    fn check(
        &self,
        profile: Profile,
        file: &Json,
        entries: &[Json],
    ) -> std::result::Result<(String, String), String> {
        let stated = self.stable_id.as_deref();
        match profile {
            Profile::Documented => {
                let own_id = entries.first().and_then(|entry| entry["did_claw"].as_str());
                let id = stated.or(own_id).unwrap_or_default();
                log::check_log(id, entries).map(|did| (id.to_owned(), did.to_string()))
            }
            #[cfg(feature = "aweb-shipped")]
            Profile::Shipped => {
                let named = file["did_aw"].as_str().or(file["mapping"]["did_aw"].as_str());
                super::shipped::check_log(stated.or(named), entries)
            }
        }
    }
}
