//! The adapters and configs that `canoncheck init` writes, from `starters/`.

use std::path::{Path, PathBuf};

use super::config::FILE_NAME;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::output::Staged;

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Language {
    Python,
    Node,
    Go,
    Java,
    Rust,
}

macro_rules! starter {
    ($path:literal) => {
        include_str!(concat!("../../../starters/", $path))
    };
}

impl Language {
    /// The lines of the config that start the adapter, and its files.
    fn starter(self) -> (&'static str, &'static [(&'static str, &'static str)]) {
        match self {
            Self::Python => (
                r#"command = "python3 adapter.py""#,
                &[
                    ("adapter.py", starter!("python/adapter.py")),
                    ("example_jcs.py", starter!("python/example_jcs.py")),
                ],
            ),
            Self::Node => (
                r#"command = "node adapter.mjs""#,
                &[
                    ("adapter.mjs", starter!("node/adapter.mjs")),
                    ("example_jcs.mjs", starter!("node/example_jcs.mjs")),
                ],
            ),
            Self::Go => (
                "command = \"go run adapter.go example_jcs.go\"\ntimeout = 120 # seconds; the first start compiles",
                &[
                    ("adapter.go", starter!("go/adapter.go")),
                    ("example_jcs.go", starter!("go/example_jcs.go")),
                ],
            ),
            Self::Java => (
                "command = \"java Adapter.java\"\ntimeout = 60 # seconds; each start compiles",
                &[("Adapter.java", starter!("java/Adapter.java"))],
            ),
            Self::Rust => (
                "command = \"cargo run --quiet\"\nfolder = \"adapter\"\ntimeout = 600 # seconds; the first start compiles",
                &[
                    ("adapter/Cargo.toml", starter!("rust/Cargo.toml.in")),
                    ("adapter/src/main.rs", starter!("rust/src/main.rs")),
                ],
            ),
        }
    }
}

/// Writes all the files or none, and gives their paths.
pub fn write(language: Language, folder: &Path) -> Result<Vec<PathBuf>> {
    let (launch, sources) = language.starter();
    let config = starter!("canoncheck.toml.in").replace("@LAUNCH@", launch);
    let files =
        [(FILE_NAME, config.as_str()), ("known-failures.txt", starter!("known-failures.txt"))];
    let in_folder =
        |name: &str| if folder == "." { PathBuf::from(name) } else { folder.join(name) };
    let (paths, texts): (Vec<_>, Vec<_>) =
        sources.iter().chain(&files).map(|(name, text)| (in_folder(name), *text)).unzip();
    if let Some(taken) = paths.iter().find(|path| path.symlink_metadata().is_ok()) {
        return Err(Error::in_file(
            taken,
            "it exists, and init replaces nothing; name another folder: canoncheck init --lang … DIR",
        ));
    }
    let staged = paths.iter().zip(texts).map(|(path, text)| Staged::bytes(path, text.as_bytes()));
    staged.collect::<Result<Vec<_>>>()?.into_iter().try_for_each(Staged::commit).map(|()| paths)
}
