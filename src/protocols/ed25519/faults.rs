//! Wrong implementations of Ed25519: the steps of [`curve`](super::samples::curve), each time with one
//! [`Quirk`].

use curve25519_dalek::scalar::clamp_integer;
use curve25519_dalek::{EdwardsPoint, Scalar};

use super::ops::{DERIVE, SIGN, VERIFY};
use super::samples::curve::{
    Signer, decode, decode_loosely, encode, halves, hash_to_scalar, sha512,
};
use crate::engine::adapter::{Answer, OpError};
use crate::engine::vector::{Fields, fields};
use crate::protocols::Fault;
use Quirk::*;

macro_rules! catalogue {
    ($($ops:tt { $($quirk:ident $name:literal $cause:literal => $fix:literal)* })*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        enum Quirk {
            $($($quirk,)*)*
        }

        pub fn faults() -> Vec<Fault> {
            vec![$($(
                Fault::new(concat!("ed25519.", $name), $cause, $fix, &$ops, |op, input| {
                    answer(Some($quirk), op, input)
                }),
            )*)*]
        }
    };
}

catalogue! {
    [DERIVE, SIGN] {
        SeedAsScalar "seed-not-hashed"
            "the seed itself is the secret scalar" => "take the first half of its SHA-512"
        Unclamped "not-clamped"
            "the secret scalar is not clamped" => "clear bits 0, 1, 2 and 255, and set bit 254"
        Bit254Unset "bit-254-not-set"
            "clamping does not set bit 254" => "set it"
        SeedPadded "seed-padded"
            "a short seed is padded with zeros" => "refuse a seed that is not 32 bytes"
        SeedCut "seed-cut"
            "a long seed is cut to 32 bytes" => "refuse a seed that is not 32 bytes"
        SeedAnyLength "seed-of-any-length"
            "a seed of any length is hashed" => "refuse a seed that is not 32 bytes"
        ZerosDropped "high-zeros-dropped"
            "a key or S loses its high zero bytes, as a big integer does"
            => "write each as exactly 32 bytes"
    }
    [DERIVE] {
        KeyBigEndian "key-big-endian"
            "the public key is written big-endian" => "write y little-endian"
        KeyUnsigned "key-sign-bit-dropped"
            "the public key lacks the sign of x" => "put the low bit of x into bit 255"
        KeyMontgomery "x25519-key"
            "the public key is the X25519 one" => "encode the Edwards point"
    }
    [SIGN] {
        NonceFromSeed "nonce-from-seed"
            "the nonce is hashed from the seed" => "use the second half of the seed's SHA-512"
        NonceFixed "nonce-without-message"
            "the nonce is the same for every message, which gives the secret away"
            => "hash the message into it"
        Attached "message-attached"
            "the message follows the signature, as from NaCl's crypto_sign"
            => "use the detached form"
    }
    [SIGN, VERIFY] {
        Prehashed "message-prehashed"
            "the message's SHA-512 is signed" => "sign the message itself"
        MessageAsText "message-as-text"
            "the message is decoded as UTF-8 on the way" => "pass its bytes"
        MessageCutAtNul "message-cut-at-nul"
            "the message ends at its first NUL" => "pass its length"
        MessageTrimmed "message-trimmed"
            "white space at the ends of the message is dropped" => "pass its bytes"
        MessageCutAtBuffer "message-cut-at-buffer"
            "only the first 4,096 bytes of the message count" => "hash all of it"
        EmptyRefused "empty-message-refused"
            "an empty message is taken for a missing one" => "sign and verify it as any other"
    }
    [VERIFY] {
        AlwaysValid "result-ignored"
            "any signature of the right length is valid" => "return what the verifier answers"
        SUnchecked "s-plus-l"
            "S is reduced modulo L, so S + L is valid too" => "require S < L"
        STopBitsChecked "s-top-bits-only"
            "only the top three bits of S are checked, so S + L can be valid" => "require S < L"
        SMasked "s-masked"
            "the top three bits of S are masked off" => "require S < L"
        SMayEqualL "s-equal-to-l"
            "S may equal L" => "require S < L"
        RSignIgnored "r-sign-ignored"
            "only the y of R is compared" => "compare all 32 bytes"
        RHalfCompared "r-half-compared"
            "only the first 16 bytes of R are compared" => "compare all 32 bytes"
        RLoose "non-canonical-r"
            "R may have y ≥ p or a sign on x = 0, as in ZIP 215" => "compare R as bytes"
        KeyLoose "non-canonical-key"
            "a key may have y ≥ p or a sign on x = 0" => "refuse a key that does not encode back"
        OffCurveAsIdentity "off-curve-key-as-identity"
            "a key that does not decode is taken for the identity" => "check the decoder's result"
        SmallOrderPasses "small-order-key-unchecked"
            "any signature is valid under a key of small order"
            => "turn such keys down, or at least check the equation"
        SignatureCut "signature-cut"
            "bytes after the 64th of a signature are ignored" => "require exactly 64"
        ZeroAfterIgnored "signature-zero-ignored"
            "one zero byte after a signature is ignored" => "require exactly 64 bytes"
        ZerosAfterIgnored "signature-zeros-ignored"
            "S is all that follows R, so zero bytes after a signature are ignored"
            => "require exactly 64 bytes"
        SignaturePadded "signature-padded"
            "a short signature is padded with zeros" => "require exactly 64 bytes"
        Joined "signature-joined-to-message"
            "signature and message are joined before the signature's length is checked"
            => "require exactly 64 bytes first"
        KeyCut "key-cut"
            "bytes after the 32nd of a key are ignored" => "require exactly 32"
        KeyTail "key-prefix-ignored"
            "the last 32 bytes of a longer key are used" => "require exactly 32"
    }
}

