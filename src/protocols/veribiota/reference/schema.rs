//! The fields of the two kinds of artifact, in the order that the emitter declares them.

use Absent::{Empty, False, LeftOut, Refused, True};
use Shape::{
    Boolean, Free, HashTag, List, OneOf, Record, Species, Tagged, Text, Tolerance, Weights,
};

use crate::engine::primitives::json::Json;

pub const CHECKS_SCHEMA: &str = "veribiota.checks.v1";
pub const CERTIFICATE_SCHEMA: &str = "veribiota.certificate.v1";

pub enum Shape {
    Text,
    OneOf(&'static [&'static str]),
    HashTag,
    Boolean,
    Tolerance,
    Species,
    Weights,
    /// Any JSON.
    Free,
    List(&'static Shape),
    Record(&'static [Member]),
    /// One of several records, picked by the value of the named member.
    Tagged(&'static str, &'static [(&'static str, &'static [Member])]),
}

/// What it means that a member is not there.
pub enum Absent {
    Refused,
    LeftOut,
    /// `true`, which is written.
    True,
    /// `false`, which is never written.
    False,
    /// `[]`, which is written.
    Empty,
}

pub type Member = (&'static str, Shape, Absent);

pub const ARTIFACT: Shape =
    Tagged("schema", &[(CHECKS_SCHEMA, BUNDLE), (CERTIFICATE_SCHEMA, CERTIFICATE)]);

const BUNDLE: &[Member] = &[
    ("schema", Text, Refused),
    ("toolchain", Record(&[LEAN, MATHLIB, ("tactics", Text, LeftOut)]), Refused),
    ("modelHash", HashTag, Refused),
    ("generatedAt", Text, Refused),
    CANONICALIZATION,
    ("checks", List(&CHECK), Refused),
    ("signature", Record(SIGNATURE), LeftOut),
];

const CERTIFICATE: &[Member] = &[
    ("schema", Text, Refused),
    CANONICALIZATION,
    ("modelId", Text, LeftOut),
    ("modelHash", HashTag, Refused),
    ("semantics", List(&Text), Refused),
    ("toolchain", Record(&[LEAN, MATHLIB, ("tacticLib", Text, LeftOut)]), Refused),
    ("theorems", List(&Record(THEOREM)), Refused),
    ("timestamp", Text, Refused),
    ("parameters", Free, LeftOut),
    ("limits", Record(&[("domain", Text, Refused), ("assumptions", List(&Text), Empty)]), LeftOut),
    ("signature", Record(SIGNATURE), LeftOut),
];

const LEAN: Member = ("lean", Text, Refused);
const MATHLIB: Member = ("mathlib", Text, Refused);

const CANONICALIZATION: Member = (
    "canonicalization",
    Record(&[("scheme", Text, Refused), ("newlineTerminated", Boolean, True)]),
    Refused,
);

const TYPE: Member = ("type", Text, Refused);
const SPECIES: Member = ("species", Species, Refused);

const CHECK: Shape = Tagged(
    "type",
    &[
        ("positivity_counts", &[TYPE, SPECIES]),
        ("positivity_conc", &[TYPE, SPECIES, ("tolerance", Tolerance, Refused)]),
        ("lin_invariant", INVARIANT),
    ],
);

const INVARIANT: &[Member] = &[
    TYPE,
    ("name", Text, Refused),
    ("proofId", Text, Refused),
    ("weights", Weights, Refused),
    ("tolerance", Record(TOLERANCE), Refused),
    ("strict", Boolean, False),
];

const TOLERANCE: &[Member] =
    &[("mode", OneOf(&["absolute", "relative"]), Refused), ("value", Tolerance, Refused)];

const THEOREM: &[Member] =
    &[("name", Text, Refused), ("statement", Text, Refused), ("proofId", Text, Refused)];

/// Wrong values here have exit codes of their own, so only the types are checked on reading.
const SIGNATURE: &[Member] = &[
    ("alg", Text, Refused),
    ("kid", Text, Refused),
    ("issuedAt", Text, Refused),
    ("payloadHash", Text, Refused),
    CANONICALIZATION,
    ("jws", Text, Refused),
];

/// The `kind` that goes with an artifact.
pub fn kind_of(artifact: &Json) -> &'static str {
    if artifact["schema"].as_str() == Some(CERTIFICATE_SCHEMA) { "cert" } else { "checks" }
}
