//! How each double is written. No input here is an integer literal beyond 2^53 - 1, or has more
//! than 17 significant digits: those are choices, and are in [`precision`](super::precision).

use super::endings::Canonicalize;
use crate::engine::support::rng::Rng;
use crate::engine::vector::VectorFile;
use crate::protocols::jcs::samples::array;
use crate::protocols::jcs::samples::decimal::canonical;

const LAYOUT: &str = "jcs.number-layout";
const DIGITS: &str = "jcs.number-digits";
const VALUE: &str = "jcs.number-value";

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("jcs/numbers");
    layout(&mut file);
    spellings(&mut file);
    appendix_b(&mut file);
    digits(&mut file);
    integers(&mut file);
    exponents(&mut file);
    doubles(&mut file);
    subnormals(&mut file);
    file
}

/// Seventeen digits name any double, and are seldom its canonical form.
fn long(value: f64) -> String {
    format!("{value:.16e}")
}

fn writes(file: &mut VectorFile, id: String, rule: &str, why: &str, values: &[f64]) {
    let each = |spell: fn(f64) -> String| array(values.iter().copied().map(spell));
    file.case(id, rule, why).turns(each(long), each(canonical));
}

fn layout(file: &mut VectorFile) {
    let layouts = [
        ("whole", "A whole number has no fraction.", "[1.0,-56.0]", "[1,-56]"),
        ("fraction", "A fraction has a leading zero.", "[5e-1,-25e-2]", "[0.5,-0.25]"),
        ("small", "The exponent starts below 1e-6.", "[1e-7,1e-6]", "[1e-7,0.000001]"),
        ("large", "The exponent starts at 1e21.", "[1e20,1e21]", "[100000000000000000000,1e+21]"),
        ("exponent-sign", "An exponent always has a sign.", "[1E30,1E-30]", "[1e+30,1e-30]"),
        ("exponent-padding", "An exponent has no leading zero.", "[1.5e-09]", "[1.5e-9]"),
        ("exponent-zeros", "An exponent keeps its last zeros.", "[1.5e100]", "[1.5e+100]"),
        ("mantissa", "One digit comes before the point.", "[125e28,0.5e-9]", "[1.25e+30,5e-10]"),
        ("negative", "A sign changes no layout.", "[-1e21,-1e-10]", "[-1e+21,-1e-10]"),
    ];
    for (id, why, json, canonical) in layouts {
        file.case(format!("layout/{id}"), LAYOUT, why).turns(json, canonical);
    }
    file.case("layout/nested", LAYOUT, "A number is written the same wherever it is.").turns(
        r#"{"a":1.0,"b":[1E21,{"c":2.50,"d":[[1e-10,1e2]]}]}"#,
        r#"{"a":1,"b":[1e+21,{"c":2.5,"d":[[1e-10,100]]}]}"#,
    );
}

fn spellings(file: &mut VectorFile) {
    let zeros = "0".repeat(400);
    let (long_fraction, long_whole) = (format!("0.{zeros}1e401"), format!("1{zeros}e-400"));
    let spellings: [(&str, &[&str], &str); 9] = [
        ("zero", &["0", "0.0", "0.000", "0e0", "0E+5", "0e-5", "0.0e400"], "0"),
        ("one", &["1", "1.0", "1e0", "1E0", "1e+0", "1e-0", "10e-1", "0.1e1"], "1"),
        ("hundred", &["100", "100.00", "1e2", "1E+2", "1e02", "0.001e5", "1000e-1"], "100"),
        ("fraction", &["4.5", "4.50", "45e-1", "0.45E1", "4500E-003"], "4.5"),
        ("negative", &["-0.5", "-0.50", "-5e-1", "-0.05e+1"], "-0.5"),
        ("trailing-zeros", &["0.1000000000000000000000000000000"], "0.1"),
        ("leading-zeros", &["0.000000000000000000000000001"], "1e-27"),
        ("padded-exponent", &["1e0000000000000000000001", "100e-0000000000000000000001"], "10"),
        ("exponent-cancels-zeros", &[&long_fraction, &long_whole], "1"),
    ];
    for (id, literals, canonical) in spellings {
        file.case(format!("spelling/{id}"), VALUE, "Every spelling of a value has the same form.")
            .turns(array(literals), array(literals.iter().map(|_| canonical)));
    }
}