fn answer(quirk: Option<Quirk>, op: &str, input: &Fields) -> Answer {
    Ok(match op {
        DERIVE => fields! { "public_key" => derive(quirk, &signer(quirk, input)?) },
        SIGN => {
            fields! { "signature" => sign(quirk, signer(quirk, input)?, &message(quirk, input)?) }
        }
        _ => {
            let (key, signature) = (input.bytes("public_key")?, input.bytes("signature")?);
            let valid = verify(quirk, key, &message(quirk, input)?, signature);
            fields! { "valid" => valid == Some(true) }
        }
    })
}

fn resized(bytes: &[u8], length: usize) -> Vec<u8> {
    bytes.iter().copied().chain(std::iter::repeat(0)).take(length).collect()
}

fn signer(quirk: Option<Quirk>, input: &Fields) -> Result<Signer, OpError> {
    let seed = input.bytes("seed")?;
    let seed = match (quirk, seed.len()) {
        (_, 32) | (Some(SeedAnyLength), _) => seed.to_vec(),
        (Some(SeedPadded), ..32) | (Some(SeedCut), 33..) => resized(seed, 32),
        _ => return Err(OpError::reject("a seed has 32 bytes")),
    };
    let (hash, prefix) = halves(&sha512(&[&seed]));
    let mut secret = clamp_integer(hash);
    let as_array = || std::array::from_fn(|at| seed[at]);
    match quirk {
        Some(SeedAsScalar) => secret = clamp_integer(as_array()),
        Some(Unclamped) => secret = hash,
        Some(Bit254Unset) => secret[31] &= hash[31],
        _ => {}
    }
    Ok(Signer::new(secret, if quirk == Some(NonceFromSeed) { as_array() } else { prefix }))
}

fn message(quirk: Option<Quirk>, input: &Fields) -> Result<Vec<u8>, OpError> {
    let message = input.bytes("message")?;
    Ok(match quirk {
        Some(EmptyRefused) if message.is_empty() => return Err(OpError::reject("no message")),
        Some(Prehashed) => sha512(&[message]).into(),
        Some(MessageAsText) => String::from_utf8_lossy(message).into_owned().into(),
        Some(MessageCutAtNul) => message.iter().copied().take_while(|byte| *byte != 0).collect(),
        Some(MessageTrimmed) => message.trim_ascii().into(),
        Some(MessageCutAtBuffer) => message[..message.len().min(4096)].into(),
        _ => message.into(),
    })
}

