//! Reading the fields of one record. The main type is [`Cursor`].

use std::path::{Path, PathBuf};

use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use base64::{Engine, alphabet};

use super::mapping::{Condition, Paths, Source, Sources, Spelling};
use super::path::Record;
use super::read::Document;
use super::tree::{Node, Value};
use crate::engine::primitives::json::Json;
use crate::engine::protocol::Slot;
use crate::engine::support::files;
use crate::engine::support::text::{excerpt, quote};
use crate::engine::vector::syntax::Syntax;
use crate::engine::vector::{Field, Fields, native};

type Read<T> = Result<T, String>;

pub struct Cursor<'a> {
    pub path: &'a Path,
    pub document: &'a Document,
    pub record: Record<'a>,
    pub consumed: &'a mut Vec<PathBuf>,
}

impl<'a> Cursor<'a> {
    pub fn is_in_table(&self) -> bool {
        matches!(self.document.syntax, Syntax::Csv | Syntax::Tsv)
    }

    pub fn fields(&mut self, side: &str, sources: &Sources, slots: &[Slot]) -> Read<Fields> {
        let mut fields = Fields::new();
        for (name, source) in sources {
            let key = format!("{side}.{name}");
            let is_optional = slots.iter().any(|slot| slot.name == name && slot.is_optional);
            match self.field(source, is_optional).map_err(|cause| format!("{key}: {cause}"))? {
                Some(field) => fields = fields.with(name, field),
                None if is_optional => {}
                None => return Err(self.nothing(&key, Some(source))),
            }
        }
        Ok(fields)
    }

    /// The complaint that a source finds nothing, with what the record has.
    pub fn nothing(&self, key: &str, source: Option<&Source>) -> String {
        let list = |names: Vec<&str>, between| {
            names.into_iter().take(20).map(quote).collect::<Vec<_>>().join(between)
        };
        match source {
            Some(Source::File(names)) => {
                format!("{key}: there is no file {}", self.beside(&names[0]).display())
            }
            Some(Source::Found(_, paths)) => {
                let paths = list(paths.0.iter().map(|path| &*path.text).collect(), " or ");
                let names = list(
                    self.record.own.node.members().iter().map(|member| &*member.0).collect(),
                    ", ",
                );
                format!(
                    "{key}: {paths} finds nothing; the record has {}",
                    if names.is_empty() { "no member" } else { &names }
                )
            }
            _ => format!("{key} finds nothing"),
        }
    }

    /// An id or a reason: any value as text. `None` if there is none.
    pub fn label(&mut self, source: &Source, key: &str) -> Read<Option<String>> {
        let text = match source {
            Source::Found(Spelling::Plain, paths) => self.first(paths).and_then(|node| {
                let text = |node: &Node| match node.text() {
                    _ if is_nothing(node) => Ok(String::new()),
                    Ok(text) => Ok(text.to_owned()),
                    Err(_) => node.spell(&self.document.text),
                };
                node.map(text).transpose()
            }),
            _ => self.field(source, true).map(|field| {
                field.map(|field| {
                    String::from_utf8_lossy(&crate::engine::adapter::template::contents(&field))
                        .into_owned()
                })
            }),
        };
        let text = text.map_err(|cause| format!("{key}: {cause}"))?;
        Ok(text.map(|text| text.trim().to_owned()))
    }

    pub fn holds(&self, condition: Option<&Condition>, key: &str) -> Read<bool> {
        let holds = match condition {
            None => Ok(false),
            Some(Condition::Always(always)) => Ok(*always),
            Some(Condition::Test(test)) => Ok(test.holds(self.record)),
            Some(Condition::FileExists(names)) => {
                Ok(names.iter().any(|name| self.beside(name).is_file()))
            }
            Some(Condition::Exists(paths)) => {
                self.first(paths).map(|node| node.is_some_and(|node| !is_nothing(node)))
            }
            Some(Condition::Flag(paths)) => match self.first(paths)? {
                // Every row has every column, so this one is misspelt.
                None if self.is_in_table() => {
                    return Err(
                        self.nothing(key, Some(&Source::Found(Spelling::Plain, paths.clone())))
                    );
                }
                node => node.map_or(Ok(false), says_yes),
            },
        };
        holds.map_err(|cause| format!("{key}: {cause}"))
    }

