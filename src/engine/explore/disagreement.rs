//! What a fuzzed request should get, and telling one disagreement from another.

use std::collections::BTreeMap;

use super::faulty::{is_alike, wrong_answer};
use crate::engine::adapter::{Answer, OpError, Reply, call_guarded};
use crate::engine::primitives::json::Json;
use crate::engine::protocol::{Fault, Generators, Leeway, Ops};
use crate::engine::runner::mismatch::{first_difference, first_wrong};
use crate::engine::runner::{FailureKind, Item, Origin, Record, Standard};
use crate::engine::vector::{Case, Expect, Field, Fields, Level};

/// A request, with the reference's answer as its expectation.
pub struct Probe {
    pub case: Case,
    /// Any clean answer is right, so only a breakdown counts.
    pub is_open: bool,
}

impl Probe {
    /// `None` if the request breaks its op's contract, and so says nothing about an adapter.
    pub fn new(ops: &Ops, suite: &Generators, op: &str, input: Fields) -> Option<Self> {
        let exact = match call_guarded(|| ops.run(op, &input)).answer {
            Ok(output) => Expect::Output(output),
            Err(refusal) => Expect::reject(refusal.code()?),
        };
        let leeway = (suite.leeway)(op, &input);
        let (is_open, is_advice) =
            (leeway == Leeway::Open, matches!(leeway, Leeway::Open | Leeway::Should));
        let mut case = Case::new(
            "",
            op,
            input,
            if let Leeway::Allowed(expect) = leeway { expect } else { exact },
        );
        if is_advice {
            case.level = Level::Should;
        }
        ops.mark_needs(&mut case);
        ops.check(&case).is_ok().then_some(Self { case, is_open })
    }

    /// The record of a reply that is a disagreement.
    pub fn objection(&self, ops: &Ops, reply: Reply, strict: bool) -> Option<Record<'_>> {
        let checker = &|op: &str, input: &Fields| ops.run(op, input);
        if crate::engine::runner::judge::judge(&self.case.expect, &reply.answer, checker).is_met() {
            return None;
        }
        let standard = Standard {
            strict: strict && !self.is_open,
            pins: &BTreeMap::new(),
            known: None,
            checker,
            ops,
        };
        let origin = Origin { suite: String::new(), target: String::new() }.into();
        let item = Item {
            index: 0,
            name: String::new(),
            origin,
            case: std::borrow::Cow::Borrowed(&self.case),
        };
        Some(standard.record(item, reply)).filter(|record| record.verdict.fails_gate())
    }
}

/// What must stay the same while an input shrinks, so that it does not slide into another bug.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Symptom {
    op: String,
    pub kind: &'static str,
    /// The reference's reason to refuse, or the wrong field, with both values if they are short.
    detail: String,
    /// The kinds of the two bytes at the first difference. It only spreads the effort of shrinking.
    place: String,
}

impl Symptom {
    pub fn of(record: &Record) -> Self {
        let case = &record.item.case;
        let failure = record.failure.as_deref();
        let kind = failure.map_or(FailureKind::Error, |failure| failure.kind).name();
        let mut symptom =
            Self { op: case.op.clone(), kind, detail: String::new(), place: String::new() };
        match (case.expect.choices().next(), failure.map(|failure| &failure.answer)) {
            (Some(Expect::Reject(reason)), Some(Ok(_))) => symptom.detail.clone_from(reason),
            (Some(Expect::Output(wanted)), Some(Ok(output))) => match first_wrong(wanted, output) {
                Some((name, Field::Bytes(wanted), Some(Field::Bytes(found)))) => {
                    let at = first_difference(wanted, found);
                    symptom.detail = name.to_owned();
                    symptom.place = [wanted, found]
                        .iter()
                        .filter_map(|bytes| bytes.get(at).map(|byte| class(*byte)))
                        .collect();
                }
                Some((name, wanted, found)) => {
                    symptom.detail = format!("{name} {:?} {:?}", word(wanted), found.and_then(word))
                }
                None => {}
            },
            (_, Some(Err(OpError::Reject(reason) | OpError::Error(reason)))) => {
                symptom.place = outline(reason.as_bytes()).chars().take(12).collect()
            }
            _ => {}
        }
        symptom
    }

    /// The same, wherever in the output it shows.
    pub fn broadly(&self) -> Self {
        Self { place: String::new(), ..self.clone() }
    }
}

/// A yes, a no or a status.
fn word(field: &Field) -> Option<String> {
    match field {
        Field::Json(Json::Bool(value)) => Some(value.to_string()),
        Field::Json(Json::Number(code)) if code.as_str().len() == 1 => {
            Some(code.as_str().to_owned())
        }
        Field::Json(Json::String(text))
            if text.len() <= 30 && !text.contains(|c: char| c.is_ascii_digit()) =>
        {
            Some(text.clone())
        }
        _ => None,
    }
}

fn class(byte: u8) -> char {
    match byte {
        b'0'..=b'9' => '0',
        b'a'..=b'z' | b'A'..=b'Z' => 'a',
        0..0x20 | 0x7f => '^',
        0x80.. => 'é',
        punctuation => punctuation.into(),
    }
}

/// Bytes with each run of one class reduced to a single mark.
fn outline(bytes: &[u8]) -> String {
    let mut classes: Vec<_> = bytes.iter().copied().map(class).collect();
    classes.dedup();
    classes.into_iter().collect()
}

/// The faults of the catalogue that give this wrong answer.
pub fn explanations(
    ops: &Ops,
    faults: &[Fault],
    case: &Case,
    answer: &Answer,
) -> Vec<&'static str> {
    let explains = |fault: &&Fault| {
        wrong_answer(ops, fault, case).is_some_and(|theirs| is_alike(&theirs, answer))
    };
    faults.iter().filter(explains).map(|fault| fault.name).collect()
}

/// What two shrunk inputs share when they show the same bug.
pub fn shape(input: &Fields) -> String {
    let shape =
        |(name, field): (&str, &Field)| match crate::engine::adapter::template::contents(field) {
            // What stays long after shrinking is a key or a signature, and differs by chance.
            bytes if bytes.len() >= 32 => name.to_owned(),
            bytes => format!("{name}={}", outline(&bytes)),
        };
    input.iter().map(shape).collect::<Vec<_>>().join(" ")
}
