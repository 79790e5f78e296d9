//! How numbers are spelt. Each row has the source, then `documented`, then `shipped`.

use super::{Page, canonical, json, set};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::Expect;
use crate::protocols::veribiota::samples::artifacts::{
    bundle_of, certificate_with, concentrations, invariant,
};

type Row = (&'static str, &'static str, &'static str, &'static str);

const TOLERANCES: &[Row] = &[
    ("zero", "0.0", "0", "0"),
    ("negative-zero", "-0.0", "0", "0"),
    ("whole", "1.0", "1", "1"),
    ("hundred", "1E+2", "100", "100"),
    ("trailing-zeros", "0.2500", "0.25", "0.25"),
    ("negative", "-0.5", "-0.5", "-0.5"),
    ("ten-thousandth", "1e-4", "0.0001", "0.0001"),
    ("millionth", "1e-6", "0.000001", "0.000001"),
    ("ten-millionth", "0.0000001", "1e-7", "0"),
    ("default", "1e-12", "1e-12", "0"),
    ("tiny-negative", "-1e-12", "-1e-12", "0"),
    ("rounds-up-from-zero", "6e-7", "6e-7", "0.000001"),
    ("rounds-down", "0.1234564", "0.1234564", "0.123456"),
    ("rounds-up", "0.1234566", "0.1234566", "0.123457"),
    ("carries", "0.9999996", "0.9999996", "1"),
    ("tie-to-even-down", "0.0078125", "0.0078125", "0.007812"),
    ("tie-to-even-up", "0.0234375", "0.0234375", "0.023438"),
    ("double-below-a-tie", "5e-7", "5e-7", "0"),
    ("double-above-a-tie", "2.5e-6", "0.0000025", "0.000003"),
    ("seven-digits", "1234.567", "1234.567", "1234.567"),
    ("beyond-single-precision", "123456.789", "123456.789", "123456.789"),
    ("excess-digits", "0.10000000000000001", "0.1", "0.1"),
    ("seventeen-digits", "0.30000000000000004", "0.30000000000000004", "0.3"),
    ("smallest", "5e-324", "5e-324", "0"),
    ("quadrillion", "1e15", "1000000000000000", "1000000000000000"),
];

const PARAMETERS: &[Row] = &[
    ("zero", "-0.0", "0", "0"),
    ("whole", "12.0", "12", "12"),
    ("exponent", "1.25e3", "1250", "1250"),
    ("trailing-zeros", "1.50", "1.5", "1.5"),
    ("point-moves", "1205e-2", "12.05", "12.05"),
    ("below-one", "-0.250", "-0.25", "-0.25"),
    ("not-rounded", "0.123456789", "0.123456789", "0.123456789"),
    ("hundred-thousandth", "1e-5", "0.00001", "0.00001"),
    ("ten-millionth", "1e-7", "1e-7", "0.0000001"),
    ("nine-zeros", "1e-10", "1e-10", "0.0000000001"),
    ("largest-safe-integer", "9007199254740991", "9007199254740991", "9007199254740991"),
];

/// Here `shipped` needs Lean's own exponent form, or more digits than a double has.
const EXACT_PARAMETERS: &[Row] = &[
    ("ten-zeros", "1e-11", "1e-11", "0.0000000001e-1"),
    ("eleven-zeros", "-1.50e-12", "-1.5e-12", "-0.00000000015e-2"),
    ("many-digits", "0.1000000000000000000001", "0.1", "0.1000000000000000000001"),
];

const BIG_TOLERANCES: &[Row] = &[
    ("1e20", "1e20", "100000000000000000000", "100000000000000000000"),
    ("1e21", "1e21", "1e+21", "1000000000000000000000"),
    ("1e23", "1e23", "1e+23", "99999999999999991611392"),
];

