//! Lists `suites/` and `vectors/` for `src/suite/corpus.rs`, which embeds them.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let mut files = Vec::new();
    for folder in ["suites", "vectors"] {
        println!("cargo::rerun-if-changed={folder}");
        collect(folder, &mut files)?;
    }
    files.sort();

    let mut table = String::from("&[\n");
    for file in files {
        let _ = writeln!(
            table,
            "({file:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?}))),"
        );
    }
    table.push(']');
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(out.join("corpus.rs"), table)
}

fn collect(folder: &str, files: &mut Vec<String>) -> io::Result<()> {
    if !Path::new(folder).is_dir() {
        return Ok(());
    }
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = format!("{folder}/{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            collect(&path, files)?;
        } else if path.ends_with(".json") || path.ends_with(".toml") {
            files.push(path);
        }
    }
    Ok(())
}
