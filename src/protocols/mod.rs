//! The protocols, one folder and one Cargo feature each, and the reference adapter that they add up to.

#[cfg(feature = "aweb")]
mod aweb;
#[cfg(feature = "aweb-shipped")]
mod aweb_shipped;
#[cfg(feature = "bip322")]
mod bip322;
#[cfg(all(test, feature = "all"))]
mod diagnosed;
#[cfg(feature = "ed25519")]
mod ed25519;
#[cfg(feature = "jcs")]
mod jcs;
#[cfg(feature = "jws")]
mod jws;
#[cfg(feature = "orangecheck")]
mod orangecheck;
#[cfg(feature = "orangecheck-agent")]
mod orangecheck_agent;
pub mod shared;
#[cfg(feature = "veribiota")]
mod veribiota;

use std::sync::LazyLock;

use crate::engine::adapter::{Adapter, Answer, OpError};
use crate::engine::primitives::json::JsonError;
use crate::engine::protocol::{
    Draft, Fault, Generators, Leeway, Op, Pairing, Protocol, Role, Slot, Tool, arbitrary,
};
use crate::engine::suite::{Corpus, Registry};
use crate::engine::vector::Fields;

/// A new protocol is registered here.
static PROTOCOLS: &[&Protocol] = &[
    #[cfg(feature = "jcs")]
    &jcs::PROTOCOL,
    #[cfg(feature = "ed25519")]
    &ed25519::PROTOCOL,
    #[cfg(feature = "jws")]
    &jws::PROTOCOL,
    #[cfg(feature = "bip322")]
    &bip322::PROTOCOL,
    #[cfg(feature = "aweb")]
    &aweb::PROTOCOL,
    #[cfg(feature = "aweb-shipped")]
    &aweb_shipped::PROTOCOL,
    #[cfg(feature = "veribiota")]
    &veribiota::PROTOCOL,
    #[cfg(feature = "orangecheck")]
    &orangecheck::PROTOCOL,
    #[cfg(feature = "orangecheck-agent")]
    &orangecheck_agent::PROTOCOL,
];

/// `suites/` and `vectors/`, as far as their protocols are built. `build.rs` lists them.
static CORPUS: Corpus = include!(concat!(env!("OUT_DIR"), "/corpus.rs"));

/// What the engine is handed.
pub fn registry() -> &'static Registry {
    static REGISTRY: LazyLock<Registry> = LazyLock::new(|| Registry::new(PROTOCOLS, CORPUS));
    &REGISTRY
}

/// Only `generate` makes golden files. Where it is left out, nothing may point to their generators,
/// or they are compiled all the same.
const fn suite(generators: Generators) -> Generators {
    if cfg!(feature = "authoring") {
        generators
    } else {
        Generators { files: Vec::new, sweeps: Vec::new, ..generators }
    }
}

fn op(name: &str) -> Option<&'static Op> {
    registry().ops.get(name)
}

/// The reference's answer to any op.
pub fn reference(name: &str, input: &Fields) -> Answer {
    registry().reference(name, input)
}

/// The built-in implementation of every op.
#[derive(Debug, Clone, Copy, Default)]
pub struct Reference;

impl Adapter for Reference {
    fn name(&self) -> String {
        "reference".to_owned()
    }

    fn version(&self) -> String {
        env!("CARGO_PKG_VERSION").to_owned()
    }

    fn ops(&self) -> Vec<String> {
        registry().ops.names().map(str::to_owned).collect()
    }

    fn call(&self, op: &str, input: &Fields) -> Answer {
        reference(op, input)
    }
}

/// Refuses text under test that is not strict JSON.
pub fn refuse_json(error: JsonError) -> OpError {
    OpError::refuse(error.0.kind.code(), error)
}
