//! TOML, with its tables in the order of the file.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::engine::import::tree::{Budget, Flaw, Node, Value};
use crate::engine::primitives::json::Json;
use crate::engine::support::order;
use crate::engine::support::toml_file::line_at;

/// The parser builds a whole document before `budget` sees any of it. It takes up to 550 bytes for
/// a token, and reserves 14 for each byte of the text.
const MAX_BYTES: usize = 16 << 20;
const MAX_TOKENS: usize = 1_000_000;

fn check_size(text: &str) -> Result<(), Flaw> {
    let (offset, limit) = match toml_parser::Source::new(text).lex().nth(MAX_TOKENS) {
        Some(token) => (token.span().start(), format!("{MAX_TOKENS} tokens")),
        None if text.len() > MAX_BYTES => (MAX_BYTES, format!("{} MiB", MAX_BYTES >> 20)),
        None => return Ok(()),
    };
    Err((line_at(text, offset), format!("more than the limit of {limit} for TOML; split the file")))
}

pub fn read(text: &str, budget: &mut Budget) -> Result<Node, Flaw> {
    check_size(text)?;
    let table = DeTable::parse(text).map_err(|error| {
        (
            line_at(text, error.span().unwrap_or_default().start),
            format!("not TOML: {}", error.message()),
        )
    })?;
    let ends: Vec<_> = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
    node(&Spanned::new(0..0, DeValue::Table(table.into_inner())), &ends, budget, 0)
}

fn node(
    from: &Spanned<DeValue>,
    ends: &[usize],
    budget: &mut Budget,
    depth: usize,
) -> Result<Node, Flaw> {
    let line = ends.partition_point(|end| *end < from.span().start) + 1;
    budget.spend(1, 0, depth).map_err(|cause| (line, cause))?;
    let number = |text: &str| match text.trim_start_matches('+').parse::<Json>() {
        Ok(number) => Value::Scalar(number),
        Err(_) => Value::Flawed(format!("JSON has no number `{text}`")),
    };
    let value = match from.get_ref() {
        DeValue::String(text) => Value::Scalar((&**text).into()),
        DeValue::Boolean(value) => Value::Scalar((*value).into()),
        DeValue::Datetime(time) => Value::Scalar(time.to_string().into()),
        DeValue::Float(float) => number(float.as_str()),
        DeValue::Integer(integer) => {
            let value = i128::from_str_radix(integer.as_str(), integer.radix());
            number(&value.map_or(integer.to_string(), |value| value.to_string()))
        }
        DeValue::Array(items) => Value::Array(
            items
                .iter()
                .map(|item| node(item, ends, budget, depth + 1))
                .collect::<Result<_, _>>()?,
        ),
        DeValue::Table(table) => {
            let mut members: Vec<_> = table.iter().collect();
            order::sort_by_key(&mut members, |member| member.0.span().start);
            let members = members.into_iter().map(|(name, value)| {
                Ok((name.get_ref().to_string(), node(value, ends, budget, depth + 1)?))
            });
            Value::Object(members.collect::<Result<_, Flaw>>()?)
        }
    };
    Ok(Node::new(value, line))
}