/// RFC 8785, appendix B, without minus zero, NaN and infinity.
const APPENDIX_B: &[(u64, &str)] = &[
    (0x0000000000000000, "0"),
    (0x0000000000000001, "5e-324"),
    (0x8000000000000001, "-5e-324"),
    (0x7fefffffffffffff, "1.7976931348623157e+308"),
    (0xffefffffffffffff, "-1.7976931348623157e+308"),
    (0x4340000000000000, "9007199254740992"),
    (0xc340000000000000, "-9007199254740992"),
    (0x4430000000000000, "295147905179352830000"),
    (0x44b52d02c7e14af5, "9.999999999999997e+22"),
    (0x44b52d02c7e14af6, "1e+23"),
    (0x44b52d02c7e14af7, "1.0000000000000001e+23"),
    (0x444b1ae4d6e2ef4e, "999999999999999700000"),
    (0x444b1ae4d6e2ef4f, "999999999999999900000"),
    (0x444b1ae4d6e2ef50, "1e+21"),
    (0x3eb0c6f7a0b5ed8c, "9.999999999999997e-7"),
    (0x3eb0c6f7a0b5ed8d, "0.000001"),
    (0x41b3de4355555553, "333333333.3333332"),
    (0x41b3de4355555554, "333333333.33333325"),
    (0x41b3de4355555555, "333333333.3333333"),
    (0x41b3de4355555556, "333333333.3333334"),
    (0x41b3de4355555557, "333333333.33333343"),
    (0xbecbf647612f3696, "-0.0000033333333333333333"),
    (0x43143ff3c1cb0959, "1424953923781206.2"),
];

fn appendix_b(file: &mut VectorFile) {
    for (bits, canonical) in APPENDIX_B {
        file.case(format!("appendix-b/{bits:016x}"), DIGITS, "A sample from appendix B.")
            .also(LAYOUT)
            .turns(array([long(f64::from_bits(*bits))]), array([canonical]));
    }
}

fn digits(file: &mut VectorFile) {
    let why = "The digits are the fewest that read back as the same double.";
    let shortest = [
        ("one-tenth", "0.10000000000000001", "0.1"),
        ("needs-16", "0.7999999999999999", "0.7999999999999999"),
        ("needs-17", "0.30000000000000004", "0.30000000000000004"),
        ("beyond-single", "16777217.5", "16777217.5"),
        ("single-as-double", "0.10000000149011612", "0.10000000149011612"),
        ("2e23", "1.9999999999999998e23", "2e+23"),
        ("8.41e21", "8.409999999999999e21", "8.41e+21"),
        ("zero-filled-15", "2.82879384806159e17", "282879384806159000"),
        ("zero-filled-17", "1.2345678901234568e20", "123456789012345680000"),
        ("above-nearest", "7.1202363472230444e-307", "7.120236347223045e-307"),
        ("smallest", "4.9e-324", "5e-324"),
        ("second-smallest", "9.9e-324", "1e-323"),
        ("largest-subnormal", "2.2250738585072009e-308", "2.225073858507201e-308"),
        ("smallest-normal", "2.2250738585072014e-308", "2.2250738585072014e-308"),
    ];
    for (id, literal, canonical) in shortest {
        file.case(format!("shortest/{id}"), DIGITS, why)
            .turns(array([literal]), array([canonical]));
    }
    // Each double ends in exactly .25 or .75, and both of its neighbours in tenths read back as it.
    let ties = [
        ("down-16", "562949953421312.3", "562949953421312.2"),
        ("up-16", "562949953421312.7", "562949953421312.8"),
        ("down-17", "1125899906842624.3", "1125899906842624.2"),
        ("up-17", "1125899906842624.7", "1125899906842624.8"),
        ("negative", "-1125899906842625.3", "-1125899906842625.2"),
    ];
    let why = "Of two shortest forms that are equally near, the even one is written.";
    for (id, literal, canonical) in ties {
        file.case(format!("tie/{id}"), DIGITS, why).turns(array([literal]), array([canonical]));
    }
}

fn integers(file: &mut VectorFile) {
    let why = "An integer up to 2^53 - 1 is written in full.";
    for bits in [7, 8, 15, 16, 24, 31, 32, 52] {
        let around = [-1, 0, 1].map(|step| (1_i64 << bits) + step);
        file.case(format!("integer/around-2p{bits}"), LAYOUT, why)
            .keeps(array(around.into_iter().flat_map(|value| [value, -value])));
    }
    for bits in [8, 16, 32] {
        let why = "The smallest integer of a type has no opposite in it, and is written in full.";
        file.case(format!("integer/smallest-i{bits}"), LAYOUT, why)
            .keeps(array([-1_i64 << (bits - 1)]));
    }
    file.case("integer/largest-safe", LAYOUT, why).keeps("[9007199254740991,-9007199254740991]");
    let powers = (0..=15).map(|power| 10_i64.pow(power));
    file.case("integer/every-length", LAYOUT, why)
        .keeps(array(powers.flat_map(|power| [power - 1, power, power + 1])));
    let why = "A whole double is written from its shortest digits, not through an integer type.";
    for bits in [31, 32, 53, 54, 63, 64] {
        let power = two_to(bits);
        let values = [power.next_down().floor(), power, power.next_up().ceil(), -power];
        writes(file, format!("whole-double/around-2p{bits}"), DIGITS, why, &values);
    }
}

