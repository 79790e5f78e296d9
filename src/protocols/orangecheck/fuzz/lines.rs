//! Requests about line messages.

use jiff::{SignedDuration, Timestamp};

use super::values::{self, spoil};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Fields, fields};
use crate::protocols::arbitrary;
use crate::protocols::bip322::{AddressKind, TestKey};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::reference::Line;
use crate::protocols::orangecheck::samples::{self, Format, Request, Sample, mallory, signers};

const HEADERS: &[&str] = &[
    "orangecheck",
    "orangecheck-auth",
    "oc-lock",
    "oc-lock-device-binding-v0",
    "oc-lock:device-bind:v2",
    "oc-lock:device-bind:v3",
    "oc-lock:device-revoke:v2",
    "oc-stamp",
    "oc-stamp:v1",
    "oc-vote",
];

pub fn request(rng: &mut Rng, model: &Sample) -> Request {
    let (sample, key) = valid(rng, model);
    if model.format == Format::Commit || rng.below(5) < 2 {
        return build(rng, &sample);
    }
    let bytes = text(rng, &sample);
    let is_verified = model.format == Format::Auth || rng.one_in(3);
    let verify = is_verified.then(|| sample.verify(&bytes, &signature(rng, &key, &bytes)));
    match verify.flatten().or_else(|| sample.read(&bytes)) {
        Some((AUTH_VERIFY, input)) => (AUTH_VERIFY, expectations(rng, &sample, input)),
        Some((op, input)) if input.get("address").is_some() && rng.one_in(10) => {
            (op, input.with("address", &mallory().address))
        }
        request => request.unwrap_or_else(|| build(rng, &sample)),
    }
}

pub fn id(rng: &mut Rng, op: &'static str, model: &Sample) -> Request {
    let (sample, _) = valid(rng, model);
    (op, fields! { "message" => text(rng, &sample) })
}

pub fn signer(rng: &mut Rng) -> &'static TestKey {
    &signers()[rng.pick(&[0, 0, 0, 0, 0, 1, 1, 1, 2, 3])].1
}

/// The model with other values and extensions, most likely still valid, and its signer.
pub fn valid(rng: &mut Rng, model: &Sample) -> (Sample, TestKey) {
    let is_test = model.format == Format::Attest && rng.one_in(8);
    let key = match is_test {
        true => samples::testnet_key(rng.pick(&[AddressKind::P2wpkh, AddressKind::P2pkh])),
        false => signer(rng).clone(),
    };
    let mut sample = model.edit(|lines| {
        for line in lines {
            line.value = value(rng, model.format, line).unwrap_or_else(|| line.value.clone());
            if matches!(line.name.as_str(), "address" | "voter") {
                line.value.clone_from(&key.address);
            }
        }
    });
    let mut names: Vec<String> = match model.format {
        Format::PageAttest | Format::Page | Format::Attest => {
            (0..rng.below(4)).map(|_| values::extension_name(rng)).collect()
        }
        Format::Auth => {
            sample = sample.set("expires_at", &shifted(sample.get("issued_at"), 300_000, 0));
            ["audience", "purpose"].into_iter().filter(|_| rng.one_in(2)).map(Into::into).collect()
        }
        _ => Vec::new(),
    };
    let is_marked = model.format == Format::Attest && is_test != rng.one_in(20);
    names.extend(is_marked.then(|| "network".to_owned()));
    names.sort();
    names.dedup();
    for name in names {
        let value = match name.as_str() {
            "bond" => values::whole_number(rng).to_string(),
            "network" => rng.pick(&["testnet", "testnet", "signet", "mainnet"]).to_owned(),
            _ => values::text(rng),
        };
        sample = sample.add(&name, &value);
    }
    (sample, key)
}

/// Another value for a line of the model; `None` for a literal.
fn value(rng: &mut Rng, format: Format, line: &Line) -> Option<String> {
    Some(match line.name.as_str() {
        "identities" => values::identity_list(rng),
        "nonce" | "device_id" => values::hex(rng, 32),
        "device_pk" | "nostr_pk" | "poll_id" => values::hex(rng, 64),
        "content_hash" => format!("sha256:{}", values::hex(rng, 64)),
        "content_length" => values::whole_number(rng).to_string(),
        "content_mime" | "option" if rng.one_in(4) => values::text(rng),
        "content_mime" => format!("text/x{}", values::word(rng, "aB1.+-", 6)),
        "option" => values::word(rng, "ab1_-", 33),
        "purpose" if format == Format::PageAttest => values::text(rng),
        "subject" | "audience" | "ack" if format == Format::Page => values::text(rng),
        name if name.ends_with("_at") => {
            values::timestamp(rng, if line.value.contains('.') { 3 } else { 0 })
        }
        _ => return None,
    })
}

