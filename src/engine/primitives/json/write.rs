//! Writing JSON in the order and spelling that it has. Canonical forms are elsewhere.

use std::fmt::{self, Write};

use super::Json;

/// How many bytes at the start stand for themselves in a JSON string.
#[inline(always)]
pub fn plain_length(bytes: &[u8]) -> usize {
    // Eight at a time. Subtracting sets the top bit of the first byte that is below the limit.
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let below =
        |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word & (ONES << 7);
    let (words, tail) = bytes.as_chunks::<8>();
    for (at, word) in words.iter().map(|word| u64::from_le_bytes(*word)).enumerate() {
        let equal = |byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
        let found = below(word, 0x20) | equal(b'"') | equal(b'\\');
        if found != 0 {
            return 8 * at + found.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + tail.iter().take_while(|byte| !matches!(byte, 0..0x20 | b'"' | b'\\')).count()
}

/// Appends `text` as a JSON string, escaping only what JSON demands.
pub fn write_string(out: &mut String, mut text: &str) {
    out.push('"');
    loop {
        let (plain, rest) = text.split_at(plain_length(text.as_bytes()));
        out.push_str(plain);
        let Some(byte) = rest.bytes().next() else { break };
        text = &rest[1..];
        match byte {
            b'"' => out.push_str("\\\""),
            b'\\' => out.push_str("\\\\"),
            b'\n' => out.push_str("\\n"),
            b'\r' => out.push_str("\\r"),
            b'\t' => out.push_str("\\t"),
            _ => _ = write!(out, "\\u{byte:04x}"),
        }
    }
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
