//! Member order, white space and the final line feed.

use super::{Page, canonical, document, json, set};
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::vector::Expect;
use crate::protocols::veribiota::ops::Verb::Canonicalize;
use crate::protocols::veribiota::samples::artifacts::{
    bundle_of, certificate_with, concentrations, counts, full_bundle, full_certificate, invariant,
    model_hash, small_bundle, small_certificate,
};
use crate::protocols::veribiota::samples::expected::{compact, reordered};

const DOCUMENTED: &str = r#"{
  "schema": "veribiota.checks.v1",
  "toolchain": {
    "lean": "4.9.0",
    "mathlib": "v4.9.0"
  },
  "modelHash": "@",
  "generatedAt": "2026-03-01T12:00:00Z",
  "canonicalization": {
    "scheme": "veribiota-canon-v1",
    "newlineTerminated": true
  },
  "checks": [
    {
      "type": "positivity_conc",
      "species": [
        "E",
        "S"
      ],
      "tolerance": 0.001
    }
  ]
}
"#;

const SHIPPED: &str = r#"{"toolchain":
 {"mathlib":
  "v4.9.0",
  "lean":
  "4.9.0"},
 "schema":
 "veribiota.checks.v1",
 "modelHash":
 "@",
 "generatedAt":
 "2026-03-01T12:00:00Z",
 "checks":
 [{"type":
   "positivity_conc",
   "tolerance":
   0.001,
   "species":
   ["E",
    "S"]}],
 "canonicalization":
 {"scheme":
  "veribiota-canon-v1",
  "newlineTerminated":
  true}}
"#;

pub fn write(page: &mut Page) {
    spelt_out(page);
    every_object(page);
    input_layouts(page);
    containers(page);
    free_maps(page);
}

fn spelt_out(page: &mut Page) {
    let ours = page.pick(DOCUMENTED, SHIPPED).replace('@', &model_hash());
    let theirs = page.pick(SHIPPED, DOCUMENTED).replace('@', &model_hash());
    page.case("pretty", "pretty", "A small bundle in the pretty form.")
        .also("final-newline")
        .given(Canonicalize, document(small_bundle()))
        .expect(canonical(&ours));
    page.case("already-canonical", "input-layout", "A canonical file comes back unchanged.")
        .given(Canonicalize, document(&ours))
        .expect(canonical(&ours));
    page.case(
        "other-profile",
        "input-layout",
        "A file in the other profile's layout is re-rendered.",
    )
    .given(Canonicalize, document(theirs))
    .expect(canonical(&ours));
    page.case("compact-false", "pretty", "`compact: false` is the pretty form.")
        .given(Canonicalize, document(small_bundle()).with("compact", false))
        .expect(canonical(&ours));
    page.case("compact", "compact", "The compact form has no white space but the final LF.")
        .also("final-newline")
        .given(Canonicalize, document(&ours).with("compact", true))
        .expect(canonical(ours.replace([' ', '\n'], "") + "\n"));
}

fn every_object(page: &mut Page) {
    for (id, normal) in [
        ("bundle", full_bundle()),
        ("certificate", full_certificate()),
        ("signed-bundle", page.signed(full_bundle()).artifact),
        ("signed-certificate", page.signed(full_certificate()).artifact),
    ] {
        let ascending = reordered(&normal, |a, b| a.cmp(b));
        let why = "Every kind of object has the profile's order, whatever the file had.";
        page.case(format!("order/{id}"), "member-order", why).renders(&ascending, &normal);
        let output = compact(page.profile, &normal);
        page.case(format!("order/{id}-compact"), "compact", "The compact form has the same order.")
            .also("member-order")
            .given(Canonicalize, document(ascending).with("compact", true))
            .expect(canonical(output));
    }
    page.case("order/bare-certificate", "member-order", "Optional fields that are absent stay so.")
        .renders(reordered(&small_certificate(), |a, b| b.cmp(a)), &small_certificate());
}

fn input_layouts(page: &mut Page) {
    let normal = full_bundle();
    let text = page.pretty(&normal);
    for (id, what, source) in [
        ("crlf", "CRLF line ends", text.replace('\n', "\r\n")),
        ("cr", "CR line ends", text.replace('\n', "\r")),
        ("tabs", "Tabs", text.replace('\n', "\n\t")),
        ("no-final-newline", "A missing final LF", text.trim_end().to_owned()),
        ("blank-lines", "Blank lines at both ends", format!("\n \n{text}\n\n")),
        ("escaped-names", "Escapes in names", text.replace("\"schema\"", "\"\\u0073chem\\u0061\"")),
    ] {
        let why = format!("{what} in the file: the rendering is the same.");
        page.case(format!("input/{id}"), "input-layout", why)
            .also("final-newline")
            .renders(source, &normal);
    }

    let (entry, accepted) = (page.pretty(&normal), format!("\u{feff}{text}"));
    let outcomes = vec![("refuse", Expect::reject("bom")), ("accept", canonical(entry))];
    page.case("input/bom", "bom", "RFC 8259 lets a parser refuse or skip a BOM. None is written.")
        .renders_by_choice(true, accepted, outcomes);
}

