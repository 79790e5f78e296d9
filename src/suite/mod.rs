//! Suites: named sets of vector files with their rules. The main types are [`Manifest`] and [`Plan`].

pub mod corpus;
pub mod listing;
mod manifest;
mod names;
mod plan;

pub use manifest::{Manifest, Rule};
pub use plan::{Plan, READING};
