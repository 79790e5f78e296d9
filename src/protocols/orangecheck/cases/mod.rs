//! The case generators. What several formats demand alike is written once, and run on a sample of
//! each.

pub mod attest;
pub mod auth;
pub mod documented;
pub mod lock;
pub mod stamp;
pub mod vote;

mod framing;
mod identities;
mod objects;
mod sheet;
mod signatures;
mod timestamps;
mod values;
