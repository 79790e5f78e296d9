//! `canoncheck orangecheck sign`.

use std::path::PathBuf;

use super::document::{Decoded, Document, Lines, Object};
use super::{Profile, REFUSED, emit};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::quote;
use crate::engine::support::{console, files};
use crate::protocols::orangecheck::reference::wallet;
use crate::protocols::orangecheck::reference::{lock, object, stamp};

/// Sign a message or JSON object with BIP-322
///
/// Prints the signature of a line message. For a stamp, a Lock envelope or a Vote object, prints
/// the signed JSON in canonical form. A malformed message is not signed.
#[derive(clap::Args)]
pub struct Args {
    /// The message, or `-` for standard input
    file: PathBuf,
    /// A file with the private key in WIF, or `-` for standard input
    #[arg(long, value_name = "FILE")]
    key: PathBuf,
    /// The key's address, if the message names none
    #[arg(long)]
    address: Option<String>,
    /// Accept only this profile [default: either]
    #[arg(long)]
    profile: Option<Profile>,
    /// Write to this file instead of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        if self.file.as_os_str() == "-" && self.key.as_os_str() == "-" {
            return Err(Error::new("the message and the key cannot both be on standard input"));
        }
        files::spare(self.out.as_deref(), &self.key, "the private key")?;
        let signed = match Document::read(&self.file, self.profile)? {
            Ok(Document::Lines(lines)) => Ok(self.sign_lines(&lines)?),
            Ok(Document::Object(object)) => self.sign_object(object)?,
            Err(refusal) => Err(refusal),
        };
        match signed {
            Ok(bytes) => emit(self.out.as_deref(), &bytes),
            Err(refusal) => {
                console::note(refusal);
                Ok(REFUSED)
            }
        }
    }

    fn signature(&self, address: &str, bytes: &[u8]) -> Result<String> {
        if let Some(given) = self.address.as_deref().filter(|given| *given != address) {
            let (given, named) = (quote(given), quote(address));
            return Err(Error::new(format!("--address is {given}, but the message names {named}")));
        }
        // A key that is passed in place of its file must not end up in a log.
        if self.key.to_str().is_some_and(|text| bitcoin::PrivateKey::from_wif(text).is_ok()) {
            return Err(Error::new("--key takes a file that holds the key, not the key itself"));
        }
        let key = files::read_text(&self.key)?;
        wallet::sign(address, bytes, key.trim()).map_err(|refusal| match refusal.code() {
            Some("private-key") => Error::in_file(&self.key, "not one private key in WIF"),
            Some("wrong-key") => {
                Error::in_file(&self.key, format_args!("this is not the key of {}", quote(address)))
            }
            _ => Error::in_file(&self.file, format_args!("cannot sign: {refusal}")),
        })
    }

    fn sign_lines(&self, lines: &Lines) -> Result<Vec<u8>> {
        files::spare(self.out.as_deref(), &self.file, "the message")?;
        let bytes = lines.signed_bytes()?;
        let address = lines.signer(lines.message.get("address").or(self.address.as_deref()))?;
        let signature = self.signature(address, &bytes)?;
        if lines.message.header != stamp::HEADER {
            return Ok(format!("{signature}\n").into());
        }
        let envelope = stamp::envelope(&lines.message, stamp::Unsigned::default(), &signature);
        Ok(object::canonical(&envelope.map_err(|flaw| Error::new(flaw.detail))?))
    }

    fn sign_object(&self, mut draft: Object) -> Result<Decoded<Vec<u8>>> {
        let states_id = draft.protocol != "vote";
        let fill = |draft: &Object, id: &str, signature: &str| {
            let signed = object::with_signature(&draft.json, signature);
            let signed = signed.unwrap_or_else(|_| draft.json.clone());
            if states_id { signed.with("id", id) } else { signed }
        };
        draft.json = fill(&draft, "", "");
        let id = match draft.verify(draft.pubkey()) {
            Ok(verified) => verified.id,
            Err(refusal) => return Ok(Err(refusal)),
        };
        if let Some(signer) = draft.signer().filter(|signer| *signer != draft.pubkey()) {
            let cause = format!("`sig.pubkey` is not the signer, {}", quote(signer));
            return Err(Error::in_file(&self.file, cause));
        }
        let signed = fill(&draft, &id, &self.signature(draft.pubkey(), id.as_bytes())?);
        Ok(Ok(match draft.protocol {
            "lock" => lock::canonical(&signed).map_err(|flaw| Error::new(flaw.detail))?,
            _ => object::canonical(&signed),
        }))
    }
}
