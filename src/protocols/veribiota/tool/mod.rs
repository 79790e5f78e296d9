//! `canoncheck veribiota`. Its exit codes are VeriBiota's own, and two from `sysexits.h`.

mod changes;
mod verifying;
mod writing;

use std::path::{Path, PathBuf};

use clap::builder::PossibleValue;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};

use super::reference::Profile;
use super::reference::verify::Mode;
use crate::engine::support::console;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files::{self, Encoding};
use crate::protocols::Tool;

pub const TOOL: Tool = Tool { command: Args::command, run, error_code: USAGE };

/// VeriBiota's code for input that is missing, unreadable or refused.
const REFUSED: u8 = 1;
const USAGE: u8 = 64;
const CANNOT_WRITE: u8 = 74;

/// Canonicalize, sign and verify VeriBiota checks bundles and certificates
///
/// Exit codes 0 to 5 are VeriBiota's own. Bad usage exits 64, and a failed write 74.
#[derive(Parser)]
#[command(name = "veribiota")]
struct Args {
    /// The layout. Without this, writing uses `documented` and verifying accepts either
    #[arg(long, global = true)]
    profile: Option<Profile>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Canon(writing::Canon),
    Hash(writing::Hash),
    SigningInput(writing::SigningInput),
    Sign(writing::Sign),
    Jwks(writing::Jwks),
    Verify(verifying::Verify),
    Preflight(verifying::Preflight),
}

/// A private key and its ID.
#[derive(clap::Args)]
struct Signer {
    /// An Ed25519 private key, as `openssl genpkey -algorithm ed25519` writes it
    #[arg(long, value_name = "PEM")]
    key: PathBuf,
    /// The key's ID
    #[arg(long, value_name = "ID")]
    kid: String,
}

/// How a command fails. A bare [`Error`] is about its input.
struct Exit {
    code: u8,
    error: Error,
}

impl From<Error> for Exit {
    fn from(error: Error) -> Self {
        Self { code: REFUSED, error }
    }
}

type Outcome = std::result::Result<(), Exit>;

fn run(matches: &ArgMatches) -> Result<u8> {
    let Args { profile, command } = Args::from_arg_matches(matches)?;
    let outcome = match command {
        Command::Canon(args) => args.run(profile),
        Command::Hash(args) => args.run(profile),
        Command::SigningInput(args) => args.run(profile),
        Command::Sign(args) => args.run(profile),
        Command::Jwks(args) => args.run(),
        Command::Verify(args) => args.run(profile),
        Command::Preflight(args) => args.run(),
    };
    let Err(Exit { code, error }) = outcome else { return Ok(0) };
    console::note(format_args!("error: {error}"));
    Ok(code)
}

/// An artifact's exact bytes. The parser names a UTF-8 BOM, but would not recognise UTF-16.
fn read_document(path: &Path) -> Result<Vec<u8>> {
    let bytes = files::read_bytes(path)?;
    match files::sniff(&bytes).0 {
        Encoding::Utf16 { .. } => Err(Error::in_file(path, "this is UTF-16; an artifact is UTF-8")),
        _ => Ok(bytes),
    }
}

fn written(result: Result<()>) -> Outcome {
    result.map_err(|error| Exit { code: CANNOT_WRITE, error })
}

impl ValueEnum for Profile {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::BOTH
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(match self {
            Self::Documented => "What VeriBiota's page describes",
            Self::Shipped => "What VeriBiota's emitter writes",
        }))
    }
}

impl ValueEnum for Mode {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}
