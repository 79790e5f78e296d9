//! Expected renderings, made another way than the reference's: by reworking ordinary JSON text.
//! A case states its artifact in normal form, with members in the documented order.

use crate::engine::primitives::json::{Json, Object};
use crate::protocols::veribiota::reference::Profile;
use crate::protocols::veribiota::reference::layout::Form;

pub fn pretty(profile: Profile, normal: &Json) -> String {
    spell(profile, Form::Pretty, &ordered(profile, normal))
}

pub fn compact(profile: Profile, normal: &Json) -> String {
    spell(profile, Form::Compact, &ordered(profile, normal))
}

fn ordered(profile: Profile, normal: &Json) -> Json {
    match profile {
        Profile::Documented => normal.clone(),
        Profile::Shipped => reordered(normal, |a, b| b.chars().cmp(a.chars())),
    }
}

/// The profile's white space and escapes, with members in the order that they have.
pub fn spell(profile: Profile, form: Form, value: &Json) -> String {
    let text = match (profile, form) {
        (Profile::Documented, Form::Pretty) => value.pretty(),
        (Profile::Shipped, Form::Pretty) => break_lines(&value.to_string()) + "\n",
        (_, Form::Compact) => format!("{value}\n"),
    };
    match profile {
        Profile::Documented => respell(&text, &[("\\u0008", "\\b"), ("\\u000c", "\\f")]),
        Profile::Shipped => respell(&text, &[("\\t", "\\u0009")]),
    }
}

/// The value with the members of every object in this order.
pub fn reordered(value: &Json, order: fn(&str, &str) -> std::cmp::Ordering) -> Json {
    if let Some(items) = value.as_array() {
        return items.iter().map(|item| reordered(item, order)).collect();
    }
    let Some(members) = value.as_object() else { return value.clone() };
    let mut names: Vec<_> = members.iter().map(|member| member.0).collect();
    names.sort_by(|a, b| order(a, b));
    Object::from_iter(names.into_iter().map(|name| (name, reordered(&value[name], order)))).into()
}

/// Replaces escapes in a JSON text, but not what only looks like one after an escaped backslash.
pub fn respell(text: &str, escapes: &[(&str, &str)]) -> String {
    let part = |part: &str| {
        escapes.iter().fold(part.to_owned(), |part, (old, new)| part.replace(old, new))
    };
    text.split("\\\\").map(part).collect::<Vec<_>>().join("\\\\")
}

fn break_lines(compact: &str) -> String {
    let (mut out, mut open, mut in_string, mut is_escaped) = (String::new(), 0, false, false);
    for c in compact.chars() {
        out.push(c);
        match c {
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = true,
            '"' => in_string = !in_string,
            _ if in_string => {}
            '[' | '{' => open += 1,
            ']' | '}' => open -= 1,
            ',' | ':' => out += &format!("\n{}", " ".repeat(open)),
            _ => {}
        }
    }
    out
}