fn parse(literal: &str) -> f64 {
    literal.parse().expect("a number literal")
}

fn two_to(power: i32) -> f64 {
    f64::from_bits(if power < -1022 {
        1 << (power + 1074)
    } else {
        (power as u64).wrapping_add(1023) << 52
    })
}

fn exponents(file: &mut VectorFile) {
    for power in -10..=23 {
        let literals: Vec<_> = (1..=17)
            .map(|count| format!("{}e{}", &"12345678912345678"[..count], power + 1 - count as i32))
            .chain([format!("-1e{power}")])
            .collect();
        let why = format!("Each count of digits has its layout at 1e{power}.");
        file.case(format!("digit-counts/{}", signed(power)), LAYOUT, why)
            .turns(array(&literals), array(literals.iter().map(|text| canonical(parse(text)))));
        let ten = parse(&format!("1e{power}"));
        let why = format!("The doubles on each side of 1e{power} are told from it.");
        let id = format!("around-power-of-ten/{}", signed(power));
        writes(file, id, DIGITS, &why, &[ten.next_down(), ten, ten.next_up()]);
    }
    for powers in [-323..=-11, 24..=308].map(Vec::from_iter).iter().flat_map(|all| all.chunks(25)) {
        let each = |spell: fn(&i32) -> String| array(powers.iter().map(spell));
        let why = "Every power of ten is one digit and an exponent.";
        file.case(format!("powers-of-ten/from-{}", signed(powers[0])), LAYOUT, why)
            .turns(each(|power| format!("1.0E{power}")), each(|power| format!("1e{power:+}")));
    }
}

/// Few doubles lie this low, so a printer's fallback is reached by short literals. Each stands
/// alone, since one that hangs would hide the others.
fn subnormals(file: &mut VectorFile) {
    let powers = (308..=323).map(|power| format!("1e-{power}"));
    for literal in
        powers.chain(["-1e-320", "9.99e-321", "1.5e-315", "1.2345678e-310"].map(String::from))
    {
        let id = literal.strip_prefix('-').map_or(literal.clone(), |size| format!("minus-{size}"));
        file.case(
            format!("subnormal/{id}"),
            LAYOUT,
            "A subnormal is written as any small number is.",
        )
        .also(DIGITS)
        .keeps(array([literal]));
    }
}

fn doubles(file: &mut VectorFile) {
    for powers in [-1074..=-1, 0..=1023].map(Vec::from_iter).iter().flat_map(|all| all.chunks(64)) {
        let why = "Below a power of two the doubles are twice as dense as above it.";
        let values: Vec<_> = powers.iter().copied().map(two_to).collect();
        writes(file, format!("powers-of-two/from-{}", signed(powers[0])), DIGITS, why, &values);
    }
    let values: Vec<_> = (1..=40).map(f64::from_bits).collect();
    writes(file, "smallest-subnormals".into(), DIGITS, "A subnormal has few digits.", &values);

    // Ranges of the biased binary exponent.
    let ranges = [
        ("subnormal", 0..=0, 1),
        ("tiny", 1..=989, 8),
        ("fraction", 990..=1022, 3),
        ("mixed", 1023..=1074, 3),
        ("whole", 1075..=1092, 3),
        ("huge", 1093..=2046, 8),
    ];
    let mut rng = Rng::new(8785);
    for (id, exponents, batches) in ranges {
        for batch in 1..=batches {
            let mut draw = |_| {
                let sign_and_fraction = rng.u64() & !(0x7ff << 52);
                f64::from_bits(sign_and_fraction | (rng.range(exponents.clone()) as u64) << 52)
            };
            let values: Vec<_> = (0..40).map(&mut draw).collect();
            let why = "Doubles with random bits are read exactly and written shortest.";
            writes(file, format!("random/{id}-{batch}"), DIGITS, why, &values);
        }
    }
}

/// A whole number as part of a case's id.
fn signed(number: i32) -> String {
    if number < 0 { format!("minus-{}", -number) } else { number.to_string() }
}
