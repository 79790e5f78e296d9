//! The other way to write a canonical text, which OC Vote's prose and its SDK have.

/// An RFC 8785 text with `\u000a` for `\n`, and likewise for the other four short escapes.
pub fn with_unicode_escapes(canonical: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(canonical.len());
    let mut is_escaped = false;
    for byte in canonical {
        match byte {
            b'b' if is_escaped => out.extend(b"u0008"),
            b't' if is_escaped => out.extend(b"u0009"),
            b'n' if is_escaped => out.extend(b"u000a"),
            b'f' if is_escaped => out.extend(b"u000c"),
            b'r' if is_escaped => out.extend(b"u000d"),
            _ => out.push(*byte),
        }
        is_escaped = !is_escaped && *byte == b'\\';
    }
    out
}
