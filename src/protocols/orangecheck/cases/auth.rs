//! `orangecheck-auth`.

use super::sheet::{About, Sheet};
use super::timestamps::Times;
use super::{framing, signatures, values};
use crate::engine::vector::{Field, Fields, Harm, VectorFile, fields};
use crate::protocols::orangecheck::ops::AUTH_VERIFY;
use crate::protocols::orangecheck::ops::levels::Stance;
use crate::protocols::orangecheck::reference::Line;
use crate::protocols::orangecheck::samples::{NONCE, Request, Sample, alice, mallory, sign};

const AUDIENCE: &str = "https://example.com";
const OTHER_NONCE: &str = "00112233445566778899aabbccddeeff";

fn full() -> Sample {
    Sample::auth().add("audience", AUDIENCE).add("purpose", "login")
}

pub fn files() -> Vec<VectorFile> {
    let (sample, full) = (&Sample::auth(), &full());
    let file = |topic, fill: &dyn Fn(&mut Sheet)| Sheet::file("auth", topic, fill);
    vec![
        file("messages", &messages),
        file("framing", &|sheet| {
            framing::encoding(sheet, full, "purpose");
            framing::line_ends(sheet, sample);
        }),
        file("headers", &|sheet| framing::header(sheet, sample, &[("attest", "orangecheck")])),
        file("fields", &|sheet| {
            framing::order(sheet, sample);
            values::literal(sheet, sample, "ack", Sample::attest().get("ack"));
        }),
        file("extensions", &extensions),
        file("values", &|sheet| {
            values::free_text(sheet, full, "purpose", "text");
            values::control_characters(sheet, full, "purpose");
            values::outer_spaces(sheet, full, "purpose");
            sheet.group("address", |sheet| values::token(sheet, sample, "address", "address"));
            let about = ("address/empty", "empty-value", "A challenge is for an address.");
            sheet.refuses(about, &sample.set("address", ""));
        }),
        file("line-breaks", &|sheet| {
            let names = ["address", "nonce", "issued_at", "expires_at", "audience", "purpose"];
            values::line_breaks(sheet, full, &names);
        }),
        file("nonce", &|sheet| values::hex(sheet, sample, "nonce", "nonce", "")),
        file("timestamps", &|sheet| {
            Times { sample, name: "issued_at", decimals: &[0] }.all(sheet);
            Times { sample, name: "expires_at", decimals: &[0] }.few(sheet);
            let why =
                "A time that cannot be read is never passed, so the challenge would not expire.";
            let about = ("expires_at/no-time", "timestamp", why);
            sheet.forging(|sheet| sheet.unreadable(about, &sample.set("expires_at", "x")));
        }),
        file("clock", &clock),
        file("expectations", &expectations),
        file("precedence", &|sheet| sheet.harming(Harm::WrongStatus, precedence)),
        file("signatures", &|sheet| {
            signatures::signatures(sheet, full, &full.under("orangecheck"));
            let about = ("signed-attestation", "replay", "A signed attestation is not a login.");
            sheet.forging(|sheet| sheet.garbled(about, sample, Sample::attest().text()));
        }),
    ]
}

/// Verifies Alice's signature of the sample with `more`, which may replace any field.
fn request(sample: &Sample, more: &Fields) -> Request {
    let text = sample.text();
    let input = fields! {
        "message" => Field::bytes(&text),
        "signature" => sign(alice(), &text),
        "now" => Sample::NOW,
    };
    (AUTH_VERIFY, more.iter().fold(input, |all, (name, field)| all.with(name, field.clone())))
}

/// The twin of a refusal is verified in time, and expects what the full challenge has.
fn verify(sheet: &mut Sheet, about: About, sample: &Sample, more: Fields, status: &str) {
    if status == "ok" {
        return sheet.gives(about, request(sample, &more), sample.verified());
    }
    let names =
        more.iter().filter_map(|(field, _)| Some((field, field.strip_prefix("expected_")?)));
    let full = full();
    let met: Fields = names.map(|(field, name)| (field, full.get(name))).collect();
    let valid = if sample.lines == Sample::auth().lines { sample } else { &full };
    sheet.unlike(&request(valid, &met)).status(about, request(sample, &more), status);
}

