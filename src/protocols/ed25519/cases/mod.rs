//! The cases of the `ed25519` suite.
//!
//! Keys and signatures are RFC 8032's own or are built by [`samples`](super::samples), and generation
//! then holds the reference to them.

mod endings;
mod points;
mod rfc8032;
mod signing;
mod tampering;

use crate::engine::vector::VectorFile;

pub fn files() -> Vec<VectorFile> {
    vec![rfc8032::file(), signing::file(), tampering::file(), points::file()]
}
