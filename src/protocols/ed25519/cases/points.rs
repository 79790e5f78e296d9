//! Keys and R values that no honest signer makes: off the curve, badly encoded, or outside the
//! prime-order group. `EIGHT_TORSION[n]` is n times a point of order 8.
//!
//! The nearest valid input to most of these is itself a choice. So the twin of a negative case is the
//! honest signature of the same message.

use curve25519_dalek::constants::EIGHT_TORSION;
use curve25519_dalek::{EdwardsPoint, Scalar};

use super::endings::{Verify, choose, spoil};
use crate::engine::vector::VectorFile;
use crate::protocols::ed25519::ops::choices::{
    COFACTOR, MIXED_ORDER_KEY, OFF_CURVE_KEY, SMALL_ORDER_KEY, SMALL_ORDER_KEY_ERROR, SMALL_ORDER_R,
};
use crate::protocols::ed25519::samples::curve::{
    Signed, Signer, add_order, decode_loosely, encode, hash_to_scalar, non_canonical_points, sha512,
};
use crate::protocols::ed25519::samples::{MESSAGE, search, signer};

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("ed25519/points");
    encodings(&mut file);
    small_order(&mut file);
    mixed_order(&mut file);
    file
}

/// The challenge k modulo 8, which is all that a small-order point feels of it. `None` if it
/// matters whether a verifier first reduces k modulo L.
fn challenge_mod_8(signed: &Signed) -> Option<u8> {
    let parts = [&signed.signature[..32], &signed.public_key, &signed.message];
    let reduced = hash_to_scalar(&parts).as_bytes()[0] % 8;
    (reduced == sha512(&parts)[0] % 8).then_some(reduced)
}

/// A signature in which the small-order part of the key cancels, so that both equations hold.
fn cancelling(signer: &Signer) -> Signed {
    search(signer, |signed| challenge_mod_8(signed) == Some(0))
}

fn encodings(file: &mut VectorFile) {
    let honest = &signer().sign(MESSAGE);
    for (id, bytes) in non_canonical_points() {
        let why = "The equation holds for the point that R would stand for, but R does not decode.";
        spoil(file, honest, format!("non-canonical-r/{id}"), "ed25519.r-encoding", why)
            .ill_formed()
            .verifies(&signer().sign_with(MESSAGE, Scalar::ZERO, |_| bytes), false);
        let why = "The equation holds for the point that the key would stand for, but it does not decode.";
        let signed = cancelling(&Signer::without_secret(bytes));
        let twin = signer().sign(&signed.message);
        spoil(file, &twin, format!("non-canonical-key/{id}"), "ed25519.key-encoding", why)
            .ill_formed()
            .should()
            .verifies(&signed, false);
    }
    let identity = signer().sign_with(MESSAGE, Scalar::ZERO, encode);
    let why = "R is not mended before it is hashed.";
    spoil(file, honest, "non-canonical-r/hashed-as-canonical", "ed25519.r-encoding", why)
        .ill_formed()
        .verifies(&identity.changed(|signed| signed.signature[31] |= 0x80), false);

    let small = (0..).map(|y| Scalar::from(y as u64).to_bytes());
    for y in small.filter(|y| decode_loosely(y).is_none()).take(2) {
        let why = "No point has this y. A verifier that carries on with the identity would accept.";
        spoil(file, honest, format!("off-curve-r/y-{}", y[0]), "ed25519.r-encoding", why)
            .ill_formed()
            .verifies(&signer().sign_with(MESSAGE, Scalar::ZERO, |_| y), false);
        let signed = Signer::without_secret(y).sign(MESSAGE);
        spoil(file, honest, format!("off-curve-key/y-{}", y[0]), OFF_CURVE_KEY.name, why)
            .chooses(OFF_CURVE_KEY, &signed);
    }
}

fn small_order(file: &mut VectorFile) {
    let (honest, error) = (&signer().sign(MESSAGE), SMALL_ORDER_KEY_ERROR);
    for (index, point) in EIGHT_TORSION.into_iter().enumerate() {
        let signed = cancelling(&Signer::without_secret(encode(point)));
        let why = "Anyone can sign for a key of small order. RFC 8032 has no check against it.";
        choose(file, format!("small-order-key/{index}"), SMALL_ORDER_KEY, why, &signed);
        let why = "Even under a key of small order, the equation has to hold.";
        let wrong = signed.changed(|signed| signed.signature[32] ^= 1);
        let twin = signer().sign(&wrong.message);
        spoil(file, &twin, format!("small-order-key-wrong-s/{index}"), error.name, why)
            .chooses(error, &wrong);
    }

    // Only under the identity can S be chosen freely, which puts it next to L.
    let anyone = Signer::without_secret(encode(EdwardsPoint::default()));
    let with_s = |s| anyone.sign_with(MESSAGE, s, encode);
    let why = "With the identity as the key, this signature is valid for every message.";
    choose(file, "identity-key/s-zero", SMALL_ORDER_KEY, why, &with_s(Scalar::ZERO));
    choose(file, "identity-key/s-l-minus-1", SMALL_ORDER_KEY, why, &with_s(-Scalar::ONE));
    for (id, s) in [("s-l", Scalar::ZERO), ("s-l-plus-1", Scalar::ONE)] {
        let signed = with_s(s).changed(|signed| add_order(&mut signed.signature[32..]));
        let why = "The equation holds, but S is not below L.";
        spoil(file, honest, format!("identity-key/{id}"), error.name, why)
            .ill_formed()
            .chooses(error, &signed);
    }

    let why = "A nonce of zero meets both equations, and gives the secret away.";
    let signed = signer().sign_with(MESSAGE, Scalar::ZERO, encode);
    choose(file, "small-order-r/identity", SMALL_ORDER_R, why, &signed);
    for (index, point) in EIGHT_TORSION.into_iter().enumerate() {
        let signed = signer().sign_with(MESSAGE, Scalar::ONE, |_| encode(point));
        let why = "Even with R of small order, the equation has to hold.";
        spoil(file, honest, format!("small-order-r-wrong-s/{index}"), "ed25519.equation", why)
            .verifies(&signed, false);
    }
}

fn mixed_order(file: &mut VectorFile) {
    let honest = signer();
    for (index, point) in EIGHT_TORSION.into_iter().enumerate().skip(1) {
        let mixed = honest.shifted(point);
        let why = "Both equations hold, but the key has a part of small order.";
        choose(file, format!("mixed-order-key/{index}"), MIXED_ORDER_KEY, why, &cancelling(&mixed));

        let why = "The key has a part of small order, which only the cofactor removes.";
        let signed = search(&mixed, |signed| challenge_mod_8(signed).is_some_and(|k| k % 2 == 1));
        choose(file, format!("cofactor/key-{index}"), COFACTOR, why, &signed);
        let why = "R has a part of small order, which only the cofactor removes.";
        let signed = honest.sign_with(MESSAGE, honest.nonce(MESSAGE), |r| encode(r + point));
        choose(file, format!("cofactor/r-{index}"), COFACTOR, why, &signed);
    }
}
