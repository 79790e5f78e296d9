//! What the spec leaves open, or says in two ways.

use crate::engine::vector::{Expect, Fields};

/// A policy with two outcomes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Choice {
    /// The name of the policy, and of its rule.
    pub name: &'static str,
    /// The names of the reference's outcome and of the other.
    outcomes: [&'static str; 2],
}

const fn choice(name: &'static str, reference: &'static str, other: &'static str) -> Choice {
    Choice { name, outcomes: [reference, other] }
}

pub const OFF_CURVE_KEY: Choice = choice("aweb.off-curve-key", "decode", "refuse");
pub const BOM: Choice = choice("aweb.bom", "refuse", "ignore");
pub const NOT_JSON: Choice = choice("aweb.not-json", "refuse", "failed");
pub const EMPTY_STABLE_ID: Choice = choice("aweb.empty-stable-id", "keep", "omit");
pub const UTC_OFFSET: Choice = choice("aweb.utc-offset", "refuse", "sign");
pub const LEAP_SECOND: Choice = choice("aweb.leap-second", "refuse", "sign");
pub const PADDED_SIGNATURE: Choice = choice("aweb.padded-signature", "refuse", "accept");
pub const URL_SAFE_SIGNATURE: Choice = choice("aweb.url-safe-signature", "refuse", "accept");
pub const TRAILING_BITS: Choice = choice("aweb.trailing-bits", "refuse", "accept");
pub const EMPTY_SIGNATURE: Choice = choice("aweb.empty-signature", "failed", "unverified");
pub const SMALL_ORDER_KEY: Choice = choice("aweb.small-order-key", "refuse", "accept");
pub const SMALL_ORDER_R: Choice = choice("aweb.small-order-r", "refuse", "accept");
pub const SIGNING_KEY_ID: Choice = choice("aweb.signing-key-id", "ignore", "fail");
pub const UNKNOWN_STABLE_ID: Choice = choice("aweb.unknown-to-stable-id", "ignore", "fail");
pub const WRONG_STABLE_ID: Choice = choice("aweb.wrong-to-stable-id", "failed", "mismatch");
pub const SAME_ADDRESS: Choice = choice("aweb.dedup-same-address", "deliver", "drop");
pub const SAME_KEY: Choice = choice("aweb.dedup-same-key", "deliver", "drop");
pub const REGISTRY_ROTATION: Choice = choice("aweb.registry-rotation", "accept", "hold");
pub const BAD_PLURAL: Choice = choice("aweb.bad-plural-announcement", "accept", "hold");
pub const BAD_SINGULAR: Choice = choice("aweb.bad-singular-announcement", "accept", "hold");
pub const EMPTY_CHAIN: Choice = choice("aweb.empty-chain", "invalid", "valid");
pub const UNCACHED_HEAD: Choice = choice("aweb.uncached-head", "degraded", "verified");
pub const HEAD_GAP: Choice = choice("aweb.head-gap", "degraded", "hard-error");

impl Choice {
    pub fn between(self, reference: Expect, other: Expect) -> Expect {
        Expect::policy(self.name, self.outcomes.into_iter().zip([reference, other]))
    }

    pub fn between_outputs(self, reference: Fields, other: Fields) -> Expect {
        self.between(Expect::Output(reference), Expect::Output(other))
    }
}
