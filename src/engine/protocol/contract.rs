//! A set of ops, and checking a case against the fields of its op. The main type is [`Ops`].

use std::collections::BTreeMap;
use std::sync::Arc;

use super::model::{Needs, Op, Protocol, Role, Slot};
use crate::engine::adapter::{Answer, OpError};
use crate::engine::support::order;
use crate::engine::support::text::{closest, did_you_mean, quote};
use crate::engine::vector::native::Reading;
use crate::engine::vector::{Case, Expect, Field, Fields};

/// Ops by name. A clone is cheap.
#[derive(Clone, Default)]
pub struct Ops {
    /// An op that a manifest declares has no `needs`, and no reference in this process.
    all: Arc<BTreeMap<&'static str, (&'static Op, Option<Needs>)>>,
    /// Whether a case of any other op is an error.
    is_closed: bool,
}

impl Ops {
    pub fn of(protocols: &[&'static Protocol]) -> Self {
        let each = |protocol: &&'static Protocol| {
            let needs = protocol.needs;
            protocol.ops.iter().map(move |op| (op.name, (op, Some(needs))))
        };
        Self { all: Arc::new(order::gather(protocols.iter().flat_map(each))), is_closed: false }
    }

    /// These and a manifest's. Its own win, so that a later release's new op cannot break it.
    pub fn with(&self, declared: Vec<&'static Op>) -> Self {
        let mut ops = Self { is_closed: !declared.is_empty(), ..self.clone() };
        for op in declared {
            Arc::make_mut(&mut ops.all).insert(op.name, (op, None));
        }
        ops
    }

