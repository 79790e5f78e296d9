//! What RFC 8032 leaves to a verifier. In each policy the reference's outcome comes first.

use crate::engine::vector::{Expect, fields};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Choice {
    /// The name of the policy, and of its rule.
    pub name: &'static str,
    /// Each outcome's name and its `valid`, or `None` for a refusal.
    outcomes: &'static [(&'static str, Option<bool>)],
}

const VALID: (&str, Option<bool>) = ("valid", Some(true));
const INVALID: (&str, Option<bool>) = ("invalid", Some(false));
const REFUSE: (&str, Option<bool>) = ("refuse", None);

// A library may turn these down when it loads the key or the signature, before it verifies.
pub const SIGNATURE_LENGTH: Choice = Choice::new("ed25519.signature-length", &[INVALID, REFUSE]);
pub const KEY_LENGTH: Choice = Choice::new("ed25519.key-length", &[INVALID, REFUSE]);
pub const OFF_CURVE_KEY: Choice = Choice::new("ed25519.off-curve-key", &[INVALID, REFUSE]);
pub const SMALL_ORDER_KEY_ERROR: Choice =
    Choice::new("ed25519.small-order-key-error", &[INVALID, REFUSE]);

pub const SMALL_ORDER_KEY: Choice =
    Choice::new("ed25519.small-order-key", &[INVALID, VALID, REFUSE]);
pub const SMALL_ORDER_R: Choice = Choice::new("ed25519.small-order-r", &[INVALID, VALID]);
pub const MIXED_ORDER_KEY: Choice =
    Choice::new("ed25519.mixed-order-key", &[VALID, INVALID, REFUSE]);
pub const COFACTOR: Choice = Choice::new(
    "ed25519.cofactor",
    &[("cofactorless", Some(false)), ("cofactored", Some(true)), REFUSE],
);

impl Choice {
    const fn new(name: &'static str, outcomes: &'static [(&'static str, Option<bool>)]) -> Self {
        Self { name, outcomes }
    }

    pub fn expect(self) -> Expect {
        let expect = |valid: Option<bool>| match valid {
            Some(valid) => Expect::Output(fields! { "valid" => valid }),
            None => Expect::reject("unusable"),
        };
        Expect::policy(self.name, self.outcomes.iter().map(|(name, valid)| (*name, expect(*valid))))
    }
}
