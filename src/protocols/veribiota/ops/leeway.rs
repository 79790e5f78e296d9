//! Which of the open choices in docs/protocols/veribiota.md a request touches.

use crate::engine::primitives::json::{self, Json, JsonErrorKind, Number};
use crate::engine::support::files::{self, Encoding};
use crate::engine::vector::{Expect, Fields};
use crate::protocols::jws::samples::has_small_order;
use crate::protocols::veribiota::ops::{self, Verb, exit_code, rule_id};
use crate::protocols::veribiota::reference::Profile::{self, Documented, Shipped};
use crate::protocols::veribiota::reference::jwks::{self, Jwks};
use crate::protocols::veribiota::reference::schema::{CERTIFICATE_SCHEMA, kind_of};
use crate::protocols::veribiota::reference::{SCHEME, jws, numbers, sign, text};
use crate::protocols::veribiota::samples::{self, decode_ignoring_trailing_bits};
use crate::protocols::{Leeway, reference};

/// Deeper nesting may be beyond another parser.
const MAX_DEPTH: usize = 64;
const MAX_SAFE_INTEGER: f64 = 9_007_199_254_740_991.0;

pub fn leeway(op: &str, input: &Fields) -> Leeway {
    let Some((profile, verb)) = Verb::of(op) else { return Leeway::Open };
    let mut found =
        Findings { profile, verb, is_open: false, is_should: false, choices: Vec::new() };
    found.request(input);
    let ours = || reference(op, input).map_or_else(|_| Expect::reject("refused"), Expect::Output);
    found.choices.dedup_by_key(|choice| choice.0);
    match (found.choices.pop(), found.is_open, found.is_should) {
        (None, false, false) => Leeway::None,
        (None, false, true) => Leeway::Should,
        (Some((rule, [first, second], other)), false, false) if found.choices.is_empty() => {
            match ours() {
                ours if ours == other => Leeway::None,
                ours => {
                    let outcomes = [(first, ours), (second, other)];
                    Leeway::Allowed(Expect::policy(&rule_id(profile, rule), outcomes))
                }
            }
        }
        _ => Leeway::Open,
    }
}

struct Findings {
    profile: Profile,
    verb: Verb,
    is_open: bool,
    is_should: bool,
    /// A policy's rule, its outcomes' names, and the outcome that is not the reference's.
    choices: Vec<(&'static str, [&'static str; 2], Expect)>,
}

impl Findings {
    fn request(&mut self, input: &Fields) {
        let document = input.bytes("document").ok().and_then(|bytes| self.parse(bytes));
        if let Some(document) = &document {
            self.artifact(document);
        }
        self.is_should |= input.str("kid").is_ok_and(|kid| sign::check_kid(kid).is_err());
        self.is_should |= input.str("issued_at").is_ok_and(|time| !sign::is_utc_time(time));
        if let Ok(key) = input.bytes("key") {
            self.private_key(key);
        }
        let jwks = input.bytes("jwks").ok();
        match (self.verb, document) {
            (Verb::Verify, Some(document)) => {
                self.is_open |= input.str("kind") != Ok(kind_of(&document));
                if input.str("mode") != Ok("unsigned") {
                    self.key_set(jwks, text(&document["signature"], "kid"));
                    self.signature(&document["signature"]);
                } else if self.profile == Documented && jwks.is_some() && !is_plain_key_set(jwks) {
                    self.or_exit("unused-jwks", ["ignore", "refuse"], 1);
                }
            }
            (Verb::Preflight, _) => {
                self.key_set(jwks, input.str("kid").unwrap_or_default());
                for artifact in ops::artifacts(input).unwrap_or_default() {
                    self.parse(artifact);
                }
            }
            _ => {}
        }
    }

