//! What a stub says of an op, in no language. The main type is [`Stub`].

use std::collections::{BTreeMap, BTreeSet};

use super::names::{Names, pascal};
use crate::engine::primitives::json::Json;
use crate::engine::protocol::{Op, Role, Slot};
use crate::engine::suite::Plan;
use crate::engine::suite::listing::{example_lines, keep_example};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::order;
use crate::engine::support::text::{quote, visible};
use crate::engine::vector::{Case, Expect, Field, Fields};

pub struct Stub {
    pub op: String,
    /// An identifier for it, in snake case.
    pub snake: String,
    /// The same, as the start of a type's name.
    pub pascal: String,
    /// What it does and an example, as lines of a comment.
    pub comment: Vec<String>,
    pub input: Vec<Member>,
    pub output: Vec<Member>,
    /// The output field that is `false` when the library refuses. Many verifiers say no by throwing.
    pub verdict: Option<&'static str>,
}

/// A field of an input or an output.
pub struct Member {
    pub name: String,
    pub snake: String,
    pub kind: Kind,
    pub is_optional: bool,
}

/// An op says only whether a field is bytes. The rest is the narrowest type that fits every case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Bytes,
    Text,
    Bool,
    Integer,
    List,
    Map,
    Any,
}

impl Kind {
    fn of(field: &Field) -> Self {
        match field {
            Field::Bytes(_) => Self::Bytes,
            Field::Json(Json::String(_)) => Self::Text,
            Field::Json(Json::Bool(_)) => Self::Bool,
            Field::Json(Json::Array(_)) => Self::List,
            Field::Json(Json::Object(_)) => Self::Map,
            Field::Json(value) => {
                let text = value.to_string();
                let is_whole = text.parse::<i64>().is_ok_and(|whole| whole.to_string() == text);
                if is_whole { Self::Integer } else { Self::Any }
            }
        }
    }
}

/// The inputs, or the outputs, of an op's cases.
#[derive(Default)]
struct Side {
    cases: u64,
    /// With the number of cases that have it.
    fields: BTreeMap<String, (Kind, u64)>,
}

impl Side {
    fn add(&mut self, fields: &Fields) {
        self.cases += 1;
        for (name, field) in fields.iter() {
            let kind = Kind::of(field);
            let seen = self.fields.entry(name.to_owned()).or_insert((kind, 0));
            *seen = (if seen.0 == kind { kind } else { Kind::Any }, seen.1 + 1);
        }
    }

    /// An op that nothing declares has the fields that its cases have.
    fn members(&self, slots: Option<&[Slot]>) -> Vec<Member> {
        let mut names = Names::default();
        let mut member = |name: &str, kind, is_optional| Member {
            name: name.to_owned(),
            snake: names.snake(name),
            kind,
            is_optional,
        };
        let Some(slots) = slots else {
            let each = self.fields.iter();
            return each.map(|(name, seen)| member(name, seen.0, seen.1 < self.cases)).collect();
        };
        let kind = |slot: &Slot| match self.fields.get(slot.name) {
            _ if slot.is_bytes => Kind::Bytes,
            seen => seen.map_or(Kind::Any, |seen| seen.0),
        };
        slots.iter().map(|slot| member(slot.name, kind(slot), slot.is_optional)).collect()
    }
}

#[derive(Default)]
struct Seen {
    input: Side,
    output: Side,
    example: Option<Case>,
    parts: BTreeSet<String>,
    /// Whether some negative case demands more than a bare no: a refusal, or a reason.
    demands_more: bool,
}

/// The field in which an op says yes or no, if that is how it judges.
fn verdict(op: &Op) -> Option<&'static str> {
    if let Role::Verifier(field, ["true"]) = op.role { Some(field) } else { None }
}