    pub fn declared(&self) -> impl Iterator<Item = &'static Op> {
        self.all.values().filter(|known| known.1.is_none()).map(|known| known.0)
    }

    pub fn get(&self, name: &str) -> Option<&'static Op> {
        self.all.get(name).map(|known| known.0)
    }

    /// Whether [`Self::run`] can answer this op.
    pub fn is_built_in(&self, name: &str) -> bool {
        self.all.get(name).is_some_and(|known| known.1.is_some())
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.all.keys().copied()
    }

    pub fn role(&self, name: &str) -> Role {
        self.get(name).map_or(Role::Builder, |op| op.role)
    }

    /// The built-in reference's answer.
    pub fn run(&self, name: &str, input: &Fields) -> Answer {
        let missing = || OpError::Error(format!("the reference has no op `{name}`"));
        (self.get(name).ok_or_else(missing)?.run)(input)
    }

    /// An adapter's output, less the fields that its op does not declare.
    pub fn output_of(&self, op: &str, output: &Fields) -> Fields {
        let is_declared =
            |name| self.get(op).is_none_or(|op| op.output.iter().any(|slot| slot.name == name));
        output
            .iter()
            .filter(|field| is_declared(field.0))
            .map(|(name, field)| (name, field.clone()))
            .collect()
    }

    /// Adds to a case the optional parts that its input calls on.
    pub fn mark_needs(&self, case: &mut Case) {
        let Some((_, Some(needs))) = self.all.get(case.op.as_str()) else { return };
        case.needs.extend(needs(&case.op, &case.input).into_iter().map(str::to_owned));
        case.needs.sort();
        case.needs.dedup();
    }

    /// Reads files whose cases are held to these ops.
    pub fn reading(&self) -> Reading {
        let ops = self.clone();
        Reading { drafts: false, check: Arc::new(move |case| ops.check(case)) }
    }

    /// An adapter may refuse a request that is itself malformed, and so pass a negative case for the
    /// wrong reason. An op that nothing declares is not checked.
    pub fn check(&self, case: &Case) -> Result<(), String> {
        for expect in case.expect.choices() {
            if let Expect::Verify(verify) = expect
                && let Some(op) = self.known(&verify.op)?.filter(|op| !self.is_built_in(op.name))
            {
                self.check_fields(op, op.input, &verify.input)?;
                self.check_fields(op, op.output, &verify.output)?;
                check_given(op, |name| {
                    verify.input.get(name).is_some()
                        || verify.take.iter().any(|taken| taken == name)
                })?;
            }
        }
        let Some(op) = self.known(&case.op)? else { return Ok(()) };
        self.check_fields(op, op.input, &case.input)?;
        check_given(op, |name| case.input.get(name).is_some())?;
        case.expect.choices().try_for_each(|expect| match expect {
            Expect::Output(fields) => self.check_fields(op, op.output, fields),
            _ => Ok(()),
        })
    }

    /// Whether a recorded output has every field that a manifest's op must give.
    pub fn check_output(&self, case: &Case) -> Result<(), String> {
        let op = self.get(&case.op).filter(|op| !self.is_built_in(op.name));
        let (Some(op), Expect::Output(output)) = (op, &case.expect) else { return Ok(()) };
        match op.output.iter().find(|slot| !slot.is_optional && output.get(slot.name).is_none()) {
            Some(slot) => Err(format!("it has no field `{}`", slot.name)),
            None => Ok(()),
        }
    }

    /// As much of [`Self::check`] as the names of the fields allow.
    pub fn check_names<'a>(
        &self,
        op: &str,
        input: impl Iterator<Item = &'a String>,
        output: impl Iterator<Item = &'a String>,
    ) -> Result<(), String> {
        let Some(op) = self.known(op)? else { return Ok(()) };
        let input: Vec<_> = input.collect();
        let sides =
            input.iter().map(|name| (op.input, *name)).chain(output.map(|name| (op.output, name)));
        for (slots, name) in sides {
            if slots.iter().all(|slot| slot.name != name) {
                return Err(no_such_field(op, slots, name));
            }
        }
        check_given(op, |name| input.iter().any(|given| *given == name))
    }

    fn known(&self, name: &str) -> Result<Option<&'static Op>, String> {
        match self.get(name) {
            None if self.is_closed => Err(format!(
                "the op {} is not in the manifest's [ops]{}",
                quote(name),
                did_you_mean(name, self.names())
            )),
            known => Ok(known),
        }
    }

    /// A built-in op lets through a field that is no misspelling, as released files may have one.
    fn check_fields(&self, op: &Op, slots: &[Slot], fields: &Fields) -> Result<(), String> {
        for (name, field) in fields.iter() {
            match slots.iter().find(|slot| slot.name == name) {
                Some(slot) if slot.is_bytes == matches!(field, Field::Bytes(_)) => {}
                Some(slot) if slot.is_bytes => {
                    return Err(format!(
                        "the field `{name}` must be bytes: an object with the one key `utf8`, `hex` or `base64`"
                    ));
                }
                Some(_) => return Err(format!("the field `{name}` must be plain JSON, not bytes")),
                None => {
                    let absent = slots
                        .iter()
                        .map(|slot| slot.name)
                        .filter(|name| fields.get(name).is_none());
                    if closest(name, absent).is_some() || !self.is_built_in(op.name) {
                        return Err(no_such_field(op, slots, name));
                    }
                }
            }
        }
        Ok(())
    }
}

fn check_given(op: &Op, is_given: impl Fn(&str) -> bool) -> Result<(), String> {
    match op.input.iter().find(|slot| !slot.is_optional && !is_given(slot.name)) {
        Some(slot) => Err(format!("{} needs the input field `{}`", op.name, slot.name)),
        None => Ok(()),
    }
}

fn no_such_field(op: &Op, slots: &[Slot], name: &str) -> String {
    let names: Vec<_> = slots.iter().map(|slot| slot.name).collect();
    let hint = Some(did_you_mean(name, names.iter().copied())).filter(|hint| !hint.is_empty());
    let hint = hint.unwrap_or_else(|| format!("; there {} has {}", op.name, names.join(", ")));
    format!("unknown field {}{hint}", quote(name))
}
