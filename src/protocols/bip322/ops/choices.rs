//! What BIP-322 leaves to an implementation. In each policy the reference's outcome comes first.

use bitcoin::{Script, Witness};

use crate::engine::vector::{Expect, Fields, fields};
use crate::protocols::bip322::ops::VERIFY;
use crate::protocols::bip322::reference::Validity;
use crate::protocols::bip322::samples::Kind;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Choice {
    /// The name of the policy and of its rule, and for a script also of its optional part.
    pub name: &'static str,
    outcomes: [(&'static str, Validity); 2],
}

const VALID: (&str, Validity) = ("valid", Validity::Valid);
const INCONCLUSIVE: (&str, Validity) = ("inconclusive", Validity::Inconclusive);
/// An inconclusive answer meets this too.
const NOT_VALID: (&str, Validity) = ("not-valid", Validity::Invalid);

// These proofs are valid. A validator may say that it cannot tell, but not that they are invalid.
pub const P2PKH: Choice = Choice::new("bip322.p2pkh", VALID, INCONCLUSIVE);
pub const P2SH_P2WPKH: Choice = Choice::new("bip322.p2sh-p2wpkh", VALID, INCONCLUSIVE);
pub const MULTISIG: Choice = Choice::new("bip322.multisig", VALID, INCONCLUSIVE);
pub const OTHER_SCRIPTS: Choice = Choice::new("bip322.other-scripts", INCONCLUSIVE, VALID);
pub const PROOF_OF_FUNDS: Choice = Choice::new("bip322.proof-of-funds", INCONCLUSIVE, VALID);

pub const NESTED_SIMPLE: Choice = Choice::new("bip322.nested-simple", VALID, NOT_VALID);
pub const UNPREFIXED_FULL: Choice = Choice::new("bip322.unprefixed-full", VALID, NOT_VALID);
pub const LEGACY_HIGH_S: Choice = Choice::new("bip322.legacy-high-s", VALID, NOT_VALID);
pub const LEGACY_HEADER: Choice = Choice::new("bip322.legacy-header", NOT_VALID, VALID);
pub const UNCOMPRESSED: Choice = Choice::new("bip322.uncompressed-p2wpkh", NOT_VALID, VALID);
pub const WHITE_SPACE: Choice = Choice::new("bip322.white-space", NOT_VALID, VALID);
pub const PADDING: Choice = Choice::new("bip322.base64-padding", NOT_VALID, VALID);
pub const SPARE_BITS: Choice = Choice::new("bip322.base64-spare-bits", NOT_VALID, VALID);

/// A library whose messages are text may refuse bytes that are not UTF-8.
pub const BINARY_MESSAGE: &str = "bip322.binary-message";

impl Choice {
    const fn new(
        name: &'static str,
        first: (&'static str, Validity),
        second: (&'static str, Validity),
    ) -> Self {
        Self { name, outcomes: [first, second] }
    }

    /// The choice that a valid proof of this kind leaves. Every validator knows P2WPKH and P2TR.
    pub fn of(kind: Kind) -> Option<Self> {
        match kind {
            Kind::P2wpkh | Kind::P2tr => None,
            Kind::P2pkh => Some(P2PKH),
            Kind::P2shP2wpkh => Some(P2SH_P2WPKH),
            Kind::P2wsh | Kind::P2shP2wsh | Kind::P2sh => Some(MULTISIG),
        }
    }

    pub fn expect(self) -> Expect {
        // Inconclusive is told by its own field. It is no verdict against the proof, so a case that
        // allows it can be a twin: what fails such a twin is calling the good proof invalid.
        let output = |validity| match validity {
            Validity::Inconclusive => fields! { "inconclusive" => true },
            validity => validity.into(),
        };
        Expect::policy(self.name, self.outcomes.map(|(name, v)| (name, Expect::Output(output(v)))))
    }
}

/// The choice that a valid spend leaves, if the reference knows its script.
pub fn of_spend(challenge: &Script, witness: &Witness) -> Option<Choice> {
    match challenge {
        _ if challenge.is_p2wpkh() || challenge.is_p2tr() => None,
        _ if challenge.is_p2pkh() => Some(P2PKH),
        _ if witness.len() == 2 => Some(P2SH_P2WPKH),
        _ => Some(MULTISIG),
    }
}

/// The policy under which a signer may refuse this kind of address.
pub fn signing(kind: Kind) -> Option<&'static str> {
    match kind {
        Kind::P2wpkh | Kind::P2tr => None,
        Kind::P2pkh => Some("bip322.sign-p2pkh"),
        Kind::P2shP2wpkh => Some("bip322.sign-p2sh-p2wpkh"),
        Kind::P2wsh | Kind::P2shP2wsh | Kind::P2sh => Some("bip322.sign-multisig"),
    }
}

pub fn or_refuse(policy: &str, expect: Expect) -> Expect {
    Expect::policy(policy, [("support", expect), ("refuse", Expect::reject("unsupported"))])
}

/// Any signature that the reference finds valid for this input of `bip322.sign`.
pub fn any_valid_signature(request: &Fields) -> Expect {
    let claim = request.clone().without("private_keys").without("witness_script");
    Expect::verify(VERIFY, claim, &["signature"], Validity::Valid.into())
}

/// A valid signature, or a refusal if a signer need not know the kind.
pub fn signed_as(kind: Kind, request: &Fields) -> Expect {
    let valid = any_valid_signature(request);
    match signing(kind) {
        Some(policy) => or_refuse(policy, valid),
        None => valid,
    }
}
