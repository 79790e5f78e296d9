//! The ways in which a case of `ed25519.verify` ends.

use crate::engine::vector::{VectorFile, fields};
use crate::protocols::Draft;
use crate::protocols::ed25519::ops::VERIFY;
use crate::protocols::ed25519::ops::choices::Choice;
use crate::protocols::ed25519::samples::curve::Signed;

pub trait Verify {
    fn verifies(self, signed: &Signed, valid: bool);
}

impl Verify for Draft<'_> {
    fn verifies(self, signed: &Signed, valid: bool) {
        self.given(VERIFY, signed.fields()).gives(fields! { "valid" => valid });
    }
}

pub fn choose(
    file: &mut VectorFile,
    id: impl Into<String>,
    choice: Choice,
    why: &str,
    signed: &Signed,
) {
    file.case(id, choice.name, why).given(VERIFY, signed.fields()).expect(choice.expect());
}
