//! Fuzz inputs, and where a correct implementation may differ on them.

use curve25519_dalek::constants::EIGHT_TORSION;
use curve25519_dalek::{EdwardsPoint, Scalar};

use super::choices::{
    COFACTOR, KEY_LENGTH, MIXED_ORDER_KEY, OFF_CURVE_KEY, SIGNATURE_LENGTH, SMALL_ORDER_KEY,
    SMALL_ORDER_KEY_ERROR, SMALL_ORDER_R,
};
use super::curve::{self, Signed, Signer, encode};
use super::ops::{DERIVE, SIGN, VERIFY};
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Fields, fields};
use crate::protocols::{Leeway, arbitrary};

pub fn request(rng: &mut Rng) -> (&'static str, Fields) {
    let mut seed = rng.bytes::<32>().to_vec();
    match rng.below(20) {
        0 => arbitrary::damage(rng, &mut seed),
        1 => seed[..rng.range(1..=32)].fill(rng.pick(&[0, 0xff, b' ', b'0'])),
        _ => {}
    }
    let message = message(rng);
    match rng.below(8) {
        0 => (DERIVE, fields! { "seed" => seed }),
        1 | 2 => (SIGN, fields! { "seed" => seed, "message" => message }),
        _ => (VERIFY, signed(rng, Signer::from_seed(&seed), &message).fields()),
    }
}

fn message(rng: &mut Rng) -> Vec<u8> {
    let length = match rng.below(4) {
        0 => return arbitrary::string(rng).into_bytes(),
        // Where SHA-512 needs another block, after the 32 or 64 bytes that precede the message.
        1 => rng.pick(&[48, 64, 80, 96]) + 128 * rng.below(4) - rng.below(2),
        _ => rng.below(70),
    };
    (0..length).map(|_| rng.u64() as u8).collect()
}

fn signed(rng: &mut Rng, signer: Signer, message: &[u8]) -> Signed {
    let torsion = rng.pick(&EIGHT_TORSION);
    let (_, non_canonical) = rng.pick(&curve::non_canonical_points());
    let nonce = Scalar::from_bytes_mod_order(rng.bytes());
    let mut signed = match rng.below(16) {
        0 => signer.shifted(torsion).sign(message),
        1 => signer.sign_with(message, nonce, |r| encode(r + torsion)),
        2 => signer.sign_with(message, Scalar::ZERO, |_| encode(torsion)),
        3 => signer.sign_with(message, Scalar::ZERO, |_| non_canonical),
        4 => Signer::without_secret(rng.pick(&[encode(torsion), non_canonical])).sign(message),
        5 => signer.sign_with(message, nonce, |r| {
            let mut r = encode(r);
            r[rng.below(32)] ^= 1 << rng.below(8);
            r
        }),
        6 | 7 => signer.sign_with(message, nonce, encode),
        _ => signer.sign(message),
    };
    match rng.below(10) {
        0 => arbitrary::damage(rng, &mut signed.public_key),
        1 => arbitrary::damage(rng, &mut signed.message),
        2 => arbitrary::damage(rng, &mut signed.signature),
        3 => signed.signature[rng.below(64)] ^= 1 << rng.below(8),
        4 => (0..rng.range(1..=15)).for_each(|_| curve::add_order(&mut signed.signature[32..])),
        _ => {}
    }
    signed
}

pub fn leeway(op: &str, input: &Fields) -> Leeway {
    let bytes = |name| input.bytes(name).unwrap_or_default();
    match op {
        VERIFY => verify_leeway(bytes("public_key"), bytes("message"), bytes("signature")),
        // Many libraries also take the seed followed by its public key.
        _ if bytes("seed").len() == 64 => Leeway::Open,
        _ => Leeway::None,
    }
}

fn verify_leeway(public_key: &[u8], message: &[u8], signature: &[u8]) -> Leeway {
    let choice = match (curve::decode_loosely(public_key), <&[u8; 64]>::try_from(signature)) {
        _ if public_key.len() != 32 => KEY_LENGTH,
        (_, Err(_)) => SIGNATURE_LENGTH,
        (None, _) => OFF_CURVE_KEY,
        (Some(key), Ok(signature)) => {
            let is_canonical = encode(key) == public_key;
            match residue(key, public_key, message, signature) {
                Some(_) if !is_canonical => return Leeway::Should,
                Some(_) if key.is_small_order() => SMALL_ORDER_KEY,
                Some((_, residue)) if residue != EdwardsPoint::default() => COFACTOR,
                Some((r, _)) if r.is_small_order() && !key.is_torsion_free() => {
                    return Leeway::Open;
                }
                Some((r, _)) if r.is_small_order() => SMALL_ORDER_R,
                Some(_) if !key.is_torsion_free() => MIXED_ORDER_KEY,
                Some(_) => return Leeway::None,
                None if !is_canonical || !key.is_torsion_free() || key.is_small_order() => {
                    SMALL_ORDER_KEY_ERROR
                }
                None => return Leeway::None,
            }
        }
    };
    Leeway::Allowed(choice.expect())
}

/// R and `[S]B - [k]A - R`, if the signature decodes and meets the cofactored equation.
fn residue(
    key: EdwardsPoint,
    public_key: &[u8],
    message: &[u8],
    signature: &[u8; 64],
) -> Option<(EdwardsPoint, EdwardsPoint)> {
    let (r, s) = curve::halves(signature);
    let k = curve::hash_to_scalar(&[&r, public_key, message]);
    let (r, s) = (curve::decode(&r)?, Scalar::from_canonical_bytes(s).into_option()?);
    let residue = EdwardsPoint::vartime_double_scalar_mul_basepoint(&k, &-key, &s) - r;
    residue.is_small_order().then_some((r, residue))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::engine::runner::judge::judge;
    use crate::engine::vector::{Expect, Level};
    use crate::protocols::reference;

    #[test]
    fn leeway_is_what_the_cases_allow() {
        for case in super::super::cases::files().into_iter().flat_map(|file| file.cases) {
            let allowed = match case.level {
                Level::Must => Leeway::None,
                Level::Should => Leeway::Should,
                Level::Policy => Leeway::Allowed(case.expect),
            };
            assert_eq!(leeway(&case.op, &case.input), allowed, "{}", case.id);
        }
    }

    #[test]
    fn requests_reach_every_policy_and_the_reference_stays_within_each() {
        let mut rng = Rng::new(1);
        let mut policies = BTreeSet::new();
        for (op, input) in (0..3000).map(|_| request(&mut rng)) {
            if let Leeway::Allowed(expect) = leeway(op, &input) {
                assert!(judge(&expect, &reference(op, &input), &reference).is_met(), "{input:?}");
                let Expect::Policy(policy) = expect else { panic!("{expect:?}") };
                policies.insert(policy.name);
            }
        }
        assert_eq!(policies.len(), 8, "{policies:?}");
    }
}
