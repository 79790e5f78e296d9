//! The ways in which a case of `jcs.canonicalize` ends.

use crate::engine::vector::VectorFile;
use crate::protocols::Draft;
use crate::protocols::jcs::ops::choices::{Choice, output};
use crate::protocols::jcs::ops::{CANONICALIZE, input};

pub trait Canonicalize: Sized {
    fn turns(self, json: impl AsRef<[u8]>, canonical: impl AsRef<[u8]>);

    /// `mended` is the text with the one thing put right.
    fn refuses(self, json: impl AsRef<[u8]>, reason: &str, mended: impl AsRef<[u8]>);

    fn may_turn(self, choice: Choice, json: impl AsRef<[u8]>, canonical: impl AsRef<[u8]>);

    fn keeps(self, json: impl AsRef<[u8]>) {
        self.turns(&json, &json);
    }
}

impl Canonicalize for Draft<'_> {
    fn turns(self, json: impl AsRef<[u8]>, canonical: impl AsRef<[u8]>) {
        self.given(CANONICALIZE, input(json)).expect(output(canonical));
    }

    fn refuses(self, json: impl AsRef<[u8]>, reason: &str, mended: impl AsRef<[u8]>) {
        self.given(CANONICALIZE, input(json)).mended(input(mended)).refused(reason);
    }

    fn may_turn(self, choice: Choice, json: impl AsRef<[u8]>, canonical: impl AsRef<[u8]>) {
        self.given(CANONICALIZE, input(json)).expect(choice.expect(canonical));
    }
}

/// Adds the twin of the negative cases that spoil a lone scalar. Any other would be a policy,
/// which a refusal meets.
pub fn scalar_twin(file: &mut VectorFile, id: &str, canonical: &str) {
    let why = "Any value is a JSON text.";
    file.case(format!("twin/{id}"), "jcs.any-value", why).should().keeps(canonical);
}
