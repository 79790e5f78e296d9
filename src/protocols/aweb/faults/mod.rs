//! Plausible wrong implementations: each is an SDK with one habit.

mod encoding;
mod history;
mod inbox;
mod messages;
mod row;
pub mod sdk;

use self::row::Row;
use crate::protocols::Fault;

pub fn rows() -> impl Iterator<Item = &'static Row> {
    [encoding::ROWS, messages::ROWS, inbox::ROWS, history::ROWS].into_iter().flatten()
}

pub fn all() -> Vec<Fault> {
    let fault = |&(name, habit, ops, cause, fix): &Row| {
        Fault::new(name, cause, fix, ops, move |op, input| sdk::answer(&[habit], op, input))
    };
    rows().map(fault).collect()
}
