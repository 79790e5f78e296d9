//! Reports. A run, or a saved report, feeds its records to [`Reports`], which keeps a bounded
//! [`Summary`] and writes each format.

mod badge;
mod column;
pub mod compare;
mod counts;
pub mod detail;
pub mod diff;
mod groups;
mod head;
mod html;
mod json;
mod junit;
mod line;
mod markdown;
pub mod merge;
mod outputs;
mod problem;
pub mod saved;
mod split;
mod spool;
mod summary;
pub mod table;
pub mod terminal;

pub use column::{Column, Identity, Remarks};
pub use counts::Counts;
pub use head::{Head, run_id};
pub use line::Line;
pub use outputs::{Paths, Reports};
pub use problem::{Problem, ProblemKind, exit};
pub use summary::Summary;
