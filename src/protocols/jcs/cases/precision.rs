//! Number literals that no double holds exactly: rounding, overflow, and the choices at the edges.

use super::endings::{Canonicalize, scalar_twin};
use crate::engine::vector::{Expect, VectorFile};
use crate::protocols::jcs::ops::choices::{
    BIG_INTEGERS, Choice, EXCESS_PRECISION, NEGATIVE_ZERO, UNDERFLOW, output,
};
use crate::protocols::jcs::ops::{CANONICALIZE, input};
use crate::protocols::jcs::samples::array;

const VALUE: &str = "jcs.number-value";
const FINITE: &str = "jcs.finite-numbers";

pub fn file() -> VectorFile {
    let mut file = VectorFile::named("jcs/precision");
    rounding(&mut file);
    near_halfway(&mut file);
    not_finite(&mut file);
    big_integers(&mut file);
    zeros(&mut file);
    excess_precision(&mut file);
    beyond_twenty_digits(&mut file);
    file
}

fn rounding(file: &mut VectorFile) {
    let nearest = [
        ("rfc-sample", "333333333.33333329", "333333333.3333333"),
        ("one-ulp", "1.5777777777770001", "1.5777777777770001"),
        ("to-one-from-below", "0.99999999999999999", "1"),
        ("to-one-from-above", "1.0000000000000001", "1"),
        ("above-one", "1.0000000000000002", "1.0000000000000002"),
        ("inexact-power", "3e23", "3e+23"),
        ("inexact-divisor", "1e-23", "1e-23"),
        ("above-halfway", "9007199254740993.1", "9007199254740994"),
        ("below-halfway", "9007199254740994.9", "9007199254740994"),
        ("to-subnormal", "2.2250738585072011e-308", "2.225073858507201e-308"),
        ("to-normal", "2.2250738585072012e-308", "2.2250738585072014e-308"),
        ("to-smallest", "2.4703282292062328e-324", "5e-324"),
        ("to-largest", "1.7976931348623158e308", "1.7976931348623157e+308"),
    ];
    for (id, literal, canonical) in nearest {
        file.case(format!("nearest/{id}"), VALUE, "A literal stands for the double nearest to it.")
            .turns(array([literal]), array([canonical]));
    }
    let halfway = [
        ("down", "9007199254740993.0", "9007199254740992"),
        ("up", "9007199254740995.0", "9007199254740996"),
        ("negative", "-9007199254740993.0", "-9007199254740992"),
        ("exponent", "9007199254740993e0", "9007199254740992"),
        ("fraction-down", "4503599627370496.5", "4503599627370496"),
        ("fraction-up", "4503599627370497.5", "4503599627370498"),
        ("1e23", "1e23", "1e+23"),
    ];
    let why = "A literal halfway between two doubles stands for the even one.";
    for (id, literal, canonical) in halfway {
        file.case(format!("halfway/{id}"), VALUE, why).turns(array([literal]), array([canonical]));
    }
}

/// For each count of digits, literals within 2^-11 of a unit in the last place from a halfway point,
/// and mostly far nearer. Working in 64 or 80 bits and then rounding again is not enough for them.
/// Vern Paxson found them: "A Program for Testing IEEE Decimal-Binary Conversion", tables 1 and 2.
fn near_halfway(file: &mut VectorFile) {
    let literals = [
        ("5e125", "5e+125"),
        ("69e267", "6.9e+268"),
        ("999e-26", "9.99e-24"),
        ("7861e-34", "7.861e-31"),
        ("75569e-254", "7.5569e-250"),
        ("928609e-261", "9.28609e-256"),
        ("9210917e80", "9.210917e+86"),
        ("84863171e114", "8.4863171e+121"),
        ("653777767e273", "6.53777767e+281"),
        ("5232604057e-298", "5.232604057e-289"),
        ("27235667517e-109", "2.7235667517e-99"),
        ("653532977297e-123", "6.53532977297e-112"),
        ("3142213164987e-294", "3.142213164987e-282"),
        ("46202199371337e-72", "4.6202199371337e-59"),
        ("231010996856685e-73", "2.31010996856685e-59"),
        ("9324754620109615e212", "9.324754620109614e+227"),
        ("78459735791271921e49", "7.845973579127192e+65"),
        ("9e-265", "9e-265"),
        ("85e-37", "8.5e-36"),
        ("623e100", "6.23e+102"),
        ("3571e263", "3.571e+266"),
        ("81661e153", "8.1661e+157"),
        ("920657e-23", "9.20657e-18"),
        ("4603285e-24", "4.603285e-18"),
        ("87575437e-309", "8.7575437e-302"),
        ("245540327e122", "2.45540327e+130"),
        ("6138508175e120", "6.138508175e+129"),
        ("83356057653e193", "8.3356057653e+203"),
        ("619534293513e124", "6.19534293513e+135"),
        ("2335141086879e218", "2.335141086879e+230"),
        ("36167929443327e-159", "3.6167929443327e-146"),
        ("609610927149051e-255", "6.09610927149051e-241"),
        ("3743626360493413e-165", "3.743626360493413e-150"),
        ("94080055902682397e-242", "9.40800559026824e-226"),
    ];
    let why = "A literal that is all but halfway between two doubles stands for the nearer.";
    for (literal, canonical) in literals {
        file.case(format!("near-halfway/{literal}"), VALUE, why)
            .turns(array([literal]), array([canonical]));
    }
}

