//! `canoncheck init`.

use std::path::PathBuf;

use crate::engine::gate::starter::{self, Language};
use crate::engine::report::exit;
use crate::engine::support::error::Result;
use crate::engine::support::{console, shell};

/// Write a small working adapter and its config
#[derive(clap::Args)]
pub struct Args {
    /// The adapter's language
    #[arg(long)]
    lang: Language,
    /// Where to write. No existing file is replaced
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        let written = starter::write(self.lang, &self.folder)?;
        let mut lines: Vec<_> =
            written.iter().map(|path| format!("wrote {}", path.display())).collect();
        let folder = self.folder.to_string_lossy();
        let enter =
            if folder == "." { String::new() } else { shell::join(["cd", &folder]) + " && " };
        lines.push(format!("\nRun it:  {enter}canoncheck run"));
        lines.push("Then call your own library where the adapter says YOUR LIBRARY. `canoncheck list ops` describes every op.".to_owned());
        console::say(lines.join("\n")).map(|()| exit::HOLDS)
    }
}
