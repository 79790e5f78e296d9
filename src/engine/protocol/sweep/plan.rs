//! The words in which a protocol says what to sweep. The main type is [`Sweep`].
//!
//! ```text
//! Sweep::new("payload", "aweb.payload", "aweb.text-unchanged", input).long("envelope.body")
//! ```

use super::variant::{Variant, variants_where};
use crate::engine::vector::{Fields, Harm, VectorFile};

/// Values of several kilobytes, which only the places named by [`Sweep::long`] get.
const LONG: [&str; 8] = [
    "brackets",
    "wide-4200",
    "wide-8400",
    "size-4097",
    "size-8193",
    "257-before",
    "257-after",
    "257-more",
];
/// Values of over 64 KiB, which only the places named by [`Sweep::huge`] get.
const HUGE: [&str; 2] = ["wide-66000", "size-65537"];

/// One or two values of each family.
const BRIEF: [&str; 25] = [
    "replacement",
    "escapes",
    "separators",
    "mixed-case",
    "unnormalised",
    "astral",
    "line-breaks",
    "space-last",
    "wide-300",
    "one-case",
    "shorter",
    "zeros-first",
    "0",
    "4294967297",
    "leap-day-2000",
    "no-leap-day-2100",
    "week-year-ahead",
    "2106",
    "millis",
    "smaller",
    "11-before",
    "order-cases",
    "names-numbers",
    "falsy",
    "tangle",
];

type Finish = dyn Fn(&Fields) -> Option<Fields>;

/// A valid sample of one op, and how to make cases of it.
pub struct Sweep {
    /// The start of each case's id.
    pub name: String,
    pub op: &'static str,
    /// The rule of the cases that are accepted.
    pub rule: String,
    /// The rule of the cases that are turned down.
    pub refusal_rule: String,
    /// Names a better rule for a request than either, if it can.
    pub blame: fn(op: &str, input: &Fields) -> Option<String>,
    pub sample: Fields,
    /// Makes the op's input of the sample or a variant of it, such as by signing it.
    pub finish: Box<Finish>,
    pub is_finished: bool,
    pub stated: Vec<Stated>,
    only: Vec<&'static str>,
    except: Vec<&'static str>,
    long: Vec<&'static str>,
    huge: Vec<&'static str>,
    is_brief: bool,
    pub(super) is_signed: bool,
}

/// A case that no generic variant reaches. It is finished as the sample is.
pub struct Stated {
    pub label: String,
    pub why: String,
    pub input: Fields,
    /// `None` leaves it to the reference, and drops the case if the spec leaves it open.
    pub is_valid: Option<bool>,
    pub twin: Twin,
    /// What accepting it amounts to, if that is not the op's usual harm.
    pub harm: Option<Harm>,
}

/// The valid input that a refused one differs from in one thing.
#[derive(Debug, PartialEq)]
pub enum Twin {
    Sample,
    /// The last one stated that is valid, or else the sample.
    LastValid,
    /// The first of these earlier labels that is valid, or else the sample.
    FirstValidOf(Vec<String>),
}

impl Sweep {
    pub fn new(name: impl Into<String>, op: &'static str, rule: &str, sample: Fields) -> Self {
        Self {
            name: name.into(),
            op,
            rule: rule.to_owned(),
            refusal_rule: rule.to_owned(),
            blame: |_, _| None,
            sample,
            finish: Box::new(|input| Some(input.clone())),
            is_finished: false,
            stated: Vec::new(),
            only: vec!["*"],
            except: Vec::new(),
            long: Vec::new(),
            huge: Vec::new(),
            is_brief: false,
            is_signed: false,
        }
    }

    /// The sweep of the case `<file>/<id>`, under that case's rule.
    pub fn of_case(files: &[VectorFile], op: &'static str, name: &str) -> Self {
        let (topic, id) = name.split_once('/').unwrap_or_default();
        let file = files.iter().filter(|file| file.name.rsplit('/').next() == Some(topic));
        let case = file.flat_map(|file| &file.cases).find(|case| case.id == id && case.op == op);
        let case = case.unwrap_or_else(|| panic!("{op} has no case {name}"));
        Self::new(name, op, &case.rules[0], case.input.clone())
    }

    pub fn refused_by(self, rule: &str) -> Self {
        Self { refusal_rule: rule.to_owned(), ..self }
    }

    pub fn blaming(self, blame: fn(&str, &Fields) -> Option<String>) -> Self {
        Self { blame, ..self }
    }

    pub fn finished(self, finish: impl Fn(&Fields) -> Option<Fields> + 'static) -> Self {
        Self { finish: Box::new(finish), is_finished: true, ..self }
    }

    /// Varies these places and no others. A `*` at either end of one stands for any text.
    pub fn only(self, places: &[&'static str]) -> Self {
        Self { only: places.to_vec(), ..self }
    }

    pub fn except(self, places: &[&'static str]) -> Self {
        Self { except: places.to_vec(), ..self }
    }

    /// Gives this place the values of several kilobytes too.
    pub fn long(mut self, place: &'static str) -> Self {
        self.long.push(place);
        self
    }

    /// Gives this place values of every size.
    pub fn huge(mut self, place: &'static str) -> Self {
        self.huge.push(place);
        self.long(place)
    }

    /// Uses few values, for an op that is slow to run and shares its code with one that is not.
    pub fn brief(self) -> Self {
        Self { is_brief: true, ..self }
    }

    /// Says that a signature covers what is spoilt from here on, so that to accept it is to accept
    /// a forgery.
    pub fn after_signing(self) -> Self {
        Self { is_signed: true, ..self }
    }

    /// Adds an input that must be accepted.
    pub fn valid(&mut self, label: impl Into<String>, why: impl Into<String>, input: Fields) {
        self.state(label.into(), why.into(), input, Some(true));
    }

    /// Adds an input that must be turned down. Its twin is the last valid one, or else the sample.
    pub fn invalid(&mut self, label: impl Into<String>, why: impl Into<String>, input: Fields) {
        self.state(label.into(), why.into(), input, Some(false));
    }

    /// Adds one of a product of inputs, each of which is valid, invalid or open as it falls.
    pub fn any(&mut self, label: impl Into<String>, why: impl Into<String>, input: Fields) {
        self.state(label.into(), why.into(), input, None);
    }

    fn state(&mut self, label: String, why: String, input: Fields, is_valid: Option<bool>) {
        self.stated.push(Stated { label, why, input, is_valid, twin: Twin::LastValid, harm: None });
    }

    pub fn variants(&self) -> Vec<Variant> {
        variants_where(&self.sample, |place, value| {
            let is_in = |patterns: &[&str]| patterns.iter().any(|pattern| fits(place, pattern));
            let value = value.strip_prefix("all-").or(value.strip_prefix("near-")).unwrap_or(value);
            match value {
                _ if HUGE.contains(&value) => is_in(&self.huge),
                _ if LONG.contains(&value) => is_in(&self.long),
                _ if self.is_brief && !BRIEF.contains(&value) => false,
                _ => is_in(&self.only) && !is_in(&self.except),
            }
        })
    }
}

pub(super) fn fits(place: &str, pattern: &str) -> bool {
    match (pattern.strip_suffix('*'), pattern.strip_prefix('*')) {
        (Some(start), _) => place.starts_with(start),
        (_, Some(end)) => place.ends_with(end),
        _ => place == pattern,
    }
}
