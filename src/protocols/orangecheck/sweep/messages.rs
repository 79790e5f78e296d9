//! The sweeps of line messages, and of the two profiles of Attest.
//!
//! A builder's variants are also put into lines unchecked, for the parser and the verifier.

use super::signatures::{signer, witnesses_of_lines};
use super::sweep;
use crate::engine::primitives::digest::sha256;
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::protocol::sweep::Sweep;
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::bip322::{AddressKind, Network, test_key};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::samples::{NONCE, Sample, alice, sign};
use crate::protocols::shared::search::Derived;

fn nonce(number: u32) -> String {
    format!("{number:08x}{}", &NONCE[8..])
}

/// The sweeps of a line message: of its builder, and of each op that reads what was built.
pub(super) fn lines(name: &str, sample: &Sample, long: &'static str) -> Vec<Sweep> {
    let (op, input) = sample.builds().pop().expect("every format has a builder");
    let text = move |input: &Fields| {
        let builder = builder(op)?;
        Some((builder.assemble)(input).ok()?.join(builder.grammar.ending))
    };
    let start = |verb, op| {
        let rule = if op == VOTE_COMMIT { "commit" } else { "message" };
        // Only a signer's address is valid, and names and headers have files of their own.
        let fixed = [
            "address",
            "header",
            "fields",
            "fields.0",
            "fields.3*",
            "fields.0.0",
            "identities.0",
            "identities.1*",
        ];
        sweep(format!("{name}/{verb}"), op, rule, input.clone()).except(&fixed)
    };
    let mut all = vec![start("build", op).long(long)];
    let hex = ["nonce", "device_pk", "content_hash", "poll_id"];
    if let Some(label) = hex.into_iter().find(|label| input.get(label).is_some()) {
        all = all.into_iter().map(|sweep| sweep.misspelt(label, &[9])).collect();
    }
    let (reader, signer) = (sample.clone(), sample.clone());
    if let Some((op, _)) = sample.read("").filter(|request| request.0 != AUTH_VERIFY) {
        all.push(start("parse", op).finished(move |input| Some(reader.read(text(input)?)?.1)));
    }
    if let Some((op, _)) = sample.verify("", "") {
        let verify =
            start("verify", op).only(&["extensions.*", "audience", "purpose", "*_at"]).brief();
        all.push(verify.finished(move |input| {
            let text = text(input)?;
            Some(signer.verify(&text, &sign(alice(), &text))?.1)
        }));
    }
    // A builder that checks only the finished message takes these for lines of their own.
    for (name, value) in [
        ("audience", Json::from("https://example.com\npurpose: x")),
        ("purpose", "a\nzone: x".into()),
        ("extensions", object! { "scope" => "a\nzone: x" }),
    ] {
        let rest =
            if name == "audience" { input.clone().without("purpose") } else { input.clone() };
        if input.get(name).is_some() {
            let why = format!("`{name}` holds a line feed, and a line that could follow it.");
            all[0].spoilt(format!("{name}/own-line"), why, rest.with(name, value));
        }
    }
    // A verifier that builds the message again from what it parsed spells the time in its own way.
    for (name, time) in input.iter().filter(|field| field.0.ends_with("_at")) {
        let Field::Json(Json::String(time)) = time else { continue };
        for decimals in ["", ".5", ".120", ".977123", ".977123400"] {
            let why = format!("`{name}` has {} decimals.", decimals.len().saturating_sub(1));
            let input = input.clone().with(name, format!("{}{decimals}Z", &time[..19]));
            let verifiers = all.iter_mut().filter(|sweep| sweep.name.ends_with("/verify"));
            verifiers.for_each(|sweep| {
                sweep.any(
                    format!("{name}/decimals-{}", decimals.len().saturating_sub(1)),
                    &why,
                    input.clone(),
                )
            });
        }
    }
    // A reader that searches for a name, and not for the start of a line, finds these.
    let decoy = sample.text().replace('\n', " ").replace(NONCE, &nonce(1)).replace("2026", "2025");
    for name in
        ["purpose", "audience", "extensions"].into_iter().filter(|name| input.get(name).is_some())
    {
        let decoy = Json::from(decoy.trim());
        let value = if name == "extensions" {
            object! { "note" => decoy }
        } else {
            decoy
        };
        for sweep in &mut all {
            sweep.any(
                format!("{name}/decoy"),
                "A value quotes the lines of another message.",
                input.clone().with(name, value.clone()),
            );
        }
    }
    all
}

