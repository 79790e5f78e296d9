//! `canoncheck completions`.

use clap_complete::Shell;

use crate::engine::report::exit;
use crate::engine::support::console;
use crate::engine::support::error::Result;

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
pub struct Args {
    /// The shell that will read it
    shell: Shell,
}

impl Args {
    pub fn run(self, mut grammar: clap::Command) -> Result<u8> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut grammar, "canoncheck", &mut script);
        console::write_bytes(&script).map(|()| exit::HOLDS)
    }
}
