//! Reading the inputs that several ops share. A field of the wrong type is an error, not a refusal.

use crate::engine::adapter::OpError;
use crate::engine::primitives::json::{Json, Number};
use crate::engine::vector::{FieldError, Fields};
use crate::protocols::orangecheck::reference::attest::Identity;
use crate::protocols::orangecheck::reference::{Flaw, Line};

type Result<T> = std::result::Result<T, FieldError>;

pub fn refuse(flaw: Flaw) -> OpError {
    OpError::refuse(flaw.rule.code(), flaw.detail)
}

pub fn optional_str<'a>(input: &'a Fields, name: &str) -> Result<Option<&'a str>> {
    input.get(name).map(|_| input.str(name)).transpose()
}

pub fn number<'a>(input: &'a Fields, name: &str) -> Result<&'a Number> {
    input.json(name)?.as_number().ok_or_else(|| FieldError::new(name, "must be a number"))
}

/// An array whose every item `read` accepts.
fn list<'a, T>(
    input: &'a Fields,
    name: &str,
    items: &str,
    read: impl Fn(&'a Json) -> Option<T>,
) -> Result<Vec<T>> {
    let list = input.json(name)?.as_array().and_then(|list| list.iter().map(read).collect());
    list.ok_or_else(|| FieldError::new(name, format!("must be an array of {items}")))
}

pub fn identities_of(input: &Fields) -> Result<Vec<Identity<'_>>> {
    list(input, "identities", "objects with a `protocol` and an `identifier`", |item| {
        let (protocol, identifier) = (item["protocol"].as_str()?, item["identifier"].as_str()?);
        Some(Identity { protocol, identifier })
    })
}

pub fn identifiers_of(input: &Fields) -> Result<Vec<&str>> {
    list(input, "identities", "strings", Json::as_str)
}

pub fn pairs(input: &Fields) -> Result<Vec<Line>> {
    list(input, "fields", "[name, value] pairs", |item| match item.as_array()? {
        [name, value] => Some(Line::new(name.as_str()?, value.as_str()?)),
        _ => None,
    })
}

pub fn extensions(input: &Fields) -> Result<Vec<Line>> {
    if input.get("extensions").is_none() {
        return Ok(Vec::new());
    }
    let line = |(name, value): (&str, &Json)| Some(Line::new(name, value.as_str()?));
    let members = input.json("extensions")?.as_object();
    let lines = members.and_then(|members| members.iter().map(line).collect());
    lines.ok_or_else(|| FieldError::new("extensions", "must be an object of strings"))
}

/// A line for each of these fields.
pub fn lines(input: &Fields, names: &[&str]) -> Result<Vec<Line>> {
    names.iter().map(|name| Ok(Line::new(*name, input.str(name)?))).collect()
}
