//! Suites: named sets of vector files with their rules. The main types are [`Manifest`] and [`Plan`].

mod built_in;
mod declared;
mod digest;
pub mod listing;
mod manifest;
mod names;
mod plan;
mod registry;
mod rules;
mod targets;
mod twins;

pub use declared::PairingTable;
pub use manifest::{Manifest, Rule};
pub use plan::Plan;
pub use registry::{Corpus, Registry};
pub use rules::Rules;
pub use targets::Loading;
