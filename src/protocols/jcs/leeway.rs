//! Where a correct implementation may differ from the reference, for any text.

use std::collections::HashSet;

use super::choices::{
    BIG_INTEGERS, BOM, Choice, DEPTH_100, DEPTH_512, EXCESS_PRECISION, NEGATIVE_ZERO,
    NONCHARACTERS, SAFE_DEPTH, TOP_LEVEL_SCALARS, UNDERFLOW,
};
use super::decimal::{Decimal, MAX_SAFE_INTEGER, is_integer};
use super::faults::{Node, TOO_DEEP, read_by_grammar};
use crate::engine::vector::Fields;
use crate::protocols::Leeway;
use crate::protocols::arbitrary::is_noncharacter;
use crate::protocols::shared::jcs;

pub fn leeway(_op: &str, input: &Fields) -> Leeway {
    let json = input.bytes("json").unwrap_or_default();
    let (json, bom) =
        json.strip_prefix("\u{feff}".as_bytes()).map_or((json, None), |rest| (rest, Some(BOM)));
    let tree = match read_by_grammar(json) {
        Ok(tree) => tree,
        Err(TOO_DEEP) => return Leeway::Open,
        Err(_) => return Leeway::None,
    };
    let mut survey = Survey { choice: bom, ..Survey::default() };
    survey.visit(&tree, 0);
    if !matches!(tree, Node::Array(_) | Node::Object(_)) {
        survey.note(TOP_LEVEL_SCALARS);
    }
    match (jcs::canonicalize(json), survey.choice) {
        // A parser that drops a repeated member also drops whatever else is wrong inside it.
        _ if survey.repeats_a_name => Leeway::Should,
        _ if survey.turns_on_late_digits => Leeway::Open,
        // Every choice is between this form and a refusal, so the first stands for them all.
        (Ok(canonical), Some(choice)) => Leeway::Allowed(choice.expect(canonical)),
        _ => Leeway::None,
    }
}

#[derive(Default)]
struct Survey {
    choice: Option<Choice>,
    repeats_a_name: bool,
    turns_on_late_digits: bool,
}

impl Survey {
    fn note(&mut self, choice: Choice) {
        self.choice.get_or_insert(choice);
    }

    /// `depth` containers lie around `value`.
    fn visit(&mut self, value: &Node, depth: usize) {
        if depth >= SAFE_DEPTH && matches!(value, Node::Array(_) | Node::Object(_)) {
            self.note(DEPTH_100);
            if depth >= 100 && self.choice == Some(DEPTH_100) {
                self.choice = Some(DEPTH_512);
            }
        }
        match value {
            Node::Word(_) => {}
            Node::Number(literal) => {
                self.turns_on_late_digits |= turns_on_late_digits(literal);
                self.choice = self.choice.or(number_choice(literal));
            }
            Node::Text(text) => self.visit_text(&text.lossy()),
            Node::Array(items) => items.iter().for_each(|item| self.visit(item, depth + 1)),
            Node::Object(members) => {
                let mut names = HashSet::new();
                for (name, value) in members {
                    self.repeats_a_name |= !names.insert(&name.units);
                    self.visit_text(&name.lossy());
                    self.visit(value, depth + 1);
                }
            }
        }
    }

    fn visit_text(&mut self, text: &str) {
        if text.contains(is_noncharacter) {
            self.note(NONCHARACTERS);
        }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::vector::Level;
    use crate::protocols::jcs::{CANONICALIZE, cases, input};

    #[test]
    fn leeway_is_what_the_cases_allow() {
        for case in cases::files().into_iter().flat_map(|file| file.cases) {
            let found = leeway(&case.op, &case.input);
            let allowed = match (case.rules[0].as_str(), case.level) {
                ("jcs.digits-beyond-20" | "jcs.depth-10000", _) => Leeway::Open,
                // These cases advise one outcome of a policy.
                ("jcs.any-value", _) => {
                    Leeway::Allowed(TOP_LEVEL_SCALARS.expect(case.input.bytes("json").unwrap()))
                }
                (_, Level::Must) => Leeway::None,
                (_, Level::Should) => Leeway::Should,
                (_, Level::Policy) => Leeway::Allowed(case.expect),
            };
            assert_eq!(found, allowed, "{}", case.id);
        }
    }

    #[test]
    fn a_choice_excuses_no_other_error() {
        for (json, allowed) in [
            (r#"{"a":1e400,"a":1}"#, Leeway::Should),
            (r#"{"a":1,"a":1,}"#, Leeway::None),
            (r#"[-0,"\ud800"]"#, Leeway::None),
            ("\u{feff}[1e400]", Leeway::None),
            ("[-0,1e-400]", Leeway::Allowed(NEGATIVE_ZERO.expect("[0,0]"))),
            ("[1.797693134862315807937289714054e308]", Leeway::Open),
        ] {
            assert_eq!(leeway(CANONICALIZE, &input(json)), allowed, "{json}");
        }
    }
}
