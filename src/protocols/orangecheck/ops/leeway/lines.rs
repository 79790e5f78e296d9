//! The rules that a line message touches.

use std::collections::HashSet;

use bitcoin::{Address, AddressType, Network};

use super::survey::{Survey, UNSPECIFIED};
use crate::engine::primitives::json::Object;
use crate::engine::vector::{Fields, fields};
use crate::protocols::orangecheck::ops::{self, *};
use crate::protocols::orangecheck::reference::{
    Deviation, Ending, Line, Message, Rule, Status, Timestamp, attest, auth, check_signature,
    documented, lock, values,
};

pub fn of_builder(builder: &Builder, input: &Fields) -> Option<Survey> {
    if builder.op == ATTEST_BUILD
        && let Some(lowered) = with_lower_case_names(input)
    {
        return of_capitals(builder, &lowered?);
    }
    let message = (builder.assemble)(input).ok()?;
    let deviations = builder.deviations(input, &message).ok()?;
    let mut survey = of_message(builder.grammar.protocol, &message, &deviations)?;
    survey.lenient = Some(Ok(builder.finish(&message)));
    match builder.op {
        DOCUMENTED_BUILD => {
            let is_forged = message.header.contains(values::is_line_break);
            survey.broken.extend(is_forged.then_some("header-line-break"));
        }
        AUTH_BUILD => {
            let is_empty = |name| input.str(name).is_ok_and(str::is_empty);
            survey.doubt("empty-extension", is_empty("audience") || is_empty("purpose"));
        }
        STAMP_BUILD => {
            let given = input.json("content_length").ok()?.to_string();
            survey.doubt("length-spelling", given != message.value("content_length"));
        }
        DOCUMENTED_BUILD_ATTEST => {
            let given = identifiers_of(input).ok()?;
            let has_comma = given.iter().any(|item| item.contains(','));
            survey.broken.extend(has_comma.then_some("identifier-comma"));
            survey.doubt(UNSPECIFIED, given.iter().filter(|item| !item.is_ascii()).count() > 1);
            if !given.is_sorted() {
                let mut as_given = message.clone();
                as_given.lines[0].value = given.join(",");
                let [sorted, as_given] = [&message, &as_given].map(|each| builder.finish(each));
                let outcomes = [("sorted", sorted), ("as-given", as_given)];
                survey.choice = Some(levels::either(builder.op, "identity-sorting", outcomes));
            }
        }
        _ => {}
    }
    Some(survey)
}

/// `None` if no name of an extension has a capital; `Some(None)` if two names differ only in case.
fn with_lower_case_names(input: &Fields) -> Option<Option<Fields>> {
    let mut given = ops::extensions(input).ok()?;
    given.retain(|line| !line.value.is_empty());
    given.iter().find(|line| line.name != line.name.to_lowercase())?;
    let lowered: Object =
        given.iter().map(|line| (line.name.to_lowercase(), &line.value)).collect();
    Some((lowered.len() == given.len()).then(|| input.clone().with("extensions", lowered)))
}

fn of_capitals(builder: &Builder, lowered: &Fields) -> Option<Survey> {
    let mut survey = of_builder(builder, lowered)?;
    survey.choice = Some(levels::name_case(survey.lenient.take()?.ok()?));
    Some(survey)
}

