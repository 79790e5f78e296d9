//! A conformance harness and golden-vector generator for signed canonical formats.
//!
//! Most users want the `canoncheck` command. This library is for a Rust SDK: implement [`Adapter`],
//! and call [`Run::test`] from a test target with `harness = false` to get each case as a test.
//!
//! ```no_run
//! use canoncheck::{Adapter, Answer, Fields, OpError, Run};
//! # mod my_sdk { pub fn canonicalize(_: &[u8]) -> Result<Vec<u8>, String> { unimplemented!() } }
//!
//! struct MySdk;
//!
//! impl Adapter for MySdk {
//!     fn name(&self) -> String {
//!         "my-sdk".into()
//!     }
//!
//!     fn version(&self) -> String {
//!         env!("CARGO_PKG_VERSION").into()
//!     }
//!
//!     fn ops(&self) -> Vec<String> {
//!         vec!["jcs.canonicalize".into()]
//!     }
//!
//!     fn call(&self, _op: &str, input: &Fields) -> Answer {
//!         let canonical = my_sdk::canonicalize(input.bytes("json")?).map_err(OpError::reject)?;
//!         Ok(Fields::new().with("canonical", canonical))
//!     }
//! }
//!
//! fn main() -> std::process::ExitCode {
//!     Run::new().require("jcs").test(MySdk)
//! }
//! ```

mod adapter;
#[doc(hidden)]
pub mod cli;
mod explore;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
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
