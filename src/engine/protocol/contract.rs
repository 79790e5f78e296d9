//! A set of ops, and checking a case against the fields of its op. The main type is [`Ops`].

use std::collections::BTreeMap;
use std::sync::Arc;

use super::model::{Needs, Op, Protocol, Role, Slot};
use crate::engine::adapter::{Answer, OpError};
use crate::engine::support::text::{closest, quote};
use crate::engine::vector::native::Reading;
use crate::engine::vector::{Case, Expect, Field, Fields};

/// Ops by name. A clone is cheap.
#[derive(Clone, Default)]
pub struct Ops(Arc<BTreeMap<&'static str, (&'static Op, Needs)>>);

impl Ops {
    pub fn of(protocols: &[&'static Protocol]) -> Self {
        let each = |protocol: &&'static Protocol| {
            let needs = protocol.needs;
            protocol.ops.iter().map(move |op| (op.name, (op, needs)))
        };
        Self(Arc::new(protocols.iter().flat_map(each).collect()))
    }

    pub fn get(&self, name: &str) -> Option<&'static Op> {
        self.0.get(name).map(|known| known.0)
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.0.keys().copied()
    }

    pub fn role(&self, name: &str) -> Role {
        self.get(name).map_or(Role::Builder, |op| op.role)
    }

    /// The built-in reference's answer.
    pub fn run(&self, name: &str, input: &Fields) -> Answer {
        let missing = || OpError::Error(format!("the reference has no op `{name}`"));
        (self.get(name).ok_or_else(missing)?.run)(input)
    }

    /// Adds to a case the optional parts that its input calls on.
    pub fn mark_needs(&self, case: &mut Case) {
        let Some((_, needs)) = self.0.get(case.op.as_str()) else { return };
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
    /// wrong reason. Ops that are not built in are the user's own, and are not checked.
    pub fn check(&self, case: &Case) -> Result<(), String> {
        for expect in case.expect.choices() {
            if let Expect::Verify(verify) = expect
                && self.get(&verify.op).is_none()
            {
                return Err(format!(
                    "`verify` needs a built-in op, and {} is not one",
                    quote(&verify.op)
                ));
            }
        }
        let Some(op) = self.get(&case.op) else { return Ok(()) };
        check_fields(op.input, &case.input)?;
        if let Some(slot) =
            op.input.iter().find(|s| !s.is_optional && case.input.get(s.name).is_none())
        {
            return Err(format!("{} needs the input field `{}`", op.name, slot.name));
        }
        case.expect.choices().try_for_each(|expect| match expect {
            Expect::Output(fields) => check_fields(op.output, fields),
            _ => Ok(()),
        })
    }
}

fn check_fields(slots: &[Slot], fields: &Fields) -> Result<(), String> {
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
                let absent =
                    slots.iter().map(|slot| slot.name).filter(|name| fields.get(name).is_none());
                if let Some(meant) = closest(name, absent) {
                    return Err(format!("unknown field {}; did you mean `{meant}`?", quote(name)));
                }
            }
        }
    }
    Ok(())
}