fn messages(sheet: &mut Sheet) {
    let sample = Sample::auth();
    let why = "Six lines, then `audience` and `purpose` if they are given, and one final LF.";
    sheet.accepts(("core", "message", why), &sample);
    sheet.accepts(("audience", "message", why), &sample.add("audience", AUDIENCE));
    sheet.accepts(("purpose", "message", why), &sample.add("purpose", "login"));
    sheet.accepts(("audience-and-purpose", "message", why), &full());
    let url = sample.add("audience", "HTTPS://Example.com:443/a/../");
    sheet.accepts(("audience-as-given", "text", "An audience is not normalised as a URL."), &url);
    let about = ("page-profile", "message", "The page's challenge is not the SDKs'.");
    sheet.garbled(about, &sample, Sample::page_auth().text());
}

fn extensions(sheet: &mut Sheet) {
    let sample = Sample::auth();
    let swapped = full().edit(|lines| lines.swap(5, 6));
    sheet.unreadable(("unsorted", "extension-order", "`audience` precedes `purpose`."), &swapped);
    let early = sample.edit(|lines| lines.insert(4, Line::new("audience", AUDIENCE)));
    sheet.unreadable(
        ("before-ack", "fields", "Extensions follow `ack`."),
        &early.instead_of(&sample.add("audience", AUDIENCE)),
    );
    let twice = sample.add("audience", "https://evil.example").add("audience", AUDIENCE);
    let why = "The wallet shows two audiences, and a verifier would read one.";
    let twice = twice.instead_of(&sample.add("audience", AUDIENCE));
    sheet.forging(|sheet| sheet.unreadable(("audience-twice", "repeated-name", why), &twice));

    let why = "The spec lets a challenge have other extensions, which the SDKs never write.";
    for (id, name) in [("other", "scope"), ("other-with-punctuation", "x-request.id2")] {
        sheet.reading((id, "other-extensions", why), Stance::Accepts, &full().add(name, "1"));
    }
    let why = "A name is lower-case printable ASCII.";
    for (id, name) in
        [("capital", "Scope"), ("space", "my scope"), ("accent", "\u{e9}"), ("empty", "")]
    {
        sheet.unreadable((&format!("name/{id}"), "name", why), &sample.add(name, "x"));
    }
    for name in ["audience", "purpose"] {
        let (id, empty) = (format!("empty-{name}"), sample.add(name, "x").set(name, ""));
        sheet.unreadable((&id, "empty-value", "An extension has a value."), &empty);
        let about = (&*id, "empty-extension", "A builder leaves out what is empty.");
        sheet.gives(about, empty.builds().remove(0), sample.built());
    }
}

fn clock(sheet: &mut Sheet) {
    let sample = Sample::auth();
    let early = "A challenge is not yet valid if, and only if, `now < issued_at`.";
    let late = "A challenge has expired if, and only if, `now > expires_at`.";
    for (id, now, status, rule, why) in [
        ("year-early", "2025-04-22T12:01:00Z", "not_yet_valid", "not-yet-valid", early),
        ("second-early", "2026-04-22T11:59:59Z", "not_yet_valid", "not-yet-valid", early),
        ("millisecond-early", "2026-04-22T11:59:59.999Z", "not_yet_valid", "not-yet-valid", early),
        ("at-issue", "2026-04-22T12:00:00Z", "ok", "not-yet-valid", early),
        ("millisecond-after-issue", "2026-04-22T12:00:00.001Z", "ok", "not-yet-valid", early),
        ("millisecond-before-expiry", "2026-04-22T12:04:59.999Z", "ok", "expired", late),
        ("at-expiry", "2026-04-22T12:05:00Z", "ok", "expired", late),
        ("at-expiry-with-decimals", "2026-04-22T12:05:00.000Z", "ok", "expired", late),
        ("millisecond-late", "2026-04-22T12:05:00.001Z", "expired", "expired", late),
        ("second-late", "2026-04-22T12:05:01Z", "expired", "expired", late),
        ("day-late", "2026-04-23T12:01:00Z", "expired", "expired", late),
    ] {
        verify(sheet, (id, rule, why), &sample, fields! { "now" => now }, status);
    }
    let overnight =
        sample.set("issued_at", "2026-12-31T23:58:00Z").set("expires_at", "2027-01-01T00:03:00Z");
    let now = fields! { "now" => "2027-01-01T00:00:00Z" };
    verify(sheet, ("over-new-year", "expired", late), &overnight, now, "ok");
}

