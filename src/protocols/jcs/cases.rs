//! The cases of the `jcs` suite.

use super::CANONICALIZE;
use crate::vector::{Field, VectorFile, fields};

pub fn files() -> Vec<VectorFile> {
    let mut file = VectorFile::named("jcs/keys");
    file.case("sorted", "jcs.key-order", "Members are sorted by name.")
        .given(CANONICALIZE, fields! { "json" => Field::bytes(r#"{"b":1,"a":2}"#) })
        .gives(fields! { "canonical" => Field::bytes(r#"{"a":2,"b":1}"#) });
    vec![file]
}
