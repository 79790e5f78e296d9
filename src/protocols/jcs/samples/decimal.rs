//! ECMAScript's `Number::toString`, built on the standard library alone.
//!
//! The reference writes numbers with Ryu. Cases and faults use this instead, so that generation
//! holds two unrelated algorithms against each other.

/// 2^53 - 1. Up to here, each integer has a double of its own.
pub const MAX_SAFE_INTEGER: f64 = 9_007_199_254_740_991.0;

/// A decimal number as ±0.`digits` × 10^`point`. Zero has no digits.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Decimal {
    pub is_negative: bool,
    /// With no zero at either end.
    pub digits: String,
    pub point: i64,
}

impl Decimal {
    /// The exact value of a number literal.
    pub fn of_literal(literal: &str) -> Self {
        let unsigned = literal.trim_start_matches(['-', '+']);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = format!("{whole}{fraction}");
        let leading_zeros = all.len() - all.trim_start_matches('0').len();
        let farthest = if exponent.starts_with('-') { i32::MIN } else { i32::MAX };
        let exponent = i64::from(exponent.parse().unwrap_or(farthest));
        Self {
            is_negative: literal.starts_with('-'),
            digits: all.trim_matches('0').to_owned(),
            point: exponent + whole.len() as i64 - leading_zeros as i64,
        }
    }

    /// A finite double, rounded to `count` significant digits with ties to even.
    pub fn rounded(value: f64, count: usize) -> Self {
        Self::of_literal(&format!("{value:.*e}", count.saturating_sub(1)))
    }

    /// The fewest digits that read back as a finite double; of those the nearest, then the even.
    pub fn shortest(value: f64) -> Self {
        // `{:e}` finds the right length, but rounds a tie up.
        let short = Self::of_literal(&format!("{value:e}"));
        let nearest = Self::rounded(value, short.digits.len());
        if nearest.value() == value { nearest } else { short }
    }

    /// The nearest double, which may be infinite.
    pub fn value(&self) -> f64 {
        format!("{}0.{}0e{}", self.sign(), self.digits, self.point).parse().unwrap_or(f64::NAN)
    }

    /// Without the digits after the first `count`.
    pub fn truncated(&self, count: usize) -> Self {
        let digits: String = self.digits.chars().take(count).collect();
        Self { digits: digits.trim_end_matches('0').to_owned(), ..*self }
    }

    /// Cut to `count` digits, at most 38, and then one greater in size in the last of them.
    pub fn incremented(&self, count: usize) -> Self {
        let kept = format!("{:0<count$.count$}", self.digits).parse().unwrap_or(0_u128);
        Self::of_literal(&format!("{}{}e{}", self.sign(), kept + 1, self.point - count as i64))
    }

    /// The layout of RFC 8785, 3.2.2.3.
    pub fn canonical(&self) -> String {
        match self.point {
            _ if self.digits.is_empty() => "0".to_owned(),
            -5..=21 => self.plain(),
            point => format!("{}e{:+}", self.mantissa(), point - 1),
        }
    }

    /// With no exponent.
    pub fn plain(&self) -> String {
        let (sign, digits) = (self.sign(), &self.digits);
        let places = self.point.unsigned_abs() as usize;
        if digits.is_empty() {
            "0".to_owned()
        } else if self.point <= 0 {
            format!("{sign}0.{}{digits}", "0".repeat(places))
        } else if places < digits.len() {
            format!("{sign}{}.{}", &digits[..places], &digits[places..])
        } else {
            format!("{sign}{digits}{}", "0".repeat(places - digits.len()))
        }
    }

    /// What comes before the `e` of scientific notation.
    pub fn mantissa(&self) -> String {
        Self { point: 1, ..self.clone() }.plain()
    }

    fn sign(&self) -> &'static str {
        if self.is_negative { "-" } else { "" }
    }
}

/// The canonical form of a finite double.
pub fn canonical(value: f64) -> String {
    Decimal::shortest(value).canonical()
}

/// Whether a literal has neither a fraction nor an exponent, so that many parsers make it an
/// integer rather than a double.
pub fn is_integer(literal: &str) -> bool {
    !literal.contains(['.', 'e', 'E'])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::primitives::json::Number;
    use crate::engine::support::rng::Rng;
    use crate::protocols::arbitrary;

    #[test]
    fn agrees_with_the_reference() {
        let mut rng = Rng::new(1);
        for value in (0..20_000).map(|_| arbitrary::double(&mut rng)) {
            assert_eq!(canonical(value), Number::from_f64(value).unwrap().as_str());
        }
    }
}
