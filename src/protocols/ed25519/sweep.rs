//! The swept cases of `ed25519`: awkward seeds and messages, and keys and signatures with zeros.

use curve25519_dalek::constants::EIGHT_TORSION;
use curve25519_dalek::{EdwardsPoint, Scalar};
use sha2::{Digest, Sha512};

use super::ops::{DERIVE, PAIRINGS, SIGN, VERIFY};
use super::samples::curve::encode;
use super::samples::{filler, signer};
use crate::engine::primitives::digest::sha256;
use crate::engine::protocol::sweep::Sweep;
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::shared::ed25519::{self, Seed};
use crate::protocols::shared::search::{Derived, paired};

fn seed(number: u32) -> Seed {
    sha256(format!("canoncheck ed25519 sweep {number}").as_bytes())
}

fn request(seed: Seed, message: impl AsRef<[u8]>) -> Fields {
    fields! { "seed" => seed, "message" => Field::bytes(message) }
}

/// A multiplication that takes its scalar in words meets one with no bit set, or with all.
const LIMBS: Derived = Derived::Other(
    "scalar",
    &[
        ("zero-limb", "has an inner word of 16 zeros", |scalar| has_limb(scalar, 0)),
        ("full-limb", "has an inner word of 16 ones", |scalar| has_limb(scalar, 0xff)),
    ],
);

fn has_limb(scalar: &[u8], byte: u8) -> bool {
    scalar[2..30].chunks(2).any(|limb| limb == [byte; 2])
}

/// A numbered message, and its signature from the byte `start` on.
fn signature_from(start: usize, number: u32) -> (Fields, Vec<u8>) {
    let message = number.to_string();
    (request(seed(0), &message), ed25519::sign(&seed(0), message.as_bytes())[start..].into())
}

pub fn all() -> Vec<Sweep> {
    let derive = Sweep::new("derive", DERIVE, "ed25519.derive", fields! { "seed" => seed(0) })
        .searched(Derived::Base58, |n| {
            (fields! { "seed" => seed(n) }, ed25519::public_key(&seed(n)).into())
        })
        .searched(Derived::Hash, |n| {
            (fields! { "seed" => seed(n) }, Sha512::digest(seed(n))[..32].into())
        })
        .searched(LIMBS, |n| (fields! { "seed" => seed(n) }, Sha512::digest(seed(n))[..32].into()));
    let mut all = vec![derive, tampered(), mirrored()];
    for (name, op, rule) in [("sign", SIGN, "ed25519.sign"), ("verify", VERIFY, "ed25519.accept")] {
        let mut bytes = Sweep::new(name, op, rule, request(seed(0), b"\x91\xfe\x07 swept"))
            .huge("message")
            .searched(Derived::Key, |n| {
                (request(seed(n), "m"), ed25519::public_key(&seed(n)).into())
            })
            .searched(Derived::Hash, |n| {
                (request(seed(n), "m"), Sha512::digest(seed(n))[32..].into())
            })
            .searched(LIMBS, |n| signature_from(32, n))
            .searched(Derived::Signature, |n| signature_from(0, n));
        // The nonce's hash has 32 bytes before the message, and the challenge's 64.
        for (before, over) in [(64, 0), (64, 1), (32, 0), (32, 1), (0, 0)] {
            let size = 16_384 + over - before;
            if op == SIGN || before == 64 {
                let why = format!(
                    "With {before} bytes before it, the message fills 16 KiB and {over} more."
                );
                bytes.valid(format!("message/size-{size}"), why, request(seed(0), filler(size)));
            }
        }
        let text =
            Sweep::new(format!("{name}-text"), op, "ed25519.message-bytes", request(seed(0), "m"));
        let both = [bytes, text.only(&["message"]).brief()];
        all.extend(
            both.map(
                |sweep| if op == VERIFY { sweep.finished(paired(&PAIRINGS[0])) } else { sweep },
            ),
        );
    }
    all
}

/// A verifier that compares one coordinate, or drops a sign, takes one of these.
fn mirrored() -> Sweep {
    let (signer, message) = (signer(), b"mirrored");
    let sweep = Sweep::new("mirrored", VERIFY, "ed25519.accept", signer.sign(message).fields());
    let mut sweep = sweep.refused_by("ed25519.equation").only(&[]);
    // (x, -y) is the negation of the point plus the point of order 2.
    let flipped = |point: EdwardsPoint| encode(EIGHT_TORSION[4] - point);
    let negated = |point: EdwardsPoint| encode(-point);
    for (label, to_r) in [("same-x", flipped as fn(_) -> _), ("same-y", negated)] {
        let why = "R has only one coordinate of the point that the equation gives.";
        let signed = signer.sign_with(message, signer.nonce(message), to_r);
        sweep.invalid(format!("r/{label}"), why, signed.fields());
    }
    // The two sides are [S]B and R + [k]A.
    for (label, is_x_kept) in [("same-x", true), ("same-y", false)] {
        let shift = if is_x_kept { EIGHT_TORSION[4] } else { EdwardsPoint::default() };
        let signed =
            signer.sign_with(message, signer.nonce(message), |point| encode(point + shift));
        let (r, s) = signed.signature.split_at(32);
        let s = -Scalar::from_bytes_mod_order(s.try_into().unwrap_or_default());
        let input = signed.fields().with("signature", [r, s.as_bytes()].concat());
        let why = "The two sides of the equation agree in only one coordinate.";
        sweep.invalid(format!("sides/{label}"), why, input);
    }
    sweep
}

/// A verifier that reads only the start of a long message takes these.
fn tampered() -> Sweep {
    let signed =
        |message: &[u8]| paired(&PAIRINGS[0])(&request(seed(0), message)).unwrap_or_default();
    let sweep = Sweep::new("tampered", VERIFY, "ed25519.accept", signed(b"message"));
    let mut sweep = sweep.refused_by("ed25519.equation").only(&["message"]).brief();
    for size in [257, 4097] {
        let mut message = vec![b'a'; size];
        let valid = signed(&message);
        sweep.valid(
            format!("whole-{size}"),
            format!("All {size} bytes are signed."),
            valid.clone(),
        );
        message[size - 1] = b'b';
        sweep.invalid(
            format!("last-of-{size}"),
            "The last byte was changed.",
            valid.with("message", message),
        );
    }
    sweep
}
