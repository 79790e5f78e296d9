//! Other spellings of an ECDSA signature, which is DER and then the sighash byte.

use bitcoin::secp256k1::SecretKey;
use bitcoin::secp256k1::ecdsa::Signature;

/// A change to a well-formed signature.
pub type Respelling = fn(&mut Vec<u8>);

/// The same r and s in forms that only a lax parser reads, each with its name and description.
pub const LAX: [(&str, &str, Respelling); 4] = [
    ("padded-r", "r has a zero byte that it does not need", |signature| {
        signature.insert(4, 0);
        signature[1] += 1;
        signature[3] += 1;
    }),
    ("long-length", "the length has the long form", |signature| signature.insert(1, 0x81)),
    ("wrong-length", "the length is one too small", |signature| signature[1] -= 1),
    ("byte-after-der", "a byte stands between s and the sighash byte", |signature| {
        signature.insert(signature.len() - 1, 0);
    }),
];

/// Replaces s with n - s, which meets the ECDSA equation as well.
pub fn negate_s(signature: &mut Vec<u8>) {
    let (sighash, der) = signature.split_last().expect("a signature is not empty");
    let mut compact = Signature::from_der(der).expect("it is DER").serialize_compact();
    negate(&mut compact[32..]);
    let der = Signature::from_compact(&compact).expect("both are in range").serialize_der();
    *signature = [&der[..], &[*sighash]].concat();
}

/// The same for a `signmessage` signature, whose header then names the other y of R.
pub fn negate_legacy_s(signature: &mut [u8]) {
    negate(&mut signature[33..]);
    signature[0] = 27 + ((signature[0] - 27) ^ 1);
}

fn negate(scalar: &mut [u8]) {
    let negated = SecretKey::from_slice(scalar).expect("s is in range").negate();
    scalar.copy_from_slice(&negated.secret_bytes());
}
