//! Which of the open choices in docs/protocols/veribiota.md a request touches.

use crate::engine::primitives::json::{self, Json, JsonErrorKind, Number};
use crate::engine::support::files::{self, Encoding};
use crate::engine::vector::{Expect, Fields};
use crate::protocols::jws::samples::has_small_order;
use crate::protocols::veribiota::ops::{self, Verb, exit_code, rule_id};
use crate::protocols::veribiota::reference::Profile::{self, Documented, Shipped};
use crate::protocols::veribiota::reference::artifact::Artifact;
use crate::protocols::veribiota::reference::jwks::{self, Jwks};
use crate::protocols::veribiota::reference::schema::{CERTIFICATE_SCHEMA, kind_of};
use crate::protocols::veribiota::reference::verify::{self, Mode};
use crate::protocols::veribiota::reference::{SCHEME, jws, numbers, sign, text};
use crate::protocols::veribiota::samples::{self, decode_ignoring_trailing_bits};
use crate::protocols::{Leeway, reference};

/// Deeper nesting may be beyond another parser.
const MAX_DEPTH: usize = 64;
const MAX_SAFE_INTEGER: f64 = 9_007_199_254_740_991.0;

pub fn leeway(op: &str, input: &Fields) -> Leeway {
    if op == ops::ACCEPT {
        return of_an_engine(input);
    }
    let Some((profile, verb)) = Verb::of(op) else { return Leeway::Open };
    let mut found = Findings::of(profile, verb, input);
    found.is_should |= (profile, verb) == (Documented, Verb::Verify)
        && input.str("mode") != Ok("unsigned")
        && has_rival_codes(input);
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

/// An engine may follow the page wherever that leaves more open than the emitter does.
fn of_an_engine(input: &Fields) -> Leeway {
    let found = Profile::BOTH.map(|profile| Findings::of(profile, Verb::Verify, input));
    let is_refused = reference(ops::ACCEPT, input) == Ok(ops::accepted(false));
    if found.iter().any(|found| found.is_open)
        || !is_refused && (!found[0].choices.is_empty() || has_rounded_tolerance(input))
    {
        Leeway::Open
    } else if found.iter().any(|found| found.is_should)
        || is_refused && input.str("mode") == Ok("unsigned")
    {
        Leeway::Should
    } else {
        Leeway::None
    }
}

/// Whether checks with different codes fail, in an order that the page does not give.
fn has_rival_codes(input: &Fields) -> bool {
    let document = input.bytes("document").unwrap_or_default();
    let Ok(artifact) = Artifact::parse(Documented, document) else {
        return json::parse(document).is_ok_and(|artifact| artifact.get("signature").is_none());
    };
    let Ok(keys) = Jwks::parse(input.bytes("jwks").ok()) else {
        let no_keys = samples::key_set(Json::Array(Vec::new()));
        let verdict =
            verify::verify(Documented, document, Some(no_keys.as_bytes()), Mode::SignedEnforced);
        return verdict.is_err_and(|failure| failure.exit_code() != 2);
    };
    let Some(block) = &artifact.signature else {
        return keys.entry(samples::KID).is_err() && input.str("mode") != Ok("signed-soft");
    };
    let (kid, payload) = (text(block, "kid"), artifact.payload());
    if verify::check_hash(block, &payload).is_err() {
        return verify::check_block(block).is_err();
    }
    let Ok(jws) = jws::Jws::parse(text(block, "jws")) else { return keys.entry(kid).is_err() };
    let is_sound = verify::check_block(block).and(verify::check_header(&jws.header, kid)).is_ok()
        && jws.payload == payload.as_bytes();
    !is_sound && verify::check_signature(&jws, &keys, kid).is_err()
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
    fn of(profile: Profile, verb: Verb, input: &Fields) -> Self {
        let mut found =
            Self { profile, verb, is_open: false, is_should: false, choices: Vec::new() };
        found.request(input);
        found
    }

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
                    let is_soft =
                        self.profile == Documented && input.str("mode") == Ok("signed-soft");
                    if is_soft && document.get("signature").is_none() {
                        self.or_exit("soft-mode", ["pass", "missing"], 5);
                    }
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
        self.is_open |= self.profile == Shipped
            && self.verb != Verb::Preflight
            && samples::has_escaped_surrogate(bytes);
        match parsed.as_ref().map_err(|error| error.0.kind) {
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
            self.is_open |=
                checks.iter().flat_map(|check| numbers_in(&check["tolerance"])).any(is_near_a_tie);
            self.is_open |= numbers_in(&artifact["parameters"]).into_iter().any(is_long_zero);
            self.is_should |=
                weights().chain(numbers_in(&artifact["parameters"])).any(needs_decimals);
            return;
        }
        match Artifact::read(Documented, artifact) {
            Err(refusal) if self.verb == Verb::Verify => {
                self.is_open |= refusal.code == "unknown-field"
            }
            Err(_) => {
                self.is_should = true;
                return;
            }
            Ok(_) => {}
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
            self.is_open |= takes_first && jws::decode(x).is_some_and(|x| x.len() > 32);
            self.is_open |= jwks::verifying_key(entry) != jwks::public_key(entry);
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

/// Whether a tolerance is so close to the middle of two doubles that Lean, which cuts it to 64 bits
/// first, may take the lower, and that has other digits.
fn is_near_a_tie(number: &Number) -> bool {
    let leading_digits = |literal: &str| {
        let mantissa = literal.split(['e', 'E']).next().unwrap_or_default().replace(['-', '.'], "");
        format!("{:0<31.31}", mantissa.trim_start_matches('0')).parse::<u128>().unwrap_or_default()
    };
    let size = number.as_f64().abs();
    let doubles = [size, size.next_down()];
    let middle =
        doubles.map(|double| leading_digits(&format!("{double:.30e}"))).iter().sum::<u128>() / 2;
    leading_digits(number.as_str()).abs_diff(middle) <= middle >> 62
        && format!("{:.6}", doubles[0]) != format!("{:.6}", doubles[1])
}

/// Whether the rendering keeps less of a tolerance than the file has.
fn has_rounded_tolerance(input: &Fields) -> bool {
    let artifact = json::parse(input.bytes("document").unwrap_or_default()).unwrap_or_default();
    let mut tolerances =
        children(&artifact["checks"]).flat_map(|check| numbers_in(&check["tolerance"]));
    tolerances.any(|number| numbers::tolerance(Shipped, number) != *number)
}

/// Whether this may be a zero with more than ten decimals.
fn is_long_zero(number: &Number) -> bool {
    number.as_f64() == 0.0 && (number.as_str().len() > 12 || number.as_str()[1..].contains('-'))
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
