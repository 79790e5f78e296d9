//! The commands that give a verdict: `verify` and `preflight`.

use std::path::PathBuf;

use super::{Exit, Outcome, Signer, USAGE, changes, read_document, written};
use crate::engine::primitives::json;
use crate::engine::support::error::Error;
use crate::engine::support::text::{count, quote, visible};
use crate::engine::support::{console, files};
use crate::protocols::veribiota::published::layout_of;
use crate::protocols::veribiota::reference::artifact::Artifact;
use crate::protocols::veribiota::reference::jws::Jws;
use crate::protocols::veribiota::reference::verify::{self, Failure, Mode};
use crate::protocols::veribiota::reference::{Profile, preflight, text};

/// Verify an artifact against a JWKS
///
/// Exits 1 if either cannot be read or parsed, 2 for an invalid signature, 3 for a payload hash
/// mismatch, 4 for a canonical mismatch and 5 for a missing signature.
#[derive(clap::Args)]
pub struct Verify {
    /// A checks bundle or a certificate, or `-` for standard input
    file: PathBuf,
    /// The public keys. Not read in `unsigned` mode
    #[arg(long, value_name = "FILE")]
    jwks: Option<PathBuf>,
    /// How much to demand
    #[arg(long, default_value = "signed-enforced")]
    mode: Mode,
}

impl Verify {
    pub(super) fn run(self, chosen: Option<Profile>) -> Outcome {
        let jwks_path = self.jwks.as_deref().filter(|_| self.mode != Mode::Unsigned);
        if jwks_path.is_none() && self.mode != Mode::Unsigned {
            let error = Error::new(format!("`--jwks` is needed in `{}` mode", self.mode.name()));
            return Err(Exit { code: USAGE, error });
        }
        let document = read_document(&self.file)?;
        let jwks = jwks_path.map(files::read_bytes).transpose()?;
        let verify = |profile| verify::verify(profile, &document, jwks.as_deref(), self.mode);

        let signed = signed_payload(&document);
        let (first, other) = match chosen.or(layout_of(signed.as_deref().unwrap_or(&document))) {
            Some(Profile::Shipped) => (Profile::Shipped, Profile::Documented),
            _ => (Profile::Documented, Profile::Shipped),
        };
        let failure = match verify(first) {
            Ok(artifact) => return self.accept(&document, &artifact),
            Err(failure) => failure,
        };
        let note = match verify(other) {
            Ok(artifact) if chosen.is_none() => return self.accept(&document, &artifact),
            Ok(_) => Some(format!("it passes with `--profile {}`", other.name())),
            Err(_) => signed.and_then(|signed| explain(&failure, first, &signed, &document)),
        };
        let path = jwks_path.filter(|_| matches!(failure, Failure::BadJwks(_)));
        let note = note.map_or(String::new(), |note| format!("\nnote: {note}"));
        let cause = format!("{failure} (profile `{}`){note}", first.name());
        let error = Error::in_file(path.unwrap_or(&self.file), cause);
        Err(Exit { code: failure.exit_code(), error })
    }

    fn accept(&self, document: &[u8], artifact: &Artifact) -> Outcome {
        changes::warn_of_losses(document, artifact);
        let verdict = match (&artifact.signature, self.mode) {
            (_, Mode::Unsigned) => "parses; no signature was checked".to_owned(),
            (Some(block), _) => format!("signed by {}", quote(text(block, "kid"))),
            (None, _) => {
                console::note(
                    "warning: there is no signature; `signed-soft` passes that as documented, but \
                     VeriBiota's shipped verifier exits 5",
                );
                "parses; not signed".to_owned()
            }
        };
        let file = visible(self.file.as_os_str().as_encoded_bytes());
        let profile = artifact.profile.name();
        written(console::say(format_args!("OK: {file}: {verdict} (profile `{profile}`)")))
    }
}

/// The payload segment, which shows the signer's layout however the file has been reformatted.
fn signed_payload(document: &[u8]) -> Option<Vec<u8>> {
    let artifact = json::parse(document).ok()?;
    Some(Jws::parse(artifact["signature"]["jws"].as_str()?).ok()?.payload)
}

/// How the artifact differs from what its JWS holds, where that is why it failed.
fn explain(failure: &Failure, profile: Profile, signed: &[u8], document: &[u8]) -> Option<String> {
    let artifact = Artifact::parse(profile, document).ok()?;
    let is_mismatch = matches!(failure, Failure::HashMismatch(_) | Failure::CanonicalMismatch(_));
    if !is_mismatch || signed == artifact.payload().as_bytes() {
        return None;
    }
    let change = changes::first_change(&json::parse(signed).ok()?, &artifact.body);
    Some(change.unwrap_or_else(|| "the JWS holds the same values in another layout".to_owned()))
}

/// Check a key, a JWKS and artifacts before signing
///
/// Exits 1 if the key or the JWKS is missing or unreadable, 2 if the JWKS lacks the kid, 3 if its
/// key is another, and 4 if an artifact does not advertise the canonicalization.
#[derive(clap::Args)]
pub struct Preflight {
    #[command(flatten)]
    signer: Signer,
    /// The public keys
    #[arg(long, value_name = "FILE")]
    jwks: PathBuf,
    /// The artifacts that are to be signed
    #[arg(value_name = "FILE")]
    artifacts: Vec<PathBuf>,
}

impl Preflight {
    pub(super) fn run(self) -> Outcome {
        let Signer { key: key_path, kid } = &self.signer;
        let (key, jwks) = (files::read_bytes(key_path)?, files::read_bytes(&self.jwks)?);
        preflight::check_keys(Some(&key), kid, Some(&jwks)).map_err(|failure| {
            let error = match failure {
                preflight::Failure::BadKid(_) => Error::new(failure.to_string()),
                preflight::Failure::BadKey(_) => Error::in_file(key_path, &failure),
                _ => Error::in_file(&self.jwks, &failure),
            };
            Exit { code: failure.exit_code(), error }
        })?;
        // To VeriBiota's script, a file that cannot be read is one that advertises nothing.
        let code = preflight::Failure::NotAdvertised(String::new()).exit_code();
        for path in &self.artifacts {
            let document = read_document(path).map_err(|error| Exit { code, error })?;
            preflight::check_artifact(&document)
                .map_err(|failure| Exit { code, error: Error::in_file(path, failure) })?;
        }
        let checked = count(self.artifacts.len(), "artifact");
        written(console::say(format_args!(
            "OK: the JWKS has the key {}; {checked} checked",
            quote(kid)
        )))
    }
}
