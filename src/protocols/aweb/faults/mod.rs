//! Plausible wrong implementations: each is an SDK with one habit.

mod encoding;
mod history;
mod inbox;
mod messages;

use super::ops::*;
use super::sdk::{self, Habit};
use crate::protocols::Fault;

type Ops = &'static [&'static str];

/// A fault's name, its habit, the ops that it shows in, its cause and its fix.
type Row = (&'static str, Habit, Ops, &'static str, &'static str);

const RECEIVERS: Ops = &[VERIFY_SIGNATURE, VERIFY];
const MESSAGES: Ops = &[PAYLOAD, SIGN, VERIFY_SIGNATURE, VERIFY];
const ENVELOPES: Ops = &[PAYLOAD, SIGN, VERIFY_SIGNATURE, VERIFY, CHECK_RELAY];
const CHAINS: Ops = &[VERIFY, VERIFY_CHAIN];
const ENTRIES: Ops = &[VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD];
const LOG: Ops = &[STATE_HASH, ENTRY_PAYLOAD, SIGN_ENTRY, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD];
const STABLE_IDS: Ops = &[STABLE_ID_CLAW, STABLE_ID_AW, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD];
const SAME_ID: Ops = &[SIGN, VERIFY, CHECK_PEER, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD];
const SIGNERS: Ops = &[SIGN, SIGN_LINK, SIGN_ENTRY];
const VERIFIERS: Ops =
    &[VERIFY_SIGNATURE, VERIFY, VERIFY_CHAIN, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD];
#[rustfmt::skip]
const SIGNATURES: Ops = &[
    SIGN, SIGN_LINK, SIGN_ENTRY,
    VERIFY_SIGNATURE, VERIFY, VERIFY_CHAIN, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD,
];
#[rustfmt::skip]
const KEYS: Ops = &[
    ENCODE_DID, DECODE_DID, STABLE_ID_CLAW, STABLE_ID_AW, SIGN, SIGN_LINK,
    VERIFY_SIGNATURE, VERIFY, VERIFY_CHAIN, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD,
];
#[rustfmt::skip]
const JSON: Ops = &[
    PAYLOAD, LINK_PAYLOAD, STATE_HASH, ENTRY_PAYLOAD, SIGN, SIGN_LINK, SIGN_ENTRY,
    VERIFY_SIGNATURE, VERIFY, VERIFY_CHAIN, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD,
];

pub fn rows() -> impl Iterator<Item = &'static Row> {
    [encoding::ROWS, messages::ROWS, inbox::ROWS, history::ROWS].into_iter().flatten()
}

pub fn all() -> Vec<Fault> {
    let fault = |&(name, habit, ops, cause, fix): &Row| {
        Fault::new(name, cause, fix, ops, move |op, input| sdk::answer(&[habit], op, input))
    };
    rows().map(fault).collect()
}
