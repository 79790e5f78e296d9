//! A canoncheck adapter. An op refuses its input by returning an error. A panic never passes.

mod wire;

use serde::{Deserialize, Serialize};
use wire::{Bytes, Result};

#[derive(Deserialize)]
struct Input {
    json: Bytes,
}

#[derive(Serialize)]
struct Output {
    canonical: Bytes,
}

fn canonicalize(Input { json }: Input) -> Result<Output> {
    let canonical = serde_jcs::to_vec(&wire::parse(&json)?)?; // YOUR LIBRARY: call it here.
    Ok(Output { canonical: canonical.into() })
}

fn main() -> Result<()> {
    wire::serve("my-sdk", "0.1.0", &[wire::op("jcs.canonicalize", canonicalize)])
}
