//! The cases of the `jcs` suite.
//!
//! Of these, only twins take their expectation from the reference. Each other is written down, or built
//! by [`samples`](super::samples), and generation then holds the reference to it.

mod encoding;
mod endings;
mod keys;
mod names;
mod numbers;
mod precision;
mod strings;
mod structure;
mod syntax;

use crate::engine::vector::VectorFile;

pub fn files() -> Vec<VectorFile> {
    vec![
        structure::file(),
        keys::file(),
        names::file(),
        strings::file(),
        numbers::file(),
        precision::file(),
        encoding::file(),
        syntax::file(),
    ]
}
