//! Strict JSON and digests.

pub mod digest;
pub mod json;
