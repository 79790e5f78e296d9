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

// With some protocols left out, so are the only users of some of the engine's helpers.
#![cfg_attr(not(feature = "all"), allow(dead_code, unused_imports, unused_macros))]

mod api;
#[doc(hidden)]
pub mod cli;
mod engine;
#[cfg(all(any(test, fuzzing), feature = "all"))]
#[doc(hidden)]
pub mod fuzzing;
mod protocols;

pub use api::{Outcome, Run};
pub use engine::adapter::{Adapter, Answer, OpError};
pub use engine::primitives::json::{Json, JsonError, Number, Object};
pub use engine::runner::Verdict;
pub use engine::support::error::Error;
pub use engine::vector::{Case, Expect, Field, FieldError, Fields, Harm, Level, Policy, Verify};
pub use protocols::Reference;
