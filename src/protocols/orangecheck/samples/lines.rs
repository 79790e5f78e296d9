//! Line messages. The main type is [`Sample`].

use std::sync::Arc;

use super::keys::{HEX_64, NONCE, OTHER_HEX_64, Request, alice, sign};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, Object, array, object};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::reference::Line;

const ATTEST_ACK: &str = "I attest control of this address and bind it to my identities.";
const AUTH_ACK: &str = "I authorize this session under the OrangeCheck auth challenge.";
const MILLISECONDS: &str = "2026-04-24T06:47:29.977Z";
const SECONDS: &str = "2026-04-22T12:00:00Z";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// The page's grammar under `orangecheck`.
    PageAttest,
    /// The page's grammar under another header.
    Page,
    Attest,
    Auth,
    Binding,
    Revocation,
    Stamp,
    Commit,
}

/// A message, valid until it is changed, with the requests that build and read it.
#[derive(Debug, Clone)]
pub struct Sample {
    pub format: Format,
    pub header: String,
    pub lines: Vec<Line>,
    /// How many lines are not extensions.
    core: usize,
    /// The sample before its last change.
    before: Option<Arc<Self>>,
}

impl Sample {
    /// A moment at which the sample challenge is valid.
    pub const NOW: &str = "2026-04-22T12:01:00Z";

    fn new(format: Format, header: &str, lines: &[(&str, &str)]) -> Self {
        let lines: Vec<_> = lines.iter().map(|(name, value)| Line::new(*name, *value)).collect();
        Self { format, header: header.to_owned(), core: lines.len(), lines, before: None }
    }

    pub fn page_attest() -> Self {
        let sample = Self::attest().set("purpose", "forum-post").set("issued_at", MILLISECONDS);
        Self { format: Format::PageAttest, ..sample }
    }

    pub fn page_auth() -> Self {
        let lines = [
            ("address", alice().address.as_str()),
            ("audience", "https://example.com"),
            ("nonce", NONCE),
            ("issued_at", MILLISECONDS),
            ("expires_at", "2026-04-24T06:52:29.977Z"),
            ("ack", AUTH_ACK),
        ];
        Self::new(Format::Page, "orangecheck-auth", &lines)
    }

    /// The page gives no fields for its other headers, so these are made up, and not sorted.
    pub fn page(header: &str) -> Self {
        let lines = [
            ("subject", "minutes of the meeting"),
            ("address", alice().address.as_str()),
            ("nonce", NONCE),
            ("issued_at", MILLISECONDS),
            ("ack", "I have read this."),
        ];
        Self::new(Format::Page, header, &lines)
    }

    pub fn attest() -> Self {
        let lines = [
            ("identities", "github:alice,nostr:npub1alice"),
            ("address", alice().address.as_str()),
            ("purpose", "portable reputation attestation (non-custodial)"),
            ("nonce", NONCE),
            ("issued_at", SECONDS),
            ("ack", ATTEST_ACK),
        ];
        Self::new(Format::Attest, "orangecheck", &lines)
    }

    pub fn auth() -> Self {
        let lines = [
            ("address", alice().address.as_str()),
            ("nonce", NONCE),
            ("issued_at", SECONDS),
            ("expires_at", "2026-04-22T12:05:00Z"),
            ("ack", AUTH_ACK),
        ];
        Self::new(Format::Auth, "orangecheck-auth", &lines)
    }

    pub fn binding_v2() -> Self {
        let sample = Self::binding_v3().under("oc-lock:device-bind:v2").without("nostr_pk");
        Self { core: sample.lines.len(), ..sample }
    }

    pub fn binding_v3() -> Self {
        let lines = [
            ("address", alice().address.as_str()),
            ("device_pk", HEX_64),
            ("nostr_pk", OTHER_HEX_64),
            ("device_id", NONCE),
            ("created_at", MILLISECONDS),
        ];
        Self::new(Format::Binding, "oc-lock:device-bind:v3", &lines)
    }

    pub fn revocation() -> Self {
        let lines = [
            ("address", alice().address.as_str()),
            ("device_id", NONCE),
            ("revoked_at", MILLISECONDS),
        ];
        Self::new(Format::Revocation, "oc-lock:device-revoke:v2", &lines)
    }

