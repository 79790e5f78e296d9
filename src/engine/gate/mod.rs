//! A whole run: adapters, what each must cover, and whether the gate holds. The main type is
//! [`Gate`].

mod advice;
mod census;
pub mod config;
mod demands;
mod explain;
mod pass;
mod setup;
pub mod starter;
pub mod trials;
mod twins;
mod whole;

pub use demands::check_lacks;
pub use setup::{Entrant, Gate, default_jobs};
