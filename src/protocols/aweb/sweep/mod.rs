//! The swept cases of `aweb`.

mod history;
mod inbox;
mod meetings;
mod messages;

use crate::engine::protocol::sweep::Sweep;

pub fn all() -> Vec<Sweep> {
    [messages::all(), inbox::all(), history::all(), meetings::all()].into_iter().flatten().collect()
}
