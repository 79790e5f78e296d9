//! `orangecheck-vote`.

use super::objects::{self, becomes, changed, filled, json, valid, verified};
use super::sheet::Sheet;
use super::values;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{VectorFile, fields};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::samples::{
    OTHER_HEX_64, Sample, Specimen, alice, mallory, sign,
};

fn kinds() -> [(&'static str, Specimen); 3] {
    [("poll", Specimen::poll()), ("ballot", Specimen::ballot()), ("reveal", Specimen::reveal())]
}

pub fn files() -> Vec<VectorFile> {
    let file = |topic, fill: &dyn Fn(&mut Sheet)| Sheet::file("vote", topic, fill);
    vec![
        file("objects", &canonical),
        file("commitments", &commitments),
        file("malformed", &|sheet| {
            objects::bad_json(sheet, &Specimen::poll());
            sheet.group("poll", |sheet| objects::members(sheet, &Specimen::poll(), &["creator"]));
            sheet.group("ballot", |s| objects::members(s, &Specimen::ballot(), &["kind", "voter"]));
            let other = Specimen::ballot().with("oc-vote/ballot", "oc-vote/proxy");
            let about = ("another-kind", "members", "An object is a poll, a ballot or a reveal.");
            sheet
                .unlike(&valid(&Specimen::ballot()))
                .denies(about, other.verify(other.signed_by(alice())));
        }),
        file("signatures", &signed),
    ]
}

fn canonical(sheet: &mut Sheet) {
    for (kind, specimen) in kinds() {
        sheet.group(kind, |sheet| objects::layout(sheet, &specimen));
    }
    let poll = Specimen::poll();
    objects::canonical_form(sheet, &poll);

    let options = r#"{"id":"yes","label":"Paint it"},{"id":"no","label":"Leave it"}"#;
    let three = r#"{"id":"m","label":"Blue"},{"id":"z","label":"Amber"},{"id":"a","label":"Red"}"#;
    let three = poll.with(options, three);
    let about = ("options", "option-order", "Options keep the order that the creator chose.");
    becomes(sheet, about, &filled(&three), &three);

    let why = "The ID is taken with `sig.value` set to the empty string, whatever it was.";
    let blank = poll.value("", "");
    for (name, value) in [
        ("id/without-value", changed(&blank, "sig.value", None)),
        ("id/null-value", changed(&blank, "sig.value", Some(Json::Null))),
        ("id/blank", blank),
    ] {
        let id = fields! { "id" => poll.id() };
        sheet.gives((name, "id", why), (VOTE_ID, json(value.to_string())), id);
    }
    let named = poll.with(r#""kind""#, r#""id":"shed","kind""#);
    let why = "Unlike Lock, Vote gives a member `id` no meaning.";
    becomes(sheet, ("id/member-id", "id", why), &filled(&named), &named);

    let to = [("bc1qzoe", "reveal-2"), ("bc1qbob", "reveal-1")];
    let envelope = filled(&Specimen::lock().addressed_to(&to));
    let secret = format!(r#""secret":{{"commit":"$OTHER","envelope":{}}}"#, envelope.trim_end());
    let secret = Specimen::ballot().with(r#""secret":null"#, &secret).with(r#""yes""#, "null");
    let why = "The Lock envelope in a secret ballot keeps its `id`, its signature and its order.";
    becomes(sheet, ("secret-ballot", "id", why), &filled(&secret), &secret);
}

fn commitments(sheet: &mut Sheet) {
    let sample = Sample::commit();
    let why = "A commitment is the SHA-256 of four lines, each with its LF.";
    for (id, name, value) in [
        ("yes", "option", "yes"),
        ("withdraw", "option", "withdraw"),
        ("digits", "option", "plan_2-b"),
        ("another-poll", "poll_id", OTHER_HEX_64),
        ("base58-voter", "voter", "1BitcoinEaterAddressDontSendf59kuE"),
    ] {
        sheet.accepts((id, "commit", why), &sample.set(name, value));
    }
    sheet.group("poll_id", |sheet| values::hex(sheet, &sample, "poll_id", "hex", ""));
    sheet.group("option", |sheet| {
        values::free_text(sheet, &sample, "option", "option-form");
        values::control_characters(sheet, &sample, "option");
        values::outer_spaces(sheet, &sample, "option");
    });
    for name in ["voter", "option"] {
        let about =
            (&*format!("{name}/empty"), "empty-value", "A commitment binds a voter to a choice.");
        sheet.refuses(about, &sample.set(name, ""));
    }
    sheet
        .group("line-breaks", |s| values::line_breaks(s, &sample, &["poll_id", "voter", "option"]));
}

fn signed(sheet: &mut Sheet) {
    let changes = [
        [("question", "Burn the shed?".into()), ("min_sats", 0.into())],
        [("option", "no".into()), ("poll_id", OTHER_HEX_64.into())],
        [("reveal_sk", "0".repeat(64).into()), ("x", Json::Null)],
    ];
    for ((kind, specimen), changes) in kinds().into_iter().zip(changes) {
        sheet.group(kind, |sheet| {
            objects::signing(sheet, &specimen);
            objects::bad_signatures(sheet, &specimen);
            objects::tampering(sheet, &specimen, &changes, "sig_invalid");
        });
    }
    let (poll, ballot) = (Specimen::poll(), Specimen::ballot());
    let why = "The signature of a poll does not fit a ballot.";
    let request = ballot.verify(ballot.value("", &sign(alice(), poll.id())));
    sheet.unlike(&valid(&ballot)).status(
        ("poll-signature-on-ballot", "signature", why),
        request,
        "sig_invalid",
    );

    let intruder =
        ballot.with(r#""kind""#, &format!(r#""creator":"{}","kind""#, mallory().address));
    let why = "The signer of a ballot is its `voter`, whatever other members it has.";
    let request = intruder.verify(intruder.signed_by(alice()));
    sheet.gives(("ballot-with-creator", "signer", why), request, verified(&intruder));

    let creator = format!(r#""creator":"{}","kind""#, mallory().address);
    let claim = Specimen::reveal().with(r#""kind""#, &creator);
    let why = "The signer of a reveal is its poll's creator, whatever members it has.";
    sheet.gives(("reveal-with-creator", "signer", why), valid(&claim), verified(&claim));
    let own = claim.with("$SIGNER", &mallory().address);
    sheet.unlike(&valid(&claim)).status(
        ("reveal-by-its-own-creator", "signer", why),
        claim.verify(own.signed_by(mallory())),
        "sig_invalid",
    );
}
