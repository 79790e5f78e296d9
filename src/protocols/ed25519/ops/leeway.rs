//! Where a correct implementation may differ from the reference, for any request.

use curve25519_dalek::{EdwardsPoint, Scalar};

use super::choices::{
    COFACTOR, KEY_LENGTH, MIXED_ORDER_KEY, OFF_CURVE_KEY, SIGNATURE_LENGTH, SMALL_ORDER_KEY,
    SMALL_ORDER_KEY_ERROR, SMALL_ORDER_R,
};
use super::table::VERIFY;
use crate::engine::vector::Fields;
use crate::protocols::Leeway;
use crate::protocols::ed25519::samples::curve::{self, encode};

pub fn leeway(op: &str, input: &Fields) -> Leeway {
    let bytes = |name| input.bytes(name).unwrap_or_default();
    match op {
        VERIFY => verify_leeway(bytes("public_key"), bytes("message"), bytes("signature")),
        // Many libraries also take the seed followed by its public key.
        _ if bytes("seed").len() == 64 => Leeway::Open,
        _ if bytes("seed").len() != 32 => Leeway::Should,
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
    use super::*;
    use crate::engine::vector::Level;
    use crate::protocols::ed25519::cases;

    #[test]
    fn leeway_is_what_the_cases_allow() {
        for case in cases::files().into_iter().flat_map(|file| file.cases) {
            let allowed = match case.level {
                Level::Must => Leeway::None,
                Level::Should => Leeway::Should,
                Level::Policy => Leeway::Allowed(case.expect),
            };
            assert_eq!(leeway(&case.op, &case.input), allowed, "{}", case.id);
        }
    }
}
