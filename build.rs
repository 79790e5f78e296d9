//! Lists `suites/` and `vectors/` for `src/protocols/mod.rs`, which embeds them.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let mut files = Vec::new();
    for folder in ["suites", "vectors"] {
        println!("cargo::rerun-if-changed={folder}");
        collect(folder, &mut files)?;
    }
    files.retain(|file| is_built(file));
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

/// A suite goes with the feature of its own name, or else with that of its family.
fn is_built(file: &str) -> bool {
    let suite = file.split('/').nth(1).unwrap_or_default().trim_end_matches(".toml");
    let has_folder = Path::new("src/protocols").join(suite.replace('-', "_")).is_dir();
    let feature = if has_folder { suite } else { suite.split('-').next().unwrap_or(suite) };
    env::var_os(format!("CARGO_FEATURE_{}", feature.to_uppercase().replace('-', "_"))).is_some()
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
