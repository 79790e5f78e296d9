//! The reference implementation of both profiles.
//!
//! [`documented`] is the family's page. The other protocols make up the `shipped` profile.
//! A line format is a [`Grammar`], whose one list of checks serves its builder and its parser.

pub mod attest;
pub mod auth;
pub mod documented;
pub mod lock;
pub mod object;
pub mod signmessage;
pub mod spelling;
pub mod stamp;
pub mod values;
pub mod vote;
pub mod wallet;

mod line;
mod message;
mod rule;
mod status;
mod timestamp;

pub use line::Line;
pub use message::{Ending, Grammar, Message};
pub use rule::{Deviation, Flaw, Rule};
pub use status::{Status, check_signature, verify};
pub use timestamp::Timestamp;
