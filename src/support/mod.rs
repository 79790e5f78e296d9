//! Files, terminal output, safe text and seeded randomness, for every other module.

pub mod console;
pub mod error;
pub mod files;
pub mod keys;
pub mod rng;
pub mod text;
pub mod toml_file;
pub mod version;