fn containers(page: &mut Page) {
    let empty = certificate_with(json(r#"{"a":[],"b":{},"c":[[],{}]}"#));
    page.case("empty-containers", "empty-containers", "Empty containers have no line break.")
        .renders(&empty, &empty);
    let output = compact(page.profile, &empty);
    page.case(
        "empty-containers-compact",
        "empty-containers",
        "They are the same in the compact form.",
    )
    .given(Canonicalize, document(&empty).with("compact", true))
    .expect(canonical(output));
    for (id, why, parameters) in [
        ("short-array", "Even an array that would fit on a line is broken.", "[1,2]"),
        ("one-element", "One element is laid out like any other.", r#"[{"a":[true]}]"#),
        ("nested", "Each level of nesting is indented.", "[[[[[[[[[[1,null]]]]]]]]],false]"),
    ] {
        let normal = certificate_with(json(parameters));
        page.case(id, "pretty", why).renders(&normal, &normal);
    }
    let normal = set(&full_bundle(), "toolchain.tactics", "a, b: [c] {d} \"e\": ".repeat(8));
    page.case("punctuation-in-string", "pretty", "A long string with `,` and `:` is not broken.")
        .renders(&normal, &normal);
    let output = compact(page.profile, &normal);
    page.case("spaces-in-string-compact", "compact", "Spaces inside a string stay.")
        .given(Canonicalize, document(&normal).with("compact", true))
        .expect(canonical(output));
}

/// Each list of names ascends by code point.
fn free_maps(page: &mut Page) {
    let lists: [(&str, &str, &[&str]); 6] = [
        (
            "case",
            "Capitals have lower code points than any small letter.",
            &["B", "Z", "_", "a", "c"],
        ),
        (
            "digits",
            "Names that look like numbers are compared as text.",
            &["-1", "1", "10", "2", "A"],
        ),
        (
            "prefix",
            "Names are compared unescaped, and a prefix is less.",
            &["a", "a\n", "a b", "a\"", "aA"],
        ),
        (
            "astral",
            "U+FB33 is less than U+1F600, though not in UTF-16.",
            &["z", "é", "\u{fb33}", "😀"],
        ),
        ("magic", "No name is special.", &["__proto__", "constructor", "toJSON", "z"]),
        ("unnormalised", "Names that normalise alike are distinct.", &["e\u{301}", "f", "é"]),
    ];
    for (id, why, names) in lists {
        let map = |names: &[&str]| names.iter().fold(object! {}, |map, name| map.with(name, 1));
        let mut shuffled = names.to_vec();
        shuffled.rotate_left(2);
        let weights = |names| bundle_of(array![invariant(map(names))]);
        page.case(format!("weights/{id}"), "free-maps", why)
            .renders(weights(&shuffled), &weights(names));
        page.case(format!("parameters/{id}"), "free-maps", why)
            .renders(certificate_with(map(&shuffled)), &certificate_with(map(names)));
        shuffled.reverse();
        let species = |names: &[&str]| {
            let list: Json = names.iter().copied().collect();
            bundle_of(array![counts(list.clone()), concentrations(list, 1.into())])
        };
        page.case(format!("species/{id}"), "species", why)
            .renders(species(&shuffled), &species(names));
    }
    page.case("parameters/nested", "free-maps", "Objects deep in `parameters` are ordered too.")
        .renders(
            certificate_with(json(r#"{"m":[{"b":1,"c":2,"a":3}],"k":{"y":1,"z":2,"x":3}}"#)),
            &certificate_with(json(r#"{"k":{"x":3,"y":1,"z":2},"m":[{"a":3,"b":1,"c":2}]}"#)),
        );
    page.case("parameters/field-names", "free-maps", "Field names mean nothing in `parameters`.")
        .renders(
            certificate_with(json(
                r#"{"strict":false,"signature":1,"species":["b","","b"],"weights":{"a":0}}"#,
            )),
            &certificate_with(json(
                r#"{"signature":1,"species":["b","","b"],"strict":false,"weights":{"a":0}}"#,
            )),
        );
}
