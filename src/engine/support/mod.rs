//! Files, terminal output, safe text, sorting and seeded randomness, for every other module.

pub mod console;
pub mod error;
pub mod files;
pub mod interrupt;
pub mod kind;
mod named;
pub mod order;
pub mod output;
pub mod rng;
pub mod shell;
pub mod text;
pub mod toml_file;
pub mod version;

pub(crate) use named::named;
