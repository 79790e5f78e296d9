//! The op of the `jcs` suite, and how far a correct implementation may differ on it.

pub mod choices;
mod leeway;
mod survey;

pub use leeway::{leeway, needs};
pub use survey::number_choice;

use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::shared::jcs;
use crate::protocols::{Op, Role, Slot, refuse_json};

pub const CANONICALIZE: &str = "jcs.canonicalize";

pub const OPS: &[Op] = &[Op {
    name: CANONICALIZE,
    about: "Parses a JSON text and writes its RFC 8785 canonical form.",
    role: Role::Parser,
    input: &[Slot::bytes("json", "The JSON text")],
    output: &[Slot::bytes("canonical", "Its canonical form")],
    run: |input| {
        let canonical = jcs::canonicalize(input.bytes("json")?).map_err(refuse_json)?;
        Ok(fields! { "canonical" => canonical })
    },
}];

pub fn input(json: impl AsRef<[u8]>) -> Fields {
    fields! { "json" => Field::bytes(json) }
}
