//! JSON Web Signature (RFC 7515) with Ed25519 (RFC 8037).

use super::Protocol;

pub static PROTOCOL: Protocol = Protocol {
    ops: &[],
    suites: &[],
    readers: &[],
    faults: Vec::new,
    pairings: &[],
    needs: |_, _| Vec::new(),
    tool: None,
};
