//! OC Attest: seven lines, then sorted extensions.

use super::{Deviation, Ending, Flaw, Grammar, Line, Message, Rule, Timestamp, values};
use crate::engine::support::text::quote;

pub const GRAMMAR: Grammar = Grammar { protocol: "attest", ending: Ending::Lf, check };

pub const HEADER: &str = "orangecheck";
pub const FIELDS: [&str; 6] = ["identities", "address", "purpose", "nonce", "issued_at", "ack"];
pub const PURPOSE: &str = "portable reputation attestation (non-custodial)";
pub const ACK: &str = "I attest control of this address and bind it to my identities.";

const MAX_IDENTITIES_BYTES: usize = 512;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Identity<'a> {
    pub protocol: &'a str,
    pub identifier: &'a str,
}

impl Identity<'_> {
    /// The spec's grammar has changed. What either revision allows is taken.
    pub fn check(self) -> Result<(), Flaw> {
        let Self { protocol, identifier } = self;
        let whole = self.binding();
        values::without(Rule::LineBreak, &whole, &whole, values::is_line_break)?;
        values::no_control_characters(&Line::new(&whole, &whole))?;
        [protocol, identifier].into_iter().try_for_each(unpadded)?;
        let has_parts = !protocol.is_empty() && !identifier.is_empty();
        Rule::Identities.demand(has_parts, || not_a_binding(&whole))?;
        let in_protocol = |c| matches!(c, 'a'..='z' | '0'..='9' | '_' | '-');
        let is_led_well = protocol.starts_with(|c: char| c.is_ascii_alphanumeric());
        Rule::Identities.demand(is_led_well, || not_a_binding(&whole))?;
        values::without(Rule::Identities, protocol, protocol, |c| !in_protocol(c))?;
        values::without(Rule::Identities, &whole, identifier, |c| c == ',')
    }

    pub fn binding(self) -> String {
        format!("{}:{}", self.protocol, self.identifier)
    }
}

fn unpadded(text: &str) -> Result<(), Flaw> {
    let detail = || format!("there is white space around {}", quote(text));
    Rule::Whitespace.demand(!values::is_padded(text), detail)
}

fn not_a_binding(text: &str) -> String {
    format!("{} is not `protocol:identifier`", quote(text))
}

pub fn format_identities(identities: &[Identity]) -> Result<String, Flaw> {
    identities.iter().try_for_each(|identity| identity.check())?;
    let list = join_identities(identities);
    check_size(&list).map(|()| list)
}

/// The list, sorted as whole strings, with nothing checked.
pub fn join_identities(identities: &[Identity]) -> String {
    let mut bindings: Vec<_> = identities.iter().map(|identity| identity.binding()).collect();
    bindings.sort_unstable();
    bindings.join(",")
}

pub fn parse_identities(list: &str) -> Result<Vec<Identity<'_>>, Flaw> {
    check_size(list)?;
    items(list).map(parse_identity).collect()
}

/// The items of a comma-separated list. An empty list has none.
pub fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').filter(move |_| !list.is_empty())
}

pub fn parse_identity(binding: &str) -> Result<Identity<'_>, Flaw> {
    if binding.trim().is_empty() {
        unpadded(binding)?;
    }
    let (protocol, identifier) =
        binding.split_once(':').ok_or_else(|| Rule::Identities.broken(not_a_binding(binding)))?;
    let identity = Identity { protocol, identifier };
    identity.check().map(|()| identity)
}

pub fn check_size(list: &str) -> Result<(), Flaw> {
    Rule::IdentitySize.demand(list.len() <= MAX_IDENTITIES_BYTES, || {
        format!("the identities take {} bytes; the limit is {MAX_IDENTITIES_BYTES}", list.len())
    })
}

pub fn bond(value: &str) -> Result<u64, Flaw> {
    values::whole_number(value).ok_or_else(|| {
        Rule::Bond.broken(format!("`bond` is ASCII digits up to 2^53 - 1, not {}", quote(value)))
    })
}

/// `score_v0`, in hundredths.
pub fn score(sats_bonded: u64, days_unspent: u64) -> f64 {
    ((1.0 + sats_bonded as f64).ln() * (1.0 + days_unspent as f64 / 30.0) * 100.0).round()
}

/// `identities` is what [`join_identities`] gives. An extension with no value is left out.
pub fn message(
    identities: &str,
    address: &str,
    nonce: &str,
    issued_at: &str,
    mut extensions: Vec<Line>,
) -> Message {
    let lines = [
        ("identities", identities),
        ("address", address),
        ("purpose", PURPOSE),
        ("nonce", nonce),
        ("issued_at", issued_at),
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
    let network = message.get("network");
    found.extend(message.each(|line| match line.name.as_str() {
        "identities" => sorted_identities(&line.value),
        "address" => values::token(Rule::Address, line).and(on_network(&line.value, network)),
        "purpose" => values::literal(line, PURPOSE),
        "nonce" => values::nonce(line),
        "issued_at" => Timestamp::check(line),
        "ack" => values::literal(line, ACK),
        "bond" => bond(&line.value).map(drop),
        name => values::extension_name(name),
    }));
    found.extend(message.check_extension_order(&FIELDS));
    found
}

fn sorted_identities(list: &str) -> Result<(), Flaw> {
    parse_identities(list)?;
    let detail = || "the identities are not sorted as whole strings".to_owned();
    Rule::IdentityOrder.demand(list.split(',').is_sorted(), detail)
}

/// The spec ties the prefix to the network. Whether the rest is an address shows in the signature.
fn on_network(address: &str, network: Option<&str>) -> Result<(), Flaw> {
    let (network, prefixes) = match network {
        Some(name @ ("testnet" | "signet")) => (name, &["tb1", "m", "n", "2"][..]),
        _ => ("mainnet", &["bc1", "1", "3"][..]),
    };
    Rule::Network.demand(prefixes.iter().any(|prefix| address.starts_with(prefix)), || {
        format!("{} is not a {network} address; `network` selects another", quote(address))
    })
}
