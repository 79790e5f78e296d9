//! `suites/<name>.toml`: a suite's files and rules.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use serde::Deserialize;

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
    pub files: Vec<String>,
    /// Globs of what those folders hold that is not to be read.
    #[serde(default)]
    pub exclude: Vec<String>,
    /// The optional parts and revisions that cases may need, each with a sentence on what it is.
    #[serde(default)]
    pub parts: BTreeMap<String, String>,
    #[serde(default)]
    pub rules: Vec<Rule>,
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
}
