//! `canoncheck jcs`.

use std::path::PathBuf;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};

use crate::engine::primitives::json;
use crate::engine::support::console;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files::{self, Encoding};
use crate::protocols::Tool;
use crate::protocols::shared::jcs;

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
    let text = files::read_bytes(&file)?;
    match jcs::canonicalize(&text) {
        Ok(canonical) => console::write_bytes(&canonical).map(|()| 0),
        Err(cause) => {
            let is_utf16 = matches!(files::sniff(&text).0, Encoding::Utf16 { .. })
                && files::decode(text).is_ok_and(|text| json::parse(text.as_bytes()).is_ok());
            let hint = if is_utf16 { "; the text is UTF-16, and JCS takes only UTF-8" } else { "" };
            console::note(format_args!("refused: {}{hint}", Error::in_file(&file, cause)));
            Ok(1)
        }
    }
}