/// Bad UTF-8 at the start of a value.
pub(super) fn misencoded(sample: &Sample, line: &str) -> Sweep {
    let (op, input) = sample.read(sample.text()).unwrap_or_default();
    sweep("encoding", op, "message", input).only(&[]).misencoded("message", &format!("\n{line}: "))
}

fn ids(op: &'static str, sample: &Sample) -> Sweep {
    let input = |sample: &Sample| fields! { "message" => Field::bytes(sample.text()) };
    let finish = sample.clone();
    sweep("id", op, "id", fields! { "scope" => "forum", "nonce" => NONCE })
        .only(&["scope"])
        .huge("scope")
        .finished(move |given| {
            Some(input(
                &finish
                    .set("nonce", given.str("nonce").ok()?)
                    .set("scope", given.str("scope").ok()?),
            ))
        })
        .searched(Derived::Hash, |n| {
            let text = sample.set("nonce", &nonce(n)).set("scope", "forum").text();
            (fields! { "scope" => "forum", "nonce" => nonce(n) }, sha256(text.as_bytes()).into())
        })
}

/// Many extensions, whose names are all letters, for the builder and the parser.
fn extended(sample: &Sample) -> Vec<Sweep> {
    let letter = |n: usize| char::from(b'a' + (n % 26) as u8);
    let with = |count: usize| {
        (0..count).fold(sample.clone(), |all, n| {
            all.add(&format!("x{}{}", letter(n / 26), letter(n)), &n.to_string())
        })
    };
    let requests =
        |sample: &Sample| sample.builds().pop().into_iter().chain(sample.read(sample.text()));
    let start = |(op, input): (&'static str, Fields)| {
        let verb = op.rsplit('.').next().unwrap_or_default();
        sweep(format!("extensions/{verb}"), op, "extension-order", input).only(&[])
    };
    let mut all: Vec<_> = requests(&with(2)).map(start).collect();
    for count in [11, 33, 130] {
        for (sweep, (_, input)) in all.iter_mut().zip(requests(&with(count))) {
            sweep.valid(count.to_string(), format!("{count} extensions are in order."), input);
        }
        let end = with(count).lines.len() - usize::from(sample.is_page());
        let swapped = with(count).edit(|lines| lines.swap(end - 1, end - 2));
        if let Some((_, input)) = swapped.read(swapped.text()) {
            all[1].invalid(
                format!("{count}/last-swapped"),
                "The last two are out of order.",
                input,
            );
        }
    }
    all
}

pub fn documented() -> Vec<Sweep> {
    let sample = Sample::page_attest();
    let mut all = lines("attest", &sample.add("scope", "forum"), "purpose");
    all.extend(lines("page", &Sample::page_auth(), "").into_iter().take(1));
    all.extend(extended(&sample));
    all.extend(namesakes(&sample));
    all.extend([
        ids(DOCUMENTED_ID, &sample),
        signer(&sample),
        witnesses_of_lines(&sample),
        misencoded(&sample, "purpose"),
    ]);
    all
}

/// Each way in which an address can begin, on each network.
fn networks(sample: &Sample) -> Sweep {
    let (op, input) = sample.read(sample.text()).unwrap_or_default();
    let mut sweep = sweep("network", op, "network", input).only(&[]);
    let starts = [
        ("bc1p", AddressKind::P2tr, Network::Bitcoin),
        ("1", AddressKind::P2pkh, Network::Bitcoin),
        ("tb1q", AddressKind::P2wpkh, Network::Testnet),
        ("tb1p", AddressKind::P2tr, Network::Testnet),
        ("m", AddressKind::P2pkh, Network::Testnet),
        ("n", AddressKind::P2pkh, Network::Testnet),
        ("2", AddressKind::P2shP2wpkh, Network::Testnet),
    ];
    for (start, kind, network) in starts {
        let mut keys = (0..).map(|n| test_key(&format!("orangecheck {n}"), kind, network));
        let Some(key) = keys.find(|key| key.address.starts_with(start)) else { continue };
        for name in ["unstated", "mainnet", "testnet", "signet"] {
            let named = sample.set("address", &key.address).add("bond", "1");
            let named = if name == "unstated" { named } else { named.add("network", name) };
            let why = format!("The address begins with `{start}`, and the network is {name}.");
            let input = named.read(named.add("scope", "a").text()).unwrap_or_default().1;
            sweep.any(format!("{start}/{name}"), why, input);
        }
    }
    sweep
}

