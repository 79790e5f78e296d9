//! Suites: named sets of vector files with their rules. The main types are [`Manifest`] and [`Plan`].

pub mod listing;
mod manifest;
mod names;
mod plan;
mod registry;
mod twins;

pub use manifest::{Manifest, Rule};
pub use plan::{Narrowing, Plan};
pub use registry::{Corpus, Registry};
