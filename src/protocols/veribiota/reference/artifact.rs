//! Reading an artifact into its normal form. The main type is [`Artifact`].

use std::collections::{BTreeMap, BTreeSet};

use super::layout::{self, Form};
use super::place::Place;
use super::schema::{ARTIFACT, Absent, Member, Shape};
use super::{Profile, Refusal, SCHEME, advertises_scheme, limits, numbers};
use crate::engine::primitives::json::{self, Json, Number, Object, array};
use crate::engine::support::text::{did_you_mean, quote};

/// A checks bundle or a certificate. Members are in the documented order, and numbers are spelt
/// as the profile writes them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Artifact {
    pub profile: Profile,
    /// Everything but the signature block.
    pub body: Json,
    pub signature: Option<Json>,
}

impl Artifact {
    pub fn parse(profile: Profile, document: &[u8]) -> Result<Self, Refusal> {
        Self::read(profile, &json::parse(document)?)
    }

    pub fn read(profile: Profile, document: &Json) -> Result<Self, Refusal> {
        limits::check(document)?;
        let whole = read(profile, &ARTIFACT, document, &Place::Top)?;
        if !advertises_scheme(&whole) {
            let cause = format!(
                "`canonicalization` must have the scheme `{SCHEME}` and `newlineTerminated` true"
            );
            return Err(Refusal::new("canonicalization", cause));
        }
        let signature = whole.get("signature").cloned();
        Ok(Self { profile, body: whole.without("signature"), signature })
    }

    /// The body with its signature block, if it has one.
    pub fn whole(&self) -> Json {
        self.signature.iter().fold(self.body.clone(), |body, block| body.with("signature", block))
    }

    pub fn render(&self, form: Form) -> String {
        layout::render(self.profile, form, &self.whole())
    }

    /// What is hashed and signed.
    pub fn payload(&self) -> String {
        layout::render(self.profile, Form::Pretty, &self.body)
    }
}

fn read(profile: Profile, shape: &Shape, value: &Json, place: &Place) -> Result<Json, Refusal> {
    Ok(match shape {
        Shape::Text => string(value, place)?.into(),
        Shape::OneOf(choices) => choices[choose(choices, value, place)?].into(),
        Shape::HashTag => hash_tag(value, place)?.into(),
        Shape::Boolean => typed(value.as_bool(), "a boolean", value, place)?.into(),
        Shape::Tolerance => numbers::tolerance(profile, number(value, place)?).into(),
        Shape::Species => species(value, place)?,
        Shape::Weights => weights(profile, value, place)?,
        Shape::Free => free(profile, value, place)?,
        Shape::List(item) => each(value, place, |value, at| read(profile, item, value, at))?.into(),
        Shape::Record(members) => record(profile, members, value, place)?,
        Shape::Tagged(name, records) => {
            let at = place.member(name);
            let tag = object(value, place)?.get(name).ok_or_else(|| missing(&at))?;
            let tags: Vec<_> = records.iter().map(|record| record.0).collect();
            record(profile, records[choose(&tags, tag, &at)?].1, value, place)?
        }
    })
}

fn record(
    profile: Profile,
    members: &[Member],
    value: &Json,
    place: &Place,
) -> Result<Json, Refusal> {
    let given = object(value, place)?;
    let mut normal = Object::new();
    for (name, shape, absent) in members {
        let at = place.member(name);
        match (given.get(name), absent) {
            (None, Absent::Refused) => return Err(missing(&at)),
            (None, Absent::LeftOut) | (None | Some(Json::Bool(false)), Absent::False) => {}
            (None, Absent::True) => normal.insert(*name, true),
            (None, Absent::Empty) => normal.insert(*name, array![]),
            (Some(value), _) => normal.insert(*name, read(profile, shape, value, &at)?),
        }
    }
    let known = || members.iter().map(|member| member.0);
    match given.iter().find(|(name, _)| !known().any(|known| known == *name)) {
        Some((name, _)) if profile == Profile::Documented => {
            let hint = did_you_mean(name, known());
            Err(Refusal::new(
                "unknown-field",
                format!("unknown field {}{hint}", place.member(name)),
            ))
        }
        _ => Ok(normal.into()),
    }
}

