//! The swept cases of the six suites.

mod auth;
mod messages;
mod objects;
mod signatures;

pub use auth::auth;
pub use messages::{attest, documented};
pub use objects::{lock, stamp, vote};

use super::ops::leeway::main_rule;
use super::ops::protocol_of;
use crate::engine::protocol::sweep::Sweep;
use crate::engine::vector::Fields;

/// `rule` is named without its prefix.
fn sweep(name: impl Into<String>, op: &'static str, rule: &str, sample: Fields) -> Sweep {
    let rule = format!("orangecheck.{}.{rule}", protocol_of(op));
    Sweep::new(name, op, &rule, sample).blaming(main_rule)
}
