//! The built-in suites and vector files, embedded by `build.rs`.

use std::path::Path;
use std::sync::LazyLock;

use super::Manifest;

/// Each file's path, such as `vectors/jcs/keys.json`, and its bytes, in the order of the paths.
pub static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/corpus.rs"));

pub fn file(path: &Path) -> Option<&'static [u8]> {
    FILES.iter().find(|file| Path::new(file.0) == path).map(|file| file.1)
}

/// The built-in suites, in the order of their names.
pub fn suites() -> &'static [Manifest] {
    static SUITES: LazyLock<Vec<Manifest>> = LazyLock::new(|| {
        let parse = |(path, bytes): &(&str, &[u8])| {
            Manifest::parse(Path::new(path), &String::from_utf8_lossy(bytes))
                .unwrap_or_else(|error| panic!("a built-in manifest is broken: {error}"))
        };
        FILES.iter().filter(|file| file.0.starts_with("suites/")).map(parse).collect()
    });
    &SUITES
}

pub fn suite(name: &str) -> Option<&'static Manifest> {
    suites().iter().find(|suite| suite.name == name)
}

pub fn names() -> Vec<String> {
    suites().iter().map(|suite| suite.name.clone()).collect()
}
