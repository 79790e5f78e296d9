//! The sweeps of the auth challenge: its expectations, its clock, and the two together.

use super::messages::{lines, misencoded};
use super::signatures::witnesses_of_lines;
use super::sweep;
use crate::engine::protocol::sweep::{Axis, Meeting, Sweep, near};
use crate::engine::vector::Fields;
use crate::protocols::orangecheck::ops::leeway::main_rule;
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::samples::{HEX_64, NONCE, Sample, alice, mallory, sign};
use crate::protocols::reference;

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
    let listed = signed(&sample.set("audience", "https://example.com https://example.org"));
    let why = "The audience is one text, of which the expected one is only a word.";
    expectations.invalid(
        "audience/listed",
        why,
        listed.with("expected_audience", "https://example.com"),
    );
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
    all.push(misencoded(&sample, "purpose"));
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
    let met = sweep("met", AUTH_VERIFY, "expectations", signed(&Sample::auth())).only(&[]);
    let met = met.blaming(rule_of_challenge).crossed(MET, 2, challenge);
    all.extend([expectations, clock, met, witnesses_of_lines(&Sample::auth())]);
    all
}

const MET: &[Axis] = &[
    &[
        ("audience", "the challenge has only an audience"),
        ("purpose", "the challenge has only a purpose"),
        ("bare", "the challenge has no optional line"),
        ("inverted", "it expires before it is issued"),
        ("instant", "it expires as it is issued"),
    ],
    &[("days-late", "the clock is whole days late"), ("early", "the clock is a second early")],
    &[("other-nonce", "another nonce is expected")],
    &[
        ("no-audience", "no audience is expected"),
        ("other-audience", "the purpose is expected as the audience"),
    ],
    &[
        ("no-purpose", "no purpose is expected"),
        ("other-purpose", "the audience is expected as the purpose"),
    ],
    &[("forged", "a stranger signed")],
];

fn challenge(it: &Meeting) -> Option<Fields> {
    let (audience, purpose) = ("https://example.com", "sign-in");
    let mut sample = Sample::auth();
    if !it.has("purpose") && !it.has("bare") {
        sample = sample.add("audience", audience);
    }
    if !it.has("audience") && !it.has("bare") {
        sample = sample.add("purpose", purpose);
    }
    if let Some(end) = it.pick([("inverted", "2026-04-22T12:00:00Z"), ("instant", Sample::NOW)]) {
        let start = if it.has("instant") { Sample::NOW } else { "2026-04-22T12:05:00Z" };
        sample = sample.set("issued_at", start).set("expires_at", end);
    }
    let signature = sign(if it.has("forged") { mallory() } else { alice() }, sample.text());
    let input = sample.verify(sample.text(), &signature)?.1;
    let now = it.pick([("days-late", "2026-04-24T12:01:00Z"), ("early", "2026-04-22T11:59:59Z")]);
    // They stand against the order in which they are checked.
    let expected = [
        (
            "expected_purpose",
            it.pick([("no-purpose", None), ("other-purpose", Some(audience))]),
            purpose,
        ),
        (
            "expected_audience",
            it.pick([("no-audience", None), ("other-audience", Some(purpose))]),
            audience,
        ),
        ("expected_nonce", it.pick([("other-nonce", Some(&HEX_64[..32]))]), NONCE),
        ("now", now.map(Some), Sample::NOW),
    ];
    let given = expected
        .into_iter()
        .filter_map(|(name, own, usual)| Some((name, own.unwrap_or(Some(usual))?)));
    Some(given.fold(input, |input, (name, value)| input.with(name, value)))
}
