//! One reader for each syntax.

mod json;
mod rsp;
mod table;
mod toml;
mod yaml;

use std::path::Path;

use super::tree::{Budget, Node};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files;
use crate::engine::vector::syntax::Syntax;

pub struct Document {
    pub root: Node,
    pub text: String,
    pub syntax: Syntax,
}

/// A table's header is known by the `columns` that it names.
pub fn read(path: &Path, syntax: Option<Syntax>, columns: &[String]) -> Result<Document> {
    let syntax = syntax.or_else(|| Syntax::of(path)).ok_or_else(|| {
        Error::in_file(path, "its extension names no syntax; say which with `as`: json, jsonl, yaml, toml, csv, tsv or rsp")
    })?;
    let (text, budget) = (files::read_text(path)?, &mut Budget::new());
    let root = match syntax {
        Syntax::Json => json::whole(&text, budget),
        Syntax::Jsonl => json::lines(&text, budget),
        Syntax::Yaml => yaml::read(&text, budget),
        Syntax::Toml => toml::read(&text, budget),
        Syntax::Csv => table::read(&text, b",;\t|", columns, budget),
        Syntax::Tsv => table::read(&text, b"\t,;|", columns, budget),
        Syntax::Rsp => rsp::read(&text, budget),
    };
    let root = root.map_err(|(line, cause)| Error::at_line(path, line, cause))?;
    Ok(Document { root, text, syntax })
}
