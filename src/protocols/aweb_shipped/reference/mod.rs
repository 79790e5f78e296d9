//! What aWeb's SDKs do today, as plain code.
//!
//! A message goes through four passes: [`message`] for its signature, [`trust`] for its recipient
//! and the registry, and [`pins`]. As in the SDKs, a string that is absent is empty.

pub mod announcement;
mod common;
pub mod envelope;
pub mod log;
pub mod message;
pub mod pins;
pub mod time;
pub mod trust;

pub use common::{Status, Stop, is_blank, text};
