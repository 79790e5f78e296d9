//! OrangeCheck Agent: delegations, actions and revocations.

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
