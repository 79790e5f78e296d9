//! `canoncheck import`.

use std::path::PathBuf;

use crate::engine::import::propose;
use crate::engine::report::exit;
use crate::engine::support::console;
use crate::engine::support::error::Result;
use crate::engine::vector::syntax::Syntax;

/// Print a first suite manifest that reads your own vector file in place
#[derive(clap::Args)]
#[command(
    after_help = "It guesses from names and values: canoncheck import FILE > suite.toml, correct that, and run it."
)]
pub struct Args {
    /// JSON, JSON Lines, YAML, TOML, CSV, TSV or a NIST-style response file
    file: PathBuf,
    /// The file's syntax [default: by its extension]
    #[arg(long = "as", value_name = "SYNTAX")]
    syntax: Option<Syntax>,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        console::say(propose::manifest(&self.file, self.syntax)?).map(|()| exit::HOLDS)
    }
}