    fn or_exit(&mut self, rule: &'static str, names: [&'static str; 2], code: u8) {
        self.choices.push((rule, names, Expect::Output(exit_code(code))));
    }

    fn or_refuse(&mut self, rule: &'static str, ours: &'static str) {
        match self.verb {
            Verb::Verify => self.or_exit(rule, [ours, "refuse"], 1),
            _ => self.choices.push((rule, [ours, "refuse"], Expect::reject("refused"))),
        }
    }

    fn parse(&mut self, bytes: &[u8]) -> Option<Json> {
        use JsonErrorKind::{Bom, DuplicateKey, LoneSurrogate, Overflow, TooDeep};
        let parsed = json::parse(bytes);
        match parsed.as_ref().map_err(|error| error.kind) {
            Ok(value) => self.is_open |= depth(value) > MAX_DEPTH,
            Err(Bom | TooDeep) => self.is_open = true,
            Err(DuplicateKey | LoneSurrogate | Overflow) => self.is_should = true,
            Err(_) => {}
        }
        parsed.ok()
    }

    fn artifact(&mut self, artifact: &Json) {
        let checks = artifact["checks"].as_array().unwrap_or_default();
        let weights = || checks.iter().flat_map(|check| numbers_in(&check["weights"]));
        let all = numbers_in(artifact);
        self.is_open |= all.iter().any(|number| number.as_f64() == 0.0 && **number != 0.into());
        // A reader that holds doubles cannot see what is wrong with these.
        self.is_should |= weights().any(|w| w.as_f64().fract() == 0.0 && !numbers::is_whole(w));
        if self.profile == Shipped {
            self.is_open |= is_loosely_typed(artifact, checks);
            self.is_should |=
                weights().chain(numbers_in(&artifact["parameters"])).any(needs_decimals);
            return;
        }
        if all.iter().any(|number| number.as_f64().abs() > MAX_SAFE_INTEGER) {
            self.or_refuse("big-integers", "round");
        }
        if breaks_schema_limits(artifact, checks, self.verb) {
            self.or_refuse("schema-limits", "accept");
        }
    }

    /// Libraries differ on what they make of a damaged PEM block.
    fn private_key(&mut self, key: &[u8]) {
        let pem = String::from_utf8_lossy(key).replace("\r\n", "\n");
        let as_ed25519 = pem.replace("MC4CAQAwBQYDK2Vu", "MC4CAQAwBQYDK2Vw");
        match sign::private_key(as_ed25519.as_bytes()) {
            Ok(seed) if pem == samples::pem(&seed) => {}
            Ok(seed) if pem == samples::x25519_pem(&seed) => {
                if self.verb == Verb::Preflight {
                    self.is_open = true;
                }
            }
            _ => self.is_open |= pem.contains("BEGIN") || is_saved_oddly(key),
        }
    }

    fn key_set(&mut self, file: Option<&[u8]>, kid: &str) {
        let Some(bytes) = file else { return };
        self.is_open |= is_saved_oddly(bytes);
        self.parse(bytes);
        let Ok(set) = Jwks::parse(file) else {
            if self.verb == Verb::Preflight {
                self.or_exit("preflight-jwks", ["unreadable", "no-kid"], 2);
            }
            return;
        };
        let named: Vec<_> = set.entries.iter().filter(|e| e["kid"].as_str() == Some(kid)).collect();
        let takes_first = (self.profile, self.verb) == (Shipped, Verb::Verify);
        self.is_open |= named.len() > 1 && !takes_first;
        if let Some(entry) = named.first() {
            let x = text(entry, "x");
            let loosely = decode_ignoring_trailing_bits(x.trim_end_matches('='));
            self.is_open |=
                loosely != jws::decode(x) || loosely.as_deref().is_some_and(has_small_order);
            self.is_open |= self.verb == Verb::Preflight
                && loosely.is_some_and(|x| x.len() == 32)
                && jwks::public_key(entry).is_err();
        }
        if self.verb == Verb::Verify && set.require_complete_entries().is_err() {
            match self.profile {
                Documented => self.or_refuse("foreign-keys", "skip"),
                Shipped => self.is_open = true,
            }
        }
    }

    fn signature(&mut self, block: &Json) {
        let is_documented = self.profile == Documented;
        let digits = text(block, "payloadHash").strip_prefix("sha256:").unwrap_or_default();
        self.is_open |= is_documented && digits.bytes().any(|b| matches!(b, b'A'..=b'F'));
        let mut segments = text(block, "jws").split('.');
        self.is_open |=
            segments.clone().any(|s| jws::decode(s) != decode_ignoring_trailing_bits(s));
        let header = segments.next().and_then(jws::decode).and_then(|bytes| self.parse(&bytes));
        let Some(members) = header.as_ref().and_then(Json::as_object) else { return };
        if members.get("crit").is_some() {
            *(if is_documented { &mut self.is_should } else { &mut self.is_open }) = true;
        } else if is_documented && (members.len() > 4 || members.get("typ") != Some(&"JWT".into()))
        {
            self.or_exit("header-members", ["ignore", "mismatch"], 4);
        }
    }
}

