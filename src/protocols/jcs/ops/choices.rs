//! The inputs that a correct implementation may either canonicalize or refuse.

use crate::engine::vector::{Expect, Field, fields};

/// A policy with two outcomes: the canonical form, or `refuse`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Choice {
    /// The name of the policy, and of its rule.
    pub name: &'static str,
    /// The name of the outcome that gives the canonical form.
    pub accept: &'static str,
    /// The reference's reason, if it refuses.
    refusal: Option<&'static str>,
}

pub const BIG_INTEGERS: Choice = Choice::new("jcs.big-integers", "round");
pub const EXCESS_PRECISION: Choice = Choice::new("jcs.excess-precision", "round");
pub const NEGATIVE_ZERO: Choice = Choice::new("jcs.negative-zero", "zero");
pub const UNDERFLOW: Choice = Choice::new("jcs.underflow", "zero");
pub const NONCHARACTERS: Choice = Choice::new("jcs.noncharacters", "keep");
pub const TOP_LEVEL_SCALARS: Choice = Choice::new("jcs.top-level-scalars", "accept");
pub const BOM: Choice = Choice { refusal: Some("bom"), ..Choice::new("jcs.bom", "ignore") };

// Each depth is its own policy, so that an implementation with any limit can pin them all.
pub const DEPTH_100: Choice = Choice::new("jcs.depth-100", "accept");
pub const DEPTH_512: Choice = Choice::new("jcs.depth-512", "accept");
pub const DEPTH_10000: Choice =
    Choice { refusal: Some("too-deep"), ..Choice::new("jcs.depth-10000", "accept") };

/// The deepest nesting that a `must` case has. Common parsers stop at 32, 64, 100 or 128.
pub const SAFE_DEPTH: usize = 30;

impl Choice {
    const fn new(name: &'static str, accept: &'static str) -> Self {
        Self { name, accept, refusal: None }
    }

    pub fn expect(self, canonical: impl AsRef<[u8]>) -> Expect {
        let accept = (self.accept, output(canonical));
        match self.refusal {
            None => Expect::policy(self.name, [accept, ("refuse", Expect::reject("unsupported"))]),
            Some(reason) => Expect::policy(self.name, [("refuse", Expect::reject(reason)), accept]),
        }
    }
}

pub fn output(canonical: impl AsRef<[u8]>) -> Expect {
    Expect::Output(fields! { "canonical" => Field::bytes(canonical) })
}
