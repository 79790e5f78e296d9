//! A file of any syntax as one tree. The main type is [`Node`].

use std::cell::Cell;
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use crate::engine::primitives::json::{Json, MAX_DEPTH, Object, write_string};
use crate::engine::support::files::MAX_FILE;
use crate::engine::support::text::quote;

/// The most values that one file may hold, or expand to.
const MAX_VALUES: usize = 2_000_000;

/// A line, and what is wrong there.
pub type Flaw = (usize, String);

#[derive(Debug, Clone)]
pub struct Node {
    pub value: Value,
    pub line: usize,
    /// Where a JSON file spells it.
    pub span: Option<Range<usize>>,
    /// Whether a mapping has read it, and so all that is in it.
    pub is_used: Cell<bool>,
}

#[derive(Debug, Clone)]
pub enum Value {
    Scalar(Json),
    /// A bare word of YAML, which is text to one reader and a number to another: `0011`, `1e5`.
    /// It has its text, and its value as JSON if readers agree on one.
    Bare(String, Option<Json>),
    /// A cell of a table that holds nothing. It is an empty string, or no value if that will do.
    Blank,
    /// A value that cannot be read as it stands, and why. It is an error only if it is used.
    Flawed(String),
    Array(Vec<Node>),
    /// A name may be repeated, as a negative case's may be.
    Object(Vec<(String, Node)>),
}

/// What a file may still spend.
pub struct Budget {
    values: usize,
    bytes: usize,
}

impl Budget {
    pub fn new() -> Self {
        Self { values: MAX_VALUES, bytes: 2 * MAX_FILE }
    }

    pub fn spend(&mut self, values: usize, bytes: usize, depth: usize) -> Result<(), String> {
        if depth > MAX_DEPTH {
            return Err(format!("nested deeper than the limit of {MAX_DEPTH} levels"));
        }
        self.values = self.values.checked_sub(values).ok_or_else(|| {
            format!("it holds, or expands to, more than the limit of {MAX_VALUES} values")
        })?;
        self.bytes = self.bytes.checked_sub(bytes).ok_or_else(|| {
            format!("it expands to more than the limit of {} MiB", (2 * MAX_FILE) >> 20)
        })?;
        Ok(())
    }
}

impl Node {
    pub fn new(value: Value, line: usize) -> Self {
        Self { value, line, span: None, is_used: Cell::new(false) }
    }

    pub fn string(text: &str, line: usize) -> Self {
        Self::new(Value::Scalar(text.into()), line)
    }

    pub fn members(&self) -> &[(String, Node)] {
        if let Value::Object(members) = &self.value { members } else { &[] }
    }

    pub fn items(&self) -> &[Node] {
        if let Value::Array(items) = &self.value { items } else { &[] }
    }

    /// The text of a string, a cell or a bare word.
    pub fn text(&self) -> Result<&str, String> {
        match &self.value {
            Value::Scalar(Json::String(text)) | Value::Bare(text, _) => Ok(text),
            Value::Blank => Ok(""),
            _ => Err(format!("it is {}, not a string", self.plain()?.kind())),
        }
    }

    pub fn plain(&self) -> Result<Json, String> {
        match &self.value {
            Value::Scalar(value) | Value::Bare(_, Some(value)) => Ok(value.clone()),
            Value::Bare(text, None) => Err(format!(
                "readers of YAML differ on whether {} is a number, or which; put it in quotes, or spell it as JSON does",
                quote(text)
            )),
            Value::Blank => Ok("".into()),
            Value::Flawed(cause) => Err(cause.clone()),
            Value::Array(items) => items.iter().map(Self::plain).collect(),
            Value::Object(members) => {
                let mut names = HashSet::new();
                if let Some((name, _)) = members.iter().find(|member| !names.insert(&member.0)) {
                    return Err(format!("the name {} is repeated", quote(name)));
                }
                let members = members.iter().map(|(name, node)| Ok((name, node.plain()?)));
                Ok(members.collect::<Result<Object, String>>()?.into())
            }
        }
    }

    /// As JSON text: the file's own if it is JSON, and otherwise with its order and its numbers' spelling.
    pub fn spell(&self, source: &str) -> Result<String, String> {
        if let Some(span) = &self.span {
            return Ok(source[span.clone()].to_owned());
        }
        let member = |(name, node): &(String, Node)| {
            let mut text = String::new();
            write_string(&mut text, name);
            Ok(text + ":" + &node.spell(source)?)
        };
        let join = |parts: Result<Vec<String>, String>| parts.map(|parts| parts.join(","));
        Ok(match &self.value {
            Value::Array(items) => {
                format!("[{}]", join(items.iter().map(|item| item.spell(source)).collect())?)
            }
            Value::Object(members) => {
                format!("{{{}}}", join(members.iter().map(member).collect())?)
            }
            _ => self.plain()?.to_string(),
        })
    }

    /// The same shape, for the JSONPath crate to search.
    pub fn mirror(&self) -> serde_json::Value {
        match &self.value {
            Value::Scalar(value) | Value::Bare(_, Some(value)) => match value {
                Json::String(text) => text.as_str().into(),
                Json::Bool(value) => (*value).into(),
                Json::Number(number) => {
                    number.as_i64().map_or_else(|| number.as_f64().into(), Into::into)
                }
                _ => serde_json::Value::Null,
            },
            Value::Bare(text, None) => text.as_str().into(),
            Value::Blank | Value::Flawed(_) => "".into(),
            Value::Array(items) => items.iter().map(Self::mirror).collect(),
            Value::Object(members) => {
                members.iter().map(|(name, node)| (name.clone(), node.mirror())).collect()
            }
        }
    }

    fn has_used(&self) -> bool {
        self.is_used.get()
            || self.items().iter().any(Self::has_used)
            || self.members().iter().any(|member| member.1.has_used())
    }

    /// Counts the largest parts that nothing has read, by their paths with `[*]` for any index.
    pub fn count_unused(&self, path: &str, counts: &mut BTreeMap<String, usize>) {
        if self.is_used.get() || matches!(self.value, Value::Blank) {
            return;
        }
        if !self.has_used() {
            *counts.entry(path.to_owned()).or_default() += 1;
            return;
        }
        let each = format!("{path}[*]");
        self.items().iter().for_each(|item| item.count_unused(&each, counts));
        self.members().iter().for_each(|(name, node)| node.count_unused(&step(path, name), counts));
    }
}

/// A JSONPath, and then one of its members.
pub fn step(path: &str, name: &str) -> String {
    let is_word = name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_word { format!("{path}.{name}") } else { format!("{path}[{}]", Json::from(name)) }
}
