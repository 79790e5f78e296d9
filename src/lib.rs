//! A conformance harness and golden-vector generator for signed canonical formats.

mod adapter;
#[doc(hidden)]
pub mod cli;
mod explore;
mod gate;
mod generate;
mod primitives;
mod protocols;
mod report;
mod runner;
mod suite;
mod support;
mod vector;

pub use adapter::{Adapter, Answer, OpError};
pub use gate::{Outcome, Run};
pub use primitives::json::{Json, JsonError, Number, Object};
pub use protocols::Reference;
pub use runner::Verdict;
pub use support::error::Error;
pub use vector::{Case, Expect, Field, FieldError, Fields, Level, Policy, Verify};
