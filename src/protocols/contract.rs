//! Checking a user's case against the fields of its op.

use super::Slot;
use crate::support::text::{closest, quote};
use crate::vector::{Case, Expect, Field, Fields};

/// An adapter may refuse a request that is itself malformed, and so pass a negative case for the
/// wrong reason. Ops that are not built in are the user's own, and are not checked.
pub fn check_case(case: &Case) -> Result<(), String> {
    for expect in case.expect.choices() {
        if let Expect::Verify(verify) = expect
            && super::op(&verify.op).is_none()
        {
            return Err(format!(
                "`verify` needs a built-in op, and {} is not one",
                quote(&verify.op)
            ));
        }
    }
    let Some(op) = super::op(&case.op) else { return Ok(()) };
    check_fields(op.input, &case.input)?;
    if let Some(slot) = op.input.iter().find(|s| !s.is_optional && case.input.get(s.name).is_none())
    {
        return Err(format!("{} needs the input field `{}`", op.name, slot.name));
    }
    case.expect.choices().try_for_each(|expect| match expect {
        Expect::Output(fields) => check_fields(op.output, fields),
        _ => Ok(()),
    })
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
