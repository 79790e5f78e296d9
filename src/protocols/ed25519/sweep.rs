//! The swept cases of `ed25519`: awkward seeds and messages, and keys and signatures with zeros.

use sha2::{Digest, Sha512};

use super::ops::{DERIVE, PAIRINGS, SIGN, VERIFY};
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

pub fn all() -> Vec<Sweep> {
    let derive = Sweep::new("derive", DERIVE, "ed25519.derive", fields! { "seed" => seed(0) })
        .searched(Derived::Base58, |n| {
            (fields! { "seed" => seed(n) }, ed25519::public_key(&seed(n)).into())
        })
        .searched(Derived::Hash, |n| {
            (fields! { "seed" => seed(n) }, Sha512::digest(seed(n))[..32].into())
        });
    let mut all = vec![derive, tampered()];
    for (name, op, rule) in [("sign", SIGN, "ed25519.sign"), ("verify", VERIFY, "ed25519.accept")] {
        let bytes = Sweep::new(name, op, rule, request(seed(0), b"\x91\xfe\x07 swept"))
            .huge("message")
            .searched(Derived::Key, |n| {
                (request(seed(n), "m"), ed25519::public_key(&seed(n)).into())
            })
            .searched(Derived::Hash, |n| {
                (request(seed(n), "m"), Sha512::digest(seed(n))[32..].into())
            })
            .searched(Derived::Signature, |n| {
                let message = n.to_string();
                (request(seed(0), &message), ed25519::sign(&seed(0), message.as_bytes()).into())
            });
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
