//! `canoncheck orangecheck verify`.

use std::path::PathBuf;

use super::document::{Decoded, Document, Lines, Object, id_mismatch};
use super::{Profile, REFUSED, content};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::quote;
use crate::engine::support::{console, files};
use crate::protocols::bip322::{self, Validity};
use crate::protocols::orangecheck::reference::{
    Message, Status, Timestamp, attest, auth, check_signature, lock, signmessage, stamp,
};

/// Verify a signed message or JSON object, and print `ok` or the reason why not
///
/// Nothing is looked up: bonds, identities, timestamp proofs and revocations are not checked.
#[derive(clap::Args)]
pub struct Args {
    /// The message, or `-` for standard input
    file: PathBuf,
    /// The signature of a line message; a JSON object has its own
    #[arg(long, value_name = "TEXT", conflicts_with = "signature_file")]
    signature: Option<String>,
    /// A file with the signature
    #[arg(long, value_name = "FILE")]
    signature_file: Option<PathBuf>,
    /// Who must have signed; for a reveal, the creator of its poll
    #[arg(long)]
    address: Option<String>,
    /// Accept only this profile [default: either]
    #[arg(long)]
    profile: Option<Profile>,
    /// The time to hold a challenge or an attestation's `expires` against [default: the clock]
    #[arg(long, value_name = "TIMESTAMP", value_parser = timestamp)]
    now: Option<Timestamp>,
    /// The nonce that a challenge must have
    #[arg(long)]
    nonce: Option<String>,
    /// The audience that a challenge must have
    #[arg(long)]
    audience: Option<String>,
    /// The purpose that a challenge must have
    #[arg(long)]
    purpose: Option<String>,
    /// The file that a stamp must be about
    #[arg(long, value_name = "FILE")]
    content: Option<PathBuf>,
}

fn timestamp(text: &str) -> std::result::Result<Timestamp, String> {
    Timestamp::parse(text).map_err(|flaw| flaw.detail)
}

impl Args {
    pub fn run(self) -> Result<u8> {
        let signer = match Document::read(&self.file, self.profile)? {
            Ok(Document::Lines(lines)) => self.verify_lines(&lines)?,
            Ok(Document::Object(object)) => self.verify_object(&object)?,
            Err(refusal) => Err(refusal),
        };
        match signer {
            Ok(signer) => console::say(format_args!("ok: signed by {signer}")).map(|()| 0),
            Err(refusal) => console::say(refusal).map(|()| REFUSED),
        }
    }

    /// A demand that cannot be checked must not pass as met.
    fn refuse_idle_flags(&self, header: &str) -> Result<()> {
        let expects = self.nonce.is_some() || self.audience.is_some() || self.purpose.is_some();
        if expects && header != auth::HEADER {
            return Err(Error::new("--nonce, --audience and --purpose are only for a challenge"));
        }
        if self.content.is_some() && header != stamp::HEADER {
            return Err(Error::new("--content is only for a stamp"));
        }
        Ok(())
    }

    fn now(&self) -> Result<Timestamp> {
        let clock = || timestamp(&jiff::Timestamp::now().to_string()).map_err(Error::new);
        self.now.clone().map_or_else(clock, Ok)
    }

    /// In a file, white space is only how it was saved or wrapped.
    fn signature(&self, lines: &Lines) -> Result<String> {
        let carried = lines.envelope.as_ref().and_then(|envelope| envelope["signature"].as_str());
        match (&self.signature_file, self.signature.as_deref().or(carried)) {
            (Some(path), _) => Ok(files::read_text(path)?.split_whitespace().collect()),
            (None, Some(signature)) => Ok(signature.to_owned()),
            (None, None) => Err(Error::new("a line message needs --signature or --signature-file")),
        }
    }

    /// The signer, if all is well.
    fn verify_lines(&self, lines: &Lines) -> Result<Decoded<String>> {
        let message = &lines.message;
        self.refuse_idle_flags(&message.header)?;
        let (bytes, signature) = (lines.signed_bytes()?, self.signature(lines)?);
        let signer = lines.signer(self.address.as_deref())?;
        let false_id = lines.false_id().map(|stated| id_mismatch(&stated, &lines.id()));
        let named = message.get("address").unwrap_or(signer);
        let refusal = (false_id.or(self.mismatch(named)))
            .or(self.unmet_by_challenge(message)?)
            .or_else(|| unreadable_expiry(message))
            .or_else(|| forgery(signer, covered(message, &bytes, &signature), &signature))
            .or(self.other_content(message)?);
        if refusal.is_none() && message.header == attest::HEADER {
            self.warn_of(message)?;
        }
        Ok(refusal.map_or(Ok(signer.to_owned()), Err))
    }

