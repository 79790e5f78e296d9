//! Awkward values by kind of field, and the inputs that differ from a sample by one of them.
//!
//! The main function is [`variants`]. It knows no protocol: the kind of a field is inferred from
//! the sample's value, and what a variant should give is for an implementation to say.

mod awkward;
mod bytes;
mod crossed;
mod kind;
mod lists;
mod numbers;
mod place;
mod plan;
mod spoilt;
mod text;
mod time;
mod variant;

pub use crossed::{Axis, Meeting};
pub use kind::Kind;
pub use plan::{Stated, Sweep, Twin};
pub use text::{CLEANED, near};
pub use variant::{Variant, variants};
