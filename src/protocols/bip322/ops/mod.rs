//! The ops of the `bip322` suite.

pub mod choices;
pub mod leeway;
pub mod needs;
pub mod pairings;

use bitcoin::Transaction;

use crate::engine::adapter::Answer;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{FieldError, Fields, fields};
use crate::protocols::bip322::reference::{self, Validity, Variant};
use crate::protocols::{Op, Role, Slot};

pub const HASH: &str = "bip322.hash";
pub const SIGN: &str = "bip322.sign";
pub const VERIFY: &str = "bip322.verify";
pub const PREFIX: &str = "bip322.prefix";

/// The role of [`VERIFY`].
pub const VERDICT: Role = Role::Verifier("valid", &["true"]);

const ADDRESS: Slot = Slot::json("address", "A Bitcoin address");
const MESSAGE: Slot = Slot::bytes("message", "The message");
const SIGNATURE: Slot = Slot::json("signature", "The variant's prefix, if any, and then base64");

pub const OPS: &[Op] = &[
    Op {
        name: HASH,
        about: "Gives the message hash and the IDs of the two virtual transactions.",
        role: Role::Builder,
        input: &[ADDRESS, MESSAGE],
        output: &[
            Slot::bytes("message_hash", "The tagged hash of the message, 32 bytes"),
            Slot::json("to_spend", "The ID of `to_spend`, in hex as block explorers show it"),
            Slot::json("to_sign", "The ID of the unsigned `to_sign`, likewise"),
        ],
        run: hash,
    },
    Op {
        name: SIGN,
        about: "Signs a message for an address.",
        role: Role::Builder,
        input: &[
            ADDRESS,
            MESSAGE,
            Slot::json("private_keys", "The signers' keys in WIF, as an array"),
            Slot::bytes("witness_script", "The witness or redeem script of a multisig").optional(),
        ],
        output: &[SIGNATURE],
        run: sign,
    },
    Op {
        name: VERIFY,
        about: "Says whether a signature is valid for an address and a message.",
        role: VERDICT,
        input: &[ADDRESS, MESSAGE, SIGNATURE],
        output: &[
            Slot::json("valid", "`true` or `false`"),
            Slot::json("inconclusive", "`true` if the verifier cannot decide").optional(),
        ],
        run: |input| {
            let (address, signature) = (input.str("address")?, input.str("signature")?);
            Ok(reference::verify(address, input.bytes("message")?, signature).into())
        },
    },
    Op {
        name: PREFIX,
        about: "Says whether a signature names its variant. The reference checks signers with it.",
        role: Role::Builder,
        input: &[SIGNATURE],
        output: &[Slot::json("prefixed", "`true` or `false`")],
        run: |input| {
            Ok(fields! { "prefixed" => Variant::split(input.str("signature")?).0.is_some() })
        },
    },
];

impl From<Validity> for Fields {
    fn from(validity: Validity) -> Self {
        match validity {
            Validity::Valid => fields! { "valid" => true },
            Validity::Invalid => fields! { "valid" => false },
            Validity::Inconclusive => fields! { "valid" => false, "inconclusive" => true },
        }
    }
}

fn hash(input: &Fields) -> Answer {
    let message = input.bytes("message")?;
    let to_spend = reference::to_spend(&reference::address(input.str("address")?)?, message);
    Ok(hashes(reference::message_hash(message), &to_spend, &reference::to_sign(&to_spend)))
}

/// The output of [`HASH`].
pub fn hashes(message_hash: [u8; 32], to_spend: &Transaction, to_sign: &Transaction) -> Fields {
    fields! {
        "message_hash" => message_hash,
        "to_spend" => to_spend.compute_txid().to_string(),
        "to_sign" => to_sign.compute_txid().to_string(),
    }
}

fn sign(input: &Fields) -> Answer {
    let (address, message) = (input.str("address")?, input.bytes("message")?);
    let script = input.get("witness_script").map(|_| input.bytes("witness_script")).transpose()?;
    Ok(fields! { "signature" => reference::sign(address, message, &private_keys(input)?, script)? })
}

pub fn private_keys(input: &Fields) -> Result<Vec<&str>, FieldError> {
    let keys = input.json("private_keys")?.as_array();
    keys.and_then(|keys| keys.iter().map(Json::as_str).collect())
        .ok_or_else(|| FieldError::new("private_keys", "must be an array of strings"))
}
