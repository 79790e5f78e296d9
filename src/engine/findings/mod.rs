//! One cause, with all the cases that it explains. The main type is [`Finding`].
//!
//! Each failure has a symptom. Symptoms that share a clue make one finding, and asking the adapter
//! again then sharpens it. Nothing here decides a verdict.

mod clues;
mod describe;
mod edit;
mod finding;
mod group;
pub mod probe;
mod symptom;
mod traits;

pub use describe::{blame, findings};
pub use finding::{Diagnosis, Finding, Smallest, Unkept, absorb, settle};
pub use symptom::{contents, key};
