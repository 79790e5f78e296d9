//! `canoncheck init`.

use std::path::PathBuf;

use crate::engine::gate::starter::{self, Language};
use crate::engine::report::exit;
use crate::engine::support::error::Result;
use crate::engine::support::{console, shell};
use crate::protocols::registry;

/// Write an adapter and its config
#[derive(clap::Args)]
pub struct Args {
    /// The adapter's language
    #[arg(long)]
    lang: Language,
    /// Write a stub for each op of this built-in suite, family or manifest, and require it
    /// (repeatable) [default: a working adapter for jcs]
    #[arg(long = "suite", value_name = "SUITE|PATH")]
    suites: Vec<String>,
    /// Where to write. No existing file is replaced
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        let written = starter::write(registry(), self.lang, &self.suites, &self.folder)?;
        let mut lines: Vec<_> =
            written.iter().map(|path| format!("wrote {}", path.display())).collect();
        let folder = self.folder.to_string_lossy();
        let enter =
            if folder == "." { String::new() } else { shell::join(["cd", &folder]) + " && " };
        lines.push(format!("\nRun it:  {enter}canoncheck run"));
        let next = if self.suites.is_empty() {
            "Then call your own library where the adapter says YOUR LIBRARY. For other ops, use --suite."
        } else {
            "It fails until each op calls your library, at its line marked YOUR LIBRARY."
        };
        lines.push(next.to_owned());
        console::say(lines.join("\n")).map(|()| exit::HOLDS)
    }
}
