//! Making an input smaller for as long as it still shows the same thing.

use crate::engine::primitives::json::{self, Json, Object};
use crate::engine::support::order;
use crate::engine::vector::{Field, Fields};

/// The most candidates that are made from one value in one round.
const MAX_CANDIDATES: usize = 600;

/// Takes the first smaller input that `first_good` accepts, again and again. `first_good` gets up
/// to `batch` at a time, and at most about `budget` in all.
pub fn shrink<E>(
    mut input: Fields,
    batch: usize,
    mut budget: usize,
    mut first_good: impl FnMut(&[Fields]) -> Result<Option<usize>, E>,
) -> Result<Fields, E> {
    // A round resumes near the last success: what came before it has just been refused.
    let mut resume = 0;
    'rounds: loop {
        let mut candidates = smaller(&input);
        let total = candidates.len();
        resume = resume.min(total);
        candidates.rotate_left(resume);
        for (number, group) in candidates.chunks(batch).enumerate() {
            let Some(left) = budget.checked_sub(group.len()) else { return Ok(input) };
            budget = left;
            if let Some(at) = first_good(group)? {
                resume = ((resume + number * batch + at) % total).saturating_sub(batch);
                input = group[at].clone();
                continue 'rounds;
            }
        }
        return Ok(input);
    }
}

/// Inputs that are shorter, or as long and plainer, with the boldest cuts first.
fn smaller(input: &Fields) -> Vec<Fields> {
    let mut all: Vec<_> = input.iter().map(|(name, _)| input.clone().without(name)).collect();
    for (name, field) in input.iter() {
        let fields: Vec<Field> = match field {
            Field::Json(value) => values(value).into_iter().map(Field::Json).collect(),
            Field::Bytes(bytes) => texts(bytes).into_iter().map(Field::Bytes).collect(),
        };
        all.extend(fields.into_iter().map(|field| input.clone().with(name, field)));
    }
    all
}

fn texts(bytes: &[u8]) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    if let Ok(value) = json::parse(bytes) {
        let respelt = [value.clone()]
            .into_iter()
            .chain(values(&value))
            .map(|value| value.to_string().into_bytes());
        all.extend(respelt.filter(|text| {
            (text.len(), &text[..]) < (bytes.len(), bytes) || is_plainer(text, bytes)
        }));
    }
    // Cuts that follow the structure keep the spelling of the rest, which may be the point.
    for separators in [&b"\n"[..], b",", b",:[]{}"] {
        let pieces: Vec<_> = bytes.split_inclusive(|byte| separators.contains(byte)).collect();
        all.extend(cuts(&pieces).into_iter().map(|pieces| pieces.concat()));
    }
    all.extend(
        brackets(bytes)
            .into_iter()
            .flat_map(|(open, close)| {
                [bytes[open..=close].to_vec(), [&bytes[..open], b"0", &bytes[close + 1..]].concat()]
            })
            .filter(|text| text.len() < bytes.len()),
    );
    let pieces: Vec<_> = bytes.chunk_by(|_, next| next & 0xc0 == 0x80).collect();
    all.extend(cuts(&pieces).into_iter().chain(plainer(&pieces)).map(|pieces| pieces.concat()));
    all
}

fn is_plainer(a: &[u8], b: &[u8]) -> bool {
    let odd = |bytes: &[u8]| bytes.iter().filter(|byte| !b"a01".contains(byte)).count();
    a.len() == b.len() && odd(a) < odd(b)
}

/// The places of matching brackets and quotes, even in a text that is not quite JSON.
fn brackets(bytes: &[u8]) -> Vec<(usize, usize)> {
    let (mut pairs, mut open, mut quote, mut is_escaped) = (Vec::new(), Vec::new(), None, false);
    for (at, byte) in bytes.iter().enumerate() {
        match (byte, quote) {
            _ if std::mem::take(&mut is_escaped) => {}
            (b'\\', Some(_)) => is_escaped = true,
            (b'"', None) => quote = Some(at),
            (b'"', Some(_)) => pairs.extend(quote.take().map(|start| (start, at))),
            (b'[' | b'{', None) => open.push(at),
            (b']' | b'}', None) => pairs.extend(open.pop().map(|start| (start, at))),
            _ => {}
        }
    }
    order::sort_by_key(&mut pairs, |pair| *pair);
    pairs.truncate(MAX_CANDIDATES / 2);
    pairs
}

/// The list without a run of its items: all of them, a half, a quarter, and so on down to one.
fn cuts<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    let length = items.len();
    let halves =
        std::iter::successors(Some(length), |size| Some(size / 2)).take_while(|size| *size > 0);
    let aligned = halves.flat_map(|size| (0..length).step_by(size).map(move |start| (start, size)));
    // An escape, an exponent or a short member can start anywhere.
    let sliding = [6, 5, 4, 3, 2]
        .into_iter()
        .filter(|_| length <= 60)
        .flat_map(|size| (0..length).map(move |start| (start, size)));
    let cut = |(start, size): (usize, usize)| {
        [&items[..start], &items[(start + size).min(length)..]].concat()
    };
    aligned.chain(sliding).take(MAX_CANDIDATES).map(cut).collect()
}

