//! Plausible wrong implementations of BIP-322.

mod hashing;
mod quirks;
mod signing;
mod verifier;

use crate::protocols::Fault;

pub fn all() -> Vec<Fault> {
    [hashing::faults(), quirks::faults(), signing::faults()].into_iter().flatten().collect()
}
