//! `canoncheck export`.

use std::path::PathBuf;

use crate::engine::generate::export;
use crate::engine::support::error::Result;
use crate::protocols::registry;

/// Write the built-in corpus for vendoring, with a manifest of hashes
#[derive(clap::Args)]
pub struct Args {
    /// A folder for the copy
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Write nothing, and exit 1 if the copy differs from the corpus of this release
    #[arg(long)]
    check: bool,
    /// Only this built-in suite, or this manifest with its imports made native (repeatable) [default: those of the existing copy, else all]
    #[arg(long = "suite", value_name = "SUITE")]
    suites: Vec<String>,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        if self.check {
            export::check(registry(), &self.folder, self.suites)
        } else {
            export::write(registry(), &self.folder, self.suites)
        }
    }
}
