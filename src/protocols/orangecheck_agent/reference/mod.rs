//! OC Agent 1.11.1 (`SPEC.md` at 272fd1d) and its `SUB-DELEGATION.md` (at 0f5a0ce).
//!
//! Each step gives all its [`Failure`]s, in the spec's order. The first one is the verdict.

pub mod envelope;
pub mod message;
pub mod registry;
pub mod scope;
pub mod subscope;
pub mod verify;

mod failure;

pub use envelope::Envelope;
pub use failure::{Check, Failure};
pub use message::Kind;
pub use registry::Mode;
pub use scope::Scope;
