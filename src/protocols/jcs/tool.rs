//! `canoncheck jcs`.

use std::path::PathBuf;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};

use crate::primitives::jcs;
use crate::protocols::Tool;
use crate::support::error::{Error, Result};
use crate::support::{console, files};

pub const TOOL: Tool = Tool { command: Args::command, run, error_code: 2 };

/// Print the RFC 8785 canonical form of a JSON text
///
/// No line feed is added. Exits 1 if the text is refused, and 2 if it cannot be read.
#[derive(Parser)]
#[command(name = "jcs")]
struct Args {
    /// A JSON file, or `-` for standard input
    file: PathBuf,
}

fn run(matches: &ArgMatches) -> Result<u8> {
    let Args { file } = Args::from_arg_matches(matches)?;
    match jcs::canonicalize(&files::read_bytes(&file)?) {
        Ok(canonical) => console::write_bytes(&canonical).map(|()| 0),
        Err(cause) => {
            console::note(format_args!("refused: {}", Error::in_file(&file, cause)));
            Ok(1)
        }
    }
}
