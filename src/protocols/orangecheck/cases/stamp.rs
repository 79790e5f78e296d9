//! `orangecheck-stamp`.

use super::objects::{self, changed, valid, verified};
use super::sheet::Sheet;
use super::timestamps::Times;
use super::{framing, values};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::{Json, object};
use crate::engine::vector::{Field, Fields, Harm, VectorFile, fields};
use crate::protocols::orangecheck::ops::levels::Stance;
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::samples::{HEX_64, OTHER_HEX_64, Sample, Specimen, alice, sign};

pub fn files() -> Vec<VectorFile> {
    let (sample, envelope) = (&Sample::stamp(), &Specimen::stamp());
    let file = |topic, fill: &dyn Fn(&mut Sheet)| Sheet::file("stamp", topic, fill);
    vec![
        file("messages", &messages),
        file("framing", &|sheet| {
            framing::encoding(sheet, sample, "content_mime");
            framing::line_ends(sheet, sample);
        }),
        file("headers", &|sheet| {
            framing::header(sheet, sample, &[("page", "oc-stamp"), ("v2", "oc-stamp:v2")]);
        }),
        file("fields", &|sheet| framing::order(sheet, sample)),
        file("values", &|sheet| {
            values::free_text(sheet, sample, "content_mime", "mime-form");
            values::control_characters(sheet, sample, "content_mime");
            values::outer_spaces(sheet, sample, "content_mime");
            let about = ("empty", "empty-value", "An unknown type is `application/octet-stream`.");
            sheet.refuses(about, &sample.set("content_mime", ""));
            sheet.group("address", |sheet| values::token(sheet, sample, "address", "address"));
        }),
        file("line-breaks", &|sheet| {
            let names = ["address", "content_hash", "content_mime", "signed_at"];
            values::line_breaks(sheet, sample, &names);
        }),
        file("hash", &hash),
        file("length", &length),
        file("timestamps", &|sheet| {
            Times { sample, name: "signed_at", decimals: &[0, 3] }.all(sheet);
        }),
        file("envelopes", &|sheet| {
            building(sheet);
            objects::layout(sheet, envelope);
            objects::canonical_form(sheet, envelope);
        }),
        file("malformed", &malformed),
        file("signatures", &signed),
    ]
}

fn messages(sheet: &mut Sheet) {
    let sample = Sample::stamp();
    let why = "Six lines with no final LF. The ID is their SHA-256.";
    sheet.accepts(("core", "message", why), &sample);
    for (id, mime) in [
        ("unknown-type", "application/octet-stream"),
        ("suffix", "application/vnd.oc-stamp+json"),
        ("capitals", "application/vnd.ms-excel.sheet.macroEnabled.12"),
    ] {
        let about = (id, "message", "A media type is written as it is given.");
        sheet.accepts(about, &sample.set("content_mime", mime));
    }
    let about = ("parameter", "mime-form", "A parameter is kept, or the type is refused.");
    sheet.accepts(about, &sample.set("content_mime", "text/plain; charset=UTF-8"));
    let about = ("base58-address", "message", "An address keeps its case.");
    sheet.accepts(about, &sample.set("address", "1BitcoinEaterAddressDontSendf59kuE"));
}

fn hash(sheet: &mut Sheet) {
    let sample = Sample::stamp();
    values::hex(sheet, &sample, "content_hash", "content-hash", "sha256:");
    for (id, prefix) in [
        ("no-prefix", ""),
        ("upper-case-prefix", "SHA256:"),
        ("hyphen", "sha-256:"),
        ("other-algorithm", "sha512:"),
        ("prefix-twice", "sha256:sha256:"),
    ] {
        let about = (id, "content-hash", "`content_hash` starts with exactly `sha256:`.");
        sheet.refuses(about, &sample.set("content_hash", &format!("{prefix}{HEX_64}")));
    }
}

fn length(sheet: &mut Sheet) {
    let with = |length| Sample::stamp().set("content_length", length);
    let why = "The length is written in full, in decimal digits.";
    for (id, length) in [
        ("one", "1"),
        ("millions", "21000000"),
        ("beyond-32-bits", "4294967296"),
        ("largest", "9007199254740991"),
    ] {
        sheet.accepts((id, "message", why), &with(length));
    }
    for (id, spelling) in [("given-with-point", "1000.0"), ("given-with-exponent", "1e3")] {
        let about = (id, "length-spelling", "A number is the same however JSON spells it.");
        sheet.gives(about, with(spelling).builds().remove(0), with("1000").built());
    }
    let why = "The spec says both \"positive\" and \"non-negative\".";
    sheet.accepts(("zero", "zero-length", why), &with("0"));
    let why = "The length is a whole number up to 2^53 - 1, in ASCII digits with no leading zero.";
    for (id, length) in [("negative", "-1"), ("fraction", "1.5"), ("too-large", "9007199254740992")]
    {
        sheet.refuses((id, "content-length", why), &with(length));
    }
    for (id, length) in [
        ("leading-zero", "042"),
        ("plus-sign", "+42"),
        ("point", "42.0"),
        ("exponent", "1e3"),
        ("underscore", "1_000"),
        ("unit", "42 bytes"),
        ("leading-space", " 42"),
        ("arabic-indic-digits", "\u{664}\u{662}"),
        ("empty", ""),
    ] {
        sheet.reading((id, "content-length", why), Stance::Refuses, &with(length));
    }
}

