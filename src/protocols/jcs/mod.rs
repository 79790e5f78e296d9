//! RFC 8785, the JSON Canonicalization Scheme.

mod cases;
mod choices;
mod decimal;
mod faults;
mod fuzz;
mod leeway;
mod published;
mod tool;

use super::{Generators, Op, Protocol, Slot, refuse_json};
use crate::primitives::jcs;
use crate::vector::published::Reader;
use crate::vector::{Field, Fields, fields};

const CANONICALIZE: &str = "jcs.canonicalize";

pub static PROTOCOL: Protocol = Protocol {
    ops: &[Op {
        name: CANONICALIZE,
        about: "Parses a JSON text and writes its RFC 8785 canonical form.",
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
    tool: Some(tool::TOOL),
};

fn input(json: impl AsRef<[u8]>) -> Fields {
    fields! { "json" => Field::bytes(json) }
}
