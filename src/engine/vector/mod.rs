//! The case model and the files that hold cases. The main type is [`Case`].

mod case;
mod field;
pub mod load;
pub mod native;
pub mod published;
pub mod stream;
pub mod syntax;
pub mod write;

pub use case::{Case, Expect, Harm, Level, Policy, VectorFile, Verify};
pub use field::{Field, FieldError, Fields};

/// The `format` of a native vector file.
pub const FORMAT: &str = "canoncheck-vectors/1";

/// [`Fields`] in the order given. Strings become plain JSON; use [`Field::bytes`] for text as bytes.
macro_rules! fields {
    ($($name:expr => $value:expr),* $(,)?) => {
        $crate::Fields::new()$(.with($name, $value))*
    };
}

pub(crate) use fields;
