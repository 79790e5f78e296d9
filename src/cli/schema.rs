//! `canoncheck schema`.

use crate::engine::report::exit;
use crate::engine::support::console;
use crate::engine::support::error::Result;

/// Print a JSON Schema
#[derive(clap::Args)]
pub struct Args {
    #[arg(value_name = "OF")]
    of: Subject,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Subject {
    /// A vector file, or one line of a .jsonl one
    Vectors,
    /// One line of adapter protocol 1, in either direction
    Adapter,
    /// The JSON report
    Report,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        console::write_bytes(match self.of {
            Subject::Vectors => include_bytes!("../../schemas/vectors.schema.json"),
            Subject::Adapter => include_bytes!("../../schemas/adapter.schema.json"),
            Subject::Report => include_bytes!("../../schemas/report.schema.json"),
        })?;
        Ok(exit::HOLDS)
    }
}
