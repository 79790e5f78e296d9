//! Faults in lists of identities.

use super::faults;
use super::kit::*;
use crate::engine::adapter::{Answer, OpError};
use crate::engine::primitives::json::{Json, object};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::reference::Rule;
use crate::protocols::orangecheck::reference::attest::{self, Identity};
use crate::protocols::{Fault, reference};

fn writers(_: &str) -> Ops {
    &[ATTEST_FORMAT_IDENTITIES, ATTEST_BUILD]
}

fn list_reader(_: &str) -> Ops {
    &[ATTEST_PARSE_IDENTITIES]
}

pub fn faults() -> Vec<Fault> {
    faults! {
        [attest] "identities-unsorted" on writers:
            "identities are written in the order given", "sort them as whole strings"
            => lists(|all| joined(all, |_| ()));
        [attest] "identities-sorted-as-pairs" on writers:
            "identities are sorted by protocol, then identifier",
            "sort `protocol:identifier` as one string"
            => lists(|all| joined(all, |one| (one.protocol.to_owned(), one.identifier.to_owned())));
        [attest] "identities-sorted-by-protocol" on writers:
            "identities are sorted by their protocol alone", "sort them as whole strings"
            => lists(|all| joined(all, |one| format!("{}:", one.protocol)));
        [attest] "identities-collated" on writers:
            "identities are sorted by a locale's collation", "compare code units"
            => lists(|all| joined(all, |one| collation_key(&one.binding())));
        [attest] "identifiers-lower-cased" on writers:
            "identifiers are put in lower case", "keep their case"
            => lists(|all| attest::join_identities(all).to_lowercase());
        [attest] "space-after-comma" on writers:
            "identities are joined with a comma and a space", "join them with a comma alone"
            => lists(|all| attest::join_identities(all).replace(',', ", "));
        [attest] "comma-in-identifier" on writers:
            "an identifier may hold a comma, which forges another binding", "refuse it"
            => checks(|one| with_identifier(one, &one.identifier.replace(',', "")), MAX);
        [attest] "line-break-in-identifier" on writers:
            "an identifier may hold CR or LF, which forges a line", "refuse them"
            => checks(|one| with_identifier(one, &one.identifier.replace(['\r', '\n'], "")), MAX);
        [attest] "identifier-characters-written" on writers:
            "an identifier may hold control characters, and white space at its ends", "refuse both"
            => checks(has_any_identifier, MAX);
        [attest] "protocol-unchecked" on writers:
            "any text is taken as a protocol", "allow only lower-case letters, digits, `_` and `-`"
            => checks(|one| Identity { protocol: "x", ..one }.check().is_ok(), MAX);
        [attest] "identity-size-written" on writers:
            "the list of identities may be of any size", "refuse more than 512 bytes"
            => checks(is_valid, usize::MAX);
        [attest] "identity-size-off-by-one" on writers:
            "a list of exactly 512 bytes is refused", "refuse only more than 512"
            => checks(is_valid, MAX - 1);
        [attest] "empty-list-without-space" on builders:
            "the line of an empty list is trimmed", "write `identities: ` with its space"
            => rewrites(|text| text.replacen("identities: \n", "identities:\n", 1).into());

        [attest] "bindings-trimmed" on list_reader:
            "the parts of a binding are trimmed", "refuse white space"
            => reads(
                |item| item.split_once(':').map(|(a, b)| (trimmed(a), trimmed(b))),
                is_valid,
                MAX,
            );
        [attest] "binding-split-at-last-colon" on list_reader:
            "a binding is split at its last colon", "split it at the first"
            => reads(|item| item.rsplit_once(':'), is_valid, MAX);
        [attest] "identifier-cut-at-colon" on list_reader:
            "a binding is split at every colon, and the third piece is lost",
            "split it at the first only"
            => reads(|item| item.split(':').next().zip(item.split(':').nth(1)), is_valid, MAX);
        [attest] "identifier-characters-read" on list_reader:
            "an identifier may hold control characters, and white space at its ends", "refuse both"
            => reads(|item| item.split_once(':'), has_any_identifier, MAX);
        [attest] "identity-size-read" on list_reader:
            "the list of identities may be of any size", "refuse more than 512 bytes"
            => reads(|item| item.split_once(':'), is_valid, usize::MAX);
        [attest] "identity-order-unchecked" on parsers:
            "the parser takes identities in any order", "demand that they are sorted"
            => overlooks(|found| found.rule == Rule::IdentityOrder);
        [attest] "empty-list-refused" on parsers:
            "the parser splits an empty list into one empty item",
            "take `identities: ` as no identities"
            => forbids(|line| line.name == "identities" && line.value.is_empty());
        [documented attest] "identities-unchecked" on parsers:
            "the parser takes any text as the list of identities", "check each item"
            => overlooks(|found| found.rule == Rule::Identities);
        [documented] "comma-in-identifier" on builders:
            "the builder joins any identifiers, so a comma forges another",
            "refuse commas and spaces"
            => overlooks(|found| found.rule == Rule::Identities);
    }
}

