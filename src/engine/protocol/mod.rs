//! What a protocol is, and the words in which one is written. The main type is [`Protocol`].

pub mod arbitrary;
mod cases;
mod contract;
mod model;
pub mod sweep;

pub use cases::Draft;
pub use contract::Ops;
pub use model::{Fault, Generators, Leeway, Op, Pairing, Protocol, Role, Slot, Tool};