    fn field(&mut self, source: &Source, is_optional: bool) -> Read<Option<Field>> {
        Ok(match source {
            Source::Constant(value) => Some(native::field_from(value)?),
            Source::Truth(condition) => Some(self.holds(Some(condition), "test")?.into()),
            Source::File(names) => {
                let Some(path) =
                    names.iter().map(|name| self.beside(name)).find(|path| path.exists())
                else {
                    return Ok(None);
                };
                let bytes = files::read_bytes(&path).map_err(|error| error.to_string())?;
                self.consumed.push(path);
                Some(bytes.into())
            }
            Source::Found(spelling, paths) => {
                let is_absent = |node: &&Node| {
                    is_optional
                        && (matches!(node.value, Value::Blank)
                            || *spelling != Spelling::Plain
                                && *spelling != Spelling::Json
                                && is_nothing(node))
                };
                self.first(paths)?
                    .filter(|node| !is_absent(node))
                    .map(|node| self.decode(*spelling, node))
                    .transpose()?
            }
        })
    }

    /// What the first path that exists finds. An empty cell gives way to any later one.
    fn first(&self, paths: &Paths) -> Read<Option<&'a Node>> {
        let mut blank = None;
        for path in &paths.0 {
            match path.one(self.record)? {
                Some(node @ Node { value: Value::Blank, .. }) => blank = Some(node),
                Some(node) => {
                    node.is_used.set(true);
                    return Ok(Some(node));
                }
                None => {}
            }
        }
        Ok(blank)
    }

    fn beside(&self, template: &str) -> PathBuf {
        let [stem, name] = [self.path.file_stem(), self.path.file_name()]
            .map(|part| part.unwrap_or_default().to_string_lossy());
        let parts: Vec<_> =
            template.split("{stem}").map(|part| part.replace("{name}", &name)).collect();
        self.path.with_file_name(parts.join(&stem))
    }

    fn decode(&self, spelling: Spelling, node: &Node) -> Read<Field> {
        let packed = || node.text().map(|text| text.split_whitespace().collect::<String>());
        let is_of_strings = self.is_in_table() || self.document.syntax == Syntax::Rsp;
        match spelling {
            Spelling::Plain => plain(node.plain()?),
            Spelling::Parse => match node.text()?.trim() {
                word @ ("TRUE" | "FALSE" | "True" | "False") => Ok((word.len() == 4).into()),
                text => plain(
                    text.parse()
                        .map_err(|error| format!("{} is not JSON: {error}", quote(text)))?,
                ),
            },
            Spelling::Json if is_of_strings && node.members().is_empty() => {
                node.text().map(Field::bytes)
            }
            Spelling::Json => node.spell(&self.document.text).map(Field::bytes),
            Spelling::Utf8 => node.text().map(Field::bytes),
            Spelling::Hex => {
                let text = packed()?;
                hex::decode(text.strip_prefix("0x").unwrap_or(&text)).map(Field::Bytes).map_err(
                    |cause| {
                        let hint = if self.is_in_table() {
                            "; a spreadsheet turns digits into a number unless the column is text"
                        } else {
                            ""
                        };
                        format!("{} is bad hex: {cause}{hint}", quote(&text))
                    },
                )
            }
            Spelling::Base64 => {
                let text = packed()?;
                let config = GeneralPurposeConfig::new()
                    .with_decode_padding_mode(DecodePaddingMode::Indifferent);
                let alphabet = if text.contains(['-', '_']) {
                    &alphabet::URL_SAFE
                } else {
                    &alphabet::STANDARD
                };
                let bytes = GeneralPurpose::new(alphabet, config).decode(&text);
                bytes
                    .map(Field::Bytes)
                    .map_err(|cause| format!("{} is bad base64: {cause}", quote(&text)))
            }
        }
    }
}

/// An adapter would take `{"hex": "…"}` for bytes.
fn plain(value: Json) -> Read<Field> {
    match value
        .as_object()
        .filter(|members| members.len() == 1)
        .and_then(|members| members.iter().next())
    {
        Some((key @ ("utf8" | "hex" | "base64"), _)) => Err(format!(
            "an object whose only member is `{key}` cannot be plain JSON; map that member as bytes, or the whole with {{ json = … }}"
        )),
        _ => Ok(value.into()),
    }
}

fn is_nothing(node: &Node) -> bool {
    matches!(
        node.value,
        Value::Blank | Value::Scalar(Json::Null) | Value::Bare(_, Some(Json::Null))
    )
}

fn says_yes(node: &Node) -> Read<bool> {
    let value = node.plain()?;
    match value.as_str().map_or(value.to_string(), |text| text.trim().to_lowercase()).as_str() {
        "true" | "yes" | "y" | "x" | "1" => Ok(true),
        "false" | "no" | "n" | "" | "0" | "null" => Ok(false),
        _ => Err(format!(
            "{} is neither true nor false; compare it, as in \"@.result == 'invalid'\", or use {{ exists = PATH }}",
            excerpt(value.to_string(), 80)
        )),
    }
}
