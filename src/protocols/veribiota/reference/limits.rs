//! A bound on what an artifact may grow to. Indents and spelt-out exponents can make a payload
//! hundreds of times the size of its document.

use super::Refusal;
use crate::engine::primitives::json::Json;

/// A signed artifact holds its payload 2⅓ times, and must still be a file that the tools read.
const MAX_PAYLOAD: usize = 24 << 20;

pub fn check(document: &Json) -> Result<(), Refusal> {
    let members = document.as_object().into_iter().flat_map(|members| members.iter());
    let signed = members.filter(|member| member.0 != "signature");
    if signed.map(|member| size(member.1, 1)).fold(0, usize::saturating_add) <= MAX_PAYLOAD {
        return Ok(());
    }
    let cause = format!("the payload would be larger than the limit of {} MiB", MAX_PAYLOAD >> 20);
    Err(Refusal::new("too-large", cause))
}

/// About what a value takes in the larger of the pretty layouts.
fn size(value: &Json, depth: usize) -> usize {
    let line = 2 * depth + 4;
    match value {
        Json::Null | Json::Bool(_) => line + 5,
        Json::Number(number) => {
            line + number.as_str().len().max(number.as_f64().abs().log10() as usize)
        }
        Json::String(text) => line + text.len() + 5 * text.bytes().filter(|b| *b < b' ').count(),
        Json::Array(items) => {
            items.iter().map(|item| size(item, depth + 1)).fold(2 * line, usize::saturating_add)
        }
        Json::Object(members) => members
            .iter()
            .map(|(name, value)| name.len() + size(value, depth + 1))
            .fold(2 * line, usize::saturating_add),
    }
}
