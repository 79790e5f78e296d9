//! The places in an input that hold a value. The main type is [`Place`].

use crate::engine::primitives::json::{self, Json};
use crate::engine::vector::{Field, Fields};

/// Of a longer list or object only the first and the last are visited, as the rest are like them.
const WHOLE_LIST: usize = 2;
const WHOLE_OBJECT: usize = 24;
const DEEPEST: usize = 8;

/// A field, or a value in its JSON or in the JSON text that its bytes hold.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Place {
    /// The field's name, then member names and indexes.
    pub path: Vec<String>,
    pub sample: Field,
}

/// A new value for a place.
pub type Edit = (Place, Field);

fn document(field: &Field) -> Option<Json> {
    match field {
        Field::Json(value) => Some(value.clone()),
        Field::Bytes(bytes) => json::parse(bytes)
            .ok()
            .filter(|value| matches!(value, Json::Array(_) | Json::Object(_))),
    }
}

pub fn places(input: &Fields) -> Vec<Place> {
    let mut all = Vec::new();
    for (name, field) in input.iter() {
        let path = vec![name.to_owned()];
        match document(field) {
            Some(value) => visit(&value, path, &mut all),
            None => all.push(Place { path, sample: field.clone() }),
        }
    }
    all
}

fn visit(value: &Json, path: Vec<String>, all: &mut Vec<Place>) {
    all.push(Place { path: path.clone(), sample: value.into() });
    let (inner, most): (Vec<_>, _) = match value {
        _ if path.len() > DEEPEST => return,
        Json::Array(items) => (
            items.iter().enumerate().map(|(at, item)| (at.to_string(), item)).collect(),
            WHOLE_LIST,
        ),
        Json::Object(members) => {
            (members.iter().map(|(name, value)| (name.to_owned(), value)).collect(), WHOLE_OBJECT)
        }
        _ => return,
    };
    let count = inner.len();
    for (at, (step, value)) in inner.into_iter().enumerate() {
        if count <= most || at == 0 || at + 1 == count {
            visit(value, [&path[..], &[step]].concat(), all);
        }
    }
}

impl Place {
    /// The input with another value here. JSON text is written again, without its white space.
    pub fn set(&self, input: &Fields, value: Field) -> Option<Fields> {
        let (name, steps) = self.path.split_first()?;
        let Field::Json(value) = value else { return Some(input.clone().with(name, value)) };
        let own = input.get(name)?;
        let mut whole = document(own)?;
        *whole.at_mut(&steps.iter().map(String::as_str).collect::<Vec<_>>())? = value;
        Some(match own {
            Field::Json(_) => input.clone().with(name, whole),
            Field::Bytes(_) => input.clone().with(name, whole.to_string().into_bytes()),
        })
    }

    /// The sample, if it is text.
    pub fn text(&self) -> Option<&str> {
        match &self.sample {
            Field::Json(value) => value.as_str(),
            Field::Bytes(bytes) => std::str::from_utf8(bytes).ok(),
        }
    }

    /// The change that puts other text here.
    pub fn to_text(&self, text: &str) -> Edit {
        let is_bytes = matches!(self.sample, Field::Bytes(_));
        (self.clone(), if is_bytes { Field::bytes(text) } else { text.into() })
    }

    /// The path in the letters of a case's id.
    pub fn label(&self) -> String {
        let plain = |c: char| if c.is_ascii_alphanumeric() || c == '_' { c } else { '-' };
        let step = |step: &String| step.to_lowercase().chars().take(24).map(plain).collect();
        self.path.iter().map(step).collect::<Vec<String>>().join(".")
    }

    /// The path, for a sentence.
    pub fn name(&self) -> String {
        format!("`{}`", self.path.join(".").escape_debug())
    }
}
