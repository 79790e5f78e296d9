//! A Rust SDK with each case as a test. In your crate this file is `tests/conformance.rs`, with
//!
//! ```toml
//! [[test]]
//! name = "conformance"
//! harness = false
//! ```
//!
//! Here, `cargo test --example rust_sdk` and `cargo nextest run --example rust_sdk` run it.

use canoncheck::{Adapter, Answer, Fields, OpError, Run};

/// Stands in for your SDK.
fn canonicalize(text: &[u8]) -> serde_json::Result<Vec<u8>> {
    serde_jcs::to_vec(&serde_json::from_slice::<serde_json::Value>(text)?)
}

struct MySdk;

impl Adapter for MySdk {
    fn name(&self) -> String {
        "my-sdk".to_owned()
    }

    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").to_owned()
    }

    fn ops(&self) -> Vec<String> {
        vec!["jcs.canonicalize".to_owned()]
    }

    fn call(&self, _op: &str, input: &Fields) -> Answer {
        let canonical = canonicalize(input.bytes("json")?).map_err(OpError::reject)?;
        Ok(Fields::new().with("canonical", canonical))
    }
}

fn main() -> std::process::ExitCode {
    Run::new().require("jcs").test(MySdk)
}
