//! `canoncheck orangecheck`.

mod build;
mod check;
mod common;
mod content;
mod document;
mod sign;
mod verify;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use common::{Profile, REFUSED, emit, explain};

use crate::engine::support::error::Result;
use crate::protocols::Tool;

pub const TOOL: Tool = Tool { command: Command::command, run, error_code: 2 };

/// Build, check, sign and verify OrangeCheck messages
///
/// Exits 1 if a message is refused, and 2 on bad usage or a file that cannot be read.
#[derive(Parser)]
#[command(name = "orangecheck")]
enum Command {
    Build(Box<build::Args>),
    Check(check::Args),
    Sign(sign::Args),
    Verify(verify::Args),
}

fn run(matches: &ArgMatches) -> Result<u8> {
    match Command::from_arg_matches(matches)? {
        Command::Build(args) => args.run(),
        Command::Check(args) => args.run(),
        Command::Sign(args) => args.run(),
        Command::Verify(args) => args.run(),
    }
}