const MAX: usize = 512;

fn is_valid(identity: Identity) -> bool {
    identity.check().is_ok()
}

fn with_identifier(identity: Identity, identifier: &str) -> bool {
    is_valid(Identity { identifier, ..identity })
}

/// Only what would break the list or the line is refused.
fn has_any_identifier(identity: Identity) -> bool {
    let Identity { identifier, .. } = identity;
    let is_safe = !identifier.is_empty() && !identifier.contains(['\r', '\n', ',']);
    is_safe && with_identifier(identity, "x")
}

fn trimmed(text: &str) -> &str {
    text.trim_matches([' ', '\t'])
}

fn joined<K: Ord>(identities: &[Identity], key: impl Fn(&Identity) -> K) -> String {
    let mut sorted = identities.to_vec();
    sorted.sort_by_key(key);
    sorted.iter().map(|identity| identity.binding()).collect::<Vec<_>>().join(",")
}

/// What a writer gives if it makes `list` of the identities.
fn with_list(op: &str, input: &Fields, list: &str) -> Answer {
    if op == ATTEST_FORMAT_IDENTITIES {
        return Ok(fields! { "formatted" => Field::bytes(list) });
    }
    let none = input.clone().with("identities", Json::Array(Vec::new()));
    let text = String::from_utf8_lossy(reference(op, &none)?.bytes("message")?).into_owned();
    let message = text.replacen("identities: ", &format!("identities: {list}"), 1);
    Ok(fields! { "message" => Field::bytes(message) })
}

/// A writer with the right checks and another list.
fn lists(list: fn(&[Identity]) -> String) -> impl Run {
    move |op: &str, input: &Fields| {
        reference(op, input)?;
        with_list(op, input, &list(&identities_of(input)?))
    }
}

/// A writer with other checks and the right list.
fn checks(accepts: fn(Identity) -> bool, limit: usize) -> impl Run {
    move |op: &str, input: &Fields| {
        let identities = identities_of(input)?;
        let list = attest::join_identities(&identities);
        if list.len() > limit || !identities.into_iter().all(accepts) {
            return Err(OpError::reject("invalid identities"));
        }
        with_list(op, input, &list)
    }
}

type Split = fn(&str) -> Option<(&str, &str)>;

fn reads(split: Split, accepts: fn(Identity) -> bool, limit: usize) -> impl Run {
    move |_: &str, input: &Fields| {
        let list = std::str::from_utf8(input.bytes("formatted")?).map_err(OpError::reject)?;
        let binding = |item| {
            let (protocol, identifier) = split(item)?;
            accepts(Identity { protocol, identifier })
                .then(|| object! { "protocol" => protocol, "identifier" => identifier })
        };
        let all: Option<Json> = attest::items(list).map(binding).collect();
        let all =
            all.filter(|_| list.len() <= limit).ok_or(OpError::reject("invalid identities"))?;
        Ok(fields! { "identities" => all })
    }
}
