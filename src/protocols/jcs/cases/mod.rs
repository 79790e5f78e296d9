//! The cases of the `jcs` suite.
//!
//! No expectation comes from the reference. Each is written down, or built by [`quote`] and
//! [`decimal`](super::decimal), and generation then holds the reference to it.

mod encoding;
mod keys;
mod names;
mod numbers;
mod precision;
mod strings;
mod structure;
mod syntax;

use super::choices::{Choice, output};
use super::{CANONICALIZE, input};
use crate::engine::vector::VectorFile;
use crate::protocols::Draft;

pub fn files() -> Vec<VectorFile> {
    vec![
        structure::file(),
        keys::file(),
        names::file(),
        strings::file(),
        numbers::file(),
        precision::file(),
        encoding::file(),
        syntax::file(),
    ]
}

/// The ways in which a case of `jcs.canonicalize` ends.
trait Canonicalize: Sized {
    fn turns(self, json: impl AsRef<[u8]>, canonical: impl AsRef<[u8]>);

    fn refuses(self, json: impl AsRef<[u8]>, reason: &str);

    fn may_turn(self, choice: Choice, json: impl AsRef<[u8]>, canonical: impl AsRef<[u8]>);

    fn keeps(self, json: impl AsRef<[u8]>) {
        self.turns(&json, &json);
    }
}

impl Canonicalize for Draft<'_> {
    fn turns(self, json: impl AsRef<[u8]>, canonical: impl AsRef<[u8]>) {
        self.given(CANONICALIZE, input(json)).expect(output(canonical));
    }

    fn refuses(self, json: impl AsRef<[u8]>, reason: &str) {
        self.given(CANONICALIZE, input(json)).refused(reason);
    }

    fn may_turn(self, choice: Choice, json: impl AsRef<[u8]>, canonical: impl AsRef<[u8]>) {
        self.given(CANONICALIZE, input(json)).expect(choice.expect(canonical));
    }
}

/// A string as RFC 8785, 3.2.2.2 writes it.
fn quote(text: &str) -> String {
    let spell = |c| match c {
        '\u{8}' => r"\b".to_owned(),
        '\t' => r"\t".to_owned(),
        '\n' => r"\n".to_owned(),
        '\u{c}' => r"\f".to_owned(),
        '\r' => r"\r".to_owned(),
        '"' | '\\' => format!(r"\{c}"),
        ..' ' => format!(r"\u{:04x}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(spell).collect::<String>())
}

/// A string in which every character is a `\u` escape.
fn escaped(text: &str) -> String {
    let units: String = text.encode_utf16().map(|unit| format!(r"\u{unit:04x}")).collect();
    format!("\"{units}\"")
}

fn array(items: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

/// An object, from names and values that are JSON texts.
fn object(members: impl IntoIterator<Item = (String, impl std::fmt::Display)>) -> String {
    let members = members.into_iter().map(|(name, value)| format!("{name}:{value}"));
    format!("{{{}}}", members.collect::<Vec<_>>().join(","))
}

/// A whole number as part of a case's id.
fn signed(number: i32) -> String {
    if number < 0 { format!("minus-{}", -number) } else { number.to_string() }
}