pub fn of_parser(parser: &Parser, input: &Fields) -> Option<Survey> {
    let (bytes, grammar) = (input.bytes("message").ok()?, parser.grammar);
    let is_dropped = matches!(grammar.protocol, "auth" | "lock") && !bytes.ends_with(b"\n");
    let message =
        match Message::split(bytes, if is_dropped { Ending::Bare } else { grammar.ending }) {
            Ok(message) => message,
            Err(deviation) => {
                return Some(Survey {
                    broken: vec![deviation.flaw.rule.code()],
                    ..Survey::default()
                });
            }
        };
    let mut survey = of_message(grammar.protocol, &message, &grammar.deviations(&message))?;
    let dropped = if parser.op == AUTH_VERIFY { &mut survey.broken } else { &mut survey.doubts };
    dropped.extend(is_dropped.then_some("final-lf-dropped"));
    if message.header == lock::REVOKE {
        undated(&mut survey, &message);
    }
    survey.lenient = Some(parser.conclude(Some(message.clone()), input));
    let Ok(signature) = input.str("signature") else { return Some(survey) };

    let signer = input.str("address").unwrap_or(message.value("address"));
    survey.signature(signer, bytes, signature);
    match parser.op {
        // The spec has a verifier refuse an `expires` that it cannot read, but no op looks at it.
        ATTEST_VERIFY => {
            let is_unreadable = |time| Timestamp::parse(time).is_err();
            survey.doubt(UNSPECIFIED, message.get("expires").is_some_and(is_unreadable));
        }
        AUTH_VERIFY => {
            let expected = expected_of(input).ok()?;
            let now = input.str("now").ok()?;
            let is_forged = check_signature(signer, bytes, signature) != Status::Ok;
            let reasons = auth::all_unmet(&message, &expected).len() + usize::from(is_forged);
            survey.doubt("precedence", reasons > 1);
            // The SDK's clock has milliseconds.
            let is_odd = !matches!(now.len(), 20 | 24) || now.starts_with('0');
            let has_leap_expiry = message.value("expires_at").ends_with(":60Z");
            let has_leap_issue = message.value("issued_at").ends_with(":60Z")
                && message.value("issued_at") > &now[..16];
            survey.doubt(UNSPECIFIED, is_odd || has_leap_expiry || has_leap_issue);
        }
        LOCK_VERIFY_STATEMENT
            if !is_dropped
                && check_signature(signer, &bytes[..bytes.len() - 1], signature) == Status::Ok =>
        {
            survey.signature(signer, &bytes[..bytes.len() - 1], signature);
            survey.choice = Some(levels::signed_without_lf());
        }
        _ => {}
    }
    Some(survey)
}

/// A revocation counts even if its `revoked_at` is missing or cannot be read.
fn undated(survey: &mut Survey, revocation: &Message) {
    let is_cut = revocation.check_exactly(&["address", "device_id"]).is_none();
    for rule in &mut survey.broken {
        if matches!(*rule, "timestamp" | "date") || (*rule == "fields" && is_cut) {
            *rule = "undated-revocation";
        }
    }
}

pub fn of_id(op: &str, input: &Fields) -> Option<Survey> {
    let grammar = if op == ATTEST_ID { &attest::GRAMMAR } else { &documented::GRAMMAR };
    let is_plain = grammar.parse(input.bytes("message").ok()?).is_ok_and(|message| {
        of_message(grammar.protocol, &message, &[]).is_some_and(|survey| survey.doubts.is_empty())
    });
    let mut survey = Survey::default();
    survey.doubt("id-of-any-bytes", !is_plain);
    Some(survey)
}

/// The two ops on the list of identities alone.
pub fn of_list(op: &str, input: &Fields) -> Option<Survey> {
    let mut survey = Survey::default();
    let (list, checks): (_, Vec<_>) = if op == ATTEST_FORMAT_IDENTITIES {
        let identities = identities_of(input).ok()?;
        let list = attest::join_identities(&identities);
        survey.lenient = Some(Ok(fields! { "formatted" => list.as_bytes() }));
        (list, identities.into_iter().map(attest::Identity::check).collect())
    } else {
        let Ok(list) = std::str::from_utf8(input.bytes("formatted").ok()?) else {
            return Some(survey);
        };
        survey.lenient = Some(Ok(fields! { "identities" => identities_json(list) }));
        survey.doubt("list-order", !attest::items(list).is_sorted());
        let checks = attest::items(list).map(|item| attest::parse_identity(item).map(drop));
        (list.to_owned(), checks.collect())
    };
    let flaws = checks.into_iter().chain([attest::check_size(&list)]).filter_map(Result::err);
    survey.broken.extend(flaws.map(|flaw| flaw.rule.code()));
    doubts_of_bindings(&mut survey, &list);
    Some(survey)
}

