//! Valid messages and objects for cases, fuzzers and pairings to start from.
//!
//! Their bytes are written out here, apart from the reference, so that `generate` holds one
//! against the other.

mod keys;
mod lines;
mod objects;

pub use keys::*;
pub use lines::{Format, Sample};
pub use objects::Specimen;
