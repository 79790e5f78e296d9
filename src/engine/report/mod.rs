//! Reports. A run, or a saved report, feeds its records to [`Reports`], which keeps a bounded
//! [`Summary`] and writes each format.

mod badge;
pub mod compare;
pub mod detail;
pub mod diff;
mod groups;
mod html;
mod json;
mod junit;
mod line;
mod markdown;
pub mod merge;
mod outputs;
mod problem;
pub mod saved;
mod spool;
mod summary;
pub mod table;
pub mod terminal;

pub use line::Line;
pub use outputs::{Paths, Reports};
pub use problem::{Problem, ProblemKind, exit};
pub use summary::{Column, Counts, Diagnosis, Head, Identity, Remarks, Summary};
