//! `canoncheck man`.

use std::path::PathBuf;

use clap_mangen::Man;

use crate::engine::report::exit;
use crate::engine::support::console;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::output::Staged;

/// Print the man page, or write one for each command
#[derive(clap::Args)]
pub struct Args {
    /// Write canoncheck.1, canoncheck-run.1 and the rest to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Args {
    pub fn run(self, grammar: clap::Command) -> Result<u8> {
        let mut grammar = grammar.disable_help_subcommand(true);
        grammar.build();
        let Some(folder) = self.out else {
            return console::write_bytes(&page(&grammar)?.1).map(|()| exit::HOLDS);
        };
        let (mut commands, mut staged) = (vec![&grammar], Vec::new());
        while let Some(command) = commands.pop() {
            commands.extend(command.get_subcommands().filter(|command| !command.is_hide_set()));
            let (name, text) = page(command)?;
            staged.push(Staged::bytes(&folder.join(name), &text)?);
        }
        staged.into_iter().try_for_each(Staged::commit).map(|()| exit::HOLDS)
    }
}

/// The file name and the text.
fn page(command: &clap::Command) -> Result<(String, Vec<u8>)> {
    let man = Man::new(command.clone()).source(concat!("canoncheck ", env!("CARGO_PKG_VERSION")));
    let mut text = Vec::new();
    man.render(&mut text).map_err(|cause| Error::new(format!("the man page: {cause}")))?;
    Ok((man.get_filename(), text))
}
