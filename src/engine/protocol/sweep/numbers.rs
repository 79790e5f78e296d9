//! Awkward integers and decimals, as JSON spells them.

use super::awkward::Awkward;

const INTEGERS: &[(i128, &str)] = &[
    (0, "which some languages take for false"),
    (1, "the least that is positive"),
    (-1, "which is negative"),
    (9, "the last with one digit"),
    (10, "which sorts before 9 as text"),
    (100, "which ends in zeros"),
    (256, "which does not fit a byte"),
    (1000, "where digits begin to be grouped"),
    (65_536, "which does not fit 16 bits"),
    (1_000_000, "where `%g` turns to an exponent"),
    ((1 << 24) + 1, "which a 32-bit float rounds"),
    (1 << 31, "which does not fit a signed 32-bit integer"),
    (-(1 << 31) - 1, "which does not fit a signed 32-bit integer"),
    ((1 << 32) + 1, "which wraps to 1 in 32 bits"),
    (1_000_000_000_000_000, "where some printers turn to an exponent"),
    (999_999_999_999_999, "which sorts after 2^53 as text"),
    ((1 << 53) - 1, "the greatest that is safe in a double"),
    ((1 << 53) + 1, "which a double rounds"),
    (1 << 63, "which does not fit a signed 64-bit integer"),
    ((1 << 64) + 1, "which wraps to 1 in 64 bits"),
];

const DECIMALS: &[(&str, &str, &str)] = &[
    ("zero", "0.0", "which some languages take for false"),
    ("minus-zero", "-0.0", "a zero with a sign"),
    ("whole", "100.0", "whose zeros are not all after the point"),
    ("negative", "-0.5", "whose whole part has no sign"),
    ("inner-zeros", "10.0105", "with zeros among its digits"),
    ("seventeen-digits", "0.30000000000000004", "which takes 17 digits"),
    ("sixteen-digits", "9.740865532228085", "whose digits, as an integer, a double rounds"),
    ("half", "0.0000025", "which lies half way at six places"),
    ("under-half", "0.1234574999999999", "which goes up at six places if it is rounded twice"),
    ("carry", "9.9999999", "which carries into a new digit when rounded"),
    ("small", "0.00001", "where some printers turn to an exponent"),
    ("smaller", "1.5e-7", "where JavaScript turns to an exponent"),
    ("exponent-ten", "1e-10", "whose exponent ends in a zero"),
    ("point-and-ten", "2.5e-20", "which has a point, and an exponent that ends in a zero"),
    ("not-float", "16777217.5", "which a 32-bit float rounds"),
    ("over-32-bits", "4294967296.25", "whose whole part does not fit 32 bits"),
    ("large", "1e16", "where some printers turn to an exponent"),
    ("larger", "1.5e21", "where JavaScript turns to an exponent"),
    ("huge", "1e100", "whose exponent has three digits"),
    ("greatest", "1.7976931348623157e308", "the greatest double"),
    ("least", "5e-324", "the least positive double"),
    (
        "long",
        "1.00000000000000011102230246251565404236316680908203126",
        "which its last digit rounds",
    ),
];

/// Whether this is a whole number written plainly, and too short to be a hash.
pub fn is_digits(text: &str) -> bool {
    text.parse::<i64>().is_ok_and(|whole| whole.to_string() == text)
}

pub fn integers(sample: &str) -> Vec<Awkward<String>> {
    let one = |name: String, value: i128, why: &str| {
        Awkward::new(name, format!("is {value}, {why}"), value.to_string())
    };
    let name = |value: i128| value.to_string().replace('-', "minus-");
    let mut all: Vec<_> = INTEGERS.iter().map(|row| one(name(row.0), row.0, row.1)).collect();
    if let Ok(own) = sample.parse::<i64>().map(i128::from) {
        all.push(one("one-more".into(), own + 1, "one more"));
        all.push(one("one-less".into(), own - 1, "one less"));
        all.push(one("wrapped".into(), own + (1 << 32), "which is the same in its low 32 bits"));
    }
    all
}

pub fn decimals() -> Vec<Awkward<String>> {
    DECIMALS
        .iter()
        .map(|row| Awkward::new(row.0, format!("is {}, {}", row.1, row.2), row.1))
        .collect()
}
