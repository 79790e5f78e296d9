//! The cases of the `aweb` suite.
//!
//! Alice writes to Bob, and Mallory gets in the way. Each expectation is stated here or built by
//! [`samples`](super::samples), and generation then holds the reference to it.

mod entries;
mod heads;
mod identifiers;
mod logs;
mod paths;
mod payload;
mod pins;
mod procedure;
mod relay;
mod rotation;
mod signatures;
mod signing;
mod text;
mod twins;
mod words;

pub use text::samples;

use crate::engine::vector::VectorFile;

pub fn files() -> Vec<VectorFile> {
    [
        identifiers::file(),
        payload::file(),
        text::file(),
        signing::file(),
        signatures::file(),
        procedure::file(),
        pins::file(),
        paths::file(),
        relay::file(),
        rotation::file(),
        entries::file(),
        logs::file(),
        heads::file(),
    ]
    .map(twins::complete)
    .into()
}
