//! The few ways in which a builder or a parser of lines goes wrong.

use crate::engine::adapter::{Answer, OpError};
use crate::engine::vector::Fields;
use crate::protocols::orangecheck::ops::{self, *};
use crate::protocols::orangecheck::reference::{Deviation, Line, Message, Rule};
use crate::protocols::reference;

pub type Ops = &'static [&'static str];

/// A wrong implementation of some ops.
pub trait Run: Fn(&str, &Fields) -> Answer + Send + Sync + 'static {}

impl<F: Fn(&str, &Fields) -> Answer + Send + Sync + 'static> Run for F {}

pub fn builders(protocol: &str) -> Ops {
    match protocol {
        "documented" => &[DOCUMENTED_BUILD, DOCUMENTED_BUILD_ATTEST],
        "attest" => &[ATTEST_BUILD],
        "auth" => &[AUTH_BUILD],
        "lock" => &[LOCK_BUILD_BINDING, LOCK_BUILD_REVOCATION],
        "stamp" => &[STAMP_BUILD],
        _ => &[VOTE_COMMIT],
    }
}

/// A verifier parses too.
pub fn parsers(protocol: &str) -> Ops {
    match protocol {
        "documented" => &[DOCUMENTED_PARSE, DOCUMENTED_VERIFY],
        "attest" => &[ATTEST_PARSE, ATTEST_VERIFY],
        "auth" => &[AUTH_VERIFY],
        "lock" => &[LOCK_PARSE_STATEMENT, LOCK_VERIFY_STATEMENT],
        _ => &[STAMP_PARSE],
    }
}

pub fn verifiers(protocol: &str) -> Ops {
    let parsers = parsers(protocol);
    &parsers[parsers.len() - 1..]
}

/// A broken rule, with the line that breaks it. For the header, that has no name.
pub struct Found<'a> {
    pub rule: Rule,
    pub name: &'a str,
    pub value: &'a str,
}

impl<'a> Found<'a> {
    fn of(deviation: &Deviation, message: &'a Message) -> Self {
        let line = deviation.line.checked_sub(2).and_then(|index| message.lines.get(index));
        let (name, value) = line.map_or(("", &message.header), |line| (&line.name, &line.value));
        Self { rule: deviation.flaw.rule, name, value }
    }
}

/// Builds or parses, with the lines changed before they are checked and some deviations overlooked.
pub fn bend(
    op: &str,
    input: &Fields,
    change: impl Fn(&mut Message),
    is_overlooked: impl Fn(&Found) -> bool,
) -> Answer {
    let first = |deviations: Vec<Deviation>, message: &Message| {
        deviations.into_iter().find(|deviation| !is_overlooked(&Found::of(deviation, message)))
    };
    if let Some(builder) = ops::builder(op) {
        let mut message = (builder.assemble)(input)?;
        change(&mut message);
        return match first(builder.deviations(input, &message)?, &message) {
            Some(deviation) => Err(refuse(deviation.flaw)),
            None => Ok(builder.finish(&message)),
        };
    }
    let Some(parser) = ops::parser(op) else { return reference(op, input) };
    let mut split = Message::split(input.bytes("message")?, parser.grammar.ending).ok();
    split.iter_mut().for_each(change);
    let parsed =
        split.filter(|message| first(parser.grammar.deviations(message), message).is_none());
    parser.conclude(parsed, input)
}

/// Lacks a check.
pub fn overlooks(is_overlooked: fn(&Found) -> bool) -> impl Run {
    move |op: &str, input: &Fields| bend(op, input, |_| {}, is_overlooked)
}

/// Changes the lines before it checks them.
pub fn tidies(change: fn(&mut Message)) -> impl Run {
    move |op: &str, input: &Fields| bend(op, input, change, |_| false)
}

