//! The ops: translation between fields and the reference.

pub mod leeway;
pub mod levels;
pub mod needs;
pub mod pairings;

mod input;
mod lines;
mod names;
mod objects;
mod table;

pub use input::{extensions, identifiers_of, identities_of, optional_str, refuse};
pub use lines::*;
pub use names::*;
pub use objects::verdict;
pub use table::OPS;
