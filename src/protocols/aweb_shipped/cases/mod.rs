//! The golden cases, one file for each topic.

mod book;
mod envelopes;
mod identity;
mod logs;
mod messages;
mod passes;
mod pins;

use crate::engine::vector::VectorFile;

pub fn files() -> Vec<VectorFile> {
    vec![
        identity::file(),
        envelopes::file(),
        messages::file(),
        passes::signature(),
        passes::recipient(),
        passes::registry(),
        pins::pins(),
        pins::announcements(),
        logs::entries(),
        logs::heads(),
        logs::logs(),
    ]
}
