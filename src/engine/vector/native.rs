//! Reading the native layout, with the line and column of whatever is wrong.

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
            read_case(parser, reading).map(|case| cases.push(case))
        })
    };
    let name = read_top(text, Some(&mut read_cases))?;
    Ok((VectorFile::new(name, cases), lines))
}

/// Reads the first line of a `.jsonl` file, and gives the name.
pub fn read_header(line: &str) -> Result<String> {
    read_top(line, None)
}

/// Reads any later line of a `.jsonl` file.
pub fn read_line(line: &[u8], reading: &Reading) -> Result<Case> {
    let mut parser = Parser::new(line)?;
    let case = read_case(&mut parser, reading)?;
    parser.end().map(|()| case)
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
            ("name", _) => name = Some(word(parser)?),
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

fn read_case(parser: &mut Parser, reading: &Reading) -> Result<Case> {
    const KNOWN: &[&str] =
        &["id", "op", "level", "rules", "needs", "twin", "harm", "why", "input", "expect"];
    let start = parser.offset();
    let (mut id, mut op, mut level, mut input, mut expect) = (None, None, None, None, None);
    let (mut rules, mut why, mut needs, mut twin, mut harm) = Default::default();
    let members = parser.object(|parser, key, at| {
        match key {
            "id" => id = Some(word(parser)?),
            "op" => op = Some(word(parser)?),
            "level" => level = Some(read_level(parser)?),
            "rules" => rules = words(parser)?,
            "needs" => needs = words(parser)?,
            "twin" => twin = Some(word(parser)?),
            "harm" => harm = Some(read_harm(parser)?),
            "why" => why = parser.string()?.into_owned(),
            "input" => input = Some(read_fields(parser)?),
            "expect" => expect = Some(read_expect(parser)?),
            _ => return Err(unknown(parser, at, key, KNOWN)),
        }
        Ok(())
    });
    if let Err(mut error) = members {
        error.0.message =
            id.map_or(String::new(), |id| format!("case {}: ", quote(&id))) + &error.0.message;
        return Err(error);
    }

    let id = id.ok_or_else(|| parser.error(start, "the case has no `id`"))?;
    let fail = |id: &str, cause: &str| parser.error(start, format!("case {}: {cause}", quote(id)));
    let op = op.ok_or_else(|| fail(&id, "`op` is missing"))?;
    let input = input.ok_or_else(|| fail(&id, "`input` is missing"))?;
    let expect = expect.or_else(|| reading.drafts.then(|| Expect::Output(Fields::new())));
    let expect = expect.ok_or_else(|| fail(&id, "`expect` is missing"))?;
    let mut case = Case { rules, why, needs, twin, harm, ..Case::new(id, op, input, expect) };
    match level {
        Some(level) if (level == Level::Policy) != (case.level == Level::Policy) => {
            return Err(fail(&case.id, "the level `policy` and `expect.policy` go together"));
        }
        Some(level) => case.level = level,
        None => {}
    }
    (reading.check)(&case).map_err(|cause| fail(&case.id, &cause))?;
    Ok(case)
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
    const KNOWN: &[&str] = &["output", "reject", "verify", "policy", "outcomes"];
    let start = parser.offset();
    let (mut expect, mut stated) = (None, 0);
    let (mut policy, mut outcomes) = (None, None);
    parser.object(|parser, key, at| {
        match key {
            "output" => expect = Some(Expect::Output(read_output(parser)?)),
            "reject" => expect = Some(Expect::Reject(parser.string()?.into_owned())),
            "verify" => expect = Some(Expect::Verify(Box::new(read_verify(parser)?))),
            "policy" => policy = Some(word(parser)?),
            "outcomes" => outcomes = Some(read_outcomes(parser)?),
            _ => return Err(unknown(parser, at, key, KNOWN)),
        }
        stated += 1;
        Ok(())
    })?;
    match (stated, expect, policy.zip(outcomes)) {
        (1, Some(expect), _) => Ok(expect),
        (2, _, Some((name, outcomes))) => Ok(Expect::Policy(Box::new(Policy { name, outcomes }))),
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
            "op" => op = Some(word(parser)?),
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
    let at = parser.offset();
    let fields = read_fields(parser)?;
    if fields.is_empty() {
        return Err(parser.error(at, "`output` has no field, so any output would pass"));
    }
    Ok(fields)
}

pub fn read_fields(parser: &mut Parser) -> Result<Fields> {
    let mut fields = Vec::with_capacity(1);
    parser.object(|parser, name, at| {
        let field = read_field(parser)?;
        let field =
            field.map_err(|cause| parser.error(at, format!("field {}: {cause}", quote(name))))?;
        fields.push((name.to_owned(), field));
        Ok(())
    })?;
    Ok(Fields(fields))
}

/// The inner error is for bytes that are badly spelt.
fn read_field(parser: &mut Parser) -> Result<std::result::Result<Field, String>> {
    if let Some((spelling, text)) = parser.sole_string_member(&["utf8", "hex", "base64"]) {
        let bytes = match spelling {
            "utf8" => Ok(text.into_owned().into_bytes()),
            "hex" => hex::decode(&*text).map_err(|cause| format!("bad hex: {cause}")),
            _ => BASE64_STANDARD.decode(&*text).map_err(|cause| {
                format!("bad base64 (the standard alphabet, padded, is required): {cause}")
            }),
        };
        return Ok(bytes.map(Field::Bytes));
    }
    let value = parser.value()?;
    let sole = value.as_object().filter(|members| members.len() == 1).and_then(|m| m.iter().next());
    Ok(match sole {
        Some((name @ ("utf8" | "hex" | "base64"), value)) => {
            Err(format!("`{name}` must hold a string, not {}", Json::kind(value)))
        }
        _ => Ok(Field::Json(value)),
    })
}

/// A value that is nested in plain JSON, read as if it were a field.
pub fn field_from(value: &Json) -> std::result::Result<Field, String> {
    let text = value.to_string();
    Parser::new(text.as_bytes())
        .and_then(|mut parser| read_field(&mut parser))
        .map_err(|e| e.0.message)?
}

fn word(parser: &mut Parser) -> Result<String> {
    let at = parser.offset();
    let text = parser.string()?;
    if text.is_empty() {
        Err(parser.error(at, "this must not be empty"))
    } else {
        Ok(text.into_owned())
    }
}

pub fn words(parser: &mut Parser) -> Result<Vec<String>> {
    let mut list = Vec::new();
    parser.array(|parser| word(parser).map(|word| list.push(word)))?;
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