/// `None` if languages would sort its names differently.
pub fn of_message(protocol: &str, message: &Message, deviations: &[Deviation]) -> Option<Survey> {
    let beyond_ascii = message.lines.iter().filter(|line| !line.name.is_ascii()).count();
    if protocol == "documented" && beyond_ascii > 1 {
        return None;
    }
    let broken = deviations.iter().map(|deviation| rule_of(protocol, message, deviation));
    let mut survey = Survey { broken: broken.collect(), ..Survey::default() };
    for Line { name, value } in &message.lines {
        survey.doubt("early-years", name.ends_with("_at") && value.starts_with('0'));
        survey.doubt("outer-space", protocol != "documented" && values::is_padded(value));
        survey.doubt("inner-spaces", protocol == "documented" && value.contains("  "));
        match (protocol, name.as_str()) {
            ("documented", "identities") => {
                survey.doubt("no-identities", value.is_empty());
                survey.doubt("identity-order", !attest::items(value).is_sorted());
            }
            ("attest", "identities") => doubts_of_bindings(&mut survey, value),
            ("attest", "address") => survey.doubts.extend(doubt_of_address(value)),
            ("attest", "network") => {
                let is_known = matches!(value.as_str(), "mainnet" | "testnet" | "signet");
                survey.doubt(UNSPECIFIED, !is_known);
            }
            ("attest", name) => {
                let is_plain = name.chars().all(|c| matches!(c, 'a'..='z' | '_'));
                survey.doubt("name-characters", !is_plain);
                survey.doubt("object-names", name == "__proto__");
            }
            ("auth", "audience" | "purpose") => {}
            ("auth", name) => survey.doubt("other-extensions", !auth::FIELDS.contains(&name)),
            ("lock", "device_id") => survey.doubt("device-id-form", !values::is_hex(value, 32)),
            ("stamp", "content_length") => survey.doubt("zero-length", value == "0"),
            ("stamp", "content_mime") => survey.doubt("mime-form", !is_media_type(value.trim())),
            ("vote", "option") => survey.doubt("option-form", !is_option_id(value.trim())),
            ("vote", "voter") => {
                survey.doubt(UNSPECIFIED, !value.trim().bytes().all(|b| b.is_ascii_graphic()));
            }
            _ => {}
        }
    }
    Some(survey)
}

/// The rule of the suite that a deviation breaks, which may be a corner of the reference's.
fn rule_of(protocol: &str, message: &Message, deviation: &Deviation) -> &'static str {
    let line = deviation.line.checked_sub(2).and_then(|index| message.lines.get(index));
    let value = line.map_or("", |line| &line.value);
    match (protocol, deviation.flaw.rule) {
        ("documented", Rule::Header) if message.header == "oc-lock" => "header-alias",
        ("documented", Rule::Date) if value.ends_with("T24:00:00.000Z") => "hour-24",
        ("documented", Rule::Timestamp) if may_be_iso_8601(value) => "iso-8601-variants",
        ("attest" | "auth", Rule::Timestamp)
            if Timestamp::parse(&value.replace('t', "T")).is_ok() =>
        {
            "lower-case-t"
        }
        // BIP-173 lets an address be written in capitals.
        ("attest", Rule::Network) if value.starts_with("BC1") || value.starts_with("TB1") => {
            UNSPECIFIED
        }
        (_, rule) => rule.code(),
    }
}

/// A decimal comma, or a date in the basic format, by week or by day of the year.
fn may_be_iso_8601(text: &str) -> bool {
    let Some((date, time)) = text.strip_suffix('Z').and_then(|text| text.split_once('T')) else {
        return false;
    };
    let is_plain = date.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'W'));
    is_plain && (time.contains(',') || date.contains('W') || date.matches('-').count() < 2)
}

fn doubts_of_bindings(survey: &mut Survey, list: &str) {
    let mut seen = HashSet::new();
    for binding in attest::items(list) {
        survey.doubt("protocol-digit", binding.starts_with(|c: char| c.is_ascii_digit()));
        survey.doubt("repeated-identity", !seen.insert(binding));
        let (protocol, identifier) = binding.split_once(':').unwrap_or_default();
        survey.doubt("identity-form", protocol.contains(['_', '-']));
        survey.doubt("identifier-characters", !identifier.chars().all(|c| c.is_ascii_graphic()));
    }
    // Languages sort text outside ASCII differently.
    survey.doubt(UNSPECIFIED, attest::items(list).filter(|item| !item.is_ascii()).count() > 1);
}

fn doubt_of_address(text: &str) -> Option<&'static str> {
    let is_known = |address: &Address<_>| {
        [Network::Bitcoin, Network::Testnet].iter().any(|net| address.is_valid_for_network(*net))
    };
    let Some(address) = text.parse().ok().filter(is_known) else { return Some("address-checksum") };
    match address.assume_checked().address_type() {
        Some(AddressType::P2wpkh | AddressType::P2tr | AddressType::P2pkh) => None,
        _ => Some("address-type"),
    }
}

/// RFC 6838, 4.2.
fn is_media_type(text: &str) -> bool {
    let is_name = |name: &str| {
        name.len() < 128
            && name.starts_with(|c: char| c.is_ascii_alphanumeric())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "!#$&-^_.+".contains(c))
    };
    text.split_once('/').is_some_and(|(kind, subtype)| is_name(kind) && is_name(subtype))
}

fn is_option_id(text: &str) -> bool {
    let is_allowed = |byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-');
    (1..=32).contains(&text.len()) && text.bytes().all(is_allowed)
}
