//! RFC 8785, the JSON Canonicalization Scheme.

mod cases;
mod choices;
mod decimal;
mod faults;
mod fuzz;
mod leeway;
mod published;
mod tool;

use super::{Generators, Op, Protocol, Role, Slot, refuse_json};
use crate::engine::vector::published::Reader;
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::shared::jcs;

const CANONICALIZE: &str = "jcs.canonicalize";

pub static PROTOCOL: Protocol = Protocol {
    ops: &[Op {
        name: CANONICALIZE,
        about: "Parses a JSON text and writes its RFC 8785 canonical form.",
        role: Role::Builder,
        input: &[Slot::bytes("json", "The JSON text")],
        output: &[Slot::bytes("canonical", "Its canonical form")],
        run: |input| {
            let canonical = jcs::canonicalize(input.bytes("json")?).map_err(refuse_json)?;
            Ok(fields! { "canonical" => canonical })
        },
    }],
    suites: &[Generators {
        suite: "jcs",
        files: cases::files,
        fuzz: fuzz::request,
        leeway: leeway::leeway,
    }],
    readers: &[Reader::Folder(published::read)],
    faults: faults::faults,
    pairings: &[],
    needs: |_, _| Vec::new(),
    tool: Some(tool::TOOL),
};

fn input(json: impl AsRef<[u8]>) -> Fields {
    fields! { "json" => Field::bytes(json) }
}
