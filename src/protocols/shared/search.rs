//! Inputs whose hash, key or signature has zeros or white space at one end.
//!
//! Code that passes such bytes through a number, a C string or `trim` is right on all but one input
//! in 256. `found.txt` records the tries that succeeded, so that `generate` need not search again.

use crate::engine::protocol::sweep::Sweep;
use crate::engine::support::console;
use crate::engine::vector::Fields;
use crate::protocols::{Pairing, reference};

/// A label, the end of a sentence, and a test of the derived bytes.
pub type Pattern = (&'static str, &'static str, fn(&[u8]) -> bool);

pub const ENDS: &[Pattern] = &[
    ("zero-first", "begins with a zero byte", |bytes| bytes.starts_with(&[0])),
    ("zero-last", "ends with a zero byte", |bytes| bytes.ends_with(&[0])),
    ("space-first", "begins with a space", |bytes| bytes.starts_with(b" ")),
    ("line-feed-last", "ends with a line feed", |bytes| bytes.ends_with(b"\n")),
];

const HALVES: &[Pattern] = &[
    ("zero-r-last", "has a zero byte at the end of R", |bytes| bytes.get(31) == Some(&0)),
    ("zero-s-first", "has a zero byte at the start of S", |bytes| bytes.get(32) == Some(&0)),
];

const TWO_ZEROS: Pattern =
    ("two-zeros-first", "begins with two zero bytes", |bytes| bytes.starts_with(&[0, 0]));

/// A test of y < p that reads only the bytes at the ends refuses one point in 1,700.
const NEARLY_P: Pattern = ("nearly-p", "has a point whose two ends are those of p", |bytes| {
    bytes[0] >= 0xed && bytes[31] & 0x7f == 0x7f
});

/// What is searched for.
#[derive(Debug, Clone, Copy)]
pub enum Derived {
    Hash,
    /// A hash or a key that is written in base58, where each leading zero has a digit of its own.
    Base58,
    Key,
    Seed,
    Signature,
    /// A noun, and a protocol's own patterns.
    Other(&'static str, &'static [Pattern]),
}

impl Sweep {
    /// Adds a valid case for each pattern. `attempt` gives, for a number, an input and its bytes.
    pub fn searched(mut self, what: Derived, attempt: impl Fn(u32) -> (Fields, Vec<u8>)) -> Self {
        let (noun, mut wanted) = match what {
            Derived::Hash => ("hash", ENDS.to_vec()),
            Derived::Base58 => ("digits", [ENDS, &[TWO_ZEROS]].concat()),
            Derived::Key => ("key", [ENDS, &[NEARLY_P]].concat()),
            Derived::Seed => ("seed", ENDS.to_vec()),
            Derived::Signature => ("signature", [ENDS, HALVES, &[NEARLY_P]].concat()),
            Derived::Other(noun, patterns) => (noun, patterns.to_vec()),
        };
        let name = format!("{} {} {noun}:", self.op, self.name);
        let record = include_str!("found.txt").lines().find_map(|line| line.strip_prefix(&name));
        let record = record.unwrap_or_default().split_whitespace();
        let recorded: Vec<u32> = record.filter_map(|number| number.parse().ok()).collect();
        let mut found = Vec::new();
        for number in recorded.iter().copied().chain(0..1 << 20) {
            let (input, bytes) = attempt(number);
            if let Some(at) = wanted.iter().position(|pattern| pattern.2(&bytes)) {
                let (label, shape, _) = wanted.remove(at);
                let why =
                    format!("The input was searched for: what it derives, in bytes, {shape}.");
                self.valid(format!("{noun}/{label}"), why, input);
                found.push(number);
            }
            if wanted.is_empty() {
                break;
            }
        }
        assert!(wanted.is_empty(), "{name} the derived bytes do not vary");
        if found != recorded {
            let found: Vec<_> = found.iter().map(u32::to_string).collect();
            console::note(format!(
                "put in src/protocols/shared/found.txt: {name} {}",
                found.join(" ")
            ));
        }
        self
    }
}

/// Has the reference sign an input of a pairing's signer, and gives the input of its verifier.
pub fn paired(pairing: &Pairing) -> impl Fn(&Fields) -> Option<Fields> + use<> {
    let (sign, to_verify) = (pairing.sign, pairing.to_verify);
    move |input| to_verify(input, &reference(sign, input).ok()?)
}
