//! Documents that are not JSON, or not strictly so.

use super::Page;
use crate::engine::primitives::json::object;
use crate::engine::vector::fields;
use crate::protocols::veribiota::ops::Verb::Canonicalize;
use crate::protocols::veribiota::samples::artifacts::{certificate_with, small_bundle};

pub fn write(page: &mut Page) {
    let good = small_bundle().to_string();
    let open = good.strip_suffix('}').unwrap_or_default();
    for (id, why, source) in [
        ("empty", "An empty file is no JSON.", String::new()),
        ("truncated", "The last brace is missing.", open.to_owned()),
        ("trailing-comma", "A comma may not come last.", format!("{open},}}")),
        ("trailing-text", "Nothing may follow the artifact.", format!("{good} x")),
        ("two-artifacts", "A file holds one artifact.", format!("{good}\n{good}\n")),
        ("comment", "JSON has no comments.", format!("// checks\n{good}")),
        ("raw-line-feed", "A string may not hold a raw LF.", good.replace("v4.9.0", "v4.9\n.0")),
        ("nan", "`NaN` is no number.", good.replace("0.001", "NaN")),
        ("leading-zero", "A number has no leading zero.", good.replace("0.001", "01")),
    ] {
        page.case(id, "json", why).refuses(source, "invalid-json");
    }
    for (id, source) in [("array", format!("[{good}]")), ("null", "null".to_owned())] {
        page.case(id, "field-types", "An artifact is an object.").refuses(source, "wrong-type");
    }

    let (before, after) = good.split_once("v4").unwrap_or_default();
    for (id, why, bytes) in [
        ("latin-1", "The byte E9 alone is not UTF-8.", &b"\xe9"[..]),
        ("encoded-surrogate", "UTF-8 does not encode surrogates.", b"\xed\xa0\x80"),
    ] {
        let source = [before.as_bytes(), bytes, after.as_bytes()].concat();
        page.case(id, "json", why)
            .given(Canonicalize, fields! { "document" => source })
            .refused("invalid-utf8");
    }

    let parameters =
        |text| certificate_with(object! { "k" => "@" }).to_string().replace("\"@\"", text);
    for (id, why, source, code) in [
        (
            "repeated-field",
            "Readers would disagree on which `generatedAt` was signed.",
            format!("{open},\"generatedAt\":\"2020-01-01T00:00:00Z\"}}"),
            "duplicate-key",
        ),
        (
            "repeated-parameter",
            "So they would in `parameters`.",
            parameters(r#"{"a":1,"\u0061":2}"#),
            "duplicate-key",
        ),
        (
            "lone-surrogate",
            "A lone surrogate has no UTF-8.",
            good.replace("v4", r"\ud800"),
            "lone-surrogate",
        ),
        (
            "overflow",
            "No double holds this tolerance.",
            good.replace("0.001", "1e400"),
            "number-overflow",
        ),
    ] {
        page.case(id, "strict-json", why).should().refuses(source, code);
    }
}
