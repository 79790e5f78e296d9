//! What a fuzzed request should get, and telling one disagreement from another.

use std::collections::BTreeMap;

use super::faulty::{is_alike, wrong_answer};
use super::requests::Requests;
use crate::engine::adapter::{Answer, OpError, Reply};
use crate::engine::primitives::json::Json;
use crate::engine::protocol::{Fault, Leeway, Ops};
use crate::engine::runner::mismatch::{first_difference, first_wrong};
use crate::engine::runner::{FailureKind, Item, Origin, Record, Referee, Standard};
use crate::engine::vector::{Case, Expect, Field, Fields, Level};

/// A request, with the reference's answer as its expectation.
pub struct Probe {
    pub case: Case,
    /// Any clean answer is right, so only a breakdown counts.
    pub is_open: bool,
}

impl Probe {
    /// A probe for each request; `None` for one that breaks its op's contract, and so says nothing
    /// about an adapter. With `is_peer`, the referee is only one of the adapters, and may itself break.
    pub fn all(
        requests: &Requests,
        referee: &Referee,
        cases: Vec<Case>,
        is_peer: bool,
    ) -> Vec<Option<Self>> {
        let is_sound = |case: &Case| {
            requests.admits(case)
                && referee.ops.check(&Case::request(&case.op, case.input.clone())).is_ok()
        };
        let cases: Vec<_> = cases.into_iter().map(|case| Some(case).filter(is_sound)).collect();
        let mut answers = referee.answers(&cases.iter().flatten().collect::<Vec<_>>()).into_iter();
        let probe =
            |case: Option<Case>| Self::new(requests, referee, case?, answers.next()?, is_peer);
        cases.into_iter().map(probe).collect()
    }

    fn new(
        requests: &Requests,
        referee: &Referee,
        request: Case,
        answer: Answer,
        is_peer: bool,
    ) -> Option<Self> {
        let is_built_in = referee.ops.is_built_in(&request.op);
        let (exact, leeway) = match &answer {
            Err(OpError::Error(_)) if is_peer && !is_built_in => {
                (Expect::reject("refused"), Leeway::Open)
            }
            Err(OpError::Error(_)) => return None,
            Err(refusal) => {
                let reason = refusal.code().filter(|_| is_built_in).unwrap_or("refused");
                (Expect::reject(reason), requests.leeway(&request, &answer))
            }
            Ok(output) => {
                let output = Some(referee.ops.output_of(&request.op, output))
                    .filter(|output| !output.is_empty())?;
                (Expect::Output(output), requests.leeway(&request, &answer))
            }
        };
        let (is_open, is_advice) =
            (leeway == Leeway::Open, matches!(leeway, Leeway::Open | Leeway::Should));
        let expect = match leeway {
            // A changed key, say, no longer fits the check, which then fails the reference too.
            Leeway::Allowed(expect)
                if !is_built_in && !referee.judge(&expect, &answer).is_met() =>
            {
                return None;
            }
            Leeway::Allowed(expect) => expect,
            _ => exact,
        };
        let mut case =
            Case { needs: request.needs, ..Case::new("", request.op, request.input, expect) };
        if is_advice {
            case.level = Level::Should;
        }
        referee.ops.mark_needs(&mut case);
        referee.ops.check(&case).is_ok().then_some(Self { case, is_open })
    }

    /// The record of a reply that is a disagreement.
    pub fn objection(&self, referee: &Referee, reply: Reply, strict: bool) -> Option<Record<'_>> {
        if referee.judge(&self.case.expect, &reply.answer).is_met() {
            return None;
        }
        let standard = Standard {
            strict: strict && !self.is_open,
            pins: &BTreeMap::new(),
            known: None,
            referee,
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