    fn verify_object(&self, object: &Object) -> Result<Decoded<String>> {
        let stamp = stamp::message_of(&object.json).ok().filter(|_| object.protocol == "stamp");
        self.refuse_idle_flags(if object.protocol == "stamp" { stamp::HEADER } else { "" })?;
        if self.signature.is_some() || self.signature_file.is_some() {
            return Err(Error::new(
                "a JSON object has its signature in `sig.value`; pass no other",
            ));
        }
        let verified = match object.verify(self.address.as_deref().unwrap_or_default()) {
            Ok(verified) => verified,
            Err(refusal) => return Ok(Err(refusal)),
        };
        let Some(signer) = object.signer().or(self.address.as_deref()) else {
            return Err(Error::new(
                "a reveal names no signer; pass its poll's creator as --address",
            ));
        };
        let signature = object.json["sig"]["value"].as_str().unwrap_or_default();
        let refusal = match verified.status {
            Status::Ok => {
                self.mismatch(signer).or_else(|| forgery(signer, verified.id.as_bytes(), signature))
            }
            Status::IdMismatch => Some(id_mismatch(&object.json["id"].to_string(), &verified.id)),
            _ => Some(forgery(signer, verified.id.as_bytes(), signature).unwrap_or_else(|| {
                format!("sig_invalid: `sig.pubkey` is not the signer, {}", quote(signer))
            })),
        };
        let refusal = refusal.or(stamp.map_or(Ok(None), |stamp| self.other_content(&stamp))?);
        Ok(refusal.map_or(Ok(signer.to_owned()), Err))
    }

    fn mismatch(&self, named: &str) -> Option<String> {
        let (named, given) =
            (quote(named), self.address.as_deref().filter(|given| *given != named)?);
        Some(format!("address_mismatch: the message names {named}, not {}", quote(given)))
    }

    fn unmet_by_challenge(&self, message: &Message) -> Result<Option<String>> {
        if message.header != auth::HEADER {
            return Ok(None);
        }
        let expected = auth::Expected {
            now: self.now()?,
            nonce: self.nonce.as_deref(),
            audience: self.audience.as_deref(),
            purpose: self.purpose.as_deref(),
        };
        Ok(auth::unmet(message, &expected).map(|status| {
            let name = match status {
                Status::Expired => "expires_at",
                Status::NotYetValid => "issued_at",
                mismatch => mismatch.name().trim_end_matches("_mismatch"),
            };
            let value = message.get(name).map_or("missing".to_owned(), quote);
            format!("{}: the challenge's `{name}` is {value}", status.name())
        }))
    }

    fn other_content(&self, stamp: &Message) -> Result<Option<String>> {
        let Some(path) = &self.content else { return Ok(None) };
        let (hash, length) = content::measure(path)?;
        let is_same = hash == stamp.value("content_hash")
            && length.to_string() == stamp.value("content_length");
        Ok((!is_same)
            .then(|| format!("content_mismatch: the file has {length} bytes and the hash {hash}")))
    }

    /// The spec leaves both to the policy of whoever relies on the attestation.
    fn warn_of(&self, attestation: &Message) -> Result<()> {
        let now = self.now()?;
        if let Some(expires) = attestation.get("expires")
            && !Timestamp::parse(expires).is_ok_and(|expiry| now <= expiry)
        {
            console::note(format_args!(
                "warning: `expires` is {}, no time in the future",
                quote(expires)
            ));
        }
        if let Some(network @ ("testnet" | "signet")) = attestation.get("network") {
            console::note(format_args!("warning: the address is one of {network}"));
        }
        Ok(())
    }
}

/// An attestation that would otherwise never expire.
fn unreadable_expiry(message: &Message) -> Option<String> {
    let expires = message.get("expires").filter(|_| message.header == attest::HEADER)?;
    let is_time = Timestamp::parse(expires).is_ok() || expires.parse::<jiff::Timestamp>().is_ok();
    (!is_time).then(|| format!("expired: `expires` is {}, which is no time", quote(expires)))
}

/// The bytes that the signature has to cover. A Lock statement's may leave out the final LF.
fn covered<'a>(message: &Message, bytes: &'a [u8], signature: &str) -> &'a [u8] {
    let is_signed = |text: &&[u8]| {
        lock::fields(&message.header).is_some()
            && check_signature(message.value("address"), text, signature) == Status::Ok
    };
    let Some(trimmed) = bytes.strip_suffix(b"\n").filter(is_signed) else { return bytes };
    console::note("warning: the signature leaves out the final LF, which Lock allows from 2.5 on");
    trimmed
}

/// Why a signature does not hold, if it does not.
fn forgery(address: &str, signed: &[u8], signature: &str) -> Option<String> {
    let reason = match bip322::verify(address, signed, signature) {
        Validity::Valid => return None,
        _ if signmessage::holds(address, signed, signature) => {
            console::note(
                "warning: a BIP-137 signature, which OrangeCheck takes for this address \
                 and BIP-322 does not",
            );
            return None;
        }
        Validity::Inconclusive => "BIP-322 leaves it inconclusive whether this was signed by",
        Validity::Invalid => "this was not signed by",
    };
    Some(format!("sig_invalid: {reason} {}", quote(address)))
}
