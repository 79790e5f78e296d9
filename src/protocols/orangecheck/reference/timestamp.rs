//! UTC timestamps: `YYYY-MM-DDTHH:MM:SS`, perhaps a fraction, and `Z`.

use jiff::civil::DateTime;

use super::{Flaw, Line, Rule};
use crate::engine::support::text::quote;

/// A moment, of any precision.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timestamp {
    second: DateTime,
    /// The decimals without final zeros, which sort as text just as they do as numbers.
    fraction: String,
}

impl Timestamp {
    /// Date libraries read many more forms than this one, so the pattern is checked here.
    pub fn parse(text: &str) -> Result<Self, Flaw> {
        let (whole, fraction) = parts(text).ok_or_else(|| {
            let form = "a UTC timestamp of the form YYYY-MM-DDTHH:MM:SS[.digits]Z";
            Rule::Timestamp.broken(format!("{} is not {form}", quote(text)))
        })?;
        let is_leap_second = whole.ends_with("23:59:60");
        Rule::LeapSecond.demand(!is_leap_second, || format!("`{whole}` is a leap second"))?;
        let impossible = || Rule::Date.broken(format!("there is no such moment as `{whole}`"));
        let second = civil(whole).ok_or_else(impossible)?;
        Ok(Self { second, fraction: fraction.trim_end_matches('0').to_owned() })
    }

    pub fn check(line: &Line) -> Result<(), Flaw> {
        Self::parse(&line.value).map(drop)
    }

    /// The line is a timestamp with one of these numbers of decimals.
    pub fn check_with_decimals(line: &Line, allowed: &[usize]) -> Result<(), Flaw> {
        if let Some((_, fraction)) = parts(&line.value) {
            Rule::Precision.demand(allowed.contains(&fraction.len()), || {
                let allowed: Vec<_> = allowed.iter().map(usize::to_string).collect();
                let (name, found) = (&line.name, fraction.len());
                format!("{} has {} decimals, not {found}", quote(name), allowed.join(" or "))
            })?;
        }
        Self::check(line)
    }
}

/// The text up to the seconds, and the digits of the fraction.
fn parts(text: &str) -> Option<(&str, &str)> {
    const PATTERN: &str = "0000-00-00T00:00:00";
    let (whole, rest) = text.strip_suffix('Z')?.split_at_checked(PATTERN.len())?;
    let fraction = match rest {
        "" => "",
        _ => rest.strip_prefix('.').filter(|digits| !digits.is_empty())?,
    };
    let shape = whole.bytes().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte });
    let fits = shape.eq(PATTERN.bytes()) && fraction.bytes().all(|byte| byte.is_ascii_digit());
    fits.then_some((whole, fraction))
}

fn civil(whole: &str) -> Option<DateTime> {
    let mut numbers = whole.split(['-', 'T', ':']);
    let year = numbers.next()?.parse().ok()?;
    let mut next = || numbers.next()?.parse().ok();
    DateTime::new(year, next()?, next()?, next()?, next()?, next()?, 0).ok()
}
