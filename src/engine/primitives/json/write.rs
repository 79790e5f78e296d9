//! Writing JSON in the order and spelling that it has. Canonical forms are elsewhere.

use std::fmt::{self, Write};

use super::Json;

/// Appends `text` as a JSON string, escaping only what JSON demands.
pub fn write_string(out: &mut String, text: &str) {
    out.push('"');
    let mut plain = 0;
    for (at, byte) in text.bytes().enumerate() {
        if byte >= 0x20 && byte != b'"' && byte != b'\\' {
            continue;
        }
        out.push_str(&text[plain..at]);
        plain = at + 1;
        match byte {
            b'"' => out.push_str("\\\""),
            b'\\' => out.push_str("\\\\"),
            b'\n' => out.push_str("\\n"),
            b'\r' => out.push_str("\\r"),
            b'\t' => out.push_str("\\t"),
            _ => _ = write!(out, "\\u{byte:04x}"),
        }
    }
    out.push_str(&text[plain..]);
    out.push('"');
}

impl Json {
    /// Appends the value with no white space.
    pub(crate) fn write(&self, out: &mut String) {
        self.write_at(out, None);
    }

    /// Two spaces a level, and a final line feed.
    pub(crate) fn pretty(&self) -> String {
        let mut out = String::new();
        self.write_at(&mut out, Some(0));
        out + "\n"
    }

    fn write_at(&self, out: &mut String, depth: Option<usize>) {
        let inner = depth.map(|depth| depth + 1);
        match self {
            Self::Null => out.push_str("null"),
            Self::Bool(value) => out.push_str(if *value { "true" } else { "false" }),
            Self::Number(number) => out.push_str(number.as_str()),
            Self::String(text) => write_string(out, text),
            Self::Array(items) => {
                out.push('[');
                for (index, item) in items.iter().enumerate() {
                    separate(out, index > 0, inner);
                    item.write_at(out, inner);
                }
                separate(out, false, depth.filter(|_| !items.is_empty()));
                out.push(']');
            }
            Self::Object(members) => {
                out.push('{');
                for (index, (name, value)) in members.iter().enumerate() {
                    separate(out, index > 0, inner);
                    write_string(out, name);
                    out.push_str(if depth.is_some() { ": " } else { ":" });
                    value.write_at(out, inner);
                }
                separate(out, false, depth.filter(|_| !members.is_empty()));
                out.push('}');
            }
        }
    }
}

fn separate(out: &mut String, comma: bool, indent: Option<usize>) {
    if comma {
        out.push(',');
    }
    if let Some(depth) = indent {
        out.push('\n');
        out.extend(std::iter::repeat_n("  ", depth));
    }
}

impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = String::new();
        self.write(&mut out);
        f.write_str(&out)
    }
}
