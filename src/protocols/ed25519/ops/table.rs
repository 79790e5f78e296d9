//! The ops of the `ed25519` suite, and their pairing.

use crate::engine::adapter::OpError;
use crate::engine::vector::{Fields, fields};
use crate::protocols::ed25519::samples::{self, curve::Signer};
use crate::protocols::shared::ed25519::{self, Seed};
use crate::protocols::{Op, Pairing, Role, Slot};

pub const DERIVE: &str = "ed25519.derive";
pub const SIGN: &str = "ed25519.sign";
pub const VERIFY: &str = "ed25519.verify";

const SEED: Slot = Slot::bytes("seed", "The private key, 32 bytes");
const PUBLIC_KEY: Slot = Slot::bytes("public_key", "The public key, 32 bytes");
const MESSAGE: Slot = Slot::bytes("message", "The message");
const SIGNATURE: Slot = Slot::bytes("signature", "The signature, 64 bytes");

pub const OPS: &[Op] = &[
    Op {
        name: DERIVE,
        about: "Derives the public key of a seed.",
        role: Role::Builder,
        input: &[SEED],
        output: &[PUBLIC_KEY],
        run: |input| Ok(fields! { "public_key" => ed25519::public_key(&seed(input)?) }),
    },
    Op {
        name: SIGN,
        about: "Signs a message with pure Ed25519.",
        role: Role::Builder,
        input: &[SEED, MESSAGE],
        output: &[SIGNATURE],
        run: |input| {
            let message = input.bytes("message")?;
            Ok(fields! { "signature" => ed25519::sign(&seed(input)?, message) })
        },
    },
    Op {
        name: VERIFY,
        about: "Says whether a signature is valid for a public key and a message.",
        role: Role::Verifier("valid", &["true"]),
        input: &[PUBLIC_KEY, MESSAGE, SIGNATURE],
        output: &[Slot::json("valid", "`true` or `false`")],
        run: |input| {
            let (key, message) = (input.bytes("public_key")?, input.bytes("message")?);
            Ok(fields! { "valid" => ed25519::verify(key, message, input.bytes("signature")?) })
        },
    },
];

fn seed(input: &Fields) -> Result<Seed, OpError> {
    let seed = input.bytes("seed")?;
    seed.try_into().map_err(|_| {
        OpError::refuse("seed-length", format_args!("a seed has 32 bytes, not {}", seed.len()))
    })
}

pub const PAIRINGS: &[Pairing] = &[Pairing {
    suite: "ed25519",
    sign: SIGN,
    verify: VERIFY,
    samples: samples::to_sign,
    to_verify,
    accepted: || fields! { "valid" => true },
    tamper: |input| {
        let message = [input.bytes("message").unwrap_or_default(), b"!"].concat();
        input.with("message", message)
    },
}];

fn to_verify(sample: &Fields, signed: &Fields) -> Option<Fields> {
    Some(fields! {
        "public_key" => Signer::from_seed(sample.bytes("seed").ok()?).public_key,
        "message" => sample.bytes("message").ok()?,
        "signature" => signed.bytes("signature").ok()?,
    })
}
