//! The engine knows no protocol, and no two files import each other.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Each file of `src/` with its code, less comments and its own tests.
fn sources() -> BTreeMap<PathBuf, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let files = walkdir::WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
    let read = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        let code = lines
            .filter(|line| !line.trim_start().starts_with("//"))
            .collect::<Vec<_>>()
            .join("\n");
        (path.strip_prefix(&root).unwrap().to_owned(), code)
    };
    files.filter(|path| path.extension().is_some_and(|it| it == "rs")).map(read).collect()
}

#[test]
fn the_engine_imports_no_protocol() {
    let engine: Vec<_> =
        sources().into_iter().filter(|file| file.0.starts_with("engine")).collect();
    assert!(engine.len() > 50);
    for (path, code) in engine {
        assert!(
            !code.contains("protocols::") && !code.contains("crate::cli"),
            "{}",
            path.display()
        );
    }
}

#[test]
fn no_two_files_of_a_folder_import_each_other() {
    let mut imports = BTreeSet::new();
    for (path, code) in sources().iter().filter(|file| !file.0.ends_with("mod.rs")) {
        for statement in
            code.split("\nuse super::").skip(1).filter_map(|rest| rest.split(';').next())
        {
            let names: Vec<_> = match statement.strip_prefix('{') {
                Some(list) => list.split(',').collect(),
                None => vec![statement],
            };
            let first_word = |name: &str| name.trim().split([':', '}']).next().unwrap().to_owned();
            imports.extend(
                names
                    .into_iter()
                    .map(|name| (path.clone(), path.with_file_name(first_word(name) + ".rs"))),
            );
        }
    }
    assert!(imports.len() > 100);
    let circles: Vec<_> = imports
        .iter()
        .filter(|(a, b)| a < b && imports.contains(&(b.clone(), a.clone())))
        .collect();
    assert!(circles.is_empty(), "{circles:#?}");
}
