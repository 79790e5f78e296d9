//! From the rules that a request touches to its leeway. The main type is [`Survey`].

use bitcoin::AddressType;

use crate::engine::adapter::Answer;
use crate::engine::vector::{Expect, Field, Fields, Level, fields};
use crate::protocols::bip322::{self, Validity};
use crate::protocols::orangecheck::ops::levels::{self, Stance};
use crate::protocols::orangecheck::ops::names::*;
use crate::protocols::orangecheck::reference::{Status, check_signature, signmessage};
use crate::protocols::{self, Leeway};

/// Stands for a rule where the spec has none.
pub const UNSPECIFIED: &str = "unspecified";

#[derive(Debug, Default)]
pub struct Survey {
    /// The rules for which the reference refuses the request.
    pub broken: Vec<&'static str>,
    /// The rules that the reference relies on to answer as it does, and that are not a `must`.
    pub doubts: Vec<&'static str>,
    /// A policy that is not one between accepting and refusing.
    pub choice: Option<Expect>,
    /// The answer of an implementation that overlooks `broken`, if that is not the reference's.
    pub lenient: Option<Answer>,
}

impl Survey {
    pub fn doubt(&mut self, rule: &'static str, applies: bool) {
        self.doubts.extend(applies.then_some(rule));
    }

    /// What BIP-322, or OrangeCheck's use of it, leaves open about a signature.
    pub fn signature(&mut self, address: &str, signed: &[u8], signature: &str) {
        let is_valid = check_signature(address, signed, signature) == Status::Ok;
        if signmessage::decode(signature).is_some() {
            let is_p2pkh = bip322::verify(address, signed, signature) == Validity::Valid;
            let rule = if is_p2pkh { "legacy-signature" } else { "legacy-any-address" };
            return self.doubt(rule, is_valid);
        }
        if is_valid && signature.starts_with("ful") {
            return self.doubts.push("full-signature");
        }
        let kind = bip322::address(address).ok().and_then(|address| address.address_type());
        let is_native = matches!(kind, Some(AddressType::P2wpkh | AddressType::P2tr));
        // A witness of one item or two starts with `A` in base64.
        self.doubt("signature-forms", is_valid && !(is_native && signature.starts_with('A')));

        let input = fields! { "address" => address, "message" => signed, "signature" => signature };
        let is_contrary = |choice: &Expect| match choice {
            Expect::Output(output) => output.get("valid") == Some(&Field::from(!is_valid)),
            _ => is_valid,
        };
        match leeway_in("bip322", BIP322_VERIFY, &input) {
            Leeway::Open => self.doubts.push(UNSPECIFIED),
            Leeway::Allowed(expect) => self.doubt(UNSPECIFIED, expect.choices().any(is_contrary)),
            // The suite of BIP-322 only advises taking a signature without its prefix.
            Leeway::Should => self.doubt("signature-forms", !is_valid),
            Leeway::None => {}
        }
    }

    /// The broken rules that bind `op` at this level.
    pub fn broken_at(&self, op: &str, wanted: Level) -> Vec<&'static str> {
        let level = |rule| levels::level(protocol_of(op), levels::binding(op, rule));
        self.broken.iter().copied().filter(|rule| level(rule) == Some(wanted)).collect()
    }

    pub fn weigh(self, op: &str, input: &Fields) -> Leeway {
        let leeway = self.weigh_rules(op, input);
        if leeway != Leeway::None || !op.contains(".verify") {
            return leeway;
        }
        let output = protocols::reference(op, input).unwrap_or_default();
        let any = output.str("status").ok().and_then(|s| levels::any_refusal(op, input, s));
        any.map_or(leeway, Leeway::Allowed)
    }

    fn weigh_rules(self, op: &str, input: &Fields) -> Leeway {
        let level = |rule: &&str| levels::level(protocol_of(op), rule);
        if !self.broken_at(op, Level::Must).is_empty() {
            return Leeway::None;
        }
        if !self.broken_at(op, Level::Should).is_empty() {
            return Leeway::Should;
        }
        let mut rules = [&self.broken[..], &self.doubts].concat();
        rules.sort_unstable();
        rules.dedup();
        let is_advice = rules.iter().all(|rule| level(rule) == Some(Level::Should));
        let is_signing = op.ends_with(".sign");
        match (&rules[..], self.choice) {
            ([], Some(choice)) => Leeway::Allowed(choice),
            (_, Some(_)) => Leeway::Open,
            ([], None) => Leeway::None,
            _ if is_signing => Leeway::Open,
            _ if is_advice => Leeway::Should,
            ([rule], None) if level(rule) == Some(Level::Policy) => {
                let stance = if self.broken.is_empty() { Stance::Accepts } else { Stance::Refuses };
                match self.lenient.unwrap_or_else(|| protocols::reference(op, input)) {
                    Ok(output) if Expect::Output(output.clone()) != levels::refusal(op, rule) => {
                        Leeway::Allowed(levels::accept_or_refuse(op, rule, stance, output))
                    }
                    _ => Leeway::Open,
                }
            }
            _ => Leeway::Open,
        }
    }
}

/// The leeway that another suite gives to one of its ops.
pub fn leeway_in(suite: &str, op: &str, input: &Fields) -> Leeway {
    let found = protocols::registry().generators().find(|generators| generators.suite == suite);
    found.map_or(Leeway::None, |generators| (generators.leeway)(op, input))
}
