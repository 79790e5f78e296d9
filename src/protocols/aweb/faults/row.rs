//! One line of the catalogue, and the sets of ops that lines share.

use super::sdk::Habit;
use crate::protocols::aweb::ops::*;

pub type Ops = &'static [&'static str];

/// A fault's name, its habit, the ops that it shows in, its cause and its fix.
pub type Row = (&'static str, Habit, Ops, &'static str, &'static str);

pub const RECEIVERS: Ops = &[VERIFY_SIGNATURE, VERIFY];
pub const MESSAGES: Ops = &[PAYLOAD, SIGN, VERIFY_SIGNATURE, VERIFY];
pub const ENVELOPES: Ops = &[PAYLOAD, SIGN, VERIFY_SIGNATURE, VERIFY, CHECK_RELAY];
pub const CHAINS: Ops = &[VERIFY, VERIFY_CHAIN];
pub const ENTRIES: Ops = &[VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD];
pub const LOG: Ops =
    &[STATE_HASH, ENTRY_PAYLOAD, SIGN_ENTRY, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD];
pub const STABLE_IDS: Ops = &[STABLE_ID_CLAW, STABLE_ID_AW, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD];
pub const SAME_ID: Ops = &[SIGN, VERIFY, CHECK_PEER, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD];
pub const SIGNERS: Ops = &[SIGN, SIGN_LINK, SIGN_ENTRY];
pub const VERIFIERS: Ops =
    &[VERIFY_SIGNATURE, VERIFY, VERIFY_CHAIN, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD];
#[rustfmt::skip]
pub const SIGNATURES: Ops = &[
    SIGN, SIGN_LINK, SIGN_ENTRY,
    VERIFY_SIGNATURE, VERIFY, VERIFY_CHAIN, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD,
];
#[rustfmt::skip]
pub const KEYS: Ops = &[
    ENCODE_DID, DECODE_DID, STABLE_ID_CLAW, STABLE_ID_AW, SIGN, SIGN_LINK,
    VERIFY_SIGNATURE, VERIFY, VERIFY_CHAIN, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD,
];
#[rustfmt::skip]
pub const JSON: Ops = &[
    PAYLOAD, LINK_PAYLOAD, STATE_HASH, ENTRY_PAYLOAD, SIGN, SIGN_LINK, SIGN_ENTRY,
    VERIFY_SIGNATURE, VERIFY, VERIFY_CHAIN, VERIFY_ENTRY, VERIFY_LOG, VERIFY_HEAD,
];
