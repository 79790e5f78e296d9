//! The ops, and what goes with them: optional parts, leeway and pairings.

mod leeway;
mod needs;
mod pairings;
pub mod request;
mod table;

pub use leeway::{leeway, widened};
pub use needs::needs;
pub use pairings::PAIRINGS;
pub use table::*;