/// A timestamp moved by some milliseconds; the sample's own moment if it is none.
fn shifted(time: &str, milliseconds: i64, decimals: usize) -> String {
    let time = time.parse::<Timestamp>().ok();
    let moved = time.and_then(|t| t.checked_add(SignedDuration::from_millis(milliseconds)).ok());
    let text = moved.map(|moved| format!("{moved:.decimals$}"));
    text.filter(|text| !text.starts_with('-')).unwrap_or_else(|| Sample::NOW.to_owned())
}

/// The sample with one value spoilt. A length stays a number, as a builder is given one.
pub fn spoilt(rng: &mut Rng, sample: &Sample) -> Sample {
    sample.edit(|lines| {
        let at = rng.below(lines.len());
        lines[at].value = match lines[at].name.as_str() {
            "content_length" => rng.pick(&["0", "-1", "1.5", "1e3", "7.0", "1e21"]).to_owned(),
            _ => spoil(rng, &lines[at].value),
        };
    })
}

fn build(rng: &mut Rng, sample: &Sample) -> Request {
    let sample = match rng.below(10) {
        0..=2 => spoilt(rng, sample),
        3 if sample.is_page() || sample.format == Format::Attest => {
            let name = rng.pick(&sample.lines).name;
            sample.add(&if rng.one_in(3) { name } else { spoil(rng, &name) }, "x")
        }
        4 if sample.is_page() && rng.one_in(2) => sample.under(rng.pick(HEADERS)),
        _ => sample.clone(),
    };
    match rng.pick(&sample.builds()) {
        (ATTEST_BUILD, input) if rng.one_in(3) => {
            (ATTEST_BUILD, input.with("identities", values::identities(rng)))
        }
        (DOCUMENTED_BUILD_ATTEST, input) if rng.one_in(6) => {
            let list = sample.get("identities").rsplit(',').collect::<crate::Json>();
            (DOCUMENTED_BUILD_ATTEST, input.with("identities", list))
        }
        request => request,
    }
}

/// The sample's bytes, in more than half of all draws with one thing changed.
fn text(rng: &mut Rng, sample: &Sample) -> Vec<u8> {
    let (at, other) = (rng.below(sample.lines.len()), rng.below(sample.lines.len()));
    let sample = match rng.below(24) {
        0..=2 => sample.edit(|lines| lines[at].value = spoil(rng, &lines[at].value)),
        3 => sample.edit(|lines| lines[at].name = spoil(rng, &lines[at].name)),
        4 => sample.edit(|lines| lines.swap(at, other)),
        5 => sample.edit(|lines| _ = lines.remove(at)),
        6 => sample.edit(|lines| lines.insert(other, lines[at].clone())),
        7 => sample.edit(|lines| lines.insert(at + 1, Line::new(values::extension_name(rng), "x"))),
        8 if rng.one_in(2) => sample.under(rng.pick(HEADERS)),
        8 => sample.under(&spoil(rng, &sample.header)),
        _ => sample.clone(),
    };
    let text = sample.text();
    let mut bytes = match rng.below(40) {
        0 => text.replace('\n', "\r\n"),
        1 => text.trim_end().to_owned(),
        2 => format!("{text}{}", rng.pick(&["\n", " ", "\r\n", "\0"])),
        3 => format!("{}{text}", rng.pick(&["\n", " ", "\u{feff}"])),
        4 => text.replacen(": ", rng.pick(&[":", ":  ", ":\t", " : "]), at + 1),
        _ => text,
    }
    .into_bytes();
    if rng.one_in(10) {
        arbitrary::damage(rng, &mut bytes);
    }
    bytes
}

/// Mostly the key's signature of `bytes`; else a signature of something near, or by another key.
pub fn signature(rng: &mut Rng, key: &TestKey, bytes: &[u8]) -> String {
    match rng.below(20) {
        0 => samples::sign(mallory(), bytes),
        1 => samples::sign(key, bytes.trim_ascii_end()),
        2 => samples::sign(key, [bytes, b"\n"].concat()),
        3 => samples::sign(key, sha256_hex(bytes)),
        4 => {
            let mut signature = samples::sign(key, bytes);
            let at = rng.range(8..=60);
            signature.replace_range(at..=at, if &signature[at..=at] == "A" { "B" } else { "A" });
            signature
        }
        _ => samples::sign(key, bytes),
    }
}

/// A clock near one end of the challenge's life, and expectations that are mostly met.
fn expectations(rng: &mut Rng, sample: &Sample, input: Fields) -> Fields {
    let (name, inward) = rng.pick(&[("issued_at", 1), ("expires_at", -1)]);
    let step = rng.pick(&[-1000, -1, 0, 0, 1, 1000, 60_000, 60_000, 60_000, 60_000]) * inward;
    let decimals = if step % 1000 == 0 && rng.one_in(2) { 0 } else { 3 };
    let mut input = input.with("now", shifted(sample.get(name), step, decimals));
    for name in ["nonce", "audience", "purpose"] {
        let wanted = match (rng.below(12), sample.get(name)) {
            (0, value) => spoil(rng, value),
            (1..=5, value) if !value.is_empty() => value.to_owned(),
            _ => continue,
        };
        input = input.with(format!("expected_{name}"), wanted);
    }
    input
}
