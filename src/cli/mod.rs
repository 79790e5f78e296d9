//! The command line: one file for each command.

mod adapters;
#[cfg(feature = "authoring")]
mod audit;
mod completions;
mod export;
#[cfg(feature = "authoring")]
mod fuzz;
#[cfg(feature = "authoring")]
mod generate;
#[cfg(feature = "import")]
mod import;
mod init;
#[cfg(feature = "authoring")]
mod interop;
mod list;
mod man;
mod report;
mod run;
mod schema;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::engine::protocol::Tool;
use crate::protocols::registry;

use crate::engine::report::exit::BAD_INPUT;
use crate::engine::support::console;
use crate::engine::support::error::Result;

/// Room for values that are nested to the limit, whatever the stack of the main thread.
const STACK: usize = 32 << 20;

/// The commands that a build can leave out, each with its Cargo feature.
const OPTIONAL: [(&str, &str); 5] = [
    ("generate", "authoring"),
    ("audit", "authoring"),
    ("fuzz", "authoring"),
    ("interop", "authoring"),
    ("import", "import"),
];

/// Conformance harness and golden-vector generator for signed canonical formats
#[derive(Parser)]
#[command(name = "canoncheck", version)]
enum Command {
    Run(Box<run::Args>),
    List(list::Args),
    Init(init::Args),
    #[cfg(feature = "import")]
    Import(import::Args),
    Report(report::Args),
    #[cfg(feature = "authoring")]
    Generate(generate::Args),
    Export(export::Args),
    #[cfg(feature = "authoring")]
    Audit(audit::Args),
    #[cfg(feature = "authoring")]
    Fuzz(fuzz::Args),
    #[cfg(feature = "authoring")]
    Interop(interop::Args),
    Schema(schema::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    fn run(self) -> Result<u8> {
        match self {
            Self::Run(args) => args.run(),
            Self::List(args) => args.run(),
            Self::Init(args) => args.run(),
            #[cfg(feature = "import")]
            Self::Import(args) => args.run(),
            Self::Report(args) => args.run(),
            #[cfg(feature = "authoring")]
            Self::Generate(args) => args.run(),
            Self::Export(args) => args.run(),
            #[cfg(feature = "authoring")]
            Self::Audit(args) => args.run(),
            #[cfg(feature = "authoring")]
            Self::Fuzz(args) => args.run(),
            #[cfg(feature = "authoring")]
            Self::Interop(args) => args.run(),
            Self::Schema(args) => args.run(),
            Self::Completions(args) => args.run(grammar()),
            Self::Man(args) => args.run(grammar()),
        }
    }
}

/// Runs the `canoncheck` command.
pub fn main() -> ExitCode {
    match std::thread::Builder::new().stack_size(STACK).spawn(dispatch) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => dispatch(),
    }
}

fn tools() -> impl Iterator<Item = Tool> {
    registry().protocols.iter().filter_map(|protocol| protocol.tool)
}

/// Every command, with those that the protocols add.
fn grammar() -> clap::Command {
    Command::command().subcommands(tools().map(|tool| (tool.command)()))
}

fn dispatch() -> ExitCode {
    let first = std::env::args_os().nth(1).unwrap_or_default();
    let is_missing = |name: &str| first == name && !Command::has_subcommand(name);
    if let Some((name, feature)) = OPTIONAL.iter().find(|command| is_missing(command.0)) {
        console::note(format_args!(
            "error: this build has no `{name}`; build canoncheck with the Cargo feature `{feature}`"
        ));
        return ExitCode::from(BAD_INPUT);
    }
    let tool = tools().find(|tool: &Tool| (tool.command)().get_name() == first);
    let error_code = tool.map_or(BAD_INPUT, |tool| tool.error_code);

    let matches = match grammar().try_get_matches() {
        Ok(matches) => matches,
        Err(error) => {
            let _ = error.print();
            return ExitCode::from(if error.use_stderr() { error_code } else { 0 });
        }
    };
    let result = match (tool, matches.subcommand()) {
        (Some(tool), Some((_, matches))) => (tool.run)(matches),
        _ => Command::from_arg_matches(&matches).map_err(Into::into).and_then(Command::run),
    };
    ExitCode::from(result.unwrap_or_else(|error| {
        console::note(format_args!("error: {error}"));
        error_code
    }))
}
