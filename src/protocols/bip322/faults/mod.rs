//! Plausible wrong implementations of BIP-322.

mod hashing;
mod quirks;
mod recipe;
mod signing;
mod verifier;

use self::recipe::Recipe;
use self::verifier::Verifier;
use super::ops::VERIFY;
use crate::protocols::Fault;

pub fn all() -> Vec<Fault> {
    let quirks = quirks::QUIRKS.iter().map(|&(quirk, name, cause, fix)| {
        let verifier = Verifier { quirk: Some(quirk), recipe: Recipe::RIGHT };
        Fault::new(name, cause, fix, &[VERIFY], move |_, input| verifier.answer(input))
    });
    hashing::faults().into_iter().chain(quirks).chain(signing::faults()).collect()
}
