//! From a number literal to a double, and on to text.

use super::catalogue::Quirk::{self, *};
use super::read::Outcome;
use crate::protocols::jcs::samples::decimal::{Decimal, MAX_SAFE_INTEGER, is_integer};

pub fn write(quirk: Option<Quirk>, literal: &str) -> Outcome<String> {
    if let Some(text) = is_integer(literal).then(|| as_integer(quirk, literal)).flatten() {
        return Ok(text);
    }
    let value = parse(quirk, literal);
    let is_large_whole = (MAX_SAFE_INTEGER..1e21).contains(&value.abs());
    Ok(match quirk {
        Some(OverflowAsNull) if value.is_infinite() => "null".to_owned(),
        Some(OverflowAsInfinity) if value.is_infinite() => {
            value.to_string().replace("inf", "Infinity")
        }
        _ if !value.is_finite() => return Err("the number is too large for a double"),
        Some(LargeRefused) if value.abs() > MAX_SAFE_INTEGER => return Err("not a safe integer"),
        Some(SafeLimitOffByOne) if is_integer(literal) && value.abs() >= MAX_SAFE_INTEGER => {
            return Err("not a safe integer");
        }
        Some(SmallestI64Exact) if is_integer(literal) && value.abs() > MAX_SAFE_INTEGER => {
            return Err("not a safe integer");
        }
        Some(SubnormalsPadded) if value.is_subnormal() => Decimal::shortest(value).plain(),
        Some(LiteralsKept) => literal.to_owned(),
        Some(NegativeZeroKept) if value == 0.0 && value.is_sign_negative() => "-0".to_owned(),
        // A host that has these quirks gives integer literals a type of their own.
        Some(WholeDoublesExact | PythonRepr | JavaLayout) if is_integer(literal) => {
            Decimal::shortest(value).canonical()
        }
        Some(WholeDoublesExact) if is_large_whole => format!("{value:.0}"),
        Some(WholeDoublesCast) if is_large_whole => (value as i64).to_string(),
        _ => layout(quirk, &digits(quirk, value)),
    })
}

/// What a host with an integer type makes of an integer literal, if the quirk lies there.
fn as_integer(quirk: Option<Quirk>, literal: &str) -> Option<String> {
    let signed = literal.parse::<i64>().ok();
    match quirk? {
        Integers64 | IntegersUnbounded if signed == Some(0) => None,
        Integers64 => (signed.is_some() || literal.parse::<u64>().is_ok()).then(|| literal.into()),
        IntegersUnbounded => Some(literal.to_owned()),
        IntegersAsStrings => signed.is_none_or(|n| n == i64::MIN).then(|| format!("\"{literal}\"")),
        SmallestI64Exact => (signed == Some(i64::MIN)).then(|| literal.into()),
        SmallestI32Negated => (signed == Some(i32::MIN.into())).then(|| format!("-{literal}")),
        IntegersWrap => signed.map(|number| (number as i32).to_string()),
        _ => None,
    }
}

fn parse(quirk: Option<Quirk>, literal: &str) -> f64 {
    let nearest: f64 = literal.parse().unwrap_or(f64::NAN);
    match quirk {
        Some(SinglePrecision) => (nearest as f32).into(),
        Some(SubnormalsFlushed) if nearest.is_subnormal() => 0.0,
        Some(OverflowClamped) => nearest.clamp(f64::MIN, f64::MAX),
        Some(DigitsCut) => Decimal::of_literal(literal).truncated(17).value(),
        Some(ScaledParse) => scaled(literal).copysign(nearest),
        Some(ExponentWraps) => {
            let (mantissa, exponent) = split(literal);
            format!("{mantissa}e{}", exponent as i32).parse().unwrap_or(nearest)
        }
        _ => nearest,
    }
}

fn split(literal: &str) -> (&str, i128) {
    let (mantissa, exponent) = literal.split_once(['e', 'E']).unwrap_or((literal, "0"));
    let farthest = if exponent.starts_with('-') { i64::MIN } else { i64::MAX };
    (mantissa, exponent.parse().unwrap_or(farthest.into()))
}

/// As many digits as fit 64 bits, multiplied or divided by a power of ten: three roundings.
fn scaled(literal: &str) -> f64 {
    let (mantissa, exponent) = split(literal.trim_start_matches('-'));
    let whole_digits = mantissa.find('.').unwrap_or(mantissa.len());
    let digits = mantissa.chars().filter_map(|c| c.to_digit(10));
    let prefixes = digits.scan(0_u64, |sum, digit| {
        *sum = sum.checked_mul(10)?.checked_add(digit.into())?;
        Some(*sum)
    });
    let (significand, taken) = prefixes.zip(1..).last().unwrap_or((0, 0));
    let power = exponent.saturating_add(whole_digits as i128 - taken).clamp(-616, 309);
    let ten_to = |power: i128| format!("1e{power}").parse().unwrap_or(f64::NAN);
    match power {
        _ if significand == 0 => 0.0,
        0.. => significand as f64 * ten_to(power),
        -308.. => significand as f64 / ten_to(-power),
        _ => significand as f64 / 1e308 / ten_to(-power - 308),
    }
}

fn digits(quirk: Option<Quirk>, value: f64) -> Decimal {
    match quirk {
        Some(SeventeenDigits) => Decimal::rounded(value, 17),
        Some(FifteenDigits) => Decimal::rounded(value, 15),
        Some(DigitsByTrial) => {
            let mut tries = [15, 16].into_iter().map(|count| Decimal::rounded(value, count));
            tries.find(|digits| digits.value() == value).unwrap_or(Decimal::rounded(value, 17))
        }
        Some(TiesUp) => {
            let (even, exact) = (Decimal::shortest(value), Decimal::rounded(value, 40));
            let up = even.incremented(even.digits.len());
            let is_tie = exact.digits.strip_prefix(&even.digits) == Some("5");
            if is_tie && up.value() == value { up } else { even }
        }
        Some(SinglePrecision) => Decimal::of_literal(&format!("{:e}", value as f32)),
        _ => Decimal::shortest(value),
    }
}

fn layout(quirk: Option<Quirk>, number: &Decimal) -> String {
    let power = if number.digits.is_empty() { 0 } else { number.point - 1 };
    let plain_powers = match quirk {
        Some(PythonExponents) => -4..21,
        Some(PythonRepr) => -4..16,
        Some(JavaLayout) => -3..7,
        Some(GoLayout) => -4..6,
        Some(NoExponent) => i64::MIN..i64::MAX,
        Some(LateExponent) => -6..22,
        Some(EarlyExponent) => -5..21,
        _ => -6..21,
    };
    let pointed = |text: String| if text.contains('.') { text } else { text + ".0" };
    let mantissa = number.mantissa();
    match (plain_powers.contains(&power), quirk) {
        (true, Some(PythonRepr | JavaLayout)) if number.digits.is_empty() => {
            format!("{:?}", number.value())
        }
        (true, Some(PythonRepr | JavaLayout)) => pointed(number.plain()),
        (true, Some(GoLayout)) if number.digits.is_empty() => number.value().to_string(),
        (true, _) => number.plain(),
        (_, Some(PythonExponents | PythonRepr | GoLayout | PaddedExponent)) => {
            format!("{mantissa}e{power:+03}")
        }
        (_, Some(JavaLayout)) => format!("{}E{power}", pointed(mantissa)),
        (_, Some(UnsignedExponent)) => format!("{mantissa}e{power}"),
        (_, Some(CapitalExponent)) => format!("{mantissa}E{power:+}"),
        _ => format!("{mantissa}e{power:+}"),
    }
}