pub fn write(page: &mut Page) {
    let conc = |number| bundle_of(array![concentrations(array!["E"], number)]);
    let value = |number| set(&weight(1.into()), "checks.0.tolerance.value", number);
    let parameter = |number| certificate_with(object! { "k" => number });

    for row in TOLERANCES {
        spells(page, "tolerance", "tolerances", row, &conc, false);
    }
    for row in TOLERANCES.iter().filter(|row| ["zero", "default", "rounds-up"].contains(&row.0)) {
        spells(page, "invariant-tolerance", "tolerances", row, &value, false);
    }
    for row in PARAMETERS {
        spells(page, "parameter", "numbers", row, &parameter, false);
    }
    for row in EXACT_PARAMETERS {
        let (rule, is_should) = page.pick(("numbers", false), ("exact-numbers", true));
        spells(page, "parameter", rule, row, &parameter, is_should);
    }
    for row in &[
        ("point", "2.0", "2", "2"),
        ("exponent", "-1.2e2", "-120", "-120"),
        ("beyond-32-bits", "4294967297", "4294967297", "4294967297"),
    ] {
        spells(page, "weight", "numbers", row, &weight, false);
    }

    for row in BIG_TOLERANCES {
        big(page, "tolerance", ("tolerances", false), row, &conc);
    }
    let row = ("1e23", "1e23", "1e+23", "100000000000000000000000");
    big(page, "parameter", ("numbers", false), &row, &parameter);
    let row = ("beyond-2-53", "9007199254740993", "9007199254740992", "9007199254740993");
    big(page, "parameter", ("exact-numbers", true), &row, &parameter);
    big(page, "weight", ("exact-numbers", true), &row, &weight);

    if !page.is_documented() {
        let spelt = |text| canonical(page.pretty(&conc(json(text))));
        let outcomes = vec![("nearest", spelt("0.01193")), ("truncated", spelt("0.011929"))];
        let why =
            "Lean cuts a decimal to 64 bits before rounding, and can miss the nearest double.";
        page.case("tolerance/near-a-tie", "near-a-tie", why).renders_by_choice(
            true,
            conc(json("0.0119295")),
            outcomes,
        );

        let frame = page.pretty(&parameter("@".into()));
        let spelt = |text| canonical(frame.replace("\"@\"", text));
        let outcomes = vec![("zero", spelt("0")), ("bare-point", spelt("0.e-1"))];
        let why = "Lean writes a zero with over ten decimals with a bare point, which is not JSON.";
        page.case("parameter/long-zero", "long-zero", why).renders_by_choice(
            true,
            parameter(json("0.00000000000")),
            outcomes,
        );
    }

    for (id, source) in [("fraction", "1.5"), ("small-fraction", "5e-1")] {
        page.case(format!("weight/{id}"), "field-types", "A weight is a whole number.")
            .refuses(weight(json(source)), "wrong-type");
    }
}

fn weight(number: Json) -> Json {
    bundle_of(array![invariant(object! { "E" => number })])
}

fn spells(
    page: &mut Page,
    place: &str,
    rule: &'static str,
    (id, source, documented, shipped): &Row,
    frame: &dyn Fn(Json) -> Json,
    is_should: bool,
) {
    let spelt = page.pick(documented, shipped);
    let entry =
        page.case(format!("{place}/{id}"), rule, format!("`{source}` is written `{spelt}`."));
    let entry = if is_should { entry.should() } else { entry };
    entry.renders(frame(json(source)), &frame(json(spelt)));
}

/// An integer beyond 2^53, which I-JSON lets a `documented` reader refuse.
fn big(
    page: &mut Page,
    place: &str,
    (shipped_rule, is_should): (&'static str, bool),
    row: &Row,
    frame: &dyn Fn(Json) -> Json,
) {
    if !page.is_documented() {
        return spells(page, place, shipped_rule, row, frame, is_should);
    }
    let (id, source, spelt, _) = row;
    let rounded = canonical(page.pretty(&frame(json(spelt))));
    let outcomes = vec![("round", rounded), ("refuse", Expect::reject("big-integer"))];
    page.case(
        format!("{place}/{id}"),
        "big-integers",
        format!("`{source}` is written `{spelt}`, or refused."),
    )
    .renders_by_choice(true, frame(json(source)), outcomes);
}
