//! The swept cases of `aweb`.

mod history;
mod inbox;
mod messages;

use crate::engine::protocol::sweep::Sweep;

pub fn all() -> Vec<Sweep> {
    [messages::all(), inbox::all(), history::all()].into_iter().flatten().collect()
}
