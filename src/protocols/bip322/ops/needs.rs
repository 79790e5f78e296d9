//! The optional parts and revisions of BIP-322 that a request calls on.

use bitcoin::Address;

use super::choices::{self, Choice, OTHER_SCRIPTS, PROOF_OF_FUNDS};
use crate::engine::vector::{Case, Expect, Fields, Level};
use crate::protocols::bip322::ops::{SIGN, VERIFY};
use crate::protocols::bip322::reference::{self, Finding, Proof, Validity, Variant};

pub const PREFIXES: &str = "bip322.prefix";
pub const UNPREFIXED: &str = "bip322.unprefixed";
pub const FULL: &str = "bip322.full";
pub const LEGACY: &str = "bip322.legacy";
pub const TAPROOT: &str = "bip322.taproot";

/// A proof needs its variant. Only a good one needs its script too: a validator that does not know
/// a script must still not call a bad proof valid.
pub fn needs(op: &str, input: &Fields) -> Vec<&'static str> {
    let is_taproot = address(input).is_some_and(|address| address.script_pubkey().is_p2tr());
    let mut parts = Vec::new();
    if op == VERIFY {
        parts = variant(input.str("signature").unwrap_or_default());
        if let Some((Finding::Valid, choice)) = script(input) {
            parts.extend(choice.map(|choice| choice.name).or(is_taproot.then_some(TAPROOT)));
        }
    } else if op == SIGN && is_taproot {
        parts.push(TAPROOT);
    }
    parts
}

/// Has a case of `bip322.verify` expect what the BIP asks for a proof that is known to be good.
pub fn expect_good(case: &mut Case) {
    let is_prefixed = Variant::split(case.input.str("signature").unwrap_or_default()).0.is_some();
    let valid = Expect::Output(Validity::Valid.into());
    (case.level, case.expect) = match script(&case.input) {
        Some((Finding::NotUnderstood, Some(choice))) => {
            case.needs.push(choice.name.to_owned());
            (Level::Policy, choice.expect())
        }
        _ if !is_prefixed => (Level::Should, valid),
        Some((Finding::Valid, Some(choice))) => (Level::Policy, choice.expect()),
        _ => (Level::Must, valid),
    };
}

fn address(input: &Fields) -> Option<Address> {
    reference::address(input.str("address").ok()?).ok()
}

fn variant(signature: &str) -> Vec<&'static str> {
    match (Variant::split(signature).0, Proof::decode(signature)) {
        (Some(Variant::Simple), _) => vec![PREFIXES],
        (Some(Variant::Full), _) => vec![PREFIXES, FULL],
        (Some(Variant::Funds), _) => vec![PREFIXES, PROOF_OF_FUNDS.name],
        (None, Some(Proof::Legacy(_))) => vec![LEGACY],
        (None, Some(Proof::Simple(_))) => vec![UNPREFIXED],
        (None, Some(Proof::Full(_) | Proof::Funds(_))) => vec![UNPREFIXED, FULL],
        (None, None) => Vec::new(),
    }
}

/// What the reference finds, and the choice that the proof's script leaves if the proof is good.
fn script(input: &Fields) -> Option<(Finding, Option<Choice>)> {
    let (address, proof) = (address(input)?, Proof::decode(input.str("signature").ok()?)?);
    let finding = reference::examine(&address, input.bytes("message").ok()?, proof.clone());
    let choice = match (&proof, finding) {
        (Proof::Legacy(_), _) => None,
        (Proof::Funds(_), _) => Some(PROOF_OF_FUNDS),
        (_, Finding::NotUnderstood) => Some(OTHER_SCRIPTS),
        (Proof::Simple(witness), _) => choices::of_spend(&address.script_pubkey(), witness),
        (Proof::Full(to_sign), _) => {
            choices::of_spend(&address.script_pubkey(), &to_sign.input.first()?.witness)
        }
    };
    Some((finding, choice))
}