fn drop_high_zeros(bytes: &mut Vec<u8>) {
    while bytes.pop_if(|byte| *byte == 0).is_some() {}
}

fn derive(quirk: Option<Quirk>, signer: &Signer) -> Vec<u8> {
    let mut key = signer.public_key.to_vec();
    match quirk {
        Some(KeyBigEndian) => key.reverse(),
        Some(KeyUnsigned) => key[31] &= 0x7f,
        Some(KeyMontgomery) => {
            key = EdwardsPoint::mul_base(&signer.secret).to_montgomery().0.into()
        }
        Some(ZerosDropped) => drop_high_zeros(&mut key),
        _ => {}
    }
    key
}

fn sign(quirk: Option<Quirk>, signer: Signer, message: &[u8]) -> Vec<u8> {
    let nonce = signer.nonce(if quirk == Some(NonceFixed) { b"" } else { message });
    let mut signature = signer.sign_with(message, nonce, encode).signature;
    match quirk {
        Some(Attached) => signature.extend(message),
        Some(ZerosDropped) => drop_high_zeros(&mut signature),
        _ => {}
    }
    signature
}

/// The cofactorless check of RFC 8032, 5.1.7. `None` if something does not decode.
fn verify(quirk: Option<Quirk>, key: &[u8], message: &[u8], signature: &[u8]) -> Option<bool> {
    let joined = [signature, message].concat();
    let (signature, message) = match (quirk, signature.len()) {
        (Some(SignatureCut), 65..) | (Some(SignaturePadded), ..64) => {
            (resized(signature, 64), message)
        }
        (Some(ZeroAfterIgnored), 65) | (Some(ZerosAfterIgnored), 65..)
            if signature[64..].iter().all(|byte| *byte == 0) =>
        {
            (resized(signature, 64), message)
        }
        (Some(Joined), _) => joined.split_at_checked(64).map(|(head, rest)| (head.into(), rest))?,
        _ => (signature.to_vec(), message),
    };
    let (r, s) = halves(&signature.try_into().ok()?);
    let key = match quirk {
        Some(AlwaysValid) => return Some(true),
        Some(KeyCut) => key.get(..32)?,
        Some(KeyTail) => key.last_chunk::<32>()?,
        _ => key,
    };
    let point = match quirk {
        Some(KeyLoose) => decode_loosely(key)?,
        Some(OffCurveAsIdentity) if key.len() == 32 && decode_loosely(key).is_none() => {
            EdwardsPoint::default()
        }
        _ => decode(key)?,
    };
    let k = hash_to_scalar(&[&r, key, message]);
    let found = EdwardsPoint::vartime_double_scalar_mul_basepoint(&k, &-point, &read_s(quirk, s)?);
    let bytes = encode(found);
    Some(match quirk {
        Some(SmallOrderPasses) if point.is_small_order() => true,
        Some(RSignIgnored) => bytes[..31] == r[..31] && (bytes[31] ^ r[31]) & 0x7f == 0,
        Some(RHalfCompared) => bytes[..16] == r[..16],
        Some(RLoose) => decode_loosely(&r)? == found,
        _ => bytes == r,
    })
}

fn read_s(quirk: Option<Quirk>, mut s: [u8; 32]) -> Option<Scalar> {
    let (reduced, top_bits) = (Scalar::from_bytes_mod_order(s), s[31] >> 5);
    match quirk {
        Some(SUnchecked) => return Some(reduced),
        Some(STopBitsChecked) if top_bits == 0 => return Some(reduced),
        Some(SMayEqualL) if top_bits == 0 && reduced == Scalar::ZERO => return Some(reduced),
        Some(SMasked) => s[31] &= 0x1f,
        _ => {}
    }
    Scalar::from_canonical_bytes(s).into_option()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::runner::judge::judge;
    use crate::protocols::ed25519::cases;
    use crate::protocols::reference;

    #[test]
    fn without_a_quirk_it_meets_every_case() {
        for case in cases::files().into_iter().flat_map(|file| file.cases) {
            let answer = answer(None, &case.op, &case.input);
            assert!(judge(&case.expect, &answer, &reference).is_met(), "{}", case.id);
        }
    }
}
