//! The harness. It knows no protocol: it is handed a [`suite::Registry`] of them.

pub mod adapter;
pub mod explore;
pub mod findings;
pub mod gate;
pub mod generate;
#[cfg(feature = "import")]
pub mod import;
pub mod primitives;
pub mod protocol;
pub mod report;
pub mod runner;
pub mod suite;
pub mod support;
pub mod vector;
