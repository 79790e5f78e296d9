//! Where an output first departs from the expected one.

use crate::engine::adapter::Answer;
use crate::engine::primitives::json::Json;
use crate::engine::support::text::{count, did_you_mean, excerpt, quote};
use crate::engine::vector::{Expect, Field, Fields};

/// The offset of the first byte that differs, or the length of the shorter side.
pub fn first_difference(expected: &[u8], actual: &[u8]) -> usize {
    expected.iter().zip(actual).take_while(|(a, b)| a == b).count()
}

/// The first expected field that the output does not have exactly.
pub fn first_wrong<'a>(
    expected: &'a Fields,
    output: &'a Fields,
) -> Option<(&'a str, &'a Field, Option<&'a Field>)> {
    let pairs = expected.iter().map(|(name, field)| (name, field, output.get(name)));
    pairs.into_iter().find(|(_, field, found)| *found != Some(*field))
}

/// One line on what is wrong with an output.
pub fn describe(expected: &Fields, output: &Fields) -> String {
    let Some((name, wanted, found)) = first_wrong(expected, output) else { return String::new() };
    let field = quote(name);
    match (wanted, found) {
        (_, None) => {
            let sent = did_you_mean(name, output.iter().map(|field| field.0));
            format!(
                "the reply has no field {field}{}",
                sent.replace("did you mean", "did it misspell it as")
            )
        }
        (Field::Bytes(wanted), Some(Field::Bytes(found))) => {
            let at = first_difference(wanted, found);
            let byte = |bytes: &[u8]| {
                bytes.get(at).map_or("the end".to_owned(), |byte| format!("0x{byte:02x}"))
            };
            let sizes = match (wanted.len(), found.len()) {
                (wanted, found) if wanted == found => String::new(),
                (wanted, found) => format!(" ({} expected, {found} given)", count(wanted, "byte")),
            };
            format!(
                "{field} differs at byte {at}: expected {}, got {}{sizes}",
                byte(wanted),
                byte(found)
            )
        }
        (Field::Json(wanted), Some(Field::Json(found))) => {
            let mut path = name.to_owned();
            let (wanted, found) = descend(&mut path, wanted, found);
            let show = |value: Option<&Json>| {
                value.map_or("nothing".to_owned(), |v| excerpt(v.to_string(), 160))
            };
            format!("{} differs: expected {}, got {}", quote(&path), show(wanted), show(found))
        }
        (Field::Bytes(_), Some(_)) => {
            format!("{field} must be bytes, such as {{\"utf8\": \"…\"}}, not plain JSON")
        }
        (Field::Json(_), Some(_)) => format!("{field} must be plain JSON, not bytes"),
    }
}

/// Follows two unequal values down to the first place where they differ.
fn descend<'a>(
    path: &mut String,
    wanted: &'a Json,
    found: &'a Json,
) -> (Option<&'a Json>, Option<&'a Json>) {
    let step = match (wanted, found) {
        (Json::Array(a), Json::Array(b)) => {
            let at = a.iter().zip(b).take_while(|(a, b)| a == b).count();
            Some((format!("[{at}]"), a.get(at), b.get(at)))
        }
        // Looking members up by name is quadratic, so very large objects are shown whole.
        (Json::Object(a), Json::Object(b)) if a.len().max(b.len()) <= 1000 => {
            let name = a
                .iter()
                .chain(b.iter())
                .map(|member| member.0)
                .find(|name| a.get(name) != b.get(name));
            name.map(|name| (format!(".{name}"), a.get(name), b.get(name)))
        }
        _ => None,
    };
    let Some((step, wanted, found)) = step else { return (Some(wanted), Some(found)) };
    path.push_str(&step);
    wanted.zip(found).map_or((wanted, found), |(wanted, found)| descend(path, wanted, found))
}

/// The outcome that a wrong answer is best compared with: the first that has its fields, and for
/// no output, the first that states one.
pub fn nearest<'a>(expect: &'a Expect, answer: &Answer) -> &'a Expect {
    let distance = |choice: &&Expect| match (choice, answer) {
        (Expect::Output(wanted), Ok(output)) => {
            u8::from(wanted.iter().any(|(name, _)| output.get(name).is_none()))
        }
        (Expect::Verify(_), Ok(_)) | (Expect::Output(_), Err(_)) => 0,
        _ => 2,
    };
    expect.choices().min_by_key(distance).unwrap_or(expect)
}
