//! JSON numbers, kept as written.

use std::fmt;

/// A JSON number within the range of a double.
///
/// It keeps its text, so that no digit is lost on the way to an adapter. Two numbers are equal
/// when their exact decimal values are: `1.0` equals `1`, and 2^53 + 1 does not equal 2^53.
#[derive(Debug, Clone)]
pub struct Number(Box<str>);

impl Number {
    /// `literal` follows the JSON grammar, and [`Self::is_finite`].
    pub(super) fn from_literal(literal: &str) -> Self {
        Self(literal.into())
    }

    pub(super) fn is_finite(literal: &str) -> bool {
        let is_surely = literal.len() < 300 && !literal.bytes().any(|b| b | 0x20 == b'e');
        is_surely || literal.parse().is_ok_and(f64::is_finite)
    }

    /// The shortest number that reads back as `value`; `None` for NaN and the infinities.
    pub fn from_f64(value: f64) -> Option<Self> {
        Some(Self(serde_jcs::to_string(&value.is_finite().then_some(value)?).ok()?.into()))
    }

    /// The number as it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The nearest double.
    pub fn as_f64(&self) -> f64 {
        self.0.parse().expect("Rust's float grammar covers JSON's")
    }

    /// The exact value, if it is a whole number in range, however it is spelt.
    pub fn as_i64(&self) -> Option<i64> {
        self.whole()?.try_into().ok()
    }

    /// The exact value, if it is a whole number in range, however it is spelt.
    pub fn as_u64(&self) -> Option<u64> {
        self.whole()?.try_into().ok()
    }

    fn whole(&self) -> Option<i128> {
        let (negative, digits, exponent) = self.decimal()?;
        if digits.is_empty() {
            return Some(0);
        }
        let scale = 10_i128.checked_pow(exponent.try_into().ok()?)?;
        let size = digits.parse::<i128>().ok()?.checked_mul(scale)?;
        Some(if negative { -size } else { size })
    }

    /// Sign, significant digits and power of ten. `None` when the power is beyond an `i64`.
    fn decimal(&self) -> Option<(bool, String, i64)> {
        let unsigned = self.0.trim_start_matches('-');
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = format!("{whole}{fraction}");
        let digits = all.trim_matches('0');
        if digits.is_empty() {
            return Some((false, String::new(), 0));
        }
        let shift = (all.len() - all.trim_end_matches('0').len()) as i64 - fraction.len() as i64;
        let exponent = exponent.parse::<i64>().ok()?.checked_add(shift)?;
        Some((self.0.starts_with('-'), digits.to_owned(), exponent))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.decimal().is_some_and(|d| Some(d) == other.decimal())
    }
}

impl Eq for Number {}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

macro_rules! from_integer {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Number {
            fn from(value: $integer) -> Self {
                Self(value.to_string().into())
            }
        }

        impl From<$integer> for super::Json {
            fn from(value: $integer) -> Self {
                Self::Number(value.into())
            }
        }
    )*};
}

from_integer!(i32, i64, u32, u64, usize);

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        Number::from_literal(text)
    }

    #[test]
    fn equality_is_exact_and_ignores_spelling() {
        for (a, b) in [("1", "1.0"), ("100", "1E+2"), ("0.015", "15e-3"), ("-0.0", "0e9")] {
            assert_eq!(number(a), number(b));
        }
        for (a, b) in [
            ("9007199254740993", "9007199254740992"),
            ("1", "-1"),
            ("10", "1"),
            ("1e-400", "0"),
            ("1e-99999999999999999999", "1e-99999999999999999998"),
        ] {
            assert_ne!(number(a), number(b));
        }
    }

    #[test]
    fn whole_numbers_convert_exactly_or_not_at_all() {
        assert_eq!(number("18446744073709551615").as_u64(), Some(u64::MAX));
        assert_eq!(number("-1.20e1").as_i64(), Some(-12));
        assert_eq!(number("18446744073709551616").as_u64(), None);
        assert_eq!(number("1.5").as_i64(), None);
        assert_eq!(number("1e300").as_i64(), None);
    }
}
