//! Identifiers for ops and fields, whose own names may be anything.

use std::collections::HashSet;

/// What Java or Rust does not allow as a field's name. The other languages quote or capitalise it.
const RESERVED: &str = "abstract as assert async await become boolean box break byte case catch \
    char class clone const continue crate default do double dyn else enum extends extern false \
    final finalize finally float fn for gen goto if impl implements import in instanceof int \
    interface let long loop macro match mod move mut native new notify null override package priv \
    private protected pub public ref return self short static strictfp struct super switch \
    synchronized this throw throws trait transient true try type typeof unsafe unsized use virtual \
    void volatile wait where while yield";

/// Gives out identifiers that differ, however they are later capitalised.
#[derive(Default)]
pub struct Names(HashSet<String>);

impl Names {
    /// A new identifier in snake case.
    pub fn snake(&mut self, name: &str) -> String {
        let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty());
        let mut base = Vec::from_iter(words).join("_").to_ascii_lowercase();
        if !base.starts_with(|c: char| c.is_ascii_alphabetic()) {
            base.insert(0, 'x');
        }
        if RESERVED.split(' ').any(|word| word == base) {
            base.push('_');
        }
        let (mut name, mut number) = (base.clone(), 1);
        while !self.0.insert(pascal(&name)) {
            number += 1;
            name = format!("{base}{number}");
        }
        name
    }
}

/// `PublicKey` for `public_key`.
pub fn pascal(snake: &str) -> String {
    let words = snake.split('_').filter_map(|word| word.split_at_checked(1));
    words.map(|(first, rest)| first.to_ascii_uppercase() + rest).collect()
}
