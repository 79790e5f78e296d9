//! How a one-shot adapter in `canoncheck.toml` turns a request into a command line.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::engine::primitives::json::{Json, Number, Object};
use crate::engine::vector::{Field, Fields};

/// One op of a one-shot adapter.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Template {
    pub args: Vec<Argument>,
    /// The input field that goes to stdin.
    pub stdin: Option<String>,
    /// The output field that is stdout, as bytes.
    pub stdout: Option<String>,
    /// The output field that is stdout less one final line feed, as a string.
    pub stdout_line: Option<String>,
    pub exit: BTreeMap<ExitCode, Meaning>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct ExitCode(pub i32);

impl TryFrom<String> for ExitCode {
    type Error = String;

    fn try_from(key: String) -> Result<Self, String> {
        key.parse::<u8>()
            .map(|code| Self(code.into()))
            .map_err(|_| format!("`{key}` is not an exit code"))
    }
}

/// What an exit code says.
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "toml::Value")]
pub enum Meaning {
    /// An output: what the command wrote, and these fields too.
    Output(Fields),
    Reject,
}

impl TryFrom<toml::Value> for Meaning {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<Self, Self::Error> {
        let constants =
            value.as_table().filter(|table| table.len() == 1).and_then(|table| table.get("output"));
        match (value.as_str(), constants.and_then(toml::Value::as_table)) {
            (Some("output"), _) => Ok(Self::Output(Fields::new())),
            (Some("reject"), _) => Ok(Self::Reject),
            (_, Some(fields)) => {
                Ok(Self::Output(fields.iter().map(|(k, v)| (k, to_json(v))).collect()))
            }
            _ => Err("an exit code means \"output\", \"reject\" or { output = { field = value } }"),
        }
    }
}

fn to_json(value: &toml::Value) -> Json {
    match value {
        toml::Value::String(text) => text.into(),
        toml::Value::Integer(number) => (*number).into(),
        toml::Value::Float(number) => Number::from_f64(*number).into(),
        toml::Value::Boolean(value) => (*value).into(),
        toml::Value::Datetime(time) => time.to_string().into(),
        toml::Value::Array(items) => items.iter().map(to_json).collect(),
        toml::Value::Table(table) => {
            table.iter().map(|(k, v)| (k, to_json(v))).collect::<Object>().into()
        }
    }
}

#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "toml::Value")]
pub enum Argument {
    Word(Vec<Piece>),
    /// `{files:F}`: a path for each element of an array.
    Files(String),
    /// Arguments that apply when a field is there, and is not `false` or `null`.
    If(String, Vec<Argument>),
}

#[derive(Debug, Clone)]
pub enum Piece {
    Literal(String),
    File(String),
    Text(String),
    Out(String),
}

impl TryFrom<toml::Value> for Argument {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        if let Some(word) = value.as_str() {
            let files = word.strip_prefix("{files:").and_then(|rest| rest.strip_suffix('}'));
            return files.map_or_else(
                || pieces(word).map(Self::Word),
                |field| Ok(Self::Files(field.into())),
            );
        }
        let conditional = value.as_table().filter(|table| table.len() == 2);
        let parts = conditional.and_then(|t| t.get("if")?.as_str().zip(t.get("args")?.as_array()));
        let (field, args) =
            parts.ok_or("an argument is a string, or { if = \"field\", args = [...] }")?;
        Ok(Self::If(
            field.to_owned(),
            args.iter().cloned().map(Self::try_from).collect::<Result<_, _>>()?,
        ))
    }
}

