//! The words in which the cases are written.

use crate::engine::vector::Harm;
use crate::protocols::Draft;
use crate::protocols::bip322::ops::VERIFY;
use crate::protocols::bip322::ops::choices::{Choice, OTHER_SCRIPTS};
use crate::protocols::bip322::reference::Validity;
use crate::protocols::bip322::samples::{Claim, Kind, Signed};

pub const MESSAGE: &str = "I control this address.";
pub const OTHER_MESSAGE: &str = "I control this address!";
pub const OWNER: &str = "owner";
pub const STRANGER: &str = "stranger";

/// The ways in which a case of `bip322.verify` ends.
pub trait Verdicts {
    fn valid(self, claim: Claim);
    /// Valid, or inconclusive if a validator need not know the kind.
    fn valid_as(self, kind: Kind, claim: Claim);
    fn not_valid(self, claim: Claim);
    fn either(self, choice: Choice, claim: Claim);
    /// Names the good proof from which the case differs, where that is not the owner's usual one.
    fn unlike(self, good: &Claim) -> Self;
    /// The owner did sign the message, though the case's rule is one against forgery.
    fn malformed(self) -> Self;
}

impl Verdicts for Draft<'_> {
    fn valid(self, claim: Claim) {
        self.given(VERIFY, claim.fields()).gives(Validity::Valid.into());
    }

    fn valid_as(self, kind: Kind, claim: Claim) {
        match Choice::of(kind) {
            Some(choice) => self.also(choice.name).either(choice, claim),
            None => self.valid(claim),
        }
    }

    fn not_valid(self, claim: Claim) {
        self.given(VERIFY, claim.fields()).gives(Validity::Invalid.into());
    }

    fn either(self, choice: Choice, claim: Claim) {
        let is_unread = choice == OTHER_SCRIPTS;
        let draft = if is_unread { self.needs(choice.name) } else { self };
        draft.given(VERIFY, claim.fields()).expect(choice.expect());
    }

    fn unlike(self, good: &Claim) -> Self {
        self.mended(good.fields())
    }

    fn malformed(self) -> Self {
        self.harm(Harm::AcceptsMalformed)
    }
}

/// The proof that every validator knows. A case with this twin needs no script.
pub fn plainest(message: &str) -> Signed {
    Kind::P2wpkh.wallet(OWNER).sign(message)
}

/// A case's id, in the folder of its kind of address.
pub fn id(kind: Kind, name: &str) -> String {
    format!("{}/{name}", kind.name())
}
