//! One small change to a field, by its type.

use crate::engine::primitives::json::{self, Json};
use crate::engine::protocol::arbitrary;
use crate::engine::protocol::sweep::Kind;
use crate::engine::support::rng::Rng;
use crate::engine::vector::Field;
use crate::engine::vector::write::as_text;

/// `other` is the same field of another case, from which pieces are borrowed.
pub fn field(rng: &mut Rng, own: &Field, other: &Field) -> Field {
    match (own, other) {
        (Field::Json(own), Field::Json(other)) => value(rng, own, other).into(),
        (Field::Bytes(own), Field::Bytes(other)) => bytes(rng, own, other).into(),
        _ => other.clone(),
    }
}

/// Now and then, one of the sweep's values for this kind of field.
fn swept(rng: &mut Rng, own: impl Into<Field>) -> Option<Field> {
    let own = rng.one_in(6).then(|| own.into())?;
    let mut values = Kind::of(&own)?.values(&own);
    values.retain(|value| value.value.size() < 10_000);
    (!values.is_empty()).then(|| values.swap_remove(rng.below(values.len())).value)
}

fn bytes(rng: &mut Rng, own: &[u8], other: &[u8]) -> Vec<u8> {
    let parsed =
        json::parse(own).ok().filter(|value| matches!(value, Json::Array(_) | Json::Object(_)));
    if parsed.is_none()
        && let Some(Field::Bytes(bytes)) = swept(rng, own)
    {
        return bytes;
    }
    match (parsed, as_text(own)) {
        (Some(own), _) if !rng.one_in(4) => {
            let changed = value(rng, &own, &json::parse(other).unwrap_or_default());
            arbitrary::spell(rng, &changed).into_bytes()
        }
        (_, Some(own)) if !rng.one_in(6) => {
            text(rng, own, as_text(other).unwrap_or(own)).into_bytes()
        }
        // A key or a hash stays the size that it is, most of the time.
        (_, None) if !rng.one_in(4) => {
            let (mut own, at) = (own.to_vec(), rng.below(own.len()));
            let last = own.len() - 1;
            own[rng.pick(&[0, last, at, at])] = rng.pick(&[0, 0xff, 0x80, b' ', b'\n', at as u8]);
            own
        }
        _ => {
            let mut own = own.to_vec();
            arbitrary::damage(rng, &mut own);
            own
        }
    }
}

fn text(rng: &mut Rng, own: &str, other: &str) -> String {
    let (mut own, other): (Vec<_>, Vec<_>) = (own.chars().collect(), other.chars().collect());
    let piece = |rng: &mut Rng, from: &[char]| {
        let start = rng.below(from.len() + 1);
        start..rng.range(start..=from.len().min(start + 12))
    };
    let range = piece(rng, &own);
    let at = rng.pick(&[0, own.len(), range.start, range.start]);
    match rng.below(9) {
        0 => _ = own.drain(range),
        1 | 2 => _ = own.splice(range, other[piece(rng, &other)].iter().copied()),
        3 => _ = own.splice(at..at, other[piece(rng, &other)].iter().copied()),
        4 => {
            let run = own[range.clone()].repeat(rng.pick(&[1, 2, 3, 9, 15, 64, 300]));
            own.splice(range.start..range.start, run);
        }
        5 => own[range].iter_mut().for_each(|c| {
            *c =
                if c.is_ascii_lowercase() { c.to_ascii_uppercase() } else { c.to_ascii_lowercase() }
        }),
        6 => _ = own.splice(at..at, arbitrary::number(rng).to_string().chars()),
        _ => own.insert(at, arbitrary::character(rng)),
    }
    own.into_iter().collect()
}

/// A value of the same type.
fn value(rng: &mut Rng, own: &Json, other: &Json) -> Json {
    if let Some(Field::Json(value)) = swept(rng, own) {
        return value;
    }
    match own {
        Json::Null => Json::Null,
        Json::Bool(value) => (!value).into(),
        Json::String(own) => text(rng, own, other.as_str().unwrap_or(own)).into(),
        Json::Number(number) => match number.as_i64() {
            Some(whole) => {
                let edge = rng.pick(&[
                    whole,
                    whole,
                    0,
                    10,
                    256,
                    1 << 31,
                    1 << 32,
                    (1 << 53) - 2,
                    -(1 << 31),
                ]);
                edge.saturating_add(rng.pick(&[-1, 0, 1])).into()
            }
            None => arbitrary::number(rng),
        },
        Json::Array(items) => {
            let (mut items, theirs) = (items.clone(), other.as_array().unwrap_or(items));
            let (at, borrowed) = (rng.below(items.len()), theirs.get(rng.below(theirs.len())));
            match (rng.below(10), items.get(at)) {
                (0, _) | (_, None) => items.extend(borrowed.cloned()),
                (1, _) => _ = items.remove(at),
                (2, Some(item)) => items.extend(vec![item.clone(); rng.pick(&[1, 1, 9, 33])]),
                (3, _) if items.len() > 1 => rng.shuffle(&mut items),
                (_, Some(item)) => items[at] = value(rng, item, borrowed.unwrap_or(item)),
            }
            items.into()
        }
        Json::Object(members) => {
            let all: Vec<_> = members.iter().collect();
            let Some((name, inner)) = all.get(rng.below(all.len())).copied() else {
                return other.clone();
            };
            match rng.below(8) {
                0 => own.clone().without(name),
                1 | 2 => own.clone().with(&text(rng, name, name), inner),
                3 => own.clone().with(&arbitrary::names(rng, 1)[0], inner),
                _ => own.clone().with(name, value(rng, inner, other.get(name).unwrap_or(inner))),
            }
        }
    }
}
