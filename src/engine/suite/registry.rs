//! The protocols and the corpus that the engine is handed. The main type is [`Registry`].

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;

use super::manifest::{Manifest, Rule};
use crate::engine::adapter::Answer;
use crate::engine::protocol::{Fault, Generators, Ops, Protocol};
use crate::engine::support::order;
use crate::engine::vector::Fields;
use crate::engine::vector::load::Loader;

/// Each file's path, such as `vectors/jcs/keys.json`, and its bytes, in the order of the paths.
pub type Corpus = &'static [(&'static str, &'static [u8])];

pub struct Registry {
    pub protocols: &'static [&'static Protocol],
    pub files: Corpus,
    /// In the order of their paths.
    suites: Vec<Suite>,
    rules: OnceLock<BTreeMap<&'static str, &'static Rule>>,
    pub ops: Ops,
}

/// `suites/<name>.toml`, which is read when it is first needed.
struct Suite {
    name: &'static str,
    file: &'static (&'static str, &'static [u8]),
    manifest: OnceLock<Manifest>,
}

impl Suite {
    fn manifest(&self) -> &Manifest {
        self.manifest.get_or_init(|| {
            Manifest::parse(Path::new(self.file.0), &String::from_utf8_lossy(self.file.1))
                .unwrap_or_else(|error| panic!("a built-in manifest is broken: {error}"))
        })
    }
}

impl Registry {
    pub fn new(protocols: &'static [&'static Protocol], files: Corpus) -> Self {
        let suites = files.iter().filter_map(|file| {
            let name = file.0.strip_prefix("suites/")?.strip_suffix(".toml")?;
            Some(Suite { name, file, manifest: OnceLock::new() })
        });
        let (suites, rules) = (suites.collect(), OnceLock::new());
        Self { protocols, files, suites, rules, ops: Ops::of(protocols) }
    }

    pub fn suites(&self) -> impl Iterator<Item = &Manifest> {
        self.suites.iter().map(Suite::manifest)
    }

    pub fn rules(&'static self) -> &'static BTreeMap<&'static str, &'static Rule> {
        let all = self.suites().flat_map(|suite| &suite.rules);
        self.rules.get_or_init(|| order::gather(all.map(|rule| (&*rule.id, rule))))
    }

    pub fn file(&self, path: &Path) -> Option<&'static [u8]> {
        self.files.iter().find(|file| Path::new(file.0) == path).map(|file| file.1)
    }

    pub fn suite(&self, name: &str) -> Option<&Manifest> {
        self.suites.iter().find(|suite| suite.name == name).map(Suite::manifest)
    }

    /// The suite of this name, or else those of this family, such as `veribiota`.
    pub fn suites_named(&self, name: &str) -> Vec<&Manifest> {
        let is_kin =
            |suite: &&Suite| suite.name.split_once('-').is_some_and(|(family, _)| family == name);
        let kin = || self.suites.iter().filter(is_kin).map(Suite::manifest).collect();
        self.suite(name).map_or_else(kin, |suite| vec![suite])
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
        self.suites.iter().map(|suite| suite.name)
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
