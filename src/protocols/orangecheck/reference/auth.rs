//! The auth challenge of OC Attest.

use super::{Deviation, Ending, Grammar, Line, Message, Rule, Status, Timestamp};
use super::{check_signature, values};

pub const GRAMMAR: Grammar = Grammar { protocol: "auth", ending: Ending::Lf, check };

pub const HEADER: &str = "orangecheck-auth";
pub const FIELDS: [&str; 5] = ["address", "nonce", "issued_at", "expires_at", "ack"];
pub const ACK: &str = "I authorize this session under the OrangeCheck auth challenge.";

/// An extension with no value is left out.
pub fn message(
    address: &str,
    nonce: &str,
    issued_at: &str,
    expires_at: &str,
    mut extensions: Vec<Line>,
) -> Message {
    let lines = [
        ("address", address),
        ("nonce", nonce),
        ("issued_at", issued_at),
        ("expires_at", expires_at),
        ("ack", ACK),
    ];
    let mut message = Message::new(HEADER, &lines);
    extensions.retain(|extension| !extension.value.is_empty());
    message.extend_sorted(extensions);
    message
}

fn check(message: &Message) -> Vec<Deviation> {
    let mut found = Vec::from_iter(message.check_header(&[HEADER]));
    found.extend(message.check_start(&FIELDS));
    found.extend(message.each(|line| match line.name.as_str() {
        "address" => values::token(Rule::Address, line),
        "nonce" => values::nonce(line),
        "issued_at" | "expires_at" => Timestamp::check_with_decimals(line, &[0]),
        "ack" => values::literal(line, ACK),
        name => values::extension_name(name),
    }));
    found.extend(message.check_extension_order(&FIELDS));
    found
}

/// What the relying party knows.
#[derive(Debug, Clone)]
pub struct Expected<'a> {
    pub now: Timestamp,
    pub nonce: Option<&'a str>,
    pub audience: Option<&'a str>,
    pub purpose: Option<&'a str>,
}

/// `message` is what [`GRAMMAR`] made of `bytes`.
pub fn verify(message: &Message, bytes: &[u8], signature: &str, expected: &Expected) -> Status {
    unmet(message, expected)
        .unwrap_or_else(|| check_signature(message.value("address"), bytes, signature))
}

/// The first of the relying party's demands that a challenge does not meet.
pub fn unmet(message: &Message, expected: &Expected) -> Option<Status> {
    all_unmet(message, expected).first().copied()
}

pub fn all_unmet(message: &Message, expected: &Expected) -> Vec<Status> {
    let time = |name| Timestamp::parse(message.value(name));
    let differs = |name, wanted: Option<&str>| wanted.is_some() && message.get(name) != wanted;
    let checks = [
        (Status::Expired, time("expires_at").is_ok_and(|expiry| expected.now > expiry)),
        (Status::NotYetValid, time("issued_at").is_ok_and(|issue| expected.now < issue)),
        (Status::NonceMismatch, differs("nonce", expected.nonce)),
        (Status::AudienceMismatch, differs("audience", expected.audience)),
        (Status::PurposeMismatch, differs("purpose", expected.purpose)),
    ];
    checks.into_iter().filter_map(|(status, fails)| fails.then_some(status)).collect()
}
