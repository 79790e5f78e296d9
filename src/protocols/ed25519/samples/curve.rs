//! The steps of RFC 8032 one by one, over `curve25519-dalek`.
//!
//! They make the signatures that no honest signer would, and are a second source for those that
//! the reference makes. Nothing here is fit for real keys.

use curve25519_dalek::edwards::CompressedEdwardsY;
use curve25519_dalek::scalar::clamp_integer;
use curve25519_dalek::{EdwardsPoint, Scalar};
use sha2::{Digest, Sha512};

use crate::engine::vector::{Fields, fields};

pub fn sha512(parts: &[&[u8]]) -> [u8; 64] {
    Sha512::digest(parts.concat()).into()
}

pub fn hash_to_scalar(parts: &[&[u8]]) -> Scalar {
    Scalar::from_bytes_mod_order_wide(&sha512(parts))
}

pub fn halves(bytes: &[u8; 64]) -> ([u8; 32], [u8; 32]) {
    (std::array::from_fn(|at| bytes[at]), std::array::from_fn(|at| bytes[32 + at]))
}

pub fn encode(point: EdwardsPoint) -> [u8; 32] {
    point.compress().to_bytes()
}

/// Also takes the encodings that RFC 8032 refuses: y ≥ p, and a sign on x = 0.
pub fn decode_loosely(bytes: &[u8]) -> Option<EdwardsPoint> {
    CompressedEdwardsY::from_slice(bytes).ok()?.decompress()
}

pub fn decode(bytes: &[u8]) -> Option<EdwardsPoint> {
    decode_loosely(bytes).filter(|point| encode(*point) == bytes)
}

/// The encodings of small-order points that RFC 8032 refuses, by name.
pub fn non_canonical_points() -> [(&'static str, [u8; 32]); 6] {
    let bytes = |first, middle, last| {
        let mut bytes = [middle; 32];
        (bytes[0], bytes[31]) = (first, last);
        bytes
    };
    [
        ("one-with-sign", bytes(0x01, 0x00, 0x80)),
        ("minus-one-with-sign", bytes(0xec, 0xff, 0xff)),
        ("p", bytes(0xed, 0xff, 0x7f)),
        ("p-with-sign", bytes(0xed, 0xff, 0xff)),
        ("p-plus-one", bytes(0xee, 0xff, 0x7f)),
        ("p-plus-one-with-sign", bytes(0xee, 0xff, 0xff)),
    ]
}

/// Adds the group order L to a little-endian number, modulo 2^256.
pub fn add_order(number: &mut [u8]) {
    // L is one more than the scalar -1.
    let mut carry = 1;
    for (byte, order) in number.iter_mut().zip((-Scalar::ONE).to_bytes()) {
        let sum = u16::from(*byte) + u16::from(order) + carry;
        (*byte, carry) = (sum as u8, sum >> 8);
    }
}

/// A signer, whose public key need not belong to its secret.
#[derive(Clone, Copy)]
pub struct Signer {
    pub secret: Scalar,
    pub prefix: [u8; 32],
    pub public_key: [u8; 32],
}

impl Signer {
    /// RFC 8032, 5.1.5.
    pub fn from_seed(seed: &[u8]) -> Self {
        let (secret, prefix) = halves(&sha512(&[seed]));
        Self::new(clamp_integer(secret), prefix)
    }

    pub fn new(secret: [u8; 32], prefix: [u8; 32]) -> Self {
        let secret = Scalar::from_bytes_mod_order(secret);
        Self { secret, prefix, public_key: encode(EdwardsPoint::mul_base(&secret)) }
    }

    /// Signs for a key of small order, which needs no secret.
    pub fn without_secret(public_key: [u8; 32]) -> Self {
        Self { secret: Scalar::ZERO, prefix: [0; 32], public_key }
    }

    /// This signer with a point added to its public key.
    pub fn shifted(self, by: EdwardsPoint) -> Self {
        Self { public_key: encode(EdwardsPoint::mul_base(&self.secret) + by), ..self }
    }

    pub fn nonce(&self, message: &[u8]) -> Scalar {
        hash_to_scalar(&[&self.prefix, message])
    }

    /// RFC 8032, 5.1.6.
    pub fn sign(&self, message: &[u8]) -> Signed {
        self.sign_with(message, self.nonce(message), encode)
    }

    /// Signs with any nonce, and with whatever `to_r` makes of its point in the place of R.
    pub fn sign_with(
        &self,
        message: &[u8],
        nonce: Scalar,
        to_r: impl FnOnce(EdwardsPoint) -> [u8; 32],
    ) -> Signed {
        let r = to_r(EdwardsPoint::mul_base(&nonce));
        let s = nonce + hash_to_scalar(&[&r, &self.public_key, message]) * self.secret;
        Signed {
            public_key: self.public_key.into(),
            message: message.into(),
            signature: [r, s.to_bytes()].concat(),
        }
    }
}

/// The input of `ed25519.verify`.
#[derive(Clone)]
pub struct Signed {
    pub public_key: Vec<u8>,
    pub message: Vec<u8>,
    pub signature: Vec<u8>,
}

impl Signed {
    pub fn changed(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut changed = self.clone();
        change(&mut changed);
        changed
    }

    pub fn fields(&self) -> Fields {
        fields! {
            "public_key" => &self.public_key[..],
            "message" => &self.message[..],
            "signature" => &self.signature[..],
        }
    }
}
