//! The commands that write something: `canon`, `hash`, `signing-input`, `sign` and `jwks`.

use std::path::{Path, PathBuf};

use super::{Exit, Outcome, Signer, USAGE, changes, read_document, written};
use crate::engine::primitives::json::{array, object};
use crate::engine::support::error::{Error, InFile, Result};
use crate::engine::support::{console, files};
use crate::protocols::shared::ed25519::{self, Seed};
use crate::protocols::veribiota::reference::artifact::Artifact;
use crate::protocols::veribiota::reference::layout::Form;
use crate::protocols::veribiota::reference::{Profile, Refusal, hash_tag, jws, sign};

#[derive(clap::Args)]
struct Input {
    /// A checks bundle or a certificate, or `-` for standard input
    file: PathBuf,
}

impl Input {
    fn read(&self, chosen: Option<Profile>) -> Result<Artifact> {
        if chosen.is_none() {
            console::note(
                "note: using the `documented` layout; VeriBiota's shipped emitter writes another, \
                 which is `--profile shipped`",
            );
        }
        let document = read_document(&self.file)?;
        let profile = chosen.unwrap_or(Profile::Documented);
        let artifact = Artifact::parse(profile, &document).in_file(&self.file)?;
        changes::warn_of_losses(&document, &artifact);
        Ok(artifact)
    }
}

#[derive(clap::Args)]
struct Output {
    /// Write here instead of to standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Output {
    fn write(&self, text: &str) -> Outcome {
        written(match self.out.as_deref().filter(|path| *path != Path::new("-")) {
            Some(path) => files::write_atomic(path, text.as_bytes()),
            None => console::write_bytes(text.as_bytes()),
        })
    }
}

fn spare(out: &Option<PathBuf>, input: &Path, what: &str) -> std::result::Result<(), Exit> {
    files::spare(out.as_deref(), input, what).map_err(|error| Exit { code: USAGE, error })
}

impl Signer {
    /// A private key cannot be made again, so no output may replace it.
    fn seed(&self, output: &Output) -> std::result::Result<Seed, Exit> {
        spare(&output.out, &self.key, "the private key")?;
        Ok(sign::private_key(&files::read_bytes(&self.key)?).in_file(&self.key)?)
    }
}

impl From<Refusal> for Exit {
    fn from(refusal: Refusal) -> Self {
        Error::new(refusal.cause).into()
    }
}

/// Render an artifact in its canonical layout
#[derive(clap::Args)]
pub struct Canon {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
    /// Leave out the white space between tokens
    #[arg(long)]
    compact: bool,
}

impl Canon {
    pub(super) fn run(self, profile: Option<Profile>) -> Outcome {
        let form = if self.compact { Form::Compact } else { Form::Pretty };
        self.output.write(&self.input.read(profile)?.render(form))
    }
}

/// Print the hash tag of an artifact's payload
#[derive(clap::Args)]
pub struct Hash {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

impl Hash {
    pub(super) fn run(self, profile: Option<Profile>) -> Outcome {
        spare(&self.output.out, &self.input.file, "the artifact")?;
        self.output.write(&(hash_tag(self.input.read(profile)?.payload().as_bytes()) + "\n"))
    }
}

/// Write the bytes that a signature is made over, with no final line feed
#[derive(clap::Args)]
pub struct SigningInput {
    #[command(flatten)]
    input: Input,
    /// The key's ID
    #[arg(long, value_name = "ID")]
    kid: String,
    #[command(flatten)]
    output: Output,
    /// Also write the JWS header here
    #[arg(long, value_name = "FILE")]
    header: Option<PathBuf>,
}

impl SigningInput {
    pub(super) fn run(self, profile: Option<Profile>) -> Outcome {
        spare(&self.output.out, &self.input.file, "the artifact")?;
        spare(&self.header, &self.input.file, "the artifact")?;
        let artifact = self.input.read(profile)?;
        sign::check_kid(&self.kid)?;
        let header = jws::header(artifact.profile, &self.kid);
        if let Some(path) = &self.header {
            written(files::write_atomic(path, header.as_bytes()))?;
        }
        self.output.write(&jws::signing_input(&header, artifact.payload()))
    }
}

/// Sign an artifact, replacing any signature that it has
#[derive(clap::Args)]
pub struct Sign {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    signer: Signer,
    /// The time to record, such as 2026-03-01T12:00:00Z [default: now]
    #[arg(long, value_name = "TIME")]
    issued_at: Option<String>,
    #[command(flatten)]
    output: Output,
}

impl Sign {
    pub(super) fn run(self, profile: Option<Profile>) -> Outcome {
        let seed = self.signer.seed(&self.output)?;
        let issued_at = self.issued_at.unwrap_or_else(|| format!("{:.0}", jiff::Timestamp::now()));
        let signed = sign::sign(self.input.read(profile)?, &seed, &self.signer.kid, &issued_at)?;
        let text = signed.render(Form::Pretty);
        // The limit on a payload is an estimate, and this may be about to replace its own input.
        if text.len() > files::MAX_FILE {
            let cause = format!("signed, it would be over {} MiB", files::MAX_FILE >> 20);
            return Err(Error::in_file(&self.input.file, cause).into());
        }
        self.output.write(&text)
    }
}

/// Write a JWKS that holds the public half of a key
#[derive(clap::Args)]
pub struct Jwks {
    #[command(flatten)]
    signer: Signer,
    #[command(flatten)]
    output: Output,
}

impl Jwks {
    pub(super) fn run(self) -> Outcome {
        let public_key = ed25519::public_key(&self.signer.seed(&self.output)?);
        sign::check_kid(&self.signer.kid)?;
        let key = object! { "kty" => "OKP", "crv" => "Ed25519", "kid" => self.signer.kid };
        let keys = array![key.with("x", jws::encode(public_key))];
        self.output.write(&object! { "keys" => keys }.pretty())
    }
}