    pub fn stamp() -> Self {
        let lines = [
            ("address", alice().address.as_str()),
            ("content_hash", &format!("sha256:{HEX_64}")),
            ("content_length", "12843"),
            ("content_mime", "text/markdown"),
            ("signed_at", SECONDS),
        ];
        Self::new(Format::Stamp, "oc-stamp:v1", &lines)
    }

    pub fn commit() -> Self {
        let lines = [("poll_id", HEX_64), ("voter", &alice().address), ("option", "yes")];
        Self::new(Format::Commit, "oc-vote/v0/commit", &lines)
    }

    pub fn protocol(&self) -> &'static str {
        match self.format {
            Format::PageAttest | Format::Page => "documented",
            Format::Attest => "attest",
            Format::Auth => "auth",
            Format::Binding | Format::Revocation => "lock",
            Format::Stamp => "stamp",
            Format::Commit => "vote",
        }
    }

    pub fn is_page(&self) -> bool {
        matches!(self.format, Format::PageAttest | Format::Page)
    }

    pub fn get(&self, name: &str) -> &str {
        self.lines.iter().find(|line| line.name == name).map_or("", |line| &line.value)
    }

    /// With another value in a line, or if there is no such line, with an extension.
    pub fn set(&self, name: &str, value: &str) -> Self {
        match self.lines.iter().position(|line| line.name == name) {
            Some(at) => self.edit(|lines| value.clone_into(&mut lines[at].value)),
            None => self.add(name, value),
        }
    }

    /// With an extension after any others.
    pub fn add(&self, name: &str, value: &str) -> Self {
        let at = self.lines.len().saturating_sub(usize::from(self.is_page()));
        self.edit(|lines| lines.insert(at, Line::new(name, value)))
    }

    pub fn without(&self, name: &str) -> Self {
        let sample = self.edit(|lines| lines.retain(|line| line.name != name));
        Self { core: self.core.min(sample.lines.len()), ..sample }
    }

    pub fn under(&self, header: &str) -> Self {
        Self { header: header.to_owned(), ..self.instead_of(self) }
    }

    pub fn edit(&self, change: impl FnOnce(&mut Vec<Line>)) -> Self {
        let mut sample = self.instead_of(self);
        change(&mut sample.lines);
        sample
    }

    /// As if one change had made it from `valid`.
    pub fn instead_of(&self, valid: &Self) -> Self {
        Self { before: Some(Arc::new(valid.clone())), ..self.clone() }
    }

    /// The sample, and then what it was before each change, from the last.
    pub fn history(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |sample| sample.before.as_deref())
    }

    pub fn text(&self) -> String {
        let rows = self.lines.iter().map(|Line { name, value }| format!("\n{name}: {value}"));
        let end = if self.format == Format::Stamp { "" } else { "\n" };
        format!("{}{}{end}", self.header, rows.collect::<String>())
    }

    /// The fields, and the extensions. On the page, `ack` is neither.
    fn parts(&self) -> (&[Line], &[Line]) {
        let ack = usize::from(self.is_page());
        let lines = &self.lines[..self.lines.len().saturating_sub(ack)];
        lines.split_at(self.core.saturating_sub(ack).min(lines.len()))
    }

    /// The extensions in reverse, so that a builder has to sort them.
    fn extensions(&self) -> Object {
        self.parts().1.iter().rev().map(|line| (&line.name, &line.value)).collect()
    }

    /// The values of those of these lines that the sample has.
    fn values(&self, names: &[&str]) -> Fields {
        let lines = self.lines.iter().filter(|line| names.contains(&line.name.as_str()));
        lines.map(|line| (&line.name, &line.value)).collect()
    }

    pub fn stamp_values(&self) -> Fields {
        let length = self.get("content_length").parse::<Json>().unwrap_or_default();
        let values = self.values(&["address", "content_hash", "content_mime", "signed_at"]);
        values.with("content_length", length)
    }

    fn items(&self) -> Vec<&str> {
        let list = self.get("identities");
        if list.is_empty() { Vec::new() } else { list.split(',').collect() }
    }

    pub fn identities(&self) -> Json {
        let parts = self.items().into_iter().map(|item| item.split_once(':').unwrap_or((item, "")));
        parts.map(|(a, b)| object! { "protocol" => a, "identifier" => b }).collect()
    }

    /// The requests that ask a builder for this message.
    pub fn builds(&self) -> Vec<Request> {
        let extended = |input: Fields| match self.extensions() {
            extensions if extensions.is_empty() => input,
            extensions => input.with("extensions", extensions),
        };
        let general = || {
            let input = fields! {
                "header" => &self.header,
                "fields" => pairs(self.parts().0),
                "ack" => self.lines.last().map_or("", |line| &line.value),
            };
            (DOCUMENTED_BUILD, extended(input))
        };
        let all = || self.lines.iter().map(|line| (&line.name, &line.value)).collect();
        match self.format {
            Format::Page => vec![general()],
            Format::PageAttest => {
                let input = self.values(&["address", "purpose", "nonce", "issued_at"]);
                let input = input.with("identities", Json::from_iter(self.items()));
                vec![general(), (DOCUMENTED_BUILD_ATTEST, extended(input))]
            }
            Format::Attest => {
                let input = self.values(&["address", "nonce", "issued_at"]);
                vec![(ATTEST_BUILD, extended(input.with("identities", self.identities())))]
            }
            Format::Auth => {
                let names = ["address", "nonce", "issued_at", "expires_at", "audience", "purpose"];
                vec![(AUTH_BUILD, self.values(&names))]
            }
            Format::Binding => vec![(LOCK_BUILD_BINDING, all())],
            Format::Revocation => vec![(LOCK_BUILD_REVOCATION, all())],
            Format::Stamp => vec![(STAMP_BUILD, self.stamp_values())],
            Format::Commit => vec![(VOTE_COMMIT, all())],
        }
    }

    /// What a builder gives for this message.
    pub fn built(&self) -> Fields {
        let (message, id) = (Field::bytes(self.text()), sha256_hex(self.text().as_bytes()));
        match self.format {
            Format::Commit => fields! { "commit" => id },
            Format::Stamp => fields! { "message" => message, "id" => id },
            _ => fields! { "message" => message },
        }
    }

    /// The request that reads `bytes` in this format. A challenge is read only by verifying it.
    pub fn read(&self, bytes: impl AsRef<[u8]>) -> Option<Request> {
        let op = match self.format {
            Format::PageAttest | Format::Page => DOCUMENTED_PARSE,
            Format::Attest => ATTEST_PARSE,
            Format::Binding | Format::Revocation => LOCK_PARSE_STATEMENT,
            Format::Stamp => STAMP_PARSE,
            Format::Auth => return self.verify(&bytes, &sign(alice(), &bytes)),
            Format::Commit => return None,
        };
        Some((op, fields! { "message" => Field::bytes(bytes) }))
    }

    /// What [`Self::read`] gives for this message.
    pub fn parsed(&self) -> Fields {
        let output = match self.format {
            Format::Attest => self
                .values(&["address", "nonce", "issued_at"])
                .with("identities", self.identities())
                .with("extensions", self.extensions()),
            Format::Auth => self.values(&["address"]),
            Format::Stamp => self.stamp_values(),
            _ => fields! { "header" => &self.header, "fields" => pairs(&self.lines) },
        };
        output.iter().fold(fields! { "status" => "ok" }, |all, (k, v)| all.with(k, v.clone()))
    }

    /// The request that verifies a signature of `bytes`, if the format is signed as it is.
    pub fn verify(&self, bytes: impl AsRef<[u8]>, signature: &str) -> Option<Request> {
        let input = fields! { "message" => Field::bytes(bytes), "signature" => signature };
        let signer = Some(self.get("address")).filter(|address| !address.is_empty());
        let signer = signer.unwrap_or(&alice().address);
        Some(match self.format {
            Format::PageAttest | Format::Page => (DOCUMENTED_VERIFY, input.with("address", signer)),
            Format::Attest => (ATTEST_VERIFY, input.with("address", signer)),
            Format::Auth => (AUTH_VERIFY, input.with("now", Self::NOW)),
            Format::Binding | Format::Revocation => (LOCK_VERIFY_STATEMENT, input),
            Format::Stamp | Format::Commit => return None,
        })
    }

    /// What [`Self::verify`] gives for a good signature.
    pub fn verified(&self) -> Fields {
        if self.format == Format::Auth {
            self.parsed()
        } else {
            fields! { "status" => "ok" }
        }
    }
}

fn pairs(lines: &[Line]) -> Json {
    lines.iter().map(|line| array![&line.name, &line.value]).collect()
}
