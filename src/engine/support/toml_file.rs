//! Reading TOML files, with errors that name the line.

use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::error::{Error, Result};
use super::text::quote;
use super::version;
use crate::engine::primitives::json::{Json, Number, Object};

/// Parses a file whose `format`, if it has one, must be `format`.
pub fn parse<T: DeserializeOwned>(path: &Path, text: &str, format: &str) -> Result<T> {
    #[derive(Deserialize)]
    struct Header {
        format: Option<toml::Spanned<String>>,
    }

    let fail = |offset: usize, cause: &str| Error::at_line(path, line_at(text, offset), cause);
    let explain =
        |error: toml::de::Error| fail(error.span().unwrap_or_default().start, error.message());
    // The version comes first: a newer file's new fields are not misspellings.
    if let Some(found) = toml::from_str::<Header>(text).map_err(explain)?.format {
        version::check(found.get_ref(), format)
            .map_err(|cause| fail(found.span().start, &cause))?;
    }
    toml::from_str(text).map_err(explain)
}

pub fn json_of(value: &toml::Value) -> std::result::Result<Json, String> {
    Ok(match value {
        toml::Value::String(text) => text.into(),
        toml::Value::Integer(number) => (*number).into(),
        toml::Value::Float(number) => Number::from_f64(*number)
            .ok_or_else(|| format!("JSON has no {}", quote(&number.to_string())))?
            .into(),
        toml::Value::Boolean(value) => (*value).into(),
        toml::Value::Datetime(time) => time.to_string().into(),
        toml::Value::Array(items) => {
            items.iter().map(json_of).collect::<std::result::Result<_, _>>()?
        }
        toml::Value::Table(table) => table
            .iter()
            .map(|(name, value)| Ok((name, json_of(value)?)))
            .collect::<std::result::Result<Object, String>>()?
            .into(),
    })
}

pub fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|byte| *byte == b'\n').count() + 1
}

/// The last line that holds `word`, for errors that are found after parsing.
pub fn last_line_with(text: &str, word: &str) -> usize {
    let quoted = text.rfind(&format!("\"{word}\""));
    line_at(text, quoted.or_else(|| text.rfind(word)).unwrap_or(0))
}
