//! The `documented` profile: one grammar under five headers, as the family's page gives it.

use super::{
    Deviation, Ending, Flaw, Grammar, Line, Message, Rule, Timestamp, attest, auth, values,
};
use crate::engine::support::text::quote;

pub const GRAMMAR: Grammar = Grammar { protocol: "documented", ending: Ending::Lf, check };

pub const HEADERS: [&str; 5] =
    [attest::HEADER, auth::HEADER, "oc-lock-device-binding-v0", "oc-stamp", "oc-vote"];

/// The fields in the order given, the extensions sorted, and `ack`.
pub fn message(header: &str, fields: Vec<Line>, extensions: Vec<Line>, ack: &str) -> Message {
    let mut message = Message { header: header.to_owned(), lines: fields };
    message.extend_sorted(extensions);
    message.lines.push(Line::new("ack", ack));
    message
}

/// An identifier list. The page states no order; sorting makes the bytes independent of the caller's.
pub fn identifier_list(identifiers: &[&str]) -> String {
    let mut sorted = identifiers.to_vec();
    sorted.sort_unstable();
    sorted.join(",")
}

fn check(message: &Message) -> Vec<Deviation> {
    let mut found = Vec::from_iter(message.check_header(&HEADERS));
    found.extend(message.each(name));
    found.extend(message.each(no_extra_space));
    found.extend(message.each(value));
    match message.header.as_str() {
        attest::HEADER => found.extend(check_attest(message)),
        auth::HEADER => found.extend(check_auth(message)),
        _ => {}
    }
    found.extend(check_ack_is_last(message));
    found
}

fn check_attest(message: &Message) -> Vec<Deviation> {
    let mut found = message.each(|line| match line.name.as_str() {
        "ack" => values::literal(line, attest::ACK),
        _ => Ok(()),
    });
    found.extend(message.check_start(&["identities", "address", "purpose", "nonce", "issued_at"]));
    found.extend(message.check_extension_order(&attest::FIELDS));
    found
}

fn check_auth(message: &Message) -> Option<Deviation> {
    let missing =
        ["audience", "expires_at"].into_iter().find(|name| message.get(name).is_none())?;
    Some(Rule::Fields.broken(format!("this header needs a line `{missing}`")).at(1))
}

fn check_ack_is_last(message: &Message) -> Option<Deviation> {
    let (number, last) = match message.numbered().last() {
        Some((_, line)) if line.name == "ack" => return None,
        Some((number, line)) => (number, quote(&line.name)),
        None => (1, "the header".to_owned()),
    };
    Some(Rule::Fields.broken(format!("the last line is `ack`, not {last}")).at(number))
}

fn name(line: &Line) -> Result<(), Flaw> {
    let name = &line.name;
    Rule::Name.demand(!name.is_empty(), || "a name is empty".into())?;
    values::without(Rule::Name, name, name, |c| matches!(c, ' ' | '\t' | ':'))?;
    let is_plain = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_'));
    let detail = || format!("a name is `[a-z][a-z0-9_]*`, not {}", quote(name));
    Rule::NameCharacters.demand(is_plain, detail)
}

fn no_extra_space(line: &Line) -> Result<(), Flaw> {
    let detail = || format!("extra white space around the value of {}", quote(&line.name));
    Rule::Whitespace.demand(line.value.trim_matches([' ', '\t']) == line.value, detail)?;
    Rule::UnicodeSpace.demand(line.value.trim() == line.value, detail)
}

fn value(line: &Line) -> Result<(), Flaw> {
    match line.name.as_str() {
        "identities" => attest::items(&line.value).try_for_each(list_item),
        "nonce" => values::nonce(line),
        name if name.ends_with("_at") => Timestamp::check_with_decimals(line, &[3]),
        _ => Ok(()),
    }
}

pub fn list_item(item: &str) -> Result<(), Flaw> {
    Rule::Identities.demand(!item.is_empty(), || "an identifier is empty".into())?;
    values::without(Rule::LineBreak, item, item, values::is_line_break)?;
    values::without(Rule::Identities, item, item, |c| matches!(c, ',' | ' ' | '\t'))?;
    values::without(Rule::UnicodeSpace, item, item, char::is_whitespace)?;
    let has_parts = item.split_once(':').is_some_and(|(a, b)| !a.is_empty() && !b.is_empty());
    Rule::IdentityForm.demand(has_parts, || format!("{} is not `protocol:identifier`", quote(item)))
}
