//! The sub-scope relation (7.4).

use super::Scope;
use super::registry::{self, Type, integer};
use super::scope::{Constraint, Operator};

pub fn is_within(exercised: &Scope, granted: &Scope) -> bool {
    exercised.name == granted.name && granted.constraints.iter().all(|it| meets(exercised, it))
}

/// Whether a scope meets one constraint of a grant.
pub fn meets(exercised: &Scope, granted: &Constraint) -> bool {
    let Some(own) = exercised.get(&granted.key) else { return granted.operator == Operator::Any };
    match (granted.operator, own.operator) {
        (Operator::Any, _) => true,
        (Operator::Equal, Operator::Equal) if registry::is_prefix(exercised, &own.key) => {
            own.value.starts_with(&granted.value)
        }
        (Operator::Equal, Operator::Equal) => own.value == granted.value,
        (Operator::NotEqual, Operator::Equal) => is_same(own, granted) == Some(false),
        (Operator::NotEqual, Operator::NotEqual) => is_same(own, granted) == Some(true),
        (Operator::Equal | Operator::NotEqual, _) => false,
        _ => range(own).zip(range(granted)).is_some_and(|(a, b)| b.0 <= a.0 && a.1 <= b.1),
    }
}

/// `None` if a value is misspelled: that never meets or grants `!=`.
fn is_same(a: &Constraint, b: &Constraint) -> Option<bool> {
    match Type::of(&a.key) {
        Type::Integer => Some(integer(&a.value)? == integer(&b.value)?),
        other => (other.admits(&a.value) && other.admits(&b.value)).then(|| a.value == b.value),
    }
}

/// The least and the greatest integer that a constraint admits.
fn range(constraint: &Constraint) -> Option<(i64, i64)> {
    let bound = integer(&constraint.value)?;
    match constraint.operator {
        Operator::Equal => Some((bound, bound)),
        Operator::Below => Some((i64::MIN, bound - 1)),
        Operator::AtMost => Some((i64::MIN, bound)),
        Operator::Above => Some((bound + 1, i64::MAX)),
        Operator::AtLeast => Some((bound, i64::MAX)),
        Operator::Any | Operator::NotEqual => None,
    }
}
