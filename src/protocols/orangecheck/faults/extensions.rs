//! Faults in extensions.

use super::faults;
use super::kit::*;
use crate::engine::vector::Fields;
use crate::protocols::Fault;
use crate::protocols::orangecheck::ops::extensions;
use crate::protocols::orangecheck::reference::{Line, Message, Rule, attest};

pub fn faults() -> Vec<Fault> {
    faults! {
        [documented attest] "extensions-unsorted" on builders:
            "extensions are written in the order given", "sort them by name"
            => rearranges(|message, input| {
                let given = extensions(input).unwrap_or_default();
                sort(message, input, |line| given.iter().position(|each| each == line));
            });
        [documented] "extension-lines-sorted" on builders:
            "whole lines are sorted, so `key1` precedes `key`", "sort by name alone"
            => rearranges(|m, input| {
                sort(m, input, |line| format!("{}: {}", line.name, line.value))
            });
        [documented] "extensions-collated" on builders:
            "extensions are sorted by a locale's collation", "compare code units"
            => rearranges(|message, input| sort(message, input, |line| collation_key(&line.name)));
        [documented attest] "extensions-sorted-in-upper-case" on builders:
            "names are compared in upper case",
            "compare them as they are"
            => rearranges(|message, input| sort(message, input, |line| line.name.to_uppercase()));
        [documented attest] "extensions-sorted-by-length" on builders:
            "short names come first, as in canonical CBOR", "compare them byte by byte"
            => rearranges(|message, input| sort(message, input, |line| line.name.len()));
        [attest] "extensions-before-ack" on builders:
            "extensions stand before `ack`, as on the family's page", "write them after it"
            => rearranges(|message, _| message.lines.sort_by_key(|line| line.name == "ack"));
        [documented] "extensions-after-ack" on builders:
            "extensions follow `ack`, as in the SDKs", "write them before it"
            => rearranges(|message, input| {
                let given = extensions(input).unwrap_or_default();
                message.lines.sort_by_key(|line| given.contains(line));
            });
        [auth] "purpose-before-audience" on builders:
            "`purpose` is written before `audience`", "sort the two"
            => rearranges(|message, _| message.lines[5..].reverse());
        [attest] "proto-lost" on builders:
            "an extension named `__proto__` is lost", "use a `Map`"
            => rearranges(|message, _| message.lines.retain(|line| line.name != "__proto__"));
        [attest] "zero-left-out" on builders:
            "an extension whose value is `0` counts as empty", "leave out only the empty string"
            => rearranges(|message, _| message.lines.retain(|line| line.value != "0"));
        [attest] "empty-extension-written" on builders:
            "an extension with no value is written", "leave it out"
            => rearranges(|message, input| {
                message.lines.truncate(attest::FIELDS.len());
                message.extend_sorted(extensions(input).unwrap_or_default());
            });
        [auth] "empty-extensions-written" on builders:
            "`audience` and `purpose` are written even when there are none", "leave them out"
            => rearranges(|message, input| {
                message.lines.truncate(5);
                let line = |name| Line::new(name, input.str(name).unwrap_or_default());
                message.lines.extend(["audience", "purpose"].map(line));
            });
        [documented attest] "names-unchecked" on builders:
            "the builder writes any text as the name of an extension", "hold names to the grammar"
            => overlooks(|found| {
                let is_in_name =
                    found.rule == Rule::LineBreak && found.name.contains(['\r', '\n']);
                is_in_name || matches!(found.rule, Rule::Name | Rule::NameCharacters)
            });
        [documented attest] "field-as-extension" on builders:
            "an extension may have the name of a field", "refuse it: the message would have two"
            => overlooks(|found| found.rule == Rule::RepeatedName);
        [documented attest auth] "extension-order-unchecked" on parsers:
            "the parser takes extensions in any order", "demand that they are sorted"
            => overlooks(|found| found.rule == Rule::ExtensionOrder);
        [attest auth] "names-read-in-any-case" on parsers:
            "the parser puts names in lower case", "compare them exactly"
            => tidies(|message| {
                message.lines.iter_mut().for_each(|l| l.name.make_ascii_lowercase())
            });
        [attest] "underscore-refused" on parsers:
            "a name may not hold `_`", "allow `_`: `relay_hints` is registered"
            => forbids(|line| line.name.contains('_') && line.name != "issued_at");
    }
}

/// Sorts the lines that came from `extensions` again, by another key.
fn sort<K: Ord>(message: &mut Message, input: &Fields, key: impl Fn(&Line) -> K) {
    let given = extensions(input).unwrap_or_default();
    let is_extension = |line: &Line| given.contains(line);
    if let Some(first) = message.lines.iter().position(is_extension)
        && let Some(last) = message.lines.iter().rposition(is_extension)
    {
        message.lines[first..=last].sort_by_key(key);
    }
}
