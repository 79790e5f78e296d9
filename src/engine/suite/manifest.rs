//! `suites/<name>.toml`: a suite's files, ops, imports and rules.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use serde::Deserialize;
#[cfg(not(feature = "import"))]
use serde::de::IgnoredAny as Mapping;
use toml::Spanned;

use super::declared::{OpTable, PairingTable};
#[cfg(feature = "import")]
use crate::engine::import::Mapping;
use crate::engine::protocol::Ops;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::quote;
use crate::engine::support::toml_file;
use crate::engine::vector::Level;

const FORMAT: &str = "canoncheck-suite/1";

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    #[serde(default, rename = "format")]
    _format: serde::de::IgnoredAny,
    pub name: String,
    #[serde(default)]
    pub about: String,
    /// Vector files or folders, relative to the manifest.
    #[serde(default)]
    pub files: Vec<String>,
    /// Globs of what those folders hold that is not to be read.
    #[serde(default)]
    pub exclude: Vec<String>,
    /// The optional parts and revisions that cases may need, each with a sentence on what it is.
    #[serde(default)]
    pub parts: BTreeMap<String, String>,
    #[serde(default)]
    pub rules: Vec<Rule>,
    #[serde(default)]
    ops: BTreeMap<Spanned<String>, OpTable>,
    #[serde(default)]
    pub imports: Vec<Spanned<Mapping>>,
    #[serde(default)]
    pub pairings: Vec<Spanned<PairingTable>>,
}

/// One demand of a spec.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rule {
    pub id: String,
    #[serde(default)]
    pub level: Level,
    /// The demand in one sentence.
    pub text: String,
    /// Where the spec says it.
    #[serde(default)]
    pub source: String,
}

impl Manifest {
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        let manifest: Self = toml_file::parse(path, text, FORMAT)?;
        if manifest.files.is_empty() && manifest.imports.is_empty() && !text.contains("files") {
            return Err(Error::at_line(path, 1, "a manifest needs `files`, or `[[imports]]`"));
        }
        if let Some(table) = manifest.imports.first().filter(|_| !cfg!(feature = "import")) {
            let cause =
                "this build reads no imports; build canoncheck with the Cargo feature `import`";
            return Err(Error::at_line(path, toml_file::line_at(text, table.span().start), cause));
        }
        let mut ids = HashSet::new();
        if let Some(rule) = manifest.rules.iter().find(|rule| !ids.insert(&rule.id)) {
            let line = toml_file::last_line_with(text, &rule.id);
            return Err(Error::at_line(
                path,
                line,
                format!("the rule {} is repeated", quote(&rule.id)),
            ));
        }
        Ok(manifest)
    }

    /// The ops that its cases are held to: `built_in`, and its own.
    pub fn ops(&self, built_in: &Ops, path: &Path, text: &str) -> Result<Ops> {
        let fail = |offset, cause| Error::at_line(path, toml_file::line_at(text, offset), cause);
        let own = self.ops.iter().map(|(name, table)| {
            table.op(name.get_ref()).map_err(|cause| {
                fail(name.span().start, format!("op {}: {cause}", quote(name.get_ref())))
            })
        });
        let ops = built_in.with(own.collect::<Result<Vec<_>>>()?);
        for pairing in &self.pairings {
            pairing.get_ref().check(&ops).map_err(|cause| fail(pairing.span().start, cause))?;
        }
        Ok(ops)
    }
}