fn hash_tag<'a>(value: &'a Json, place: &Place) -> Result<&'a str, Refusal> {
    let tag = string(value, place)?;
    match tag.strip_prefix("sha256:").map(hex::decode) {
        Some(Ok(digest)) if digest.len() == 32 => Ok(tag),
        _ => {
            Err(Refusal::new("model-hash", format!("{place} must be `sha256:` and 64 hex digits")))
        }
    }
}

/// Rust orders strings by their UTF-8 bytes, which is by code point.
fn species(value: &Json, place: &Place) -> Result<Json, Refusal> {
    let names = BTreeSet::from_iter(each(value, place, string)?);
    Ok(names.into_iter().filter(|name| !name.is_empty()).collect())
}

fn weights(profile: Profile, value: &Json, place: &Place) -> Result<Json, Refusal> {
    let mut kept = BTreeMap::new();
    for (name, value) in object(value, place)?.iter() {
        let at = place.member(name);
        if !numbers::is_whole(number(value, &at)?) {
            return Err(Refusal::new("wrong-type", format!("{at} must be a whole number")));
        }
        if *value != Json::from(0) {
            kept.insert(name, free(profile, value, &at)?);
        }
    }
    Ok(Object::from_iter(kept).into())
}

fn free(profile: Profile, value: &Json, place: &Place) -> Result<Json, Refusal> {
    Ok(match value {
        Json::Number(number) => {
            let too_long = || Refusal::new("number-overflow", format!("{place}: huge exponent"));
            numbers::plain(profile, number).ok_or_else(too_long)?.into()
        }
        Json::Array(_) => each(value, place, |item, at| free(profile, item, at))?.into(),
        Json::Object(members) => {
            let mut sorted = BTreeMap::new();
            for (name, value) in members.iter() {
                sorted.insert(name, free(profile, value, &place.member(name))?);
            }
            Object::from_iter(sorted).into()
        }
        Json::Null | Json::Bool(_) | Json::String(_) => value.clone(),
    })
}

fn choose(choices: &[&str], value: &Json, place: &Place) -> Result<usize, Refusal> {
    let given = string(value, place)?;
    choices.iter().position(|choice| *choice == given).ok_or_else(|| {
        let cause = format!("{place} is {}, not `{}`", quote(given), choices.join("` or `"));
        Refusal::new("unknown-value", cause)
    })
}

fn each<'a, T>(
    value: &'a Json,
    place: &Place,
    read: impl Fn(&'a Json, &Place) -> Result<T, Refusal>,
) -> Result<Vec<T>, Refusal> {
    let items = typed(value.as_array(), "an array", value, place)?;
    items.iter().enumerate().map(|(index, item)| read(item, &place.element(index))).collect()
}

fn string<'a>(value: &'a Json, place: &Place) -> Result<&'a str, Refusal> {
    typed(value.as_str(), "a string", value, place)
}

fn number<'a>(value: &'a Json, place: &Place) -> Result<&'a Number, Refusal> {
    typed(value.as_number(), "a number", value, place)
}

fn object<'a>(value: &'a Json, place: &Place) -> Result<&'a Object, Refusal> {
    typed(value.as_object(), "an object", value, place)
}

fn typed<T>(found: Option<T>, wanted: &str, value: &Json, place: &Place) -> Result<T, Refusal> {
    found.ok_or_else(|| {
        Refusal::new("wrong-type", format!("{place} must be {wanted}, not {}", value.kind()))
    })
}

fn missing(place: &Place) -> Refusal {
    Refusal::new("missing-field", format!("{place} is missing"))
}
