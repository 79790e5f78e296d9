//! Inputs that a forgiving reader takes for the sample: by their types, their alphabet,
//! their separators or their encoding.

use super::awkward::Awkward;
use super::place::{Place, places};
use super::plan::{Stated, Sweep, Twin, fits};
use crate::engine::primitives::json::{Json, array};
use crate::engine::vector::{Field, Fields, Harm};

const NOT_UTF8: &[(&str, &str, &[u8])] = &[
    ("latin-1", "a letter in Latin-1", b"\xe9a"),
    ("overlong", "an overlong `/`", b"\xc0\xaf"),
    ("overlong-nul", "a NUL as Java writes it", b"\xc0\x80"),
    ("surrogate", "an encoded surrogate", b"\xed\xb2\xa9"),
    ("cesu-8", "a pair of encoded surrogates", b"\xed\xa0\xbd\xed\xb8\x80"),
    ("beyond-unicode", "the code point after U+10FFFF", b"\xf4\x90\x80\x80"),
];

/// What borders on the ranges of digits and letters, what a class in a regex takes by mistake,
/// what base58 leaves out, and what a reader of integers takes.
const FOREIGN: [char; 12] =
    ['/', ':', '@', '`', '|', ',', '_', 'g', '0', 'l', '\u{663}', '\u{212a}'];
/// What a cleaner drops.
const UNSEEN: [char; 3] = [' ', '\n', '\u{200b}'];

/// Values of other types that `==`, a cast or a test for truth takes for this one.
fn lookalikes(value: &Json) -> Vec<Awkward<Json>> {
    let mut all = vec![Awkward::new("in-a-list", "is wrapped in a list", array![value])];
    let (number, flag) = (value.as_u64().filter(|number| *number < 2), value.as_bool());
    all.extend(number.map(|it| Awkward::new("as-flag", "is a boolean, not a number", it == 1)));
    all.extend(
        flag.map(|it| Awkward::new("as-number", "is a number, not a boolean", u64::from(it))),
    );
    if value.as_str().is_none() {
        all.push(Awkward::new("as-text", "is in quotes", value.to_string()));
    }
    all
}

impl Sweep {
    /// Adds the sample with each scalar at these places in each type that resembles its own.
    pub fn retyped(mut self, patterns: &[&str]) -> Self {
        for place in places(&self.sample) {
            let Field::Json(own @ (Json::Bool(_) | Json::Number(_) | Json::String(_))) =
                &place.sample
            else {
                continue;
            };
            if !patterns.iter().any(|pattern| fits(&place.label(), pattern)) {
                continue;
            }
            for Awkward { name, what, value } in lookalikes(own) {
                let Some(input) = place.set(&self.sample, value.into()) else { continue };
                let why = format!("{} {what}.", place.name());
                self.spoilt(format!("{}/{name}", place.label()), why, input);
            }
        }
        self
    }

    /// Adds the sample with foreign characters at these offsets of an identifier.
    ///
    /// # Panics
    /// If no place has this label and such text.
    pub fn misspelt(mut self, label: &str, offsets: &[usize]) -> Self {
        let place = self.place(label);
        let own = place.text().unwrap_or_default();
        let replaced = offsets.iter().flat_map(|at| FOREIGN.map(|c| (*at, c, 1)));
        for (at, c, lost) in replaced.chain(UNSEEN.map(|c| (own.len() / 2, c, 0))) {
            let (_, value) = place.to_text(&format!("{}{c}{}", &own[..at], &own[at + lost..]));
            let Some(input) = place.set(&self.sample, value) else { continue };
            let why = format!("{} has {c:?} at offset {at}.", place.name());
            self.spoilt(format!("{label}/at-{at}/{:x}", u32::from(c)), why, input);
        }
        self
    }

    /// Adds the sample with parts that a careless split at `separator` loses.
    ///
    /// # Panics
    /// If no place has this label.
    pub fn resplit(mut self, label: &str, separator: &str) -> Self {
        let place = self.place(label);
        let own = place.text().unwrap_or_default();
        let first = own.split(separator).next().unwrap_or_default();
        for (name, what, text) in [
            ("doubled", "has a separator twice", own.replacen(separator, &separator.repeat(2), 1)),
            ("leading", "begins with a separator", format!("{separator}{own}")),
            ("trailing", "ends with a separator", format!("{own}{separator}")),
            ("extra-part", "has one more part", format!("{own}{separator}AA")),
            ("first-twice", "has its first part twice", format!("{first}{separator}{own}")),
        ] {
            let Some(input) = place.set(&self.sample, place.to_text(&text).1) else { continue };
            self.spoilt(format!("{label}/{name}"), format!("{} {what}.", place.name()), input);
        }
        self
    }

    /// Adds the sample with each kind of bad UTF-8 in a field of bytes, after the text `marker`.
    ///
    /// # Panics
    /// If the field lacks the marker.
    pub fn misencoded(mut self, field: &str, marker: &str) -> Self {
        let bytes = self.sample.bytes(field).unwrap_or_default().to_vec();
        let at = memchr::memmem::find(&bytes, marker.as_bytes()).expect("the marker is there");
        let (before, after) = bytes.split_at(at + marker.len());
        for (name, what, bad) in NOT_UTF8 {
            let input = self.sample.clone().with(field, [before, bad, after].concat());
            self.spoilt(format!("not-utf8/{name}"), format!("`{field}` holds {what}."), input);
        }
        self
    }

    fn place(&self, label: &str) -> Place {
        let mut places = places(&self.sample).into_iter();
        places.find(|place| place.label() == label).expect("a place has the label")
    }

    /// Adds a change to the sample. It is no forgery, unless it comes [`Sweep::after_signing`].
    pub fn spoilt(&mut self, label: impl Into<String>, why: impl Into<String>, input: Fields) {
        let (label, why) = (label.into(), why.into());
        let harm = (!self.is_signed).then_some(Harm::AcceptsMalformed);
        self.stated.push(Stated { label, why, input, is_valid: None, twin: Twin::Sample, harm });
    }
}
