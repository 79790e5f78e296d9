//! Reading the native layout, with the line and column of whatever is wrong.

use std::borrow::Cow;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{Case, Expect, FORMAT, Field, Fields, Harm, Level, Policy, VectorFile, Verify};
use crate::engine::primitives::json::{Json, JsonError, Parser};
use crate::engine::support::text::{did_you_mean, quote};
use crate::engine::support::version;

type Result<T> = std::result::Result<T, JsonError>;

/// How cases are read.
#[derive(Clone)]
pub struct Reading {
    /// Whether `expect` may be left out. Such a case is [`Case::is_draft`].
    pub drafts: bool,
    /// A last check of each case, by someone who knows its op.
    pub check: Arc<Check>,
}

type Check = dyn Fn(&Case) -> std::result::Result<(), String> + Send + Sync;

impl Reading {
    /// Takes any well-formed case, even one that is out of step with today's ops.
    pub fn lenient() -> Self {
        Self { drafts: true, check: Arc::new(|_| Ok(())) }
    }
}

impl Case {
    /// One to read into.
    pub(crate) fn blank() -> Self {
        Self::request("", Fields::new())
    }

    /// Whether the expectation is still to be filled in. No file can state an empty output.
    pub(crate) fn is_draft(&self) -> bool {
        matches!(&self.expect, Expect::Output(fields) if fields.is_empty())
    }
}

/// Reads a whole `.json` file, and gives the line on which each case starts.
pub fn read_file(text: &str, reading: &Reading) -> Result<(VectorFile, Vec<usize>)> {
    let mut cases = Vec::new();
    let mut lines = Vec::new();
    let (mut line, mut counted) = (1, 0);
    let mut read_cases = |parser: &mut Parser| {
        parser.array(|parser| {
            let start = parser.offset();
            line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..start]).count();
            counted = start;
            lines.push(line);
            let mut case = Case::blank();
            read_case(parser, reading, &mut case).map(|()| cases.push(case))
        })
    };
    let name = read_top(text, Some(&mut read_cases))?;
    Ok((VectorFile::new(name, cases), lines))
}

/// Reads the first line of a `.jsonl` file, and gives the name.
pub fn read_header(line: &str) -> Result<String> {
    read_top(line, None)
}

/// Reads any later line of a `.jsonl` file into `case`.
pub fn read_line(line: &[u8], reading: &Reading, case: &mut Case) -> Result<()> {
    let mut parser = Parser::new(line)?;
    read_case(&mut parser, reading, case)?;
    parser.end()
}

/// The `format` of a JSON object, if the text is sound as far as that member.
pub fn format_of(text: &str) -> Option<String> {
    let mut format = None;
    let _ = Parser::new(text.as_bytes()).ok()?.object(|parser, name, at| {
        let value = parser.value()?;
        if name == "format" {
            format = value.as_str().map(str::to_owned);
            return Err(parser.error(at, "found"));
        }
        Ok(())
    });
    format
}

type ReadCases<'a> = &'a mut dyn FnMut(&mut Parser) -> Result<()>;

fn read_top(text: &str, mut read_cases: Option<ReadCases>) -> Result<String> {
    let mut parser = Parser::new(text.as_bytes())?;
    let start = parser.offset();
    // The version comes first: a newer file's new fields are not misspellings.
    if let Some(found) = format_of(text) {
        let at = text.find("\"format\"").unwrap_or(start);
        version::check(&found, FORMAT).map_err(|cause| parser.error(at, cause))?;
    }
    let known: &[&str] =
        if read_cases.is_some() { &["format", "name", "cases"] } else { &["format", "name"] };
    let (mut format, mut name, mut cases) = (None, None, read_cases.is_none().then_some(()));
    parser.object(|parser, key, at| {
        match (key, &mut read_cases) {
            ("format", _) => format = Some(parser.string().map(drop)?),
            ("name", _) => name = Some(word(parser)?.into_owned()),
            ("$schema", _) => drop(parser.string()?),
            ("cases", Some(read_cases)) => cases = Some(read_cases(parser)?),
            _ => return Err(unknown(parser, at, key, known)),
        }
        Ok(())
    })?;
    parser.end()?;
    let missing = |key| parser.error(start, format!("the file has no `{key}`"));
    format.ok_or_else(|| missing("format"))?;
    cases.ok_or_else(|| missing("cases"))?;
    name.ok_or_else(|| missing("name"))
}

