//! The four canonical messages (4.1, 5.1 and 9.1, and 1.1 of the sub-delegation page).

use jiff::civil::DateTime;

use super::{Check, Failure, Mode, registry, scope};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::support::text::quote;
use crate::protocols::orangecheck::reference::{
    Ending, Line, Message, Rule, Timestamp, stamp, values,
};

/// 365 days, in milliseconds.
pub const LONGEST_WINDOW: i64 = 31_536_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Delegation,
    Subdelegation,
    Action,
    Revocation,
}

impl Kind {
    pub const ALL: [Self; 4] =
        [Self::Delegation, Self::Subdelegation, Self::Action, Self::Revocation];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Delegation => "delegation",
            Self::Subdelegation => "subdelegation",
            Self::Action => "action",
            Self::Revocation => "revocation",
        }
    }

    pub fn header(self) -> String {
        format!("oc-agent:{}:v1", self.name())
    }

    /// The names of its lines, in order.
    pub fn lines(self) -> &'static [&'static str] {
        match self {
            Self::Delegation => &[
                "principal",
                "agent",
                "scopes",
                "bond_sats",
                "bond_attestation",
                "issued_at",
                "expires_at",
                "nonce",
            ],
            Self::Subdelegation => {
                &["parent_id", "principal", "agent", "scopes", "issued_at", "expires_at", "nonce"]
            }
            Self::Action => &[
                "address",
                "content_hash",
                "content_length",
                "content_mime",
                "signed_at",
                "delegation_id",
                "scope_exercised",
            ],
            Self::Revocation => &["address", "delegation_id", "reason", "signed_at"],
        }
    }

    pub fn is_grant(self) -> bool {
        matches!(self, Self::Delegation | Self::Subdelegation)
    }
}

pub fn id(message: &Message) -> String {
    sha256_hex(&message.join(Ending::Bare))
}

/// A timestamp as milliseconds since 1970.
pub fn millis(text: &str) -> Option<i64> {
    Timestamp::parse(text).ok()?;
    let (whole, fraction) = text.trim_end_matches('Z').split_at(19);
    let seconds = whole.parse::<DateTime>().ok()?.duration_since(EPOCH).as_secs();
    let thousandths = format!("{:0<3.3}", fraction.trim_start_matches('.'));
    Some(seconds * 1000 + thousandths.parse::<i64>().ok()?)
}

pub const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// What is wrong with the values of a message, but for its scopes.
pub fn failures(kind: Kind, message: &Message) -> Vec<Failure> {
    let mut found: Vec<_> = message.lines.iter().filter_map(|line| check(line).err()).collect();
    let time = |name| millis(message.value(name));
    if let Some((issued, expires)) = time("issued_at").zip(time("expires_at")) {
        let fits = kind != Kind::Delegation || expires - issued <= LONGEST_WINDOW;
        found.extend(Check::Backwards.unless(issued < expires, "it must expire after its issue"));
        found.extend(Check::TooLong.unless(fits, "a delegation lasts 365 days at most"));
    }
    found
}

fn check(line: &Line) -> Result<(), Failure> {
    let value = line.value.as_str();
    let demand = |check: Check, holds: bool, form: &str| {
        let failure = || check.fails(format!("`{}` is {form}, not {}", line.name, quote(value)));
        holds.then_some(()).ok_or_else(failure)
    };
    match line.name.as_str() {
        "scopes" | "scope_exercised" => return Ok(()),
        "reason" => {
            let holds = value.len() <= 128 && value.bytes().all(|b| matches!(b, b' '..=b'~'));
            return demand(Check::Reason, holds, "at most 128 bytes of printable ASCII");
        }
        _ => values::one_line(line).and(values::not_empty(line))?,
    }
    match line.name.as_str() {
        "principal" | "agent" | "address" => {
            values::token(Rule::Address, line)?;
            // The owners' vectors have made-up addresses, so there is no checksum to demand.
            let starts = ["bc1", "BC1", "1", "3", "federation:"];
            let is_mainnet = starts.iter().any(|start| value.starts_with(start));
            demand(Check::Network, is_mainnet, "a mainnet address")
        }
        "bond_attestation" if value == "none" => Ok(()),
        "bond_attestation" | "parent_id" | "delegation_id" => Ok(values::hex(Rule::Hex, line, 64)?),
        "nonce" => Ok(values::nonce(line)?),
        "bond_sats" | "content_length" => {
            demand(Check::Form, stamp::content_length(value).is_ok(), "a whole number")?;
            demand(Check::EmptyContent, line.name == "bond_sats" || value != "0", "positive")
        }
        "content_hash" => {
            let holds = value.strip_prefix("sha256:").is_some_and(|hex| values::is_hex(hex, 64));
            demand(Check::Form, holds, "`sha256:` and 64 lower-case hex digits")
        }
        "content_mime" => Ok(values::no_control_characters(line)?),
        _ => Ok(Timestamp::check_with_decimals(line, &[0, 3])?),
    }
}

/// What is wrong with the scopes that a grant records.
pub fn scope_failures(scopes: &[&str], mode: Mode) -> Vec<Failure> {
    let of_scope = |text: &&str| {
        let (scope, mut found) = registry::read(text, mode);
        let other = scope.map(|scope| scope.to_string()).filter(|canonical| canonical != text);
        let detail =
            |canonical: String| format!("{} is written {}", quote(text), quote(&canonical));
        found.extend(other.map(|canonical| Check::NotCanonical.fails(detail(canonical))));
        found
    };
    scopes.iter().flat_map(of_scope).collect()
}

/// A message as it is signed, and what is wrong with it. Its scopes need not be registered.
pub fn parse(bytes: &[u8]) -> Result<(Message, Vec<Failure>), Failure> {
    let located = |line: usize, detail: &str| Check::Form.fails(format!("line {line}: {detail}"));
    let message =
        Message::split(bytes, Ending::Bare).map_err(|it| located(it.line, &it.flaw.detail))?;
    if message.header == "oc-agent:federation:v1" {
        return Err(Check::NotChecked.fails("a federation's descriptor"));
    }
    let headers = Kind::ALL.map(Kind::header);
    let Some(kind) = Kind::ALL.into_iter().find(|kind| kind.header() == message.header) else {
        let (found, known) = (quote(&message.header), headers.join("`, `"));
        return Err(located(1, &format!("the header is {found}, not one of `{known}`")));
    };
    if let Some(it) = message.check_exactly(kind.lines()) {
        return Err(located(it.line, &it.flaw.detail));
    }
    let mut found = failures(kind, &message);
    if let Some(line) = message.get("scopes").or(message.get("scope_exercised")) {
        let scopes = if kind.is_grant() { scope::split(line) } else { vec![line] };
        found.extend(scope_failures(&scopes, Mode::Permissive));
        found.extend(Check::Form.unless(scopes.is_sorted(), "`scopes` is sorted by bytes"));
    }
    Ok((message, found))
}
