//! The lines of adapter protocol 1, and advice for those that break it.

use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{Answer, OpError};
use crate::engine::primitives::json::{self, Json, JsonError, JsonErrorKind, Parser, write_string};
use crate::engine::support::text::{did_you_mean, excerpt};
use crate::engine::vector::native::read_fields;
use crate::engine::vector::{Field, Fields};

pub const HELLO: &[u8] = b"{\"protocol\":1}\n";

const LOG_ADVICE: &str =
    "stdout is only for replies, each one JSON object on one line; send logs to stderr";
const GREETING: &str =
    r#"{"protocol":1,"name":"my-sdk","version":"1.0.0","ops":["jcs.canonicalize"]}"#;

/// What an adapter says of itself.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Greeting {
    pub name: String,
    pub version: String,
    /// A set, since a map gives its keys in another order each time.
    pub ops: std::collections::BTreeSet<String>,
}

pub fn read_greeting(line: &[u8]) -> Result<Greeting, String> {
    let shown = excerpt(line, 200);
    let greeting = json::parse(line).ok().filter(|greeting| greeting.as_object().is_some());
    let greeting =
        greeting.ok_or(format!("its first line is not a greeting: {shown}\nhint: {LOG_ADVICE}"))?;
    let bad = |cause: &str| {
        format!("its greeting {cause}: {shown}\nhint: a greeting looks like {GREETING}")
    };
    if greeting["protocol"].as_u64() != Some(1) {
        return Err(bad("must have \"protocol\": 1, the only protocol that this release speaks"));
    }
    let text = |value: &Json| value.as_str().map(str::to_owned);
    let ops = greeting["ops"].as_array().and_then(|ops| ops.iter().map(text).collect());
    Ok(Greeting {
        ops: ops.ok_or_else(|| bad("needs `ops`, an array of strings"))?,
        name: text(&greeting["name"])
            .filter(|name| !name.is_empty())
            .ok_or_else(|| bad("needs a `name`"))?,
        version: text(&greeting["version"]).ok_or_else(|| bad("needs `version`, a string"))?,
    })
}

/// Appends a request and its line feed. It is all ASCII, so it survives any locale's decoding.
pub fn write_request(out: &mut String, id: u64, op: &str, input: &Fields) {
    let start = out.len();
    let _ = write!(out, "{{\"id\":{id},\"op\":");
    write_string(out, op);
    out.push_str(",\"input\":{");
    for (index, (name, field)) in input.iter().enumerate() {
        out.extend((index > 0).then_some(','));
        write_string(out, name);
        out.push(':');
        match field {
            Field::Json(value) => value.write(out),
            Field::Bytes(bytes) => {
                out.push_str("{\"base64\":\"");
                BASE64_STANDARD.encode_string(bytes, out);
                out.push_str("\"}");
            }
        }
    }
    out.push_str("}}\n");
    if !out[start..].is_ascii() {
        let request = out.split_off(start);
        out.push_str(&crate::engine::vector::write::ascii(&request));
    }
}

/// Reads the reply to request `id`. Members that protocol 1 does not have are ignored.
pub fn read_reply(line: &[u8], id: u64) -> Result<Answer, String> {
    let unreadable = |cause: &str, hint: &str| {
        let shown = if line.is_empty() { "(an empty line)".to_owned() } else { excerpt(line, 200) };
        format!("unreadable reply: {cause}\nline: {shown}\nhint: {hint}")
    };
    let (mut found_id, mut answer, mut answers, mut other) = (None, None, 0, None);
    let read = |parser: &mut Parser, key: &str, _| {
        // Serialisers of typed languages write the members that are not set as null.
        let found = match key {
            "output" | "reject" | "error" if parser.peek() == Some(b'n') => {
                parser.value().map(|_| None)?
            }
            "output" => Some(Ok(read_fields(parser)?)),
            "reject" => Some(Err(OpError::Reject(parser.message()?))),
            "error" => Some(Err(OpError::Error(parser.message()?))),
            "id" => parser.value().map(|value| found_id = Some(value)).map(|()| None)?,
            _ => parser.value().map(|_| other = Some(key.to_owned())).map(|()| None)?,
        };
        answers += usize::from(found.is_some());
        answer = found.or(answer.take());
        Ok(())
    };
    let parsed =
        Parser::new(line).and_then(|mut parser| parser.object(read).and_then(|()| parser.end()));
    parsed.map_err(|error| unreadable(&error.0.message, advice(line, &error)))?;

    let Some(found_id) = found_id else { return Err(unreadable("it has no `id`", LOG_ADVICE)) };
    if found_id.as_u64() != Some(id) {
        let cause = format!("it has id {}, but id {id} was due", excerpt(found_id.to_string(), 40));
        return Err(unreadable(
            &cause,
            "answer each request once, in order, with the request's own id",
        ));
    }
    answer.filter(|_| answers == 1).ok_or_else(|| {
        let meant =
            did_you_mean(other.as_deref().unwrap_or_default(), ["output", "reject", "error"]);
        let cause = format!("it has {answers} answers");
        unreadable(
            &cause,
            &format!("a reply has exactly one of `output`, `reject` and `error`{meant}"),
        )
    })
}

fn advice(line: &[u8], error: &JsonError) -> &'static str {
    let is_object = json::parse(line).is_ok_and(|reply| reply.as_object().is_some());
    match error.0.kind {
        JsonErrorKind::InvalidUtf8 | JsonErrorKind::LoneSurrogate | JsonErrorKind::Bom => {
            "a reply is UTF-8 with no BOM; send bytes that may not be text as {\"base64\": …}"
        }
        _ if is_object => "`output` is an object of fields; `reject` and `error` are strings",
        _ => LOG_ADVICE,
    }
}

/// The complaint about output that nobody asked for.
pub fn stray(bytes: &[u8]) -> String {
    format!("stray output after the reply: {}\nhint: {LOG_ADVICE}", excerpt(bytes, 200))
}
