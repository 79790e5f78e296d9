//! The golden cases. Proofs come from [`craft`](super::craft) and verdicts are written down here,
//! so neither depends on the reference's signer or verifier.

mod addresses;
mod encoding;
mod full;
mod legacy;
mod messages;
mod multisig;
mod scripts;
mod signatures;
mod signing;
mod unprefixed;

pub use signing::samples;

use super::choices::Choice;
use super::craft::{Claim, Kind};
use super::ops::VERIFY;
use super::reference::Validity;
use crate::engine::vector::VectorFile;
use crate::protocols::Draft;

const MESSAGE: &str = "I control this address.";
const OTHER_MESSAGE: &str = "I control this address!";
const OWNER: &str = "owner";
const STRANGER: &str = "stranger";

pub fn files() -> Vec<VectorFile> {
    let mut files = vec![
        messages::file(),
        addresses::file(),
        encoding::file(),
        signatures::file(),
        multisig::file(),
        full::file(),
        scripts::file(),
        legacy::file(),
        signing::file(),
    ];
    files.push(unprefixed::file(&files));
    files
}

/// The ways in which a case of `bip322.verify` ends.
trait Verdicts {
    fn valid(self, claim: Claim);
    /// Valid, or inconclusive if a validator need not know the kind.
    fn valid_as(self, kind: Kind, claim: Claim);
    fn not_valid(self, claim: Claim);
    fn either(self, choice: Choice, claim: Claim);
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
        self.given(VERIFY, claim.fields()).expect(choice.expect());
    }
}

/// A case's id, in the folder of its kind of address.
fn id(kind: Kind, name: &str) -> String {
    format!("{}/{name}", kind.name())
}
