//! The syntaxes in which people keep vectors.

use std::path::Path;

use serde::Deserialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Syntax {
    Json,
    Jsonl,
    Yaml,
    Toml,
    Csv,
    Tsv,
    /// `Key = value` blocks between blank lines, as NIST publishes them
    Rsp,
}

impl Syntax {
    /// What a file's extension says, in either case.
    pub fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_lowercase().as_str() {
            "json" => Self::Json,
            "jsonl" | "ndjson" => Self::Jsonl,
            "yaml" | "yml" => Self::Yaml,
            "toml" => Self::Toml,
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "rsp" => Self::Rsp,
            _ => return None,
        })
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::Json => "JSON",
            Self::Jsonl => "JSON Lines",
            Self::Yaml => "YAML",
            Self::Toml => "TOML",
            Self::Csv => "a CSV table",
            Self::Tsv => "a TSV table",
            Self::Rsp => "a response file",
        }
    }
}