/// Makes `case` the next one. Its buffers are used again, which spares a stream most allocations.
fn read_case(parser: &mut Parser, reading: &Reading, case: &mut Case) -> Result<()> {
    const KNOWN: &[&str] =
        &["id", "op", "level", "rules", "needs", "twin", "harm", "why", "input", "expect"];
    let start = parser.offset();
    let Case { id, op, level: _, rules, why, needs, twin, harm, input, expect } = case;
    [&mut *id, op, why].into_iter().for_each(String::clear);
    [&mut *rules, needs].into_iter().for_each(Vec::clear);
    (*twin, *harm) = (None, None);
    let (mut level, mut has_input, mut has_expect) = (None, false, false);
    let members = parser.object(|parser, key, at| {
        match key {
            "id" => refill(id, word(parser)?),
            "op" => refill(op, word(parser)?),
            "level" => level = Some(read_level(parser)?),
            "rules" => *rules = words(parser)?,
            "needs" => *needs = words(parser)?,
            "twin" => *twin = Some(word(parser)?.into_owned()),
            "harm" => *harm = Some(read_harm(parser)?),
            "why" => refill(why, parser.string()?),
            "input" => has_input = refill_fields(parser, input).map(|()| true)?,
            "expect" => has_expect = refill_expect(parser, expect).map(|()| true)?,
            _ => return Err(unknown(parser, at, key, KNOWN)),
        }
        Ok(())
    });
    if let Err(mut error) = members {
        if !id.is_empty() {
            error.0.message.insert_str(0, &format!("case {}: ", quote(id)));
        }
        return Err(error);
    }
    if id.is_empty() {
        return Err(parser.error(start, "the case has no `id`"));
    }
    if !has_expect {
        *expect = Expect::Output(Fields::new());
    }
    let is_policy = matches!(expect, Expect::Policy(_));
    case.level = level.unwrap_or(if is_policy { Level::Policy } else { Level::Must });
    let checked = if case.op.is_empty() {
        Err("`op` is missing".into())
    } else if !has_input {
        Err("`input` is missing".into())
    } else if !has_expect && !reading.drafts {
        Err("`expect` is missing".into())
    } else if is_policy != (case.level == Level::Policy) {
        Err("the level `policy` and `expect.policy` go together".into())
    } else {
        (reading.check)(case)
    };
    checked.map_err(|cause| parser.error(start, format!("case {}: {cause}", quote(&case.id))))
}

#[inline]
fn refill(buffer: &mut String, text: Cow<str>) {
    match text {
        Cow::Borrowed(text) => text.clone_into(buffer),
        Cow::Owned(text) => *buffer = text,
    }
}

pub fn read_level(parser: &mut Parser) -> Result<Level> {
    let at = parser.offset();
    let name = parser.string()?;
    Level::from_name(&name).ok_or_else(|| {
        parser.error(at, format!("the level {} is not `must`, `should` or `policy`", quote(&name)))
    })
}

fn read_harm(parser: &mut Parser) -> Result<Harm> {
    let at = parser.offset();
    let name = parser.string()?;
    Harm::from_name(&name).ok_or_else(|| {
        let known: Vec<_> = Harm::ALL.iter().map(|harm| harm.name()).collect();
        parser.error(at, format!("the harm {} is not one of {}", quote(&name), known.join(", ")))
    })
}

pub fn read_expect(parser: &mut Parser) -> Result<Expect> {
    let mut expect = Expect::Output(Fields::new());
    refill_expect(parser, &mut expect).map(|()| expect)
}

