//! RFC 8785, the JSON Canonicalization Scheme.

mod cases;
mod choices;
mod decimal;
mod published;
mod tool;

use super::{Generators, Leeway, Op, Protocol, Slot, arbitrary, refuse_json};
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
        fuzz: |rng| {
            let value = arbitrary::value(rng, 3);
            (CANONICALIZE, fields! { "json" => Field::bytes(arbitrary::spell(rng, &value)) })
        },
        leeway: |_, _| Leeway::None,
    }],
    readers: &[Reader::Folder(published::read)],
    faults: Vec::new,
    pairings: &[],
    tool: Some(tool::TOOL),
};

fn input(json: impl AsRef<[u8]>) -> Fields {
    fields! { "json" => Field::bytes(json) }
}
