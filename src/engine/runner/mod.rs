//! Running cases through one adapter and judging the answers. The main type is [`Record`].

pub mod judge;
pub mod known;
pub mod mismatch;
mod record;
mod schedule;
pub mod select;
mod verdict;

pub use record::{Failure, FailureKind, Item, Origin, Record, Verdict};
pub use schedule::run;
pub use verdict::Standard;
