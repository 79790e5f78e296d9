//! Strict JSON (RFC 8259 within I-JSON's limits). The main types are [`Json`] and [`Parser`].
//!
//! `serde_json::Value` cannot stand in. It drops repeated names, and with features that any other
//! crate in a build can switch on, it reorders members and gives some names a meaning.

mod error;
mod number;
mod parser;
mod value;
mod write;

pub use error::{JsonError, JsonErrorKind};
pub use number::Number;
pub use parser::{MAX_DEPTH, Parser, parse};
pub use value::{Json, Object};
pub use write::{plain_length, write_string};

/// A JSON object with its members in the order given: `object! { "a" => 1, "b" => array![] }`.
macro_rules! object {
    ($($name:expr => $value:expr),* $(,)?) => {
        $crate::Json::Object($crate::Object::new()$(.with($name, $value))*)
    };
}

/// A JSON array of anything that converts to [`Json`]: `array![1, "two"]`.
macro_rules! array {
    ($($value:expr),* $(,)?) => {
        $crate::Json::Array(vec![$($crate::Json::from($value)),*])
    };
}

pub(crate) use {array, object};
