//! From the rules that a request touches to its leeway. The main type is [`Survey`].

use crate::engine::adapter::Answer;
use crate::engine::vector::{Expect, Field, Fields, Level, fields};
use crate::protocols::orangecheck::ops::levels::{self, Stance};
use crate::protocols::orangecheck::ops::names::*;
use crate::protocols::orangecheck::reference::{Status, check_signature};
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
        let is_native = address.starts_with("bc1") || address.starts_with("tb1");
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

    pub fn weigh(self, op: &str, input: &Fields) -> Leeway {
        let level = |rule: &&str| levels::level(protocol_of(op), rule);
        let any = |rules: &[&str], wanted| rules.iter().any(|rule| level(rule) == wanted);
        if any(&self.broken, Some(Level::Must)) {
            return Leeway::None;
        }
        if any(&self.broken, Some(Level::Should)) {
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
