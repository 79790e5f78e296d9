//! ed25519.

use super::Protocol;

pub static PROTOCOL: Protocol =
    Protocol { ops: &[], suites: &[], readers: &[], faults: Vec::new, pairings: &[], tool: None };
