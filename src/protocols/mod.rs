//! The protocols, one folder each, and the reference adapter that they add up to.

pub mod arbitrary;
mod cases;
mod contract;
mod model;

mod aweb;
mod bip322;
mod ed25519;
mod jcs;
mod orangecheck;
mod veribiota;

pub use cases::Draft;
pub use contract::check_case;
pub use model::{Fault, Generators, Leeway, Op, Pairing, Protocol, Slot, Tool};

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::adapter::{Adapter, Answer, OpError};
use crate::primitives::json::JsonError;
use crate::vector::Fields;

/// A new protocol is registered here.
#[rustfmt::skip]
pub static PROTOCOLS: &[&Protocol] = &[
    &jcs::PROTOCOL,
    &ed25519::PROTOCOL,
    &bip322::PROTOCOL,
    &aweb::PROTOCOL,
    &veribiota::PROTOCOL,
    &orangecheck::PROTOCOL,
];

pub fn ops() -> impl Iterator<Item = &'static Op> {
    PROTOCOLS.iter().flat_map(|protocol| protocol.ops)
}

pub fn op(name: &str) -> Option<&'static Op> {
    static BY_NAME: LazyLock<HashMap<&str, &Op>> =
        LazyLock::new(|| ops().map(|op| (op.name, op)).collect());
    BY_NAME.get(name).copied()
}

pub fn generators() -> impl Iterator<Item = &'static Generators> {
    PROTOCOLS.iter().flat_map(|protocol| protocol.suites)
}

/// The fault catalogue.
pub fn faults() -> impl Iterator<Item = Fault> {
    PROTOCOLS.iter().flat_map(|protocol| (protocol.faults)())
}

/// The reference's answer to any op.
pub fn reference(name: &str, input: &Fields) -> Answer {
    let op = op(name).ok_or_else(|| OpError::Error(format!("the reference has no op `{name}`")))?;
    (op.run)(input)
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
        ops().map(|op| op.name.to_owned()).collect()
    }

    fn call(&self, op: &str, input: &Fields) -> Answer {
        reference(op, input)
    }
}

/// Refuses text under test that is not strict JSON.
pub fn refuse_json(error: JsonError) -> OpError {
    OpError::refuse(error.kind.code(), error)
}
