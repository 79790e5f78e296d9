//! The ways in which a case of `ed25519.verify` starts and ends.

use crate::engine::vector::{Harm, VectorFile, fields};
use crate::protocols::Draft;
use crate::protocols::ed25519::ops::VERIFY;
use crate::protocols::ed25519::ops::choices::Choice;
use crate::protocols::ed25519::samples::curve::Signed;

pub trait Verify {
    fn verifies(self, signed: &Signed, valid: bool);

    fn chooses(self, choice: Choice, signed: &Signed);

    /// Accepting this forges nothing: the key's owner did sign the message, or the key has no
    /// secret and may be accepted in its proper encoding too.
    fn ill_formed(self) -> Self;
}

impl Verify for Draft<'_> {
    fn verifies(self, signed: &Signed, valid: bool) {
        self.given(VERIFY, signed.fields()).gives(fields! { "valid" => valid });
    }

    fn chooses(self, choice: Choice, signed: &Signed) {
        self.given(VERIFY, signed.fields()).expect(choice.expect());
    }

    fn ill_formed(self) -> Self {
        self.harm(Harm::AcceptsMalformed)
    }
}

/// Starts a case that spoils `valid`. That is its twin, which the file gains if it lacks it.
pub fn spoil<'a>(
    file: &'a mut VectorFile,
    valid: &Signed,
    id: impl Into<String>,
    rule: &str,
    why: &str,
) -> Draft<'a> {
    let (id, input) = (id.into(), valid.fields());
    let known = file.cases.iter().find(|case| case.input == input).map(|case| case.id.clone());
    let twin = known.unwrap_or_else(|| {
        let why = "The honest signature that a negative case spoils is valid.";
        file.case(format!("twin/{id}"), "ed25519.accept", why).verifies(valid, true);
        format!("twin/{id}")
    });
    file.case(id, rule, why).twin(twin)
}

/// A case that a verifier may accept or turn down.
pub fn choose(
    file: &mut VectorFile,
    id: impl Into<String>,
    choice: Choice,
    why: &str,
    signed: &Signed,
) {
    file.case(id, choice.name, why).chooses(choice, signed);
}
