//! The adapters and configs that `canoncheck init` writes. The fixed parts are in `starters/`, and
//! each language has a file here that writes its stubs.

mod go;
mod java;
mod names;
mod node;
mod python;
mod rust;
mod stub;

use std::fs;
use std::path::{Component, Path, PathBuf};

use self::stub::Stub;
use super::config::FILE_NAME;
use crate::engine::suite::{Loading, Plan, Registry};
use crate::engine::support::error::{Error, InFile, Result};
use crate::engine::support::output::Staged;

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Language {
    Python,
    /// JavaScript or TypeScript
    #[value(alias = "typescript", alias = "javascript")]
    Node,
    Go,
    Java,
    Rust,
}

macro_rules! starter {
    ($path:literal) => {
        include_str!(concat!("../../../../starters/", $path))
    };
}

/// A file of a language's folder, under the same name.
macro_rules! fixed {
    ($folder:literal, $name:literal) => {
        ($name, include_str!(concat!("../../../../starters/", $folder, "/", $name)).to_owned())
    };
}

type Files = Vec<(&'static str, String)>;

impl Language {
    /// The lines of the config that start the adapter, and its files. With no stubs it is the
    /// working adapter for `jcs`.
    fn starter(self, stubs: &[Stub]) -> (String, Files) {
        let is_example = stubs.is_empty();
        let either = |example: Files, name: &'static str, write: fn(&[Stub]) -> String| {
            if is_example { example } else { vec![(name, write(stubs))] }
        };
        match self {
            Self::Python => {
                let example =
                    vec![fixed!("python", "adapter.py"), fixed!("python", "example_jcs.py")];
                let mut files = either(example, "adapter.py", python::adapter);
                files.push(fixed!("python", "wire.py"));
                let python = if cfg!(windows) { "python" } else { "python3" };
                (format!("command = \"{python} adapter.py\""), files)
            }
            Self::Node => {
                let example =
                    vec![fixed!("node", "adapter.mjs"), fixed!("node", "example_jcs.mjs")];
                let mut files = either(example, "adapter.mjs", node::adapter);
                files.push(fixed!("node", "wire.mjs"));
                (r#"command = "node adapter.mjs""#.to_owned(), files)
            }
            Self::Go => {
                let example = vec![fixed!("go", "adapter.go"), fixed!("go", "example_jcs.go")];
                let mut files = either(example, "adapter.go", go::adapter);
                files.push(fixed!("go", "wire.go"));
                let names = Vec::from_iter(files.iter().map(|file| file.0)).join(" ");
                let timeout = "timeout = 120 # seconds; the first start compiles";
                (format!("command = \"go run {names}\"\n{timeout}"), files)
            }
            Self::Java => {
                let example = vec![fixed!("java", "Adapter.java")];
                let mut files = either(example, "Adapter.java", java::adapter);
                files[0].1 = java::one_file(&files[0].1, starter!("java/Wire.java"));
                let command =
                    r#"["java", "-Dfile.encoding=UTF-8", "-cp", "lib/*", "Adapter.java"]"#;
                (format!("command = {command}\ntimeout = 60 # seconds; each start compiles"), files)
            }
            Self::Rust => {
                let main = "adapter/src/main.rs";
                let example = vec![(main, starter!("rust/src/main.rs").to_owned())];
                let mut files = either(example, main, rust::adapter);
                let library = if is_example { "serde_jcs = \"0.2\" " } else { "" };
                let package = starter!("rust/Cargo.toml.in")
                    .replace("@LIBRARY@", &format!("{library}# YOUR LIBRARY goes here."));
                files.push(("adapter/src/wire.rs", starter!("rust/src/wire.rs").to_owned()));
                files.push(("adapter/Cargo.toml", package));
                let launch = "command = \"cargo run --quiet\"\nfolder = \"adapter\"\ntimeout = 600 # seconds; the first start compiles";
                (launch.to_owned(), files)
            }
        }
    }
}

/// Writes all the files or none, and gives their paths.
pub fn write(
    registry: &'static Registry,
    language: Language,
    suites: &[String],
    folder: &Path,
) -> Result<Vec<PathBuf>> {
    if suites.iter().any(|suite| suite == "-") {
        return Err(Error::new("a config cannot require standard input; give --suite a path"));
    }
    let plan = Plan::load_for(registry, suites, Loading { drafts: true, ..Loading::default() })?;
    let stubs = Stub::all(&plan)?;
    if stubs.is_empty() && !suites.is_empty() {
        return Err(Error::new(format!("{}: no op to write a stub for", suites.join(", "))));
    }
    let (launch, mut files) = language.starter(&stubs);
    files.push(("known-failures.txt", starter!("known-failures.txt").to_owned()));
    let in_folder =
        |name: &str| if folder == Path::new(".") { PathBuf::from(name) } else { folder.join(name) };
    let paths: Vec<_> = files.iter().map(|file| file.0).chain([FILE_NAME]).map(in_folder).collect();
    if let Some(taken) = paths.iter().find(|path| path.symlink_metadata().is_ok()) {
        return Err(Error::in_file(
            taken,
            "it exists, and init replaces nothing; name another folder: canoncheck init --lang … DIR",
        ));
    }

    let required = suites.iter().map(|suite| as_seen_from(registry, folder, suite));
    let required = required.collect::<Result<Vec<_>>>()?;
    let required = toml::Value::from(if suites.is_empty() { vec!["jcs".into()] } else { required });
    let config = starter!("canoncheck.toml.in").replace("@LAUNCH@", &launch);
    files.push((FILE_NAME, config.replace("@SUITES@", &required.to_string())));
    let staged = paths.iter().zip(files).map(|(path, file)| Staged::bytes(path, file.1.as_bytes()));
    staged.collect::<Result<Vec<_>>>()?.into_iter().try_for_each(Staged::commit).map(|()| paths)
}

/// A target as the config in `folder` must spell it: its paths are relative to itself.
fn as_seen_from(registry: &Registry, folder: &Path, target: &str) -> Result<String> {
    let path = Path::new(target);
    if registry.suite(target).is_some()
        || !path.exists()
        || path.is_absolute()
        || folder == Path::new(".")
    {
        return Ok(target.to_owned());
    }
    let base = fs::create_dir_all(folder).and_then(|()| folder.canonicalize()).in_file(folder)?;
    let here = Path::new(".").canonicalize().in_file(Path::new("."))?;
    let path = here.join(path);
    let shared = base.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return Ok(path.to_string_lossy().into_owned());
    }
    let up = base.components().skip(shared).map(|_| Component::ParentDir);
    let parts = up.chain(path.components().skip(shared));
    let parts: Vec<_> = parts.map(|part| part.as_os_str().to_string_lossy()).collect();
    // Without the dot, a folder could be taken for the built-in suite of its name.
    Ok(format!("{}{}", if parts.len() < 2 { "./" } else { "" }, parts.join("/")))
}
