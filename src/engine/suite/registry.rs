//! The protocols and the corpus that the engine is handed. The main type is [`Registry`].

use std::path::Path;
use std::sync::LazyLock;

use super::manifest::Manifest;
use crate::engine::adapter::Answer;
use crate::engine::protocol::{Fault, Generators, Ops, Protocol};
use crate::engine::vector::Fields;
use crate::engine::vector::load::Loader;

/// Each file's path, such as `vectors/jcs/keys.json`, and its bytes, in the order of the paths.
pub type Corpus = &'static [(&'static str, &'static [u8])];

pub struct Registry {
    pub protocols: &'static [&'static Protocol],
    pub files: Corpus,
    /// In the order of their paths. A tool that runs once for each case never reads them.
    pub suites: LazyLock<Vec<Manifest>, Box<dyn FnOnce() -> Vec<Manifest> + Send>>,
    pub ops: Ops,
}

impl Registry {
    pub fn new(protocols: &'static [&'static Protocol], files: Corpus) -> Self {
        let parse = |(path, bytes): &(&str, &[u8])| {
            Manifest::parse(Path::new(path), &String::from_utf8_lossy(bytes))
                .unwrap_or_else(|error| panic!("a built-in manifest is broken: {error}"))
        };
        let suites =
            move || files.iter().filter(|file| file.0.starts_with("suites/")).map(parse).collect();
        Self { protocols, files, suites: LazyLock::new(Box::new(suites)), ops: Ops::of(protocols) }
    }

    pub fn file(&self, path: &Path) -> Option<&'static [u8]> {
        self.files.iter().find(|file| Path::new(file.0) == path).map(|file| file.1)
    }

    pub fn suite(&self, name: &str) -> Option<&Manifest> {
        self.suites.iter().find(|suite| suite.name == name)
    }

    /// The suite of this name, or else those of this family, such as `veribiota`.
    pub fn suites_named(&self, name: &str) -> Vec<&Manifest> {
        let is_kin = |suite: &&Manifest| {
            suite.name.split_once('-').is_some_and(|(family, _)| family == name)
        };
        self.suite(name)
            .map_or_else(|| self.suites.iter().filter(is_kin).collect(), |suite| vec![suite])
    }

    pub fn loader(&self) -> Loader {
        let readers = self.protocols.iter().flat_map(|protocol| protocol.readers);
        Loader::new(self.ops.reading(), readers.copied().collect())
    }

    /// Whether this is a regular file in a layout that a protocol's owners publish.
    pub fn reads(&self, path: &Path) -> bool {
        self.loader().is_published(path)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.suites.iter().map(|suite| suite.name.as_str())
    }

    pub fn generators(&self) -> impl Iterator<Item = &'static Generators> + use<> {
        self.protocols.iter().flat_map(|protocol| protocol.suites)
    }

    /// The fault catalogue.
    pub fn faults(&self) -> impl Iterator<Item = Fault> + use<> {
        self.protocols.iter().flat_map(|protocol| (protocol.faults)())
    }

    /// The built-in reference's answer to any op.
    pub fn reference(&self, op: &str, input: &Fields) -> Answer {
        self.ops.run(op, input)
    }
}