/// Changes each value before it checks it.
pub fn tidies_values(change: fn(&Line) -> Option<String>) -> impl Run {
    move |op: &str, input: &Fields| bend(op, input, |m| change_values(m, change), |_| false)
}

pub fn change_values(message: &mut Message, change: fn(&Line) -> Option<String>) {
    for line in &mut message.lines {
        if let Some(value) = change(line) {
            line.value = value;
        }
    }
}

/// A parser that changes the bytes before it reads them. A signature is still of those given.
pub fn mends_bytes(mend: impl Fn(&[u8]) -> Vec<u8> + Send + Sync + 'static) -> impl Run {
    move |op: &str, input: &Fields| match ops::parser(op) {
        Some(parser) => {
            parser.conclude(parser.grammar.parse(&mend(input.bytes("message")?)).ok(), input)
        }
        None => reference(op, input),
    }
}

/// As [`mends_bytes`], once the bytes are known to be UTF-8.
pub fn mends(mend: fn(&str) -> String) -> impl Run {
    mends_bytes(move |bytes| std::str::from_utf8(bytes).map_or(bytes.into(), |t| mend(t).into()))
}

/// A builder that checks its input as it should, and then writes other bytes.
fn writes(
    write: impl Fn(Message, &Builder, &Fields) -> Fields + Send + Sync + 'static,
) -> impl Run {
    move |op: &str, input: &Fields| {
        let answer = reference(op, input)?;
        let Some(builder) = ops::builder(op) else { return Ok(answer) };
        Ok(write((builder.assemble)(input)?, builder, input))
    }
}

pub fn rearranges(change: fn(&mut Message, &Fields)) -> impl Run {
    writes(move |mut message, builder, input| {
        change(&mut message, input);
        builder.finish(&message)
    })
}

pub fn rewrites_values(change: fn(&Line) -> Option<String>) -> impl Run {
    writes(move |mut message, builder, _| {
        change_values(&mut message, change);
        builder.finish(&message)
    })
}

pub fn rewrites(change: fn(&str) -> Vec<u8>) -> impl Run {
    writes(move |message, builder, _| {
        (builder.output)(change(&String::from_utf8_lossy(&message.join(builder.grammar.ending))))
    })
}

/// Refuses a line that is valid.
pub fn forbids(is_forbidden: fn(&Line) -> bool) -> impl Run {
    move |op: &str, input: &Fields| {
        if let Some(builder) = ops::builder(op)
            && (builder.assemble)(input)?.lines.iter().any(is_forbidden)
        {
            return Err(OpError::reject("invalid value"));
        }
        let Some(parser) = ops::parser(op) else { return reference(op, input) };
        let parsed = parser.grammar.parse(input.bytes("message")?).ok();
        parser.conclude(parsed.filter(|message| !message.lines.iter().any(is_forbidden)), input)
    }
}

/// The order of RFC 8785.
pub fn units(a: &str, b: &str) -> std::cmp::Ordering {
    a.encode_utf16().cmp(b.encode_utf16())
}

/// Roughly how `localeCompare` orders ASCII: punctuation, digits, then letters without their case.
pub fn collation_key(text: &str) -> Vec<(u8, u32)> {
    let weight = |c: char| match c {
        '_' => (0, 0),
        '0'..='9' => (1, c.into()),
        _ if c.is_ascii_alphabetic() => (2, c.to_ascii_lowercase().into()),
        _ => (if c.is_ascii() { 0 } else { 3 }, c.into()),
    };
    text.chars().map(weight).collect()
}

/// Decimal digits of other scripts as ASCII, which is how Python's `\d` and `int` see them.
pub fn with_ascii_digits(text: &str) -> String {
    let digit = |c: char| {
        let offset = |zero: u32| u32::from(c).checked_sub(zero);
        [0x660, 0x966, 0xff10].into_iter().find_map(|zero| char::from_digit(offset(zero)?, 10))
    };
    text.chars().map(|c| digit(c).unwrap_or(c)).collect()
}
