//! A whole run: adapters, what each must cover, and whether the gate holds. The main type is
//! [`Gate`]; [`Run`] is its public face.

mod advice;
mod api;
pub mod config;
mod demands;
mod pass;
mod setup;
pub mod starter;
mod trials;

pub use api::{Outcome, Run};
pub use setup::{Entrant, Gate, default_jobs};
