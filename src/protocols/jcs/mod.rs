//! RFC 8785, the JSON Canonicalization Scheme.

mod cases;
mod choices;
mod decimal;
mod tool;

use super::{Generators, Leeway, Op, Protocol, Slot, arbitrary, refuse_json};
use crate::primitives::jcs;
use crate::vector::{Field, fields};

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
    readers: &[],
    faults: Vec::new,
    pairings: &[],
    tool: Some(tool::TOOL),
};