fn is_saved_oddly(file: &[u8]) -> bool {
    files::sniff(file) != (Encoding::Utf8, 0)
}

fn is_plain_key_set(file: Option<&[u8]>) -> bool {
    !file.is_some_and(is_saved_oddly)
        && Jwks::parse(file).is_ok_and(|set| set.require_complete_entries().is_ok())
}

fn children(value: &Json) -> impl Iterator<Item = &Json> {
    let members = value.as_object().into_iter().flat_map(|members| members.iter());
    value.as_array().into_iter().flatten().chain(members.map(|member| member.1))
}

fn depth(value: &Json) -> usize {
    children(value).map(|child| 1 + depth(child)).max().unwrap_or(0)
}

fn numbers_in(value: &Json) -> Vec<&Number> {
    value.as_number().into_iter().chain(children(value).flat_map(numbers_in)).collect()
}

/// Whether `shipped` keeps more of this number than a double has, or gives it an exponent.
fn needs_decimals(number: &Number) -> bool {
    Number::from_f64(number.as_f64()).as_ref() != Some(number)
        || numbers::plain(Shipped, number).is_none_or(|spelt| spelt.as_str().contains('e'))
}

fn is_hash_tag(tag: &str) -> bool {
    tag.strip_prefix("sha256:").is_some_and(|hex| hex::decode(hex).is_ok_and(|d| d.len() == 32))
}

fn is_loosely_typed(artifact: &Json, checks: &[Json]) -> bool {
    let is_not = |value: Option<&Json>, kind| value.is_some_and(|value| value.kind() != kind);
    let tactics = ["tactics", "tacticLib"].map(|name| artifact["toolchain"].get(name));
    let holders = [artifact, &artifact["signature"]];
    let newlines = holders.map(|holder| holder["canonicalization"].get("newlineTerminated"));
    let is_certificate = artifact.get("theorems").is_some();
    tactics.into_iter().any(|value| is_not(value, "a string"))
        || newlines.into_iter().any(|value| is_not(value, "a boolean"))
        || checks.iter().any(|check| is_not(check.get("strict"), "a boolean"))
        || checks.iter().flat_map(|check| children(&check["weights"])).any(|w| w.as_str().is_some())
        || is_certificate
            && (text(artifact, "schema") != CERTIFICATE_SCHEMA
                || !is_hash_tag(text(artifact, "modelHash")))
}

fn breaks_schema_limits(artifact: &Json, checks: &[Json], verb: Verb) -> bool {
    let block = &artifact["signature"];
    let lists = ["checks", "semantics", "theorems"].map(|name| artifact.get(name));
    let in_checks = checks.iter().flat_map(|check| [check.get("species"), check.get("weights")]);
    let times = [&artifact["generatedAt"], &artifact["timestamp"], &block["issuedAt"]];
    // In `verify`, these have exit codes of their own.
    let is_wrong_block = verb != Verb::Verify
        && !block.is_null()
        && (text(block, "alg") != sign::ALG
            || !is_hash_tag(text(block, "payloadHash"))
            || text(&block["canonicalization"], "scheme") != SCHEME);
    lists.into_iter().chain(in_checks).flatten().any(|list| children(list).next().is_none())
        || times.iter().filter_map(|time| time.as_str()).any(|time| !sign::is_utc_time(time))
        || matches!(artifact["parameters"], Json::Bool(_) | Json::Number(_) | Json::String(_))
        || is_wrong_block
}
