//! The ways in which a case of `jcs.canonicalize` ends.

use crate::protocols::Draft;
use crate::protocols::jcs::ops::choices::{Choice, output};
use crate::protocols::jcs::ops::{CANONICALIZE, input};

pub trait Canonicalize: Sized {
    fn turns(self, json: impl AsRef<[u8]>, canonical: impl AsRef<[u8]>);

    fn refuses(self, json: impl AsRef<[u8]>, reason: &str);

    fn may_turn(self, choice: Choice, json: impl AsRef<[u8]>, canonical: impl AsRef<[u8]>);

    fn keeps(self, json: impl AsRef<[u8]>) {
        self.turns(&json, &json);
    }
}

impl Canonicalize for Draft<'_> {
    fn turns(self, json: impl AsRef<[u8]>, canonical: impl AsRef<[u8]>) {
        self.given(CANONICALIZE, input(json)).expect(output(canonical));
    }

    fn refuses(self, json: impl AsRef<[u8]>, reason: &str) {
        self.given(CANONICALIZE, input(json)).refused(reason);
    }

    fn may_turn(self, choice: Choice, json: impl AsRef<[u8]>, canonical: impl AsRef<[u8]>) {
        self.given(CANONICALIZE, input(json)).expect(choice.expect(canonical));
    }
}
