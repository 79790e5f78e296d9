//! One `[[imports]]` table of a manifest: which files, and where each field is in them.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::path::{Path, Test};
use crate::engine::primitives::json::Json;
use crate::engine::support::text::did_you_mean;
use crate::engine::support::toml_file::json_of;
use crate::engine::vector::syntax::Syntax;

pub type Sources = BTreeMap<String, Source>;

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mapping {
    pub(super) files: Globs,
    #[serde(rename = "as")]
    pub(super) syntax: Option<Syntax>,
    pub(super) records: Option<Paths>,
    pub(super) id: Option<Source>,
    pub(super) why: Option<Source>,
    pub op: String,
    #[serde(default)]
    pub(super) input: Sources,
    #[serde(default)]
    pub(super) output: Sources,
    pub(super) verify: Option<Check>,
    pub(super) reject: Option<Condition>,
    pub(super) should: Option<Condition>,
    #[serde(default)]
    pub(super) rules: Vec<String>,
    #[serde(default)]
    pub(super) needs: Vec<String>,
}

/// `expect.verify`, for an output whose bytes may vary.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Check {
    pub op: String,
    #[serde(default)]
    pub input: Sources,
    pub take: Vec<String>,
    pub output: Sources,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "toml::Value")]
pub struct Globs(pub Vec<String>);

/// Of which the first that exists counts.
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "toml::Value")]
pub struct Paths(pub Vec<Path>);

/// Where a field's value comes from.
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "toml::Value")]
pub enum Source {
    Found(Spelling, Paths),
    /// A file beside the matched one, with `{stem}` and `{name}` filled in.
    File(Vec<String>),
    Constant(Json),
    Truth(Condition),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Plain,
    Utf8,
    Hex,
    Base64,
    /// The value's own text, as bytes.
    Json,
    /// Plain JSON from a string that holds it, as a table's cells do.
    Parse,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "toml::Value")]
pub enum Condition {
    Always(bool),
    /// A value that says yes or no. One that is not there says no.
    Flag(Paths),
    Exists(Paths),
    FileExists(Vec<String>),
    Test(Test),
}

fn strings(value: &toml::Value) -> Result<Vec<String>, String> {
    let list = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let strings: Option<Vec<_>> =
        list.iter().map(|item| item.as_str().map(str::to_owned)).collect();
    strings
        .filter(|all| !all.is_empty())
        .ok_or("expected a string, or a list of strings".to_owned())
}

/// The key and value of a table such as `{ hex = "@.key" }`.
fn sole<'a>(table: &'a toml::Table, known: &[&str]) -> Result<(&'a str, &'a toml::Value), String> {
    match table.iter().next() {
        Some((key, value)) if table.len() == 1 && known.contains(&key.as_str()) => Ok((key, value)),
        first => {
            let first = first.filter(|_| table.len() == 1);
            let hint =
                first.map_or(String::new(), |(key, _)| did_you_mean(key, known.iter().copied()));
            Err(format!(
                "expected a path, or a table with one of the keys {}{hint}",
                known.join(", ")
            ))
        }
    }
}

impl TryFrom<toml::Value> for Globs {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        strings(&value).map(Self)
    }
}

impl TryFrom<toml::Value> for Paths {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        strings(&value)?.iter().map(|text| Path::parse(text)).collect::<Result<_, _>>().map(Self)
    }
}

impl TryFrom<toml::Value> for Source {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        let Some(table) = value.as_table() else {
            return Ok(Self::Found(Spelling::Plain, Paths::try_from(value)?));
        };
        let (key, value) =
            sole(table, &["utf8", "hex", "base64", "json", "parse", "file", "value", "test"])?;
        let spelling = match key {
            "file" => return strings(value).map(Self::File),
            "value" => return json_of(value).map(Self::Constant),
            "test" => return Condition::try_from(value.clone()).map(Self::Truth),
            "utf8" => Spelling::Utf8,
            "hex" => Spelling::Hex,
            "base64" => Spelling::Base64,
            "json" => Spelling::Json,
            _ => Spelling::Parse,
        };
        Ok(Self::Found(spelling, Paths::try_from(value.clone())?))
    }
}

impl TryFrom<toml::Value> for Condition {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        match &value {
            toml::Value::Boolean(always) => Ok(Self::Always(*always)),
            toml::Value::String(text) if Path::parse(text).is_err() => {
                Test::parse(text).map(Self::Test)
            }
            toml::Value::Table(table) => match sole(table, &["exists", "file", "value"])? {
                ("exists", paths) => Paths::try_from(paths.clone()).map(Self::Exists),
                ("file", names) => strings(names).map(Self::FileExists),
                (_, value) => {
                    value.as_bool().map(Self::Always).ok_or("expected true or false".to_owned())
                }
            },
            _ => Paths::try_from(value).map(Self::Flag),
        }
    }
}

impl Mapping {
    fn sources(&self) -> impl Iterator<Item = &Source> {
        let checked =
            self.verify.iter().flat_map(|check| check.input.values().chain(check.output.values()));
        self.input
            .values()
            .chain(self.output.values())
            .chain(checked)
            .chain(&self.id)
            .chain(&self.why)
    }

    /// Whether each matched file is itself a field, and so one record that is not parsed.
    pub(super) fn takes_whole_file(&self) -> bool {
        self.sources().any(|source| matches!(source, Source::File(names) if names.iter().any(|name| name == "{name}")))
    }

    /// The members of the record that it reads, by which a table's header is known.
    pub(super) fn columns(&self) -> impl Iterator<Item = String> {
        let tests = self
            .sources()
            .filter_map(|source| if let Source::Truth(test) = source { Some(test) } else { None });
        let tested =
            tests.chain(&self.reject).chain(&self.should).flat_map(|condition| match condition {
                Condition::Flag(paths) | Condition::Exists(paths) => &paths.0[..],
                Condition::Test(test) => &test.paths,
                _ => &[],
            });
        let read = self.sources().flat_map(|source| match source {
            Source::Found(_, paths) => &paths.0[..],
            _ => &[],
        });
        read.chain(tested).filter_map(Path::member)
    }
}
