//! Lists of numbers in which each size, layout and count of digits occurs.

use super::sweep;
use crate::engine::primitives::digest::sha256;
use crate::engine::protocol::sweep::Sweep;
use crate::protocols::jcs::ops::input;

pub fn all() -> Sweep {
    let mut sweep = sweep("numbers", "jcs.number-digits", "[1.50]").only(&[]);
    let mut list = |label: &str, why: &str, numbers: Vec<String>| {
        sweep.valid(label, why, input(format!("[{}]", numbers.join(","))));
    };
    let digits = ["1.5", "-1.25", "1.0000001", "9.87654321098765"];
    for (size, powers) in [("small", -12..=-1), ("large", 0..=25)] {
        let laid_out = powers.flat_map(|power| digits.map(|digits| format!("{digits}e{power}")));
        let why = "Each count of digits is laid out at each exponent.";
        list(&format!("layouts/{size}"), why, laid_out.collect());
    }
    let whole = (0..53).flat_map(|bits| [-1, 0, 1].map(|step| (1_i64 << bits) + step));
    let whole = whole.flat_map(|n| [n.to_string(), (-n - 1).to_string()]).collect();
    list("powers-of-two", "Integers on each side of each power of two are exact.", whole);
    let bits =
        |n: u32| sha256(&n.to_be_bytes())[..8].iter().fold(0, |all, b| all << 8 | u64::from(*b));
    let doubles = (0..600).map(|n| f64::from_bits(bits(n))).filter(|double| double.is_finite());
    let (small, large): (Vec<_>, _) = doubles.partition(|double| double.abs() < 1.0);
    for (size, doubles) in [("small", small), ("large", large)] {
        let doubles = doubles.iter().map(|double| format!("{double:e}")).collect();
        list(
            &format!("scattered/{size}"),
            "Doubles of every size have their shortest digits.",
            doubles,
        );
    }
    // A short cut that multiplies or divides by a power of ten is exact only to 15 digits and 10^22.
    let significand = |n: u32, size: u32| {
        let least = 91 * 10_u64.pow(size - 2);
        (least + bits(n) % (least / 11)).to_string()
    };
    for size in [15, 16, 17] {
        let pointed = (0..64).map(|n| {
            let (digits, sign) = (significand(n, size), if n % 4 == 3 { "-" } else { "" });
            let (whole, rest) = digits.split_at((n % size) as usize);
            format!("{sign}{whole:0>1}.{rest}")
        });
        let why = format!("Decimals of {size} digits have their point at each place.");
        list(&format!("pointed-{size}"), &why, pointed.collect());
    }
    for size in [2, 15, 16] {
        let scaled = (0..120).map(|n| format!("{}e{}", significand(n, size), i64::from(n) - 60));
        let (small, large) = scaled.partition(|text| text.parse().is_ok_and(|n: f64| n < 1.0));
        let why = format!("Whole numbers of {size} digits have one exponent after another.");
        list(&format!("scaled-{size}/small"), &why, small);
        list(&format!("scaled-{size}/large"), &why, large);
    }
    let padded = ["1e-012", "1E+010", "1e08", "0e0", "0.0e-7", "10e-1", "100e19", "0.001e3"];
    list(
        "exponents",
        "An exponent is decimal, whatever zeros it has.",
        padded.map(Into::into).into(),
    );
    let cents = (1..=400).map(|n| format!("{}.{:02}", n * 37, n % 100)).collect();
    list("cents", "Amounts with two decimals lose only their last zeros.", cents);
    for size in [24, 40, 70, 130, 300] {
        let zeros = "0".repeat(size);
        let long =
            vec![format!("0.{zeros}15"), format!("0.{zeros}15e{size}"), format!("15e{zeros}2")];
        list(&format!("leading-zeros-{size}"), "A long literal has few significant digits.", long);
        let long = vec![format!("1.5{zeros}"), format!("15{zeros}e-{size}")];
        list(&format!("trailing-zeros-{size}"), "Zeros at the end of a long literal count.", long);
    }
    for size in [16, 17, 18] {
        let whole: Vec<_> = (0..48).map(|n| significand(n, size)).collect();
        let why = format!("Each integer of {size} digits is rounded once.");
        sweep.any(format!("whole-{size}"), why, input(format!("[{}]", whole.join(","))));
    }
    sweep
}
