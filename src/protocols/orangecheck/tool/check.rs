//! `canoncheck orangecheck check`.

use std::path::PathBuf;

use super::document::{Decoded, Document, id_mismatch};
use super::{Profile, REFUSED};
use crate::engine::support::error::Result;
use crate::engine::support::{console, files};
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
        match self.examine()? {
            Ok((id, remark)) => {
                console::say(id)?;
                console::note(remark);
                Ok(0)
            }
            Err(refusal) => console::say(refusal).map(|()| REFUSED),
        }
    }

    fn examine(&self) -> Result<Decoded<(String, String)>> {
        let bytes = files::read_bytes(&self.file)?;
        #[cfg(feature = "orangecheck-agent")]
        if self.profile != Some(Profile::Documented) && agent::owns(&bytes) {
            return agent::identify(&self.file, bytes);
        }
        Ok(Document::decode(&self.file, bytes, self.profile)?.and_then(identify))
    }
}

/// OC Agent builds on this protocol, so it is reached through its op and not imported.
#[cfg(feature = "orangecheck-agent")]
mod agent {
    use std::path::Path;

    use super::Decoded;
    use crate::engine::primitives::json::{self, Json};
    use crate::engine::support::error::{Error, Result};
    use crate::engine::vector::fields;
    use crate::protocols::orangecheck::ops::DECODE_ERROR;

    /// Whether this is meant as one of its messages or envelopes, however it is encoded.
    pub fn owns(bytes: &[u8]) -> bool {
        let visible = bytes.iter().filter(|byte| byte.is_ascii_graphic());
        let is_envelope =
            |json: Json| json["kind"].as_str().is_some_and(|it| it.starts_with("agent-"));
        visible.take(9).map(u8::to_ascii_lowercase).eq(*b"oc-agent:")
            || json::parse(bytes).is_ok_and(is_envelope)
    }

    pub fn identify(path: &Path, bytes: Vec<u8>) -> Result<Decoded<(String, String)>> {
        let input = fields! { "document" => bytes };
        match crate::protocols::reference("orangecheck.agent.identify", &input) {
            Ok(output) => {
                let claims = output.json("not_checked").ok().and_then(Json::as_array);
                let claims = claims.unwrap_or_default().iter().filter_map(Json::as_str);
                let rest = String::from_iter(claims.flat_map(|it| ["; not checked: the ", it]));
                let id = output.str("id").map_err(|cause| Error::in_file(path, cause))?;
                Ok(Ok((id.to_owned(), format!("profile: shipped{rest}"))))
            }
            Err(refusal) => match refusal.to_string().strip_prefix("not-checked: ") {
                Some(what) => Err(Error::in_file(path, format!("not checked: {what}"))),
                None => Ok(Err(format!("{DECODE_ERROR}: {refusal}"))),
            },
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