fn expectations(sheet: &mut Sheet) {
    let all = fields! {
        "expected_nonce" => NONCE, "expected_audience" => AUDIENCE, "expected_purpose" => "login",
    };
    let about = ("all-met", "expectations", "Each expected value is the challenge's.");
    verify(sheet, about, &full(), all, "ok");
    let why = "An expected value is compared exactly.";
    for (id, name, wanted) in [
        ("other", "nonce", OTHER_NONCE),
        ("last-digit", "nonce", "a3f5b8c2d1e4f6a7b8c9d0e1f2a3b4c6"),
        ("upper-case", "nonce", "A3F5B8C2D1E4F6A7B8C9D0E1F2A3B4C5"),
        ("empty", "nonce", ""),
        ("empty", "audience", ""),
        ("empty", "purpose", ""),
        ("other", "audience", "https://other.example"),
        ("prefix", "audience", "https://example.co"),
        ("longer", "audience", "https://example.com.evil.example"),
        ("final-slash", "audience", "https://example.com/"),
        ("upper-case", "audience", "https://EXAMPLE.com"),
        ("other", "purpose", "withdraw"),
        ("prefix", "purpose", "log"),
        ("upper-case", "purpose", "Login"),
        ("trailing-space", "purpose", "login "),
    ] {
        let about = (&*format!("{name}/{id}"), "expectations", why);
        let more = fields! { format!("expected_{name}") => wanted };
        verify(sheet, about, &full(), more, &format!("{name}_mismatch"));
    }
    let why = "A challenge without the line does not meet the expectation.";
    for name in ["audience", "purpose"] {
        let more = fields! { format!("expected_{name}") => full().get(name) };
        let about = (&*format!("{name}/missing"), "expectations", why);
        verify(sheet, about, &full().without(name), more, &format!("{name}_mismatch"));
    }
    let (sample, wanted) = (full().set("purpose", "re: login"), "re: login");
    let about = ("purpose/with-colon", "expectations", "A value runs to the end of its line.");
    verify(sheet, about, &sample, fields! { "expected_purpose" => wanted }, "ok");
}

/// The only cases with two things wrong: that is what they are about.
fn precedence(sheet: &mut Sheet) {
    let (late, early) = ("2026-04-22T12:06:00Z", "2026-04-22T11:59:00Z");
    let forged = sign(mallory(), full().text());
    let inverted = full().set("issued_at", "2026-04-22T12:07:00Z");
    let why = "Of two reasons to refuse, the one that is checked first is given.";
    let mut first = |status, second, sample: &Sample, more| {
        let id = format!("{status}-before-{second}");
        // Only of a text that is not canonical does the spec say which reason it gets.
        let rule = if status == "malformed" { "literal" } else { "precedence" };
        verify(sheet, (&id, rule, why), sample, more, status);
    };
    first("malformed", "expired", &full().set("ack", "Yes."), fields! { "now" => late });
    first("expired", "not_yet_valid", &inverted, fields! { "now" => late });
    first("expired", "sig_invalid", &full(), fields! { "now" => late, "signature" => &forged });
    let more = fields! { "now" => early, "expected_nonce" => OTHER_NONCE };
    first("not_yet_valid", "nonce_mismatch", &full(), more);
    let more = fields! { "expected_nonce" => OTHER_NONCE, "expected_audience" => "x" };
    first("nonce_mismatch", "audience_mismatch", &full(), more);
    let more = fields! { "expected_audience" => "x", "expected_purpose" => "x" };
    first("audience_mismatch", "purpose_mismatch", &full(), more);
    let more = fields! { "expected_purpose" => "x", "signature" => &forged };
    first("purpose_mismatch", "sig_invalid", &full(), more);
}
