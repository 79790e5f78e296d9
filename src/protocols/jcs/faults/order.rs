//! Which members of an object are written, and in what order.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use unicode_normalization::UnicodeNormalization;

use super::catalogue::Quirk::{self, *};
use super::read::{Member, Node, Outcome, Text};
use super::strings;

/// The names that JavaScript's `in` finds in every object.
const INHERITED: [&str; 5] = ["__proto__", "constructor", "hasOwnProperty", "toString", "valueOf"];

/// The members that are written, in the order of the input.
pub fn kept(quirk: Option<Quirk>, members: &[Member]) -> Outcome<Vec<&Member>> {
    let (mut kept, mut places) = (Vec::<&Member>::new(), HashMap::new());
    for member in members {
        let identity = match quirk {
            Some(DuplicatesIgnoringCase) => units(&member.0.lossy().to_lowercase()),
            Some(DuplicatesBySpelling) => units(&member.0.spelling),
            _ => member.0.units.clone(),
        };
        match (places.entry(identity), quirk) {
            (Entry::Vacant(place), _) => {
                place.insert(kept.len());
                kept.push(member);
            }
            (Entry::Occupied(place), Some(LastDuplicateWins)) => kept[*place.get()] = member,
            (Entry::Occupied(place), Some(DuplicatesAfterNull))
                if matches!(kept[*place.get()].1, Node::Word("null")) =>
            {
                kept[*place.get()] = member
            }
            (_, Some(FirstDuplicateWins)) => {}
            (_, Some(DuplicatesKept)) => kept.push(member),
            _ => return Err("a name is repeated"),
        }
    }
    kept.retain(|(name, value)| match quirk {
        Some(ProtoLost) => !name.is("__proto__"),
        Some(InheritedNamesLost) => !INHERITED.iter().any(|inherited| name.is(inherited)),
        Some(NullsDropped) => !matches!(value, Node::Word("null")),
        Some(EmptiesDropped) => !is_empty(value),
        _ => true,
    });
    Ok(kept)
}

fn is_empty(value: &Node) -> bool {
    match value {
        Node::Word(word) => *word != "true",
        Node::Number(literal) => literal.parse() == Ok(0.0),
        Node::Text(text) => text.units.is_empty(),
        Node::Array(items) => items.is_empty(),
        Node::Object(members) => members.is_empty(),
    }
}

pub fn sort(quirk: Option<Quirk>, members: &mut [&Member]) {
    members.sort_by_cached_key(|member| sort_key(quirk, &member.0));
    if quirk == Some(IndexesFirst) {
        indexes_first(members);
    }
}

/// A JavaScript object lists its array indexes by value, and then its other names as they came.
pub fn indexes_first(members: &mut [&Member]) {
    members.sort_by_cached_key(|member| index(&member.0).unwrap_or(u32::MAX));
}

pub fn index(name: &Text) -> Option<u32> {
    name.lossy().parse().ok().filter(|index: &u32| name.is(&index.to_string()))
}

fn units(text: &str) -> Vec<u16> {
    text.encode_utf16().collect()
}

fn sort_key(quirk: Option<Quirk>, name: &Text) -> Vec<i64> {
    fn key<T: Into<i64>>(parts: impl IntoIterator<Item = T>) -> Vec<i64> {
        parts.into_iter().map(Into::into).collect()
    }
    let own = name.units.iter().copied();
    match quirk {
        Some(CodePointOrder) => key(name.lossy().bytes()),
        Some(EscapedOrder) => key(strings::write(None, name, true).unwrap_or_default()),
        Some(CaseBlindOrder) => key(units(&name.lossy().to_lowercase())),
        Some(LocaleOrder) => collation_key(&name.lossy()),
        Some(LengthOrder) => [vec![own.len() as i64], key(own)].concat(),
        Some(NumericOrder) => match name.lossy().parse::<i64>() {
            Ok(number) => vec![b'0'.into(), number],
            Err(_) => key(own),
        },
        Some(LittleEndianOrder) => key(own.map(u16::swap_bytes)),
        Some(SignedUnitOrder) => key(own.map(u16::cast_signed)),
        Some(SignedByteOrder) => key(name.lossy().bytes().map(u8::cast_signed)),
        Some(OrderEndsAtNul) => key(own.take_while(|unit| *unit != 0)),
        Some(OrderByPrefix) => key(own.take(64)),
        _ => key(own),
    }
}

/// The outline of the Unicode collation: punctuation, digits and then letters, with accents and
/// case only as ties, and small letters first.
fn collation_key(name: &str) -> Vec<i64> {
    let code = |c: char| i64::from(u32::from(c));
    let weight = |c: char| code(c) + (i64::from(c.is_alphanumeric()) << 32);
    let folded: Vec<_> = name.nfd().flat_map(char::to_lowercase).collect();
    let bases = folded.iter().filter(|c| !unicode_normalization::char::is_combining_mark(**c));
    let levels: [Vec<_>; 3] = [
        bases.copied().map(weight).collect(),
        folded.iter().copied().map(code).collect(),
        name.chars().map(|c| c.is_uppercase().into()).collect(),
    ];
    levels.join(&-1)
}