fn not_finite(file: &mut VectorFile) {
    let digits = array([format!("1{}", "0".repeat(309))]);
    scalar_twin(file, "number", "1e+300");
    let overflows = [
        ("positive", "[1e400]", "[1e300]"),
        ("negative", "[-1e400]", "[-1e300]"),
        ("first-power", "[1e309]", "[1e308]"),
        ("just-over", "[1.7976931348623159e308]", "[1.7976931348623157e308]"),
        ("just-under", "[-1.7976931348623159e308]", "[-1.7976931348623157e308]"),
        ("by-mantissa", "[1000e306]", "[100e306]"),
        ("integer", &digits, "[1000000000000000]"),
        ("exponent-wraps-16", "[1e65537]", "[1e1]"),
        ("exponent-wraps-32", "[1e4294967297]", "[1e1]"),
        ("exponent-wraps-64", "[1e18446744073709551617]", "[1e1]"),
        ("member", r#"{"a":1e400}"#, r#"{"a":1e300}"#),
        ("nested", r#"{"a":[0,{"b":1e400}]}"#, r#"{"a":[0,{"b":1e300}]}"#),
        ("top-level", "1e400", "1e+300"),
        ("beside-to-json", r#"{"a":1e400,"toJSON":1}"#, r#"{"a":1e300,"toJSON":1}"#),
    ];
    for (id, json, mended) in overflows {
        file.case(
            format!("overflow/{id}"),
            FINITE,
            "No double holds it, and infinity is an error.",
        )
        .refuses(json, "number-overflow", mended);
    }
    let words = [
        ("nan", "[NaN]"),
        ("nan-member", r#"{"a":NaN}"#),
        ("nan-lower-case", "[nan]"),
        ("infinity", "[Infinity]"),
        ("minus-infinity", "[-Infinity]"),
        ("inf", "[inf]"),
    ];
    for (id, json) in words {
        let mended = if json.starts_with('{') { r#"{"a":1}"# } else { "[1]" };
        file.case(format!("not-finite/{id}"), FINITE, "NaN and infinity are errors.").refuses(
            json,
            "invalid-json",
            mended,
        );
    }
}

/// Each row is an id, a literal and its canonical form.
fn choose(file: &mut VectorFile, topic: &str, choice: Choice, why: &str, rows: &[[&str; 3]]) {
    for [id, literal, canonical] in rows {
        file.case(format!("{topic}/{id}"), choice.name, why).may_turn(
            choice,
            array([literal]),
            array([canonical]),
        );
    }
}

fn big_integers(file: &mut VectorFile) {
    let largest = format!("1{}", "0".repeat(308));
    let rows = [
        ["2p53", "9007199254740992", "9007199254740992"],
        ["2p53-plus-1", "9007199254740993", "9007199254740992"],
        ["2p53-plus-2", "9007199254740994", "9007199254740994"],
        ["2p53-plus-3", "9007199254740995", "9007199254740996"],
        ["minus-2p53-minus-1", "-9007199254740993", "-9007199254740992"],
        ["2p60", "1152921504606846976", "1152921504606847000"],
        ["largest-i64", "9223372036854775807", "9223372036854776000"],
        ["2p63", "9223372036854775808", "9223372036854776000"],
        ["smallest-i64", "-9223372036854775808", "-9223372036854776000"],
        ["above-smallest-i64", "-9223372036854775807", "-9223372036854776000"],
        ["below-i64", "-9223372036854775809", "-9223372036854776000"],
        ["largest-u64", "18446744073709551615", "18446744073709552000"],
        ["2p64", "18446744073709551616", "18446744073709552000"],
        ["2p68", "295147905179352825856", "295147905179352830000"],
        ["canonical", "295147905179352830000", "295147905179352830000"],
        ["1e20", "100000000000000000000", "100000000000000000000"],
        ["rounds-to-1e21", "999999999999999999999", "1e+21"],
        ["1e21", "1000000000000000000000", "1e+21"],
        ["largest-i128", "170141183460469231731687303715884105727", "1.7014118346046923e+38"],
        ["smallest-i128", "-170141183460469231731687303715884105728", "-1.7014118346046923e+38"],
        ["largest-u128", "340282366920938463463374607431768211455", "3.402823669209385e+38"],
        ["2p128", "340282366920938463463374607431768211456", "3.402823669209385e+38"],
        ["1e308", &largest, "1e+308"],
    ];
    let why = "An integer beyond 2^53 - 1 is written as the nearest double, or refused.";
    choose(file, "big-integer", BIG_INTEGERS, why, &rows);
    file.case("big-integer/member", BIG_INTEGERS.name, why).may_turn(
        BIG_INTEGERS,
        r#"{"a":{"id":1234567890123456789}}"#,
        r#"{"a":{"id":1234567890123456800}}"#,
    );
}

fn zeros(file: &mut VectorFile) {
    let rows = [
        ["integer", "-0", "0"],
        ["fraction", "-0.0", "0"],
        ["exponent", "-0e0", "0"],
        ["negative-exponent", "-0.00E-7", "0"],
    ];
    let why = "Minus zero is written `0`, or refused as erratum 7920 advises.";
    choose(file, "negative-zero", NEGATIVE_ZERO, why, &rows);
    file.case("negative-zero/member", NEGATIVE_ZERO.name, why).may_turn(
        NEGATIVE_ZERO,
        r#"{"a":{"b":-0.0}}"#,
        r#"{"a":{"b":0}}"#,
    );
    let rows = [
        ["positive", "1e-400", "0"],
        ["negative", "-1e-400", "0"],
        ["first-power", "1e-324", "0"],
        ["just-under", "2.4703282292062327e-324", "0"],
        ["exponent-wraps-32", "1e-4294967297", "0"],
        ["exponent-wraps-64", "1e-18446744073709551617", "0"],
    ];
    let why = "A number too small for a double is written `0`, or refused.";
    choose(file, "underflow", UNDERFLOW, why, &rows);
}

fn excess_precision(file: &mut VectorFile) {
    let thirds = format!("0.{}", "3".repeat(800));
    let rows = [
        ["pi", "3.141592653589793238462643383279", "3.141592653589793"],
        ["exact-tenth", "0.1000000000000000055511151231257827021181583404541015625", "0.1"],
        ["exact-tie", "1424953923781206.25", "1424953923781206.2"],
        ["digit-18-decides", "9007199254740993.01", "9007199254740994"],
        ["digit-19-decides", "9007199254740993.001", "9007199254740994"],
        ["digit-20-decides", "9007199254740993.0001", "9007199254740994"],
        ["just-below-halfway", "9007199254740994.9999", "9007199254740994"],
        ["beyond-u64", "1.8446744073709551617", "1.8446744073709551"],
        ["nines", "0.999999999999999999999999999999", "1"],
        ["800-digits", &thirds, "0.3333333333333333"],
    ];
    let why = "More digits than a double holds are rounded to the nearest double, or refused.";
    choose(file, "excess-precision", EXCESS_PRECISION, why, &rows);
}

fn beyond_twenty_digits(file: &mut VectorFile) {
    const POLICY: &str = "jcs.digits-beyond-20";
    let far = format!("9007199254740993.{}1", "0".repeat(800));
    let rows = [
        ["digit-21", "9007199254740993.00001", "9007199254740994", "9007199254740992"],
        ["digit-817", &far, "9007199254740994", "9007199254740992"],
        [
            "just-above-halfway",
            "1.00000000000000011102230246251565404236316680908203126",
            "1.0000000000000002",
            "1",
        ],
        [
            "halfway-to-even",
            "1.00000000000000033306690738754696212708950042724609375",
            "1.0000000000000004",
            "1.0000000000000002",
        ],
    ];
    let why = "A digit after the 20th decides the rounding, and ECMAScript lets a parser drop it.";
    for [id, literal, nearest, truncated] in rows {
        let outcomes = [
            ("read", output(array([nearest]))),
            ("drop", output(array([truncated]))),
            ("refuse", Expect::reject("unsupported")),
        ];
        file.case(format!("beyond-20-digits/{id}"), POLICY, why)
            .given(CANONICALIZE, input(array([literal])))
            .expect(Expect::policy(POLICY, outcomes));
    }
}
