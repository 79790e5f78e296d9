//! RFC 8785: strict JSON in front of `serde_jcs`.

use serde::{Serialize, Serializer};

use crate::engine::primitives::json::{self, Json, JsonError};

/// The canonical form of a JSON text.
pub fn canonicalize(text: &[u8]) -> Result<Vec<u8>, JsonError> {
    Ok(to_bytes(&json::parse(text)?))
}

/// The canonical form of a value.
pub fn to_bytes(value: &Json) -> Vec<u8> {
    serde_jcs::to_vec(&Doubles(value)).expect("names are strings and a Number is finite")
}

/// Presents every number as the double nearest to it (RFC 8785, 3.2.2.3).
struct Doubles<'a>(&'a Json);

impl Serialize for Doubles<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Json::Null => out.serialize_unit(),
            Json::Bool(value) => out.serialize_bool(*value),
            Json::Number(number) => out.serialize_f64(number.as_f64()),
            Json::String(text) => out.serialize_str(text),
            Json::Array(items) => out.collect_seq(items.iter().map(Doubles)),
            Json::Object(members) => out.collect_map(members.iter().map(|(k, v)| (k, Doubles(v)))),
        }
    }
}