fn building(sheet: &mut Sheet) {
    let input = Sample::stamp().stamp_values().with("signature", Specimen::PLACEHOLDER);
    let mut case = |id, why, input: Fields, wanted: Specimen| {
        let canonical = Field::bytes(wanted.text(&wanted.id(), Specimen::PLACEHOLDER));
        let about = (id, "envelope", why);
        sheet.gives(about, (STAMP_BUILD_ENVELOPE, input), fields! { "canonical" => canonical });
    };
    let bare = Specimen::stamp().with("\"$TEXT\"", "null");
    let why = "`ref`, `stake` and `ots` are null when there are none, not left out.";
    case("bare", why, input.clone(), bare.clone());
    let nulls = ["content_ref", "stake", "ots"].iter();
    case(
        "nulls",
        why,
        nulls.fold(input.clone(), |all, name| all.with(*name, Json::Null)),
        bare.clone(),
    );

    let why = "The envelope carries this, but the ID does not cover it.";
    let wanted = Specimen::stamp().with("$TEXT", "ipfs://caf\u{e9}?a&b");
    case("ref", why, input.clone().with("content_ref", "ipfs://caf\u{e9}?a&b"), wanted);
    let wanted =
        format!(r#""stake":{{"attestation_id":"{HEX_64}","days_unspent":0,"sats_bonded":500000}}"#);
    case("stake", why, input.clone().with("stake", stake()), bare.with(r#""stake":null"#, &wanted));
    let wanted = concat!(
        r#""ots":{"block_hash":null,"block_height":null,"#,
        r#""calendars":["https://b.example","https://a.example"],"#,
        r#""proof":"AE9w","status":"pending","upgraded_at":null}"#,
    );
    case("ots", why, input.clone().with("ots", ots()), bare.with(r#""ots":null"#, wanted));

    let why = "An envelope is built only around a valid message.";
    let forged = input.clone().with("content_mime", "text/plain\nsigned_at: 2001-01-01T00:00:00Z");
    sheet.forging(|sheet| {
        sheet.denies(("forged-line", "line-break", why), (STAMP_BUILD_ENVELOPE, forged))
    });
    let unprefixed = input.with("content_hash", HEX_64);
    sheet.denies(("bad-hash", "content-hash", why), (STAMP_BUILD_ENVELOPE, unprefixed));
}

fn stake() -> Json {
    object! { "sats_bonded" => 500_000, "days_unspent" => 0, "attestation_id" => HEX_64 }
}

fn ots() -> Json {
    object! {
        "status" => "pending",
        "proof" => "AE9w",
        "calendars" => Json::from_iter(["https://b.example", "https://a.example"]),
        "block_height" => Json::Null,
        "block_hash" => Json::Null,
        "upgraded_at" => Json::Null,
    }
}

fn malformed(sheet: &mut Sheet) {
    let envelope = Specimen::stamp();
    objects::bad_json(sheet, &envelope);
    let strings = ["id", "signer.address", "content.hash", "content.mime", "signed_at"];
    objects::members(sheet, &envelope, &strings);
    let signed = envelope.signed_by(alice());
    for (id, path, value, why) in [
        ("another-kind", "kind", "agent-delegation", "`kind` is `stamp`."),
        ("another-signer-alg", "signer.alg", "none", "`signer.alg` is `bip322`."),
        ("length-as-text", "content.length", "12843", "`content.length` is a number."),
    ] {
        sheet.unlike(&valid(&envelope)).denies(
            (id, "members", why),
            envelope.verify(changed(&signed, path, Some(value.into()))),
        );
    }
    let why = "The values make no valid message, though the ID and the signature fit its bytes.";
    for (id, rule, path, name, value) in [
        (
            "upper-case-hash",
            "content-hash",
            "content.hash",
            "content_hash",
            format!("sha256:{}", HEX_64.to_uppercase()),
        ),
        (
            "forged-line",
            "line-break",
            "content.mime",
            "content_mime",
            "text/plain\nnote: x".to_owned(),
        ),
    ] {
        let hash = sha256_hex(Sample::stamp().set(name, &value).text().as_bytes());
        let object =
            changed(&envelope.value(&hash, &sign(alice(), &hash)), path, Some(value.into()));
        let harm = if rule == "line-break" { Harm::AcceptsForgery } else { Harm::AcceptsMalformed };
        sheet.harming(harm, |sheet| {
            sheet.unlike(&valid(&envelope)).denies((id, rule, why), envelope.verify(object));
        });
    }
}

fn signed(sheet: &mut Sheet) {
    let envelope = Specimen::stamp();
    objects::signing(sheet, &envelope);
    objects::bad_signatures(sheet, &envelope);
    objects::stated_id(sheet, &envelope);
    let changes = [
        ("content.hash", format!("sha256:{OTHER_HEX_64}").into()),
        ("content.length", 12_844.into()),
        ("content.mime", "text/html".into()),
        ("signed_at", "2026-04-22T12:00:00.000Z".into()),
    ];
    objects::tampering(sheet, &envelope, &changes, "id_mismatch");

    let signed = envelope.signed_by(alice());
    let why = "Anyone may change this member: neither the ID nor the signature covers it.";
    for (path, value) in
        [("content.ref", Json::Null), ("stake", stake()), ("ots", ots()), ("x", true.into())]
    {
        let request = envelope.verify(changed(&signed, path, Some(value)));
        sheet.gives((&format!("changed-{path}"), "unsigned", why), request, verified(&envelope));
    }
    let why = "The wallet signs the ID's hex characters, not the message.";
    let request =
        envelope.verify(envelope.value(&envelope.id(), &sign(alice(), Sample::stamp().text())));
    sheet.unlike(&valid(&envelope)).status(
        ("signed-message", "signature", why),
        request,
        "sig_invalid",
    );
}