fn refill_expect(parser: &mut Parser, expect: &mut Expect) -> Result<()> {
    const KNOWN: &[&str] = &["output", "reject", "verify", "policy", "outcomes"];
    let start = parser.offset();
    let (mut stated, mut policy, mut outcomes) = (0, None, None);
    parser.object(|parser, key, at| {
        match (key, &mut *expect) {
            ("output", Expect::Output(fields)) => refill_output(parser, fields)?,
            ("output", _) => *expect = Expect::Output(read_output(parser)?),
            ("reject", Expect::Reject(reason)) => refill(reason, parser.string()?),
            ("reject", _) => *expect = Expect::Reject(parser.string()?.into_owned()),
            ("verify", _) => *expect = Expect::Verify(Box::new(read_verify(parser)?)),
            ("policy", _) => policy = Some(word(parser)?.into_owned()),
            ("outcomes", _) => outcomes = Some(read_outcomes(parser)?),
            _ => return Err(unknown(parser, at, key, KNOWN)),
        }
        stated += 1;
        Ok(())
    })?;
    match (stated, policy, outcomes) {
        (1, None, None) => Ok(()),
        (2, Some(name), Some(outcomes)) => {
            *expect = Expect::Policy(Box::new(Policy { name, outcomes }));
            Ok(())
        }
        _ => Err(parser.error(
            start,
            "an expectation has one of `output`, `reject`, `verify`, or `policy` with `outcomes`",
        )),
    }
}

fn read_outcomes(parser: &mut Parser) -> Result<Vec<(String, Expect)>> {
    let start = parser.offset();
    let mut outcomes = Vec::new();
    parser.object(|parser, name, at| match read_expect(parser)? {
        Expect::Policy(_) => Err(parser.error(at, "an outcome cannot itself be a policy")),
        expect => {
            outcomes.push((name.to_owned(), expect));
            Ok(())
        }
    })?;
    if outcomes.is_empty() {
        Err(parser.error(start, "the policy has no outcome"))
    } else {
        Ok(outcomes)
    }
}

fn read_verify(parser: &mut Parser) -> Result<Verify> {
    let start = parser.offset();
    let (mut op, mut input, mut take, mut output) = (None, Fields::new(), Vec::new(), None);
    parser.object(|parser, key, at| {
        match key {
            "op" => op = Some(word(parser)?.into_owned()),
            "input" => input = read_fields(parser)?,
            "take" => take = words(parser)?,
            "output" => output = Some(read_output(parser)?),
            _ => return Err(unknown(parser, at, key, &["op", "input", "take", "output"])),
        }
        Ok(())
    })?;
    match op.zip(output) {
        Some((op, output)) if !take.is_empty() => Ok(Verify { op, input, take, output }),
        _ => {
            Err(parser
                .error(start, "`verify` needs `op`, `output` and at least one name in `take`"))
        }
    }
}

fn read_output(parser: &mut Parser) -> Result<Fields> {
    let mut fields = Fields::new();
    refill_output(parser, &mut fields).map(|()| fields)
}

fn refill_output(parser: &mut Parser, fields: &mut Fields) -> Result<()> {
    let at = parser.offset();
    refill_fields(parser, fields)?;
    if fields.is_empty() {
        return Err(parser.error(at, "`output` has no field, so any output would pass"));
    }
    Ok(())
}

pub fn read_fields(parser: &mut Parser) -> Result<Fields> {
    let mut fields = Fields::new();
    refill_fields(parser, &mut fields).map(|()| fields)
}

fn refill_fields(parser: &mut Parser, Fields(fields): &mut Fields) -> Result<()> {
    let mut count = 0;
    parser.object(|parser, name, at| {
        if count == fields.len() {
            fields.reserve_exact(count.max(1));
            fields.push((String::new(), Field::Bytes(Vec::new())));
        }
        let (own_name, field) = &mut fields[count];
        count += 1;
        name.clone_into(own_name);
        let spelt = refill_field(parser, field)?;
        spelt.map_err(|cause| parser.error(at, format!("field {}: {cause}", quote(name))))
    })?;
    fields.truncate(count);
    Ok(())
}

