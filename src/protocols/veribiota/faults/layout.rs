//! Faults in member order, white space and escapes.

use std::cmp::Ordering;

use super::steps::{self, Node, sorted};
use super::{CANONICALIZE, RENDERING, fault};
use crate::engine::primitives::json::Json;
use crate::protocols::Fault;
use crate::protocols::veribiota::reference::Profile;
use crate::protocols::veribiota::reference::layout::Form;
use crate::protocols::veribiota::samples::expected::respell;

pub fn by_utf16(a: &str, b: &str) -> Ordering {
    a.encode_utf16().cmp(b.encode_utf16())
}

/// Sorts a free map by `ascending`, in the profile's direction. Other objects are as they should be.
fn free_maps_by(node: &Node, value: Json, ascending: fn(&str, &str) -> Ordering) -> Json {
    match (node.path, node.profile) {
        (["parameters", ..] | [_, "weights"], Profile::Documented) => sorted(value, ascending),
        (["parameters", ..] | [_, "weights"], Profile::Shipped) => {
            sorted(value, |a, b| ascending(b, a))
        }
        _ => steps::order(node, value),
    }
}

pub fn order() -> Vec<Fault> {
    vec![
        fault(
            [
                "veribiota.documented-for-shipped",
                "it follows the page, not the emitter",
                "use the `shipped` layout, or declare the `documented` ops",
            ],
            RENDERING.shipped,
            |s| s.profile = |_| Profile::Documented,
        ),
        fault(
            [
                "veribiota.shipped-for-documented",
                "it follows the emitter, not the page",
                "use the `documented` layout, or declare the `shipped` ops",
            ],
            RENDERING.documented,
            |s| s.profile = |_| Profile::Shipped,
        ),
        fault(
            [
                "veribiota.members-ascending",
                "all members sorted in ascending order",
                "use the declared order in `documented`, and descend in `shipped`",
            ],
            RENDERING.both,
            |s| s.order = |_, value| sorted(value, str::cmp),
        ),
        fault(
            [
                "veribiota.members-in-file-order",
                "members written in the order of the file",
                "write them in the profile's order",
            ],
            RENDERING.both,
            |s| {
                s.order = |node, value| {
                    let place =
                        |name: &str| node.source.as_object()?.iter().position(|m| m.0 == name);
                    sorted(steps::order(node, value), |a, b| {
                        place(a).unwrap_or(usize::MAX).cmp(&place(b).unwrap_or(usize::MAX))
                    })
                }
            },
        ),
        fault(
            [
                "veribiota.names-by-utf16",
                "names in free maps compared by UTF-16 code unit",
                "compare by code point",
            ],
            RENDERING.both,
            |s| s.order = |node, value| free_maps_by(node, value, by_utf16),
        ),
        fault(
            [
                "veribiota.names-ignoring-case",
                "names in free maps compared without regard to case",
                "compare by code point, not with a locale",
            ],
            RENDERING.both,
            |s| {
                s.order = |node, value| {
                    free_maps_by(node, value, |a, b| a.to_lowercase().cmp(&b.to_lowercase()))
                }
            },
        ),
        fault(
            [
                "veribiota.integer-names-first",
                "names that look like integers come first, as in a JavaScript object",
                "write from a sorted list of pairs, not from an object",
            ],
            RENDERING.both,
            |s| {
                s.order = |node, value| {
                    let index = |name: &str| {
                        name.parse()
                            .ok()
                            .filter(|n: &u32| n.to_string() == name)
                            .unwrap_or(u32::MAX)
                    };
                    sorted(steps::order(node, value), |a, b| index(a).cmp(&index(b)))
                }
            },
        ),
    ]
}

fn each_line(text: &str, change: fn(&str) -> String) -> String {
    text.split_inclusive('\n').map(change).collect()
}

pub fn white_space() -> Vec<Fault> {
    vec![
        fault(
            [
                "veribiota.no-final-newline",
                "renderings have no final LF",
                "end every rendering, and the payload, with one LF",
            ],
            RENDERING.both,
            |s| s.respell = |_, _, text| text.trim_end().to_owned(),
        ),
        fault(
            [
                "veribiota.compact-without-newline",
                "the compact form has no final LF",
                "end it with one LF too",
            ],
            CANONICALIZE.both,
            |s| {
                s.respell = |_, form, text| match form {
                    Form::Compact => text.trim_end().to_owned(),
                    Form::Pretty => text,
                }
            },
        ),
        fault(
            ["veribiota.crlf", "lines end in CRLF", "write LF, in binary mode"],
            RENDERING.both,
            |s| s.respell = |_, _, text| text.replace('\n', "\r\n"),
        ),
        fault(
            [
                "veribiota.double-indent",
                "each level is indented twice as far",
                "indent by two spaces in `documented`, and by one in `shipped`",
            ],
            RENDERING.both,
            |s| {
                s.respell = |_, _, text| {
                    each_line(&text, |line| {
                        " ".repeat(line.len() - line.trim_start_matches(' ').len()) + line
                    })
                }
            },
        ),
        fault(
            [
                "veribiota.space-before-colon",
                "a space before each colon, as Jackson's pretty printer writes",
                "write the colon straight after the name",
            ],
            RENDERING.documented,
            |s| s.respell = |_, _, text| each_line(&text, |line| line.replacen("\": ", "\" : ", 1)),
        ),
    ]
}

/// These characters occur only inside strings.
fn escaping(text: &str, needs_escape: fn(char) -> bool) -> String {
    let spell = |c: char| match needs_escape(c) {
        true => c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect(),
        false => c.to_string(),
    };
    text.chars().map(spell).collect()
}

pub fn escapes() -> Vec<Fault> {
    vec![
        fault(
            [
                "veribiota.non-ascii-escaped",
                "text outside ASCII is escaped, as Python's `json` does by default",
                "write it as literal UTF-8",
            ],
            RENDERING.both,
            |s| s.respell = |_, _, text| escaping(&text, |c| c > '~'),
        ),
        fault(
            [
                "veribiota.html-escaped",
                "`<`, `>`, `&`, U+2028 and U+2029 are escaped, as Go's encoder does",
                "write them literally",
            ],
            RENDERING.both,
            |s| s.respell = |_, _, text| escaping(&text, |c| "<>&\u{2028}\u{2029}".contains(c)),
        ),
        fault(
            ["veribiota.solidus-escaped", "`/` is escaped", "write it literally"],
            RENDERING.both,
            |s| s.respell = |_, _, text| text.replace('/', "\\/"),
        ),
        fault(
            [
                "veribiota.upper-case-escapes",
                "control characters are escaped in upper-case hex",
                "use lower case",
            ],
            RENDERING.both,
            |s| {
                s.respell = |_, _, text| {
                    (0..0x20).fold(text, |text, c| {
                        respell(&text, &[(&format!("\\u{c:04x}"), &format!("\\u{c:04X}"))])
                    })
                }
            },
        ),
        fault(
            [
                "veribiota.short-escapes",
                "tab, backspace and form feed have short escapes",
                "write them as `\\u0009`, `\\u0008` and `\\u000c`, as Lean does",
            ],
            RENDERING.shipped,
            |s| {
                s.respell = |_, _, text| {
                    respell(&text, &[("\\u0009", "\\t"), ("\\u0008", "\\b"), ("\\u000c", "\\f")])
                }
            },
        ),
    ]
}
