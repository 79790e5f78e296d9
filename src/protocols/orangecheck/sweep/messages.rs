//! The sweeps of line messages, and of the suites that have nothing else.
//!
//! A builder's variants are also put into lines unchecked, for the parser and the verifier.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::sweep;
use crate::engine::primitives::digest::sha256;
use crate::engine::primitives::json::{Json, array, object};
use crate::engine::protocol::sweep::{Sweep, near};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::orangecheck::ops::leeway::main_rule;
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::samples::{NONCE, Sample, alice, sign};
use crate::protocols::reference;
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

/// The address that a verifier is told to expect is nearly the signer's.
fn signer(sample: &Sample) -> Sweep {
    let (op, input) =
        sample.verify(sample.text(), &sign(alice(), sample.text())).expect("it is signed");
    let mut sweep = sweep("signer", op, "signer", input.clone()).only(&[]);
    for address in near(&alice().address)
        .into_iter()
        .filter(|it| ["shorter", "longer", "other-last"].contains(&&*it.name))
    {
        sweep.invalid(
            address.name,
            format!("The expected address {}.", address.what),
            input.clone().with("address", address.value),
        );
    }
    let proof =
        BASE64_STANDARD.decode(input.str("signature").unwrap_or_default()).unwrap_or_default();
    for (label, why, bytes) in [
        ("byte-after", "A byte follows the witness.", [&proof[..], &[0]].concat()),
        ("twice", "The witness is there twice.", proof.repeat(2)),
        ("cut", "The witness lacks its last byte.", proof[..proof.len() - 1].to_vec()),
    ] {
        sweep.any(
            format!("witness/{label}"),
            why,
            input.clone().with("signature", BASE64_STANDARD.encode(bytes)),
        );
    }
    sweep
}

pub fn documented() -> Vec<Sweep> {
    let sample = Sample::page_attest();
    let mut all = lines("attest", &sample.add("scope", "forum"), "purpose");
    all.extend(lines("page", &Sample::page_auth(), "").into_iter().take(1));
    all.extend(extended(&sample));
    all.extend([ids(DOCUMENTED_ID, &sample), signer(&sample)]);
    all
}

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
    let mut all = lines("message", &sample.add("scope", "forum"), "extensions.scope");
    all.extend(extended(&sample));
    all.extend([
        ids(ATTEST_ID, &sample),
        signer(&sample),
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

fn rule_of_challenge(op: &str, input: &Fields) -> Option<String> {
    match reference(op, input).ok()?.str("status").ok()? {
        "expired" => Some("orangecheck.auth.expired".into()),
        "not_yet_valid" => Some("orangecheck.auth.not-yet-valid".into()),
        _ => main_rule(op, input),
    }
}

pub fn auth() -> Vec<Sweep> {
    let sample = Sample::auth().add("audience", "https://example.com").add("purpose", "sign-in");
    let signed = |sample: &Sample| sample.read(sample.text()).unwrap_or_default().1;
    let expected = signed(&sample);
    let mut expectations =
        sweep("expected", AUTH_VERIFY, "expectations", expected.clone()).only(&[]);
    for name in ["nonce", "audience", "purpose"] {
        let with = |value: &str| expected.clone().with(format!("expected_{name}"), value);
        expectations.valid(
            name,
            format!("The {name} is the expected one."),
            with(sample.get(name)),
        );
        for value in near(sample.get(name)) {
            expectations.invalid(
                format!("{name}/{}", value.name),
                format!("The expected {name} {}.", value.what),
                with(&value.value),
            );
        }
    }
    let slash = expected.with("expected_audience", "https://example.com/");
    expectations.invalid("audience/slash-last", "The expected audience ends with a slash.", slash);

    // Each window lies across the edge, and the clock is before it, on each side of the edge, and after it.
    let windows = [
        ("year", "2027-12-31T23", "2028-01-01T00"),
        ("leap-day", "2028-02-29T23", "2028-03-01T00"),
        ("century", "2100-02-28T23", "2100-03-01T00"),
        ("month", "2027-09-30T23", "2027-10-01T00"),
        ("noon", "2027-06-15T12", "2027-06-15T13"),
        ("gap", "2027-03-14T02", "2027-03-14T03"),
    ];
    let windows = windows.map(|(label, a, b)| {
        (
            label,
            [":57:59Z", ":58:00Z"].map(|m| format!("{a}{m}")),
            [":00:00Z", ":02:00Z", ":02:01Z"].map(|m| format!("{b}{m}")),
        )
    });
    let y2038 = (
        "2038",
        ["11:59", "12:00"].map(|m| format!("2038-01-19T03:{m}Z")),
        ["14:08", "16:00", "16:01"].map(|m| format!("2038-01-19T03:{m}Z")),
    );
    let clock = sweep("clock", AUTH_VERIFY, "expired", signed(&Sample::auth())).only(&[]);
    let mut clock = clock.blaming(rule_of_challenge);
    for (label, [early, issued], [inside, expires, late]) in windows.into_iter().chain([y2038]) {
        let input = signed(&Sample::auth().set("issued_at", &issued).set("expires_at", &expires));
        let why = |now| format!("At {now}, the window is from {issued} to {expires}.");
        clock.valid(format!("{label}/inside"), why(&inside), input.clone().with("now", &inside));
        clock.invalid(format!("{label}/early"), why(&early), input.clone().with("now", &early));
        clock.invalid(format!("{label}/late"), why(&late), input.clone().with("now", &late));
        let next_year = format!("2{}", inside.replacen('2', "", 1).replacen(['0', '1'], "4", 1));
        clock.invalid(
            format!("{label}/centuries-late"),
            why(&next_year),
            input.with("now", &next_year),
        );
    }
    for now in ["12:04:59.999", "12:05:00.001", "12:00:00.001", "11:59:59.999"] {
        let input = clock.sample.clone().with("now", format!("2026-04-22T{now}Z"));
        let why = format!("The clock, at {now}, is a millisecond from an end of the window.");
        clock.any(format!("millis/{}", now.replace(':', "-")), why, input);
    }
    let mut all = lines("challenge", &sample, "purpose");
    all.truncate(1);
    let (op, input) = sample.builds().remove(0);
    let verify = sweep("challenge/verify", AUTH_VERIFY, "message", input).only(&[
        "audience",
        "purpose",
        "expires_at",
    ]);
    all.push(verify.blaming(rule_of_challenge).finished(move |input| {
        let builder = builder(op)?;
        let request = sample.read((builder.assemble)(input).ok()?.join(builder.grammar.ending))?.1;
        Some(
            request
                .with("expected_audience", input.str("audience").ok()?)
                .with("expected_purpose", input.str("purpose").ok()?),
        )
    }));
    all.extend([expectations, clock]);
    all
}