/// Braces that do not have the form `{kind:field}` are literal, so an argument can hold JSON.
fn pieces(word: &str) -> Result<Vec<Piece>, String> {
    let is_name = |text: &str| {
        !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
    };
    let mut parts = word.split('{');
    let mut pieces = vec![Piece::Literal(parts.next().unwrap_or_default().to_owned())];
    for part in parts {
        let placeholder =
            part.split_once('}').and_then(|(inside, rest)| Some((inside.split_once(':')?, rest)));
        let Some(((kind, field), rest)) =
            placeholder.filter(|((k, f), _)| is_name(k) && is_name(f))
        else {
            pieces.push(Piece::Literal(format!("{{{part}")));
            continue;
        };
        pieces.push(match kind {
            "file" => Piece::File(field.to_owned()),
            "text" => Piece::Text(field.to_owned()),
            "out" => Piece::Out(field.to_owned()),
            _ => return Err(format!("`{{{kind}:{field}}}` is not {{file:F}}, {{text:F}}, {{out:F}} or a lone {{files:F}}")),
        });
        pieces.push(Piece::Literal(rest.to_owned()));
    }
    Ok(pieces)
}

/// A command line in the making. Its files are numbered, so no field's name can steer a write.
pub struct Expansion<'a> {
    input: &'a Fields,
    folder: &'a Path,
    files: usize,
    pub words: Vec<OsString>,
    /// Each output field that is a file, and its path.
    pub outputs: Vec<(String, PathBuf)>,
}

impl<'a> Expansion<'a> {
    pub fn of(template: &Template, input: &'a Fields, folder: &'a Path) -> Result<Self, String> {
        let mut expansion =
            Self { input, folder, files: 0, words: Vec::new(), outputs: Vec::new() };
        expansion.add(&template.args).map(|()| expansion)
    }

    fn add(&mut self, arguments: &[Argument]) -> Result<(), String> {
        for argument in arguments {
            match argument {
                Argument::Word(pieces) => {
                    let word =
                        pieces.iter().map(|piece| self.piece(piece)).collect::<Result<_, _>>()?;
                    self.words.push(word);
                }
                Argument::Files(name) => {
                    let items = self.input.json(name).ok().and_then(Json::as_array);
                    for item in items.ok_or(format!("the input field `{name}` is not an array"))? {
                        let field = crate::engine::vector::native::field_from(item)?;
                        let path = self.file(Some(&field))?;
                        self.words.push(path.into());
                    }
                }
                Argument::If(name, arguments) => match self.input.get(name) {
                    None | Some(Field::Json(Json::Null | Json::Bool(false))) => {}
                    Some(_) => self.add(arguments)?,
                },
            }
        }
        Ok(())
    }

    fn piece(&mut self, piece: &Piece) -> Result<OsString, String> {
        Ok(match piece {
            Piece::Literal(text) => text.into(),
            Piece::File(name) => self.file(self.input.get(name))?.into(),
            Piece::Text(name) => {
                let field =
                    self.input.get(name).ok_or(format!("the input has no field `{name}`"))?;
                let text =
                    String::from_utf8(contents(field)).ok().filter(|text| !text.contains('\0'));
                text.ok_or(format!(
                    "the field `{name}` cannot be an argument: it has a NUL or is not UTF-8"
                ))?
                .into()
            }
            Piece::Out(name) => {
                let path = self.file(None)?;
                self.outputs.push((name.clone(), path.clone()));
                path.into()
            }
        })
    }

    /// A new path, where there is a file only if there is a field.
    fn file(&mut self, field: Option<&Field>) -> Result<PathBuf, String> {
        self.files += 1;
        let path = self.folder.join(format!("file-{}", self.files));
        if let Some(field) = field {
            std::fs::write(&path, contents(field))
                .map_err(|cause| format!("{}: {cause}", path.display()))?;
        }
        Ok(path)
    }
}

/// Bytes as they are, a string as its text, and other JSON as JSON.
pub fn contents(field: &Field) -> Vec<u8> {
    match field {
        Field::Bytes(bytes) => bytes.clone(),
        Field::Json(Json::String(text)) => text.clone().into_bytes(),
        Field::Json(value) => value.to_string().into_bytes(),
    }
}
