//! How each profile spells numbers.

use super::Profile;
use crate::engine::primitives::json::{Json, Number};

/// The emitter holds a tolerance as a double, and Lean turns a double into JSON through C's `%f`.
pub fn tolerance(profile: Profile, number: &Number) -> Number {
    let spelt = match profile {
        Profile::Documented => Number::from_f64(number.as_f64()),
        Profile::Shipped => {
            Decimal::of(&format!("{:.6}", number.as_f64())).and_then(Decimal::spell)
        }
    };
    spelt.expect("a Number is finite")
}

/// A weight, or a number in `parameters`. `None` if its exponent is beyond counting.
pub fn plain(profile: Profile, number: &Number) -> Option<Number> {
    match profile {
        Profile::Documented => Number::from_f64(number.as_f64()),
        Profile::Shipped => Decimal::of(number.as_str())?.spell(),
    }
}

pub fn is_whole(number: &Number) -> bool {
    Decimal::of(number.as_str()).is_some_and(|exact| exact.point >= exact.digits.len() as i64)
}

/// `sign` 0.`digits` × 10^`point`. The digits neither start nor end with a zero.
#[derive(Default)]
struct Decimal {
    sign: &'static str,
    digits: String,
    point: i64,
}

/// Lean writes at most this many zeros after the point.
const MAX_ZEROS: i64 = 9;

impl Decimal {
    fn of(literal: &str) -> Option<Self> {
        let (sign, unsigned) = literal.strip_prefix('-').map_or(("", literal), |rest| ("-", rest));
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, fraction].concat();
        let significant = all.trim_start_matches('0');
        if significant.is_empty() {
            return Some(Self::default());
        }
        let exponent = i64::from(exponent.parse::<i32>().ok()?);
        let point = significant.len() as i64 - fraction.len() as i64 + exponent;
        Some(Self { sign, digits: significant.trim_end_matches('0').to_owned(), point })
    }

    /// As Lean's `JsonNumber.toString` does.
    fn spell(self) -> Option<Number> {
        let Self { sign, digits, point } = self;
        let zeros = |count: i64| "0".repeat(count as usize);
        let unsigned = if digits.is_empty() {
            "0".to_owned()
        } else if point >= digits.len() as i64 {
            format!("{digits}{}", zeros(point - digits.len() as i64))
        } else if point > 0 {
            let (whole, fraction) = digits.split_at(point as usize);
            format!("{whole}.{fraction}")
        } else if -point <= MAX_ZEROS {
            format!("0.{}{digits}", zeros(-point))
        } else {
            format!("0.{}{digits}e{}", zeros(MAX_ZEROS), point + MAX_ZEROS)
        };
        format!("{sign}{unsigned}").parse::<Json>().ok()?.as_number().cloned()
    }
}