/// Extensions whose names hold those that have a rule, and whose values break that rule.
fn namesakes(sample: &Sample) -> Vec<Sweep> {
    let names = [
        "a_bond",
        "a_identities",
        "a_network",
        "a_nonce",
        "ack_b",
        "address_b",
        "bond_b",
        "format",
    ];
    let last = if sample.is_page() { "seen_attempts" } else { "seen_at" };
    let names = names.into_iter().chain(["identities_b", "network_b", "nonce_b", last]);
    let named = names.fold(sample.clone(), |all, name| all.add(name, "testnet"));
    let requests = named.builds().pop().into_iter().chain(named.read(named.text()));
    let start =
        |(verb, (op, input))| sweep(format!("namesakes/{verb}"), op, "message", input).only(&[]);
    ["build", "parse"].into_iter().zip(requests).map(start).collect()
}

/// Sats and days whose score in hundredths is within 4e-8 of a half. Each side has an odd and an
/// even one, and one whose age factor rounds towards the other side.
const NEAR_A_HALF: [(u32, u32); 6] =
    [(153_934, 5), (153_934, 75), (384_967, 112), (151_175, 220), (154_449, 328), (1_961_190, 2)];

pub fn attest() -> Vec<Sweep> {
    let sample = Sample::attest();
    let identities = fields! { "identities" => array![object! { "identifier" => "alice", "protocol" => "dns" }] };
    let formatted = |input: &Fields| {
        let each = input.json("identities").ok()?.as_array()?.iter();
        let each = each
            .map(|it| Some(format!("{}:{}", it["protocol"].as_str()?, it["identifier"].as_str()?)));
        let mut each = each.collect::<Option<Vec<_>>>()?;
        each.sort();
        Some(fields! { "formatted" => Field::bytes(each.join(",")) })
    };
    let places = ["identities", "*.identifier", "*.protocol"];
    let mut score = sweep(
        "score",
        ATTEST_SCORE,
        "score",
        fields! { "sats_bonded" => 123_456, "days_unspent" => 47 },
    );
    for sats in [1, 999, 100_000_000, 1 << 31, (1 << 32) + 1, 2_100_000_000_000_000_u64] {
        for days in [1, 29, 31, 366, 3651] {
            let input = fields! { "sats_bonded" => sats, "days_unspent" => days };
            score.valid(
                format!("{sats}-for-{days}"),
                format!("{sats} sats are unspent for {days} days."),
                input,
            );
        }
    }
    for (sats, days) in NEAR_A_HALF {
        let input = fields! { "sats_bonded" => sats, "days_unspent" => days };
        let why = "The input was searched for: a score that is rounded twice goes the wrong way.";
        score.valid(format!("near-a-half/{sats}-for-{days}"), why, input);
    }
    let mut all = lines("message", &sample.add("scope", "forum"), "extensions.scope");
    all.extend(extended(&sample));
    all.extend(namesakes(&sample));
    all.extend([
        ids(ATTEST_ID, &sample),
        signer(&sample),
        witnesses_of_lines(&sample),
        misencoded(&sample.add("scope", "forum"), "scope"),
        networks(&sample),
        sweep("format-identities", ATTEST_FORMAT_IDENTITIES, "identities", identities.clone())
            .only(&places),
        sweep("parse-identities", ATTEST_PARSE_IDENTITIES, "identities", identities)
            .only(&places)
            .finished(formatted),
        sweep("bond", ATTEST_BOND, "bond", fields! { "value" => "150000" }),
        score,
    ]);
    all
}