/// The characters with one of them replaced by the plainest of its kind.
fn plainer<'a>(pieces: &[&'a [u8]]) -> Vec<Vec<&'a [u8]>> {
    let replace = |at: usize| {
        let plain: &[&'static [u8]] = match pieces[at] {
            b"a" | b"0" | b"1" | b"\"" | b"," | b":" | b"[" | b"]" | b"{" | b"}" | b"\n" => &[],
            [b'2'..=b'9'] => &[b"0", b"1"],
            _ => &[b"a"],
        };
        plain.iter().map(move |plain| [&pieces[..at], &[*plain], &pieces[at + 1..]].concat())
    };
    (0..if pieces.len() <= 200 { pieces.len() } else { 0 }).flat_map(replace).collect()
}

fn strings(text: &str) -> Vec<String> {
    let pieces: Vec<_> = text.as_bytes().chunk_by(|_, next| next & 0xc0 == 0x80).collect();
    // A long token rarely survives the loss of a few characters, so try only the large cuts.
    let limit = if pieces.len() > 40 { 30 } else { 120 };
    let all =
        cuts(&pieces).into_iter().take(limit).chain(plainer(&pieces).into_iter().take(limit / 3));
    all.filter_map(|pieces| String::from_utf8(pieces.concat()).ok()).collect()
}

fn values(value: &Json) -> Vec<Json> {
    let zero = Json::from(0);
    let mut all = Vec::new();
    match value {
        Json::Null | Json::Bool(_) => all.push(zero),
        Json::Number(number) => {
            let literals = strings(number.as_str())
                .into_iter()
                .filter_map(|literal| literal.parse::<Json>().ok());
            all.extend(literals.filter(|value| value.as_number().is_some()));
        }
        Json::String(text) => {
            all.extend([zero].into_iter().chain(strings(text).into_iter().map(Json::String)))
        }
        Json::Array(items) => {
            all.extend(
                [zero]
                    .into_iter()
                    .chain(items.iter().cloned())
                    .chain(cuts(items).into_iter().map(Json::Array)),
            );
            for (at, item) in items.iter().enumerate().take(40) {
                all.extend(
                    values(item).into_iter().map(|item| {
                        Json::Array([&items[..at], &[item], &items[at + 1..]].concat())
                    }),
                );
            }
        }
        Json::Object(object) => {
            let members: Vec<_> = object.iter().collect();
            let rebuild =
                |members: Vec<(&str, &Json)>| Json::Object(members.into_iter().collect::<Object>());
            all.extend([zero].into_iter().chain(members.iter().map(|member| member.1.clone())));
            all.extend(cuts(&members).into_iter().take(3 * members.len()).map(rebuild));
            all.extend(without_shared_start(&members));
            for (at, (name, inner)) in members.iter().enumerate().take(40) {
                let with = |member: (&str, &Json)| {
                    rebuild([&members[..at], &[member], &members[at + 1..]].concat())
                };
                all.extend(values(inner).iter().map(|inner| with((name, inner))));
                all.extend(
                    strings(name)
                        .iter()
                        .take(if members.len() <= 4 { 60 } else { 0 })
                        .map(|name| with((name, inner))),
                );
            }
        }
    }
    all.truncate(4 * MAX_CANDIDATES);
    all
}

/// The order of two names often survives only if both lose their shared start together.
fn without_shared_start(members: &[(&str, &Json)]) -> Vec<Json> {
    let [(first, _), _, ..] = members else { return Vec::new() };
    let ends = first.char_indices().map(|(at, c)| at + c.len_utf8());
    let shared: Vec<_> = ends
        .take_while(|end| members.iter().all(|member| member.0.starts_with(&first[..*end])))
        .collect();
    let places = [shared.len(), shared.len() / 2, shared.len() / 4, 1].into_iter();
    let cut = |end: &usize| {
        Json::Object(
            members.iter().map(|(name, value)| (&name[*end..], *value)).collect::<Object>(),
        )
    };
    places.filter_map(|place| shared.get(place.checked_sub(1)?)).map(cut).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::vector::fields;

    fn smallest(text: &str, is_good: impl Fn(&[u8]) -> bool) -> String {
        let first_good = |group: &[Fields]| {
            Ok::<_, ()>(group.iter().position(|input| input.bytes("json").is_ok_and(&is_good)))
        };
        let shrunk =
            shrink(fields! { "json" => Field::bytes(text) }, 16, 20_000, first_good).unwrap();
        String::from_utf8(shrunk.bytes("json").unwrap().to_vec()).unwrap()
    }

    #[test]
    fn json_shrinks_to_the_part_that_matters() {
        let text = r#"{ "one": [1, 2.5e10, {"deep": ["xx\u00e9yy", null]}], "two": true }"#;
        let has_accent =
            |text: &[u8]| json::parse(text).is_ok_and(|value| value.to_string().contains('é'));
        assert_eq!(smallest(text, has_accent), "\"é\"");
    }

    #[test]
    fn a_spelling_that_matters_is_kept() {
        let text = r#"{"one": [1, {"deep": ["xx\u00E9yy", null]}], "two": true}"#;
        let has_escape = |text: &[u8]| {
            json::parse(text).is_ok() && text.windows(6).any(|part| part == b"\\u00E9")
        };
        assert_eq!(smallest(text, has_escape), r#""\u00E9""#);
    }
}