/// The inner error is for bytes that are badly spelt.
fn refill_field(parser: &mut Parser, field: &mut Field) -> Result<std::result::Result<(), String>> {
    let read = match (parser.sole_string_member(&["utf8", "hex", "base64"]), &mut *field) {
        (Some(("utf8", Cow::Borrowed(text))), Field::Bytes(bytes)) => {
            text.as_bytes().clone_into(bytes);
            return Ok(Ok(()));
        }
        (Some((spelling, text)), _) => decode(spelling, text).map(Field::Bytes),
        (None, _) => plain(parser.value()?),
    };
    Ok(read.map(|read| *field = read))
}

fn decode(spelling: &str, text: Cow<str>) -> std::result::Result<Vec<u8>, String> {
    match spelling {
        "utf8" => Ok(text.into_owned().into_bytes()),
        "hex" => hex::decode(&*text).map_err(|cause| format!("bad hex: {cause}")),
        _ => BASE64_STANDARD.decode(&*text).map_err(|cause| {
            format!("bad base64 (the standard alphabet, padded, is required): {cause}")
        }),
    }
}

fn plain(value: Json) -> std::result::Result<Field, String> {
    let sole = value.as_object().filter(|members| members.len() == 1).and_then(|m| m.iter().next());
    match sole {
        Some((name @ ("utf8" | "hex" | "base64"), value)) => {
            Err(format!("`{name}` must hold a string, not {}", Json::kind(value)))
        }
        _ => Ok(Field::Json(value)),
    }
}

/// A value that is nested in plain JSON, read as if it were a field.
pub fn field_from(value: &Json) -> std::result::Result<Field, String> {
    let (text, mut field) = (value.to_string(), Field::Bytes(Vec::new()));
    Parser::new(text.as_bytes())
        .and_then(|mut parser| refill_field(&mut parser, &mut field))
        .map_err(|e| e.0.message)?
        .map(|()| field)
}

#[inline]
fn word<'a>(parser: &mut Parser<'a>) -> Result<Cow<'a, str>> {
    let at = parser.offset();
    let text = parser.string()?;
    if text.is_empty() { Err(parser.error(at, "this must not be empty")) } else { Ok(text) }
}

pub fn words(parser: &mut Parser) -> Result<Vec<String>> {
    let mut list = Vec::new();
    parser.array(|parser| word(parser).map(|word| list.push(word.into_owned())))?;
    Ok(list)
}

/// The error for a member that does not belong.
pub fn unknown(parser: &Parser, at: usize, key: &str, known: &[&str]) -> JsonError {
    let hint = match did_you_mean(key, known.iter().copied()) {
        hint if hint.is_empty() => format!("; the fields here are {}", known.join(", ")),
        hint => hint,
    };
    parser.error(at, format!("unknown field {}{hint}", quote(key)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_case_that_is_read_over_another_keeps_nothing_of_it() {
        let lines = [
            r#"{"id":"full","op":"a.b","level":"should","rules":["r"],"needs":["n"],"twin":"t",
                "harm":"accepts-malformed","why":"w","input":{"x":{"utf8":"long"},"y":1},
                "expect":{"output":{"p":{"hex":"00"},"q":true}}}"#,
            r#"{"id":"b","op":"c","input":{"y":{"utf8":"s"}},"expect":{"output":{"q":{"utf8":""}}}}"#,
            r#"{"id":"r","op":"c","input":{},"expect":{"reject":"why"}}"#,
            r#"{"id":"p","op":"c","input":{"x":"s"},
                "expect":{"policy":"n","outcomes":{"a":{"reject":""},"b":{"output":{"q":1}}}}}"#,
            r#"{"id":"draft","op":"c","input":{"x":{"utf8":"\n"}}}"#,
        ];
        let read = |line: &str, mut case: Case| {
            read_line(line.as_bytes(), &Reading::lenient(), &mut case).unwrap();
            case
        };
        for (first, second) in lines.iter().flat_map(|first| lines.map(|second| (first, second))) {
            assert_eq!(read(second, read(first, Case::blank())), read(second, Case::blank()));
        }
    }
}
