//! `canoncheck orangecheck`.

mod build;
mod check;
mod content;
mod document;
mod sign;
mod verify;

use std::path::Path;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, ValueEnum};

use super::levels;
use super::reference::Flaw;
use crate::engine::support::error::Result;
use crate::engine::support::{console, files};
use crate::protocols::Tool;

pub const TOOL: Tool = Tool { command: Command::command, run, error_code: 2 };

/// The exit code for a message that is malformed, or that does not verify.
const REFUSED: u8 = 1;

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

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Profile {
    /// The page "The canonical message"
    Documented,
    /// The specs of each protocol, and the SDKs
    Shipped,
}

impl Profile {
    fn name(self) -> &'static str {
        match self {
            Self::Documented => "documented",
            Self::Shipped => "shipped",
        }
    }
}

/// What is wrong, and the rule's id in the protocol's suite if it has one.
fn explain(protocol: &str, flaw: &Flaw) -> String {
    let code = flaw.rule.code();
    let rule = levels::level(protocol, code).map(|_| levels::rule_id(protocol, code));
    format!("{} (rule {})", flaw.detail, rule.as_deref().unwrap_or(code))
}

/// Writes exact bytes to a file or to standard output.
fn emit(out: Option<&Path>, bytes: &[u8]) -> Result<u8> {
    match out.filter(|path| *path != Path::new("-")) {
        Some(path) => files::write_atomic(path, bytes),
        None => console::write_bytes(bytes),
    }
    .map(|()| 0)
}
