//! Suites: named sets of vector files with their rules. The main type is [`Manifest`].

pub mod corpus;
mod manifest;

pub use manifest::{Manifest, Rule};
