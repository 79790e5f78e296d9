//! Running cases through one adapter and judging the answers. The main type is [`Record`].

pub mod judge;
pub mod known;
mod lone;
pub mod mismatch;
mod record;
mod referee;
mod schedule;
pub mod select;
mod verdict;
mod way;

pub use record::{Failure, Item, Origin, Record, Verdict};
pub use referee::{Consultant, NAME_ONE, Referee};
pub use schedule::run;
pub use verdict::Standard;
pub use way::{FailureKind, Way};
