//! The cases of the `ed25519` suite.
//!
//! Keys and signatures are RFC 8032's own or are built by [`curve`](super::curve), and generation
//! then holds the reference to them.

mod points;
mod rfc8032;
mod signing;
mod tampering;

pub use signing::samples;

use super::choices::Choice;
use super::curve::{Signed, Signer, halves, sha512};
use super::ops::VERIFY;
use crate::engine::vector::{VectorFile, fields};
use crate::protocols::Draft;

pub fn files() -> Vec<VectorFile> {
    vec![rfc8032::file(), signing::file(), tampering::file(), points::file()]
}

const MESSAGE: &[u8] = b"canoncheck";

/// One of an endless list of public test seeds.
fn seed(index: u32) -> [u8; 32] {
    halves(&sha512(&[b"canoncheck ed25519 seed ", &index.to_be_bytes()])).0
}

fn signer() -> Signer {
    Signer::from_seed(&seed(0))
}

/// The first of an endless list of messages whose signature has a property.
fn search(signer: &Signer, wanted: impl Fn(&Signed) -> bool) -> Signed {
    let mut tries = (0_u32..).map(|index| signer.sign(format!("canoncheck {index}").as_bytes()));
    tries.find(wanted).expect("the list has no end")
}

/// The ways in which a case of `ed25519.verify` ends.
trait Verify {
    fn verifies(self, signed: &Signed, valid: bool);
}

impl Verify for Draft<'_> {
    fn verifies(self, signed: &Signed, valid: bool) {
        self.given(VERIFY, signed.fields()).gives(fields! { "valid" => valid });
    }
}

fn choose(
    file: &mut VectorFile,
    id: impl Into<String>,
    choice: Choice,
    why: &str,
    signed: &Signed,
) {
    file.case(id, choice.name, why).given(VERIFY, signed.fields()).expect(choice.expect());
}
