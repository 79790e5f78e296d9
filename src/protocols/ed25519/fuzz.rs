//! Honest, crafted and damaged keys and signatures.

use curve25519_dalek::Scalar;
use curve25519_dalek::constants::EIGHT_TORSION;

use super::ops::{DERIVE, SIGN, VERIFY};
use super::samples::curve::{self, Signed, Signer, encode};
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Fields, fields};
use crate::protocols::arbitrary;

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
        5 if rng.one_in(3) => signed.signature.resize(rng.range(65..=67), 0),
        _ => {}
    }
    signed
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::engine::runner::judge::judge;
    use crate::engine::vector::Expect;
    use crate::protocols::ed25519::ops::leeway;
    use crate::protocols::{Leeway, reference};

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