impl Seen {
    fn add(&mut self, op: Option<&Op>, case: &Case) {
        self.input.add(&case.input);
        for choice in case.expect.choices() {
            if let Expect::Output(output) = choice {
                self.output.add(output);
            }
        }
        keep_example(&mut self.example, case);
        self.parts.extend(case.needs.iter().cloned());
        if let Some((op, field)) = op.zip(op.and_then(verdict)) {
            let no = Expect::Output(Fields::new().with(field, false));
            let may_turn_down = case.expect.choices().any(|choice| op.role.is_negative(choice));
            self.demands_more |= may_turn_down && case.expect.choices().all(|choice| *choice != no);
        }
    }
}

impl Stub {
    /// One for each op that has a case, or that a manifest declares.
    pub fn all(plan: &Plan) -> Result<Vec<Self>> {
        let declared = plan.ops.declared().map(|op| (op.name.to_owned(), Seen::default()));
        let mut ops: BTreeMap<_, _> = order::gather(declared);
        for item in plan.cases() {
            let case = item?.case;
            ops.entry(case.op.clone()).or_default().add(plan.ops.get(&case.op), &case);
        }
        let mut names = Names::default();
        ops.iter().map(|(op, seen)| Self::new(op, plan.ops.get(op), seen, &mut names)).collect()
    }

    fn new(op: &str, known: Option<&Op>, seen: &Seen, names: &mut Names) -> Result<Self> {
        let input = seen.input.members(known.map(|op| op.input));
        let output = seen.output.members(known.map(|op| op.output));
        // These are what a Go struct tag can hold, and no language needs them escaped.
        let is_plain = |c: char| c.is_alphanumeric() || " !#$%&()+-./:;<=>?@[]^_{|}~".contains(c);
        let all = input.iter().chain(&output).map(|member| member.name.as_str());
        if let Some(name) =
            [op].into_iter().chain(all).find(|name| name.is_empty() || !name.chars().all(is_plain))
        {
            return Err(Error::new(format!(
                "op {}: a stub cannot spell the name {}; rename it, or write the adapter by hand",
                quote(op),
                quote(name)
            )));
        }

        let mut comment = vec![format!("{op}: {}", visible(known.map_or("", |op| op.about)))];
        for (side, slots) in
            known.iter().flat_map(|op| [("input", op.input), ("output", op.output)])
        {
            let described = slots.iter().filter(|slot| !slot.about.is_empty());
            comment.extend(described.map(|slot| format!("- {side} {}: {}", slot.name, slot.about)));
        }
        let verdict = known.and_then(verdict);
        comment.extend(verdict.map(|field| match seen.demands_more {
            true => format!(
                "Where your library says no by an error, catch it and give `{field}`: false."
            ),
            false => format!("A refusal is sent as `{field}`: false."),
        }));
        let verdict = verdict.filter(|_| !seen.demands_more);
        if !seen.parts.is_empty() {
            comment.push(
                "If your library does without one of these, list it in the config's `lacks`:"
                    .to_owned(),
            );
            comment.extend(seen.parts.iter().map(|part| format!("- {}", visible(part))));
        }
        if let Some(case) = &seen.example {
            comment.extend([String::new(), "For example:".to_owned()]);
            comment.extend(example_lines(known, case, 400));
        }
        let snake = names.snake(op);
        Ok(Self {
            op: op.to_owned(),
            pascal: pascal(&snake),
            snake,
            comment,
            input,
            output,
            verdict,
        })
    }

    /// Its comment, with `lead` before each line.
    pub fn commented(&self, lead: &str) -> String {
        self.comment
            .iter()
            .map(|line| format!("{lead} {line}").trim_end().to_owned() + "\n")
            .collect()
    }

    /// The code that declares its verdict, if it has one.
    pub fn with_verdict(&self, code: impl Fn(&str) -> String) -> String {
        self.verdict.map(code).unwrap_or_default()
    }

    /// `, "name"` for each output field that is bytes.
    pub fn byte_outputs(&self) -> String {
        let bytes = self.output.iter().filter(|member| member.kind == Kind::Bytes);
        bytes.map(|member| format!(", \"{}\"", member.name)).collect()
    }
}
