//! What a text holds that implementations may treat differently. The main type is [`Survey`].

use std::collections::HashSet;

use serde::de::IgnoredAny;

use super::choices::{
    BIG_INTEGERS, BOM, Choice, DEPTH_100, DEPTH_512, EXCESS_PRECISION, NEGATIVE_ZERO,
    NONCHARACTERS, SAFE_DEPTH, TOP_LEVEL_SCALARS, UNDERFLOW,
};
use crate::engine::primitives::json::MAX_DEPTH;
use crate::protocols::arbitrary::is_noncharacter;
use crate::protocols::jcs::samples::decimal::{Decimal, MAX_SAFE_INTEGER, is_integer};

#[derive(Default)]
pub struct Survey<'a> {
    /// Without a byte-order mark.
    pub text: &'a str,
    /// The first that the text calls on.
    pub choice: Option<Choice>,
    pub is_too_deep: bool,
    pub repeats_a_name: bool,
    pub turns_on_late_digits: bool,
}

impl<'a> Survey<'a> {
    /// `None` outside JSON's grammar. Repeated names, lone surrogates and huge numbers are inside.
    pub fn of(json: &'a [u8]) -> Option<Self> {
        let text = std::str::from_utf8(json).ok()?;
        let (text, choice) = text.strip_prefix('\u{feff}').map_or((text, None), |t| (t, Some(BOM)));
        serde_json::from_str::<IgnoredAny>(text).ok()?;
        let mut survey = Self { text, choice, ..Self::default() };
        survey.scan();
        if !text.trim_start().starts_with(['[', '{']) {
            survey.note(TOP_LEVEL_SCALARS);
        }
        Some(survey)
    }

    fn note(&mut self, choice: Choice) {
        self.choice.get_or_insert(choice);
    }

    fn scan(&mut self) {
        // The names so far in each open container.
        let mut open = Vec::<HashSet<String>>::new();
        let mut rest = self.text;
        while !rest.is_empty() {
            let token;
            (token, rest) = rest.split_at(token_length(rest));
            match token.as_bytes()[0] {
                b'[' | b'{' => {
                    open.push(HashSet::new());
                    self.reach(open.len());
                }
                b']' | b'}' => _ = open.pop(),
                b'-' | b'0'..=b'9' => {
                    self.turns_on_late_digits |= turns_on_late_digits(token);
                    self.choice = self.choice.or(number_choice(token));
                }
                b'"' => {
                    // A string with a lone surrogate has no text, and is known by its spelling.
                    let text = serde_json::from_str(token).unwrap_or_else(|_| token.to_owned());
                    if text.contains(is_noncharacter) {
                        self.note(NONCHARACTERS);
                    }
                    if rest.trim_start().starts_with(':') {
                        self.repeats_a_name |= open.last_mut().is_some_and(|n| !n.insert(text));
                    }
                }
                _ => {}
            }
        }
    }

    fn reach(&mut self, depth: usize) {
        self.is_too_deep |= depth > MAX_DEPTH;
        if depth > SAFE_DEPTH {
            self.note(DEPTH_100);
        }
        if depth > 100 && self.choice == Some(DEPTH_100) {
            self.choice = Some(DEPTH_512);
        }
    }
}

/// The length of the string or number that starts a valid text, or else 1.
fn token_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    match bytes[0] {
        b'"' => {
            let mut at = 1;
            while bytes[at] != b'"' {
                at += 1 + usize::from(bytes[at] == b'\\');
            }
            at + 1
        }
        b'-' | b'0'..=b'9' => bytes.iter().take_while(|b| b"0123456789+-.eE".contains(b)).count(),
        _ => 1,
    }
}

/// The choice under which an implementation may refuse this literal.
pub fn number_choice(literal: &str) -> Option<Choice> {
    let exact = Decimal::of_literal(literal);
    let size = exact.value().abs();
    match exact.digits.len() {
        0 => exact.is_negative.then_some(NEGATIVE_ZERO),
        _ if size == 0.0 => Some(UNDERFLOW),
        _ if is_integer(literal) && size > MAX_SAFE_INTEGER => Some(BIG_INTEGERS),
        count => (count > 17).then_some(EXCESS_PRECISION),
    }
}

/// ECMAScript lets a parser cut a literal after its 20th digit, and then add one to that digit.
fn turns_on_late_digits(literal: &str) -> bool {
    let exact = Decimal::of_literal(literal);
    exact.digits.len() > 20 && exact.truncated(20).value() != exact.incremented(20).value()
}
