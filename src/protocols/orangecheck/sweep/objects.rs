//! The sweeps of signed JSON objects, and of the suites that have them.

use super::messages::{lines, misencoded};
use super::signatures::{witnesses_of_lines, witnesses_of_objects};
use super::sweep;
use crate::engine::primitives::json::{self, Json, array, object};
use crate::engine::protocol::sweep::{Kind, Sweep};
use crate::engine::vector::{Field, Fields, fields};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::samples::{
    HEX_64, NONCE, Sample, Specimen, alice, mallory, sign, signers,
};
use crate::protocols::reference;
use crate::protocols::shared::search::Derived;

/// The bytes in a field of hex digits of the reference's answer.
fn digest(op: &str, input: &Fields, field: &str) -> Vec<u8> {
    hex::decode(reference(op, input).unwrap_or_default().str(field).unwrap_or_default())
        .unwrap_or_default()
}

fn json_of(object: &Json) -> Fields {
    fields! { "json" => Field::bytes(object.to_string()) }
}

/// The sweeps of a signed object. `places` are varied in full, and the first of them when signing.
fn objects(name: &str, specimen: &Specimen, places: &[&'static str]) -> Vec<Sweep> {
    let object = specimen.value("", Specimen::PLACEHOLDER);
    let start =
        |verb, op, rule, input| sweep(format!("{name}/{verb}"), op, rule, input).only(places);
    let mut all =
        vec![start("canonicalize", specimen.canonicalize_op(), "canonical", json_of(&object))];
    let decimals =
        Kind::Decimal.texts("").into_iter().filter_map(|it| it.value.parse::<Json>().ok());
    let is_plain = |it: &Json| {
        it.as_number()
            .is_some_and(|n| (1e-11..1e15).contains(&n.as_f64().abs()) && n.as_str().len() < 20)
    };
    let inner =
        object! { "id" => "a", "sig" => object! { "value" => "b" }, "value" => "c", "v" => 9 };
    let unknown = [
        (
            "decimals",
            "An unknown member holds decimals of many sizes.",
            decimals.filter(is_plain).collect(),
        ),
        ("own-names", "Inside an unknown member, `id` and `sig` have no meaning.", inner),
    ];
    // What a sibling protocol sorts, blanks or leaves out.
    let unsorted = |name| array![object! { name => "b" }, object! { name => "a" }];
    let foreign = [
        ("recipients", unsorted("device_id")),
        ("options", unsorted("id")),
        ("id", "a".into()),
        ("ots", "b".into()),
        ("signature", "c".into()),
    ];
    let foreign = foreign.into_iter().filter(|member| object.get(member.0).is_none());
    let foreign = foreign.fold(object.clone(), |object, (name, value)| object.with(name, value));
    let with_unknown = |mut sweep: Sweep| {
        for (label, why, value) in &unknown {
            sweep.any(*label, *why, json_of(&object.clone().with("extra", value)));
        }
        let stale = json_of(&specimen.value(HEX_64, Specimen::PLACEHOLDER));
        sweep.any("stale-id", "The object has an ID from before it was edited.", stale);
        sweep.any(
            "foreign",
            "Members that only a sibling protocol knows are kept.",
            json_of(&foreign),
        );
        let members = object.as_object().into_iter().flat_map(|members| members.iter());
        for (name, inner) in members
            .filter(|member| member.1.as_object().is_some() && !sweep.is_finished)
            .collect::<Vec<_>>()
        {
            let input = json_of(&object.clone().with(name, inner.clone().with("extra", "x")));
            sweep.any(
                format!("extra-in-{name}"),
                format!("`{name}` has an unknown member."),
                input,
            );
        }
        sweep
    };
    let Some(id_op) = specimen.id_op() else { return all.into_iter().map(with_unknown).collect() };
    let numbered = |n: u32| json_of(&object.clone().with("x", n));
    let search = |n| (numbered(n), digest(id_op, &numbered(n), "id"));
    all.push(start("id", id_op, "id", json_of(&object)).brief().searched(Derived::Hash, search));

    let sign_op = specimen.sign(alice()).0;
    let keyed = |input: &Fields| Some(input.clone().with("private_key", &alice().wif));
    let verifier = specimen.clone();
    let verified = move |input: &Fields| {
        let signed = reference(sign_op, &keyed(input)?).ok()?;
        Some(verifier.verify(json::parse(signed.bytes("json").ok()?).ok()?).1)
    };
    let signing = |verb, op| {
        let sweep = start(verb, op, "signature", json_of(&object)).only(&places[..1]).brief();
        sweep.searched(Derived::Hash, search)
    };
    all.push(signing("sign", sign_op).finished(keyed));
    all.push(signing("verify", specimen.verify_op()).finished(verified));
    all.into_iter().map(with_unknown).collect()
}

/// Adds the signed sample with each whole number changed to one that a cast makes the same again.
fn with_numbers_edited(mut sweep: Sweep) -> Sweep {
    let signed = json::parse(sweep.sample.bytes("json").unwrap_or_default()).unwrap_or_default();
    let names = |value: &Json| {
        Vec::from_iter(
            value.as_object().into_iter().flat_map(|it| it.iter()).map(|it| it.0.to_owned()),
        )
    };
    for outer in names(&signed) {
        let inner = names(&signed[&outer]);
        for path in inner.iter().map(|inner| vec![&*outer, inner]).chain([vec![&*outer]]) {
            let Some(whole) = signed.clone().at_mut(&path).and_then(|value| value.as_u64()) else {
                continue;
            };
            for (label, number) in
                [("half-more", format!("{whole}.5")), ("wrapped", (whole + (1 << 32)).to_string())]
            {
                let (mut edited, place) = (signed.clone(), path.join("."));
                edited
                    .at_mut(&path)
                    .into_iter()
                    .for_each(|value| *value = number.parse().unwrap_or_default());
                let input = sweep.sample.clone().with("json", Field::bytes(edited.to_string()));
                sweep.any(
                    format!("{place}/{label}"),
                    format!("`{place}` became {number} after signing."),
                    input,
                );
            }
        }
    }
    sweep
}

/// Each kind of object, signed and verified with each kind of address that all must take.
fn kinds(specimens: &[(&str, Specimen)]) -> Vec<Sweep> {
    let mut all = Vec::new();
    for (name, specimen) in specimens {
        for (kind, key) in &signers()[..2] {
            let (op, input) = specimen.with("$SIGNER", &key.address).sign(key);
            let signed = reference(op, &input).unwrap_or_default();
            let signed = json::parse(signed.bytes("json").unwrap_or_default()).unwrap_or_default();
            let (verify, to_verify) = specimen.with("$SIGNER", &key.address).verify(signed);
            all.push(sweep(format!("{name}/{kind}/sign"), op, "signature", input).only(&[]));
            all.push({
                let plain = sweep(format!("{name}/{kind}/verify"), verify, "signature", to_verify)
                    .only(&[]);
                if key.address == alice().address { with_numbers_edited(plain) } else { plain }
            });
        }
    }
    all
}

/// A verifier meets witnesses and types that are nearly right, and objects with `optional` filled.
fn verifiers(specimen: &Specimen, optional: &[&str]) -> Vec<Sweep> {
    let (op, input) = specimen.verify(specimen.signed_by(alice()));
    let mut types = sweep("types", op, "signature", input)
        .only(&[])
        .retyped(&["json.v", "json.kind", "json.id", "json.sig.*"])
        .after_signing()
        .retyped(&["*.length"]);
    for member in optional {
        let name = member.split('"').nth(1).unwrap_or_default();
        let value = match name {
            "expires_at" => r#""2026-04-23T00:00:00.000Z""#.to_owned(),
            "attestation_id" => format!(r#""{HEX_64}""#),
            "payment" => r#"{"address":"bc1qbob","amount_sats":1000,"confirmations":1,"relay":"https://example.com"}"#.into(),
            "ots" => r#"{"block_height":900000,"proof":"AA==","status":"confirmed"}"#.into(),
            "stake" => format!(r#"{{"attestation_id":"{HEX_64}","days_unspent":30,"sats_bonded":5000}}"#),
            _ => format!(r#"{{"commit":"{HEX_64}","envelope":{{"id":"a","sig":{{"value":"b"}}}}}}"#),
        };
        let filled = specimen.with(member, &member.replace("null", &value));
        let swapped = filled.value(&specimen.id(), &sign(alice(), specimen.id()));
        for (label, what, json) in [
            ("honest", "is signed", filled.signed_by(alice())),
            ("forged", "is signed by a stranger", filled.signed_by(mallory())),
            ("added", "was signed without it", swapped),
        ] {
            types.any(
                format!("{name}/{label}"),
                format!("An object with `{name}` {what}."),
                specimen.verify(json).1,
            );
        }
    }
    let plain = json_of(&specimen.value("", Specimen::PLACEHOLDER));
    let encoding = sweep("json-encoding", specimen.canonicalize_op(), "canonical", plain).only(&[]);
    vec![types, encoding.misencoded("json", "c2ln"), witnesses_of_objects(specimen)]
}

pub fn lock() -> Vec<Sweep> {
    let mut all = lines("binding", &Sample::binding_v3(), "");
    all.extend(
        lines("binding-v2", &Sample::binding_v2(), "").into_iter().take(2).map(Sweep::brief),
    );
    all.extend(lines("revocation", &Sample::revocation(), "").into_iter().take(2));
    let places = [
        "json.hint",
        "json",
        "*_at",
        "json.ciphertext",
        "*.device_id",
        "*.0.address",
        "*.nonce_ct",
    ];
    all.extend(objects("envelope", &Specimen::lock(), &places));

    all.extend(verifiers(&Specimen::lock(), &[r#""expires_at":null"#, r#""payment":null"#]));
    all.push(witnesses_of_lines(&Sample::revocation()));
    let two = Specimen::lock().addressed_to(&[("bc1qzoe", "b"), ("bc1qbob", "a")]);
    let of_kind = |kind| (kind, two.with(r#""kind":"identity""#, &format!(r#""kind":"{kind}""#)));
    all.extend(kinds(&["identity", "payment", "chat", "chat-seal"].map(of_kind)));
    for (verb, op) in [("canonicalize", LOCK_CANONICALIZE), ("id", LOCK_ID)] {
        let mut sweep =
            sweep(format!("recipients/{verb}"), op, "recipient-order", json_of(&two.value("", "")))
                .only(&[]);
        for (count, devices) in [(11, 11), (33, 33), (130, 130), (18, 3), (67, 5)] {
            let names: Vec<_> = (0..count)
                .map(|n| {
                    (format!("bc1q{}", (n * 5 + 2) % count), format!("{}", (n * 7 + 3) % devices))
                })
                .collect();
            let names: Vec<_> =
                names.iter().map(|(address, device)| (address.as_str(), device.as_str())).collect();
            let why = format!("{count} recipients have {devices} device IDs that read as numbers.");
            sweep.valid(
                format!("{count}-of-{devices}"),
                why,
                json_of(&Specimen::lock().addressed_to(&names).value("", "")),
            );
        }
        all.push(sweep);
    }
    all
}

pub fn stamp() -> Vec<Sweep> {
    let values = Sample::stamp().stamp_values();
    let numbered = |n: u32| values.clone().with("content_length", n + 1);
    let search = |n| (numbered(n), digest(STAMP_BUILD, &numbered(n), "id"));
    let keyed = |input: &Fields| Some(input.clone().with("private_key", &alice().wif));
    let signing = |name, op| {
        sweep(name, op, "signature", values.clone())
            .except(&["address"])
            .brief()
            .searched(Derived::Hash, search)
    };
    let stake = object! { "attestation_id" => NONCE, "sats_bonded" => 5000, "days_unspent" => 30 };
    let envelope = values.clone().with("content_ref", "ipfs://notes").with("stake", stake);
    let mut all = lines("message", &Sample::stamp(), "");
    all.extend(objects(
        "envelope",
        &Specimen::stamp(),
        &["json", "json.content*", "json.signed_at"],
    ));
    all.extend(verifiers(&Specimen::stamp(), &[r#""ots":null"#, r#""stake":null"#]));
    all.extend([
        misencoded(&Sample::stamp(), "content_mime"),
        sweep("id", STAMP_BUILD, "id", values.clone())
            .only(&[])
            .resplit("content_hash", ":")
            .searched(Derived::Hash, search),
        sweep(
            "build-envelope",
            STAMP_BUILD_ENVELOPE,
            "envelope",
            envelope.with("signature", Specimen::PLACEHOLDER),
        )
        .except(&["address", "signature", "stake"])
        .searched(Derived::Hash, |n| {
            (numbered(n).with("signature", Specimen::PLACEHOLDER), search(n).1)
        }),
        signing("sign", STAMP_SIGN).finished(keyed),
        with_numbers_edited(
            sweep(
                "edited",
                STAMP_VERIFY,
                "signature",
                keyed(&values)
                    .and_then(|input| reference(STAMP_SIGN, &input).ok())
                    .unwrap_or_default(),
            )
            .only(&[]),
        ),
        signing("verify", STAMP_VERIFY)
            .finished(move |input| reference(STAMP_SIGN, &keyed(input)?).ok()),
    ]);
    all
}

pub fn vote() -> Vec<Sweep> {
    let poll = [
        "json.question",
        "json",
        "json.notes",
        "json.options*",
        "json.min_*",
        "*_block",
        "json.deadline",
        "*_at",
    ];
    let commit = Sample::commit().builds().remove(0).1;
    let numbered = |n: u32| commit.clone().with("option", format!("option-{n}"));
    let mut all = lines("commit", &Sample::commit(), "");
    all.extend(objects("poll", &Specimen::poll(), &poll));
    all.extend(
        objects("ballot", &Specimen::ballot(), &["json.option", "json.poll_id", "*_at"])
            .into_iter()
            .take(2)
            .map(Sweep::brief),
    );
    all.extend(
        objects("reveal", &Specimen::reveal(), &["json.reveal_sk", "*_at"])
            .into_iter()
            .take(2)
            .map(Sweep::brief),
    );
    all.extend(kinds(&[
        ("poll", Specimen::poll()),
        ("ballot", Specimen::ballot()),
        ("reveal", Specimen::reveal()),
    ]));
    all.extend(verifiers(&Specimen::ballot(), &[r#""secret":null"#, r#""attestation_id":null"#]));
    let search = |n| (numbered(n), digest(VOTE_COMMIT, &numbered(n), "commit"));
    all.push(
        sweep("commit", VOTE_COMMIT, "commit", commit.clone())
            .only(&[])
            .searched(Derived::Hash, search),
    );
    all
}
