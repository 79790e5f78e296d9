//! The registered scopes and keys (7.3 and 7.6), and the one spelling of their values (7.2).

use super::scope::{Constraint, Operator};
use super::{Check, Failure, Scope};
use crate::engine::support::text::quote;
use crate::protocols::orangecheck::reference::values;

pub const REGISTRY: [(&str, &[&str]); 13] = [
    ("lock:seal", &["recipient", "mime", "max_bytes"]),
    ("lock:chat", &["recipient", "max_bytes_per_msg", "max_msgs"]),
    ("stamp:sign", &["mime", "max_bytes", PREFIX_KEY]),
    ("vote:cast", &["poll_id", "choice"]),
    ("nostr:publish", &["kind", "relay", "max_bytes"]),
    ("http:request", &["origin", "method", "max_rps", "max_bytes_out"]),
    ("ln:send", &["max_sats", "node", "max_fee_sats"]),
    ("mcp:invoke", &["server", "tool", "max_invocations"]),
    ("pledge:create", &["max_bond_sats", "mechanism", "counterparty"]),
    ("anthropic:tool", &["name"]),
    ("openai:function", &["name"]),
    ("vercel:tool", &["verb"]),
    ("langgraph:tool", &["verb"]),
];

pub const PREFIX_KEY: &str = "content_hash_prefix";

/// Whether a verifier admits products, verbs and keys that are not registered.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Strict,
    Permissive,
}

/// What a key's values are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Integer,
    Method,
    Hex,
    Mime,
    Address,
    Url,
    Token,
}

impl Type {
    /// The type of the registered keys that have this name.
    pub fn of(key: &str) -> Self {
        let is_registered = || REGISTRY.iter().any(|(_, keys)| keys.contains(&key));
        match key {
            "kind" => Self::Integer,
            "method" => Self::Method,
            "node" | "poll_id" | PREFIX_KEY => Self::Hex,
            "mime" => Self::Mime,
            "recipient" | "counterparty" => Self::Address,
            "origin" | "server" | "relay" => Self::Url,
            _ if key.starts_with("max_") && is_registered() => Self::Integer,
            _ => Self::Token,
        }
    }

    /// Rule 4 of 7.2.
    pub fn admits(self, value: &str) -> bool {
        let is_lower = |text: &str| !text.bytes().any(|byte| byte.is_ascii_uppercase());
        match self {
            Self::Token => true,
            _ if !value.is_ascii() => false,
            Self::Integer => integer(value).is_some(),
            Self::Method => is_of(value, 'A'..='Z', "!#$%&'*+-.^_`|~"),
            Self::Hex => is_of(value, 'a'..='f', ""),
            Self::Mime => value.split_once('/').is_some_and(|(a, b)| is_name(a) && is_name(b)),
            Self::Address => {
                let lower = value.to_ascii_lowercase();
                is_lower(value) || !["bc1", "tb1", "bcrt1"].iter().any(|it| lower.starts_with(it))
            }
            Self::Url => !value.contains('\\') && is_lower(up_to_path(value)),
        }
    }
}

/// One or more digits, letters of the range, or marks.
fn is_of(text: &str, letters: std::ops::RangeInclusive<char>, marks: &str) -> bool {
    let fits = |c: char| c.is_ascii_digit() || letters.contains(&c) || marks.contains(c);
    !text.is_empty() && text.chars().all(fits)
}

/// A restricted name of RFC 6838, in lower case.
fn is_name(text: &str) -> bool {
    let starts_well = text.starts_with(|c: char| c.is_ascii_alphanumeric());
    starts_well && text.len() <= 127 && is_of(text, 'a'..='z', "!#$&-^_.+")
}

/// A URL's scheme and authority.
fn up_to_path(url: &str) -> &str {
    let end = |from: usize| url[from..].find(['/', '?', '#']).map_or(url.len(), |at| from + at);
    let first = end(0);
    &url[..if url[first..].starts_with("//") { end(first + 2) } else { first }]
}

/// ASCII digits, perhaps after `-`, within ±(2^53 − 1).
pub fn integer(text: &str) -> Option<i64> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    Some(sign * i64::try_from(values::whole_number(digits)?).ok()?)
}

pub fn keys(scope: &Scope) -> Option<&'static [&'static str]> {
    REGISTRY.iter().find(|(name, _)| *name == scope.name).map(|(_, keys)| *keys)
}

pub fn is_prefix(scope: &Scope, key: &str) -> bool {
    scope.name == "stamp:sign" && key == PREFIX_KEY
}

/// All that the registry has against a scope.
pub fn failures(scope: &Scope, mode: Mode) -> Vec<Failure> {
    let unregistered = |what: String| {
        Check::Unregistered.unless(mode == Mode::Permissive, &format!("{what} is not registered"))
    };
    let Some(keys) = keys(scope) else { return Vec::from_iter(unregistered(quote(&scope.name))) };
    let of_constraint = |it: &Constraint| {
        let is_spelled = match it.operator {
            _ if !keys.contains(&it.key.as_str()) => {
                return unregistered(format!("the key {} of `{}`", quote(&it.key), scope.name));
            }
            Operator::Any => true,
            Operator::NotEqual if is_prefix(scope, &it.key) => false,
            _ => Type::of(&it.key).admits(&it.value),
        };
        let detail = || format!("{} is not how this key is written", quote(&it.to_string()));
        (!is_spelled).then(|| Check::Spelling.fails(detail()))
    };
    scope.constraints.iter().filter_map(of_constraint).collect()
}

/// The scope, if it parses, and all that is wrong with it.
pub fn read(text: &str, mode: Mode) -> (Option<Scope>, Vec<Failure>) {
    match Scope::parse(text) {
        Ok(scope) => {
            let failures = failures(&scope, mode);
            (Some(scope), failures)
        }
        Err(failure) => (None, vec![failure]),
    }
}
