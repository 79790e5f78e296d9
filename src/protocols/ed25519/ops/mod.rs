//! The ops of the `ed25519` suite, and how far a correct implementation may differ on them.

pub mod choices;
mod leeway;
mod table;

pub use leeway::leeway;
pub use table::{DERIVE, OPS, PAIRINGS, SIGN, VERIFY};
