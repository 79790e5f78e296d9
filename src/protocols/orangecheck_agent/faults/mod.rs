//! Plausible wrong implementations.

mod messages;
mod overlooked;
mod scopes;
mod verifiers;

use crate::protocols::Fault;

pub fn all() -> Vec<Fault> {
    [messages::all, scopes::all, overlooked::all, verifiers::all]
        .iter()
        .flat_map(|all| all())
        .collect()
}
