//! `canoncheck orangecheck check`.

use std::path::PathBuf;

use super::document::{Decoded, Document, id_mismatch};
use super::{Profile, REFUSED};
use crate::engine::support::console;
use crate::engine::support::error::Result;
use crate::protocols::orangecheck::reference::Status;

/// Print the ID of a message or JSON object, or `decode_error` and the reason
///
/// The bytes are checked as they are: a BOM or a CR is named, never mended. No signature is verified.
#[derive(clap::Args)]
pub struct Args {
    /// The message, or `-` for standard input
    file: PathBuf,
    /// Accept only this profile [default: either]
    #[arg(long)]
    profile: Option<Profile>,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        match Document::read(&self.file, self.profile)?.and_then(identify) {
            Ok((id, remark)) => {
                console::say(id)?;
                console::note(remark);
                Ok(0)
            }
            Err(refusal) => console::say(refusal).map(|()| REFUSED),
        }
    }
}

/// The ID, and what matched.
fn identify(document: Document) -> Decoded<(String, String)> {
    match document {
        Document::Lines(lines) => {
            if let Some(stated) = lines.false_id() {
                return Err(id_mismatch(&stated, &lines.id()));
            }
            let names: Vec<_> = lines.profiles.iter().map(|profile| profile.name()).collect();
            Ok((lines.id(), format!("profile: {}", names.join(" and "))))
        }
        Document::Object(object) => {
            let verified = object.verify(object.pubkey())?;
            if verified.status == Status::IdMismatch {
                return Err(id_mismatch(&object.json["id"].to_string(), &verified.id));
            }
            let form = if object.is_canonical { "" } else { "; the text is not in canonical form" };
            Ok((verified.id, format!("profile: shipped{form}")))
        }
    }
}
