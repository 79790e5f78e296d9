//! What Lock envelopes, Stamp envelopes and Vote objects demand alike.

use super::sheet::{About, Sheet};
use super::signatures::{Form, forgeries, other_forms, rule_for};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::Json;
use crate::engine::vector::{Expect, Field, Fields, Harm, fields};
use crate::protocols::orangecheck::ops::levels;
use crate::protocols::orangecheck::samples::{
    HEX_64, Request, Specimen, alice, mallory, sign, signers,
};

pub fn json(text: impl AsRef<[u8]>) -> Fields {
    fields! { "json" => Field::bytes(text) }
}

pub fn filled(specimen: &Specimen) -> String {
    specimen.text(HEX_64, Specimen::PLACEHOLDER)
}

/// The ops that take an object without verifying it, with what each gives for the specimen.
pub fn outputs(specimen: &Specimen) -> Vec<(&'static str, Fields)> {
    let canonical = fields! { "canonical" => Field::bytes(filled(specimen)) };
    let id = specimen.id_op().map(|op| (op, fields! { "id" => specimen.id() }));
    [(specimen.canonicalize_op(), canonical)].into_iter().chain(id).collect()
}

/// `text` has the canonical form and the ID of `wanted`.
pub fn becomes(sheet: &mut Sheet, about: About, text: &str, wanted: &Specimen) {
    for (op, output) in outputs(wanted) {
        sheet.gives(about, (op, json(text)), output);
    }
}

/// A choice between the canonical forms, and so the IDs, of two specimens.
pub fn either(sheet: &mut Sheet, (id, rule, why): About, text: &str, both: [(&str, &Specimen); 2]) {
    let [(first, ours), (second, theirs)] = both;
    for ((op, ours), (_, theirs)) in outputs(ours).into_iter().zip(outputs(theirs)) {
        let policy = levels::either(op, rule, [(first, ours), (second, theirs)]);
        sheet.expects((id, rule, why), (op, json(text)), policy);
    }
}

pub fn layout(sheet: &mut Sheet, specimen: &Specimen) {
    let value = specimen.value(HEX_64, Specimen::PLACEHOLDER);
    let why = "Members are sorted at every level, nulls are kept, and one LF ends the text.";
    becomes(sheet, ("reversed", "canonical", why), &value.to_string(), specimen);
    let why = "White space outside strings is dropped.";
    becomes(sheet, ("indented", "canonical", why), &value.pretty().replace('\n', "\r\n"), specimen);
    let why = "A canonical text stays as it is, with one final LF and not two.";
    becomes(sheet, ("canonical", "canonical", why), &filled(specimen), specimen);
}

pub fn canonical_form(sheet: &mut Sheet, specimen: &Specimen) {
    let mut respell = |about: About, hole, given: &str, wanted: &str| {
        becomes(sheet, about, &filled(&specimen.with(hole, given)), &specimen.with(hole, wanted));
    };
    for (id, given, wanted, why) in [
        (
            "beyond-ascii",
            r"caf\u00e9 \ud83c\udf4a",
            "caf\u{e9} \u{1f34a}",
            "Text is literal UTF-8.",
        ),
        ("decomposed", r"cafe\u0301", "cafe\u{301}", "Text is not normalised."),
        (
            "html",
            r"\u003ca href=\u0027\/\u0027\u003e\u0026",
            "<a href='/'>&",
            "HTML is not escaped.",
        ),
        ("separators", r"a\u2028b\u2029c\u007f", "a\u{2028}b\u{2029}c\u{7f}", "These are literal."),
        ("quote-and-backslash", r"\u0022\u005c", r#"\"\\"#, "These two have short escapes."),
        ("controls", r"\u0000\u001F", r"\u0000\u001f", "Escapes are in lower-case hex."),
        ("empty", "", "", "An empty string is kept."),
    ] {
        respell((&format!("strings/{id}"), "strings", why), "$TEXT", given, wanted);
    }
    let more = |value: &str| format!(r#","x":{value}"#);
    let mut member = |id, rule, why, given: &str, wanted: &str| {
        respell((id, rule, why), "$MORE", &more(given), &more(wanted));
    };
    let why = "Numbers are written as ECMAScript writes them.";
    member("numbers/whole", "numbers", why, "[1.0,1e3,10.00E1]", "[1,1000,100]");
    member("numbers/all-bitcoin", "numbers", why, "2.1e15", "2100000000000000");
    member("numbers/largest-exact", "numbers", why, "9007199254740991", "9007199254740991");
    member("numbers/fractions", "numbers", why, "[0.50,1e-6,1e-7]", "[0.5,0.000001,1e-7]");
    let why = "The names of every object are sorted by their UTF-16 code units.";
    for (id, given, wanted) in [
        ("keys/capitals", r#"{"a":1,"_":2,"B":3}"#, r#"{"B":3,"_":2,"a":1}"#),
        ("keys/numbers", r#"{"9":1,"10":2}"#, r#"{"10":2,"9":1}"#),
        ("keys/in-arrays", r#"[[{"b":1,"a":2}]]"#, r#"[[{"a":2,"b":1}]]"#),
        ("keys/astral", r#"{"\ufb33":1,"\ud83c\udf4a":2}"#, "{\"\u{1f34a}\":2,\"\u{fb33}\":1}"),
    ] {
        member(id, "key-order", why, given, wanted);
    }
    for (id, value, why) in [
        ("members/unknown", "true", "An unknown member is kept."),
        ("members/empty", r#"[null,{},[],"",0,false]"#, "Empty values are kept."),
        ("members/array-order", r#"["b","a",2,1]"#, "An array keeps its order."),
        ("members/proto", r#"{"__proto__":{"a":1}}"#, "`__proto__` is a name like any other."),
        ("members/inner-sig", r#"{"id":"a","sig":{"value":"b"}}"#, "Only the outer `sig` counts."),
    ] {
        member(id, "unknown-members", why, value, value);
    }

    let (short, long) = (r"a\b\t\n\f\rz", r"a\u0008\u0009\u000a\u000c\u000dz");
    let (short, long) = (specimen.with("$TEXT", short), specimen.with("$TEXT", long));
    let why = "The spec cites RFC 8785, which writes `\\n`, but its prose has `\\uXXXX`.";
    let about = ("strings/short-escapes", "escapes", why);
    match specimen.protocol {
        "vote" => {
            either(sheet, about, &filled(&long), [("rfc8785", &short), ("unicode-escapes", &long)])
        }
        _ => becomes(sheet, about, &filled(&long), &short),
    }
}

pub fn bad_json(sheet: &mut Sheet, specimen: &Specimen) {
    let signed = specimen.signed_by(alice()).to_string();
    let (start, end) = signed.split_once("example").unwrap_or_default();
    let why = "The text is not one I-JSON object.";
    for (id, text) in [
        ("array", format!("[{signed}]").into_bytes()),
        ("null", b"null".to_vec()),
        ("empty", Vec::new()),
        ("cut-short", signed[..signed.len() - 1].into()),
        ("text-after", format!("{signed}{{}}").into()),
        ("repeated-name", signed.replacen('{', r#"{"kind":"other","#, 1).into()),
        ("lone-surrogate", format!(r"{start}\ud800{end}").into()),
        ("latin-1", [start.as_bytes(), b"\xe9", end.as_bytes()].concat()),
    ] {
        let ops = outputs(specimen).into_iter().map(|(op, _)| op).chain([specimen.verify_op()]);
        ops.for_each(|op| {
            sheet.unlike(&valid(specimen)).denies((id, "json", why), (op, json(&text)))
        });
    }
    if let Some(op) = specimen.id_op() {
        let (value, why) = (specimen.value("", ""), "The ID is taken with `sig.value` emptied.");
        sheet.denies(("no-sig", "json", why), (op, json(value.clone().without("sig").to_string())));
        sheet.denies(("sig-is-text", "json", why), (op, json(value.with("sig", "x").to_string())));
    }
}

/// The object with the member at a path such as `sig.value` set, or taken out.
pub fn changed(object: &Json, path: &str, value: Option<Json>) -> Json {
    match (path.split_once('.'), value) {
        (Some((name, rest)), value) => {
            object.clone().with(name, changed(&object[name], rest, value))
        }
        (None, Some(value)) => object.clone().with(path, value),
        (None, None) => object.clone().without(path),
    }
}

pub fn verified(specimen: &Specimen) -> Fields {
    fields! { "status" => "ok", "id" => specimen.id() }
}

/// The request that verifies the specimen as Alice signed it.
pub fn valid(specimen: &Specimen) -> Request {
    specimen.verify(specimen.signed_by(alice()))
}

/// Every kind of address signs the specimen, and its signature verifies.
pub fn signing(sheet: &mut Sheet, specimen: &Specimen) {
    for (kind, key) in signers() {
        let specimen = specimen.with("$SIGNER", &key.address);
        let about = (*kind, rule_for(kind), "The signer signed the 64 hex characters of the ID.");
        sheet.gives(about, specimen.verify(specimen.signed_by(key)), verified(&specimen));
        if about.1 == "signature" {
            let (op, input) = specimen.verify("");
            let check = Expect::verify(op, input.without("json"), &["json"], verified(&specimen));
            let why = "Signers may differ in their bytes, so the object is verified.";
            sheet.expects((kind, "signature", why), specimen.sign(key), check);
        }
    }
    for Form { about, key, sign } in other_forms() {
        let specimen = specimen.with("$SIGNER", &key.address);
        let signed = specimen.value(&specimen.id(), &sign(key, &specimen.id()));
        sheet.gives(about, specimen.verify(signed), verified(&specimen));
    }
}

/// Each object has its right ID, and something wrong with its signature or its signer.
pub fn bad_signatures(sheet: &mut Sheet, specimen: &Specimen) {
    let (id, valid) = (specimen.id(), valid(specimen));
    let mut invalid = |about: About, signature: String| {
        sheet.unlike(&valid).status(
            about,
            specimen.verify(specimen.value(&id, &signature)),
            "sig_invalid",
        );
    };
    let why = "The signature is valid, but for another address.";
    invalid(("another-signer", "signature", why), sign(mallory(), &id));
    for (name, forgery) in forgeries(&id) {
        invalid((name, "signature", "This is no signature of the ID."), forgery);
    }
    let why = "What is signed is the ID as 64 lower-case hex characters, and nothing else.";
    for (name, signed) in [
        ("signed-raw-id", hex::decode(&id).unwrap_or_default()),
        ("signed-upper-case-id", id.to_uppercase().into_bytes()),
        ("signed-id-and-lf", format!("{id}\n").into_bytes()),
        ("signed-canonical-text", specimen.text("", "").into_bytes()),
        ("signed-another-id", sha256_hex(b"").into_bytes()),
    ] {
        invalid((name, "signature", why), sign(alice(), signed));
    }

    let p2sh = specimen.with("$SIGNER", &signers()[3].1.address);
    let why = "A verifier that cannot decide a script must not call its signature valid.";
    let request = p2sh.verify(p2sh.value(&p2sh.id(), "AQEA"));
    sheet.unlike(&p2sh.verify(p2sh.signed_by(&signers()[3].1))).status(
        ("undecidable-script", "undecidable", why),
        request,
        "sig_invalid",
    );

    let claimed =
        specimen.with(r#""pubkey":"$SIGNER""#, &format!(r#""pubkey":"{}""#, mallory().address));
    let why = "Mallory signs in Alice's name, and puts her own address in `sig.pubkey`.";
    let request = specimen.verify(claimed.signed_by(mallory()));
    sheet.unlike(&valid).status(("pubkey-is-the-forger", "signer", why), request, "sig_invalid");
    let why = "Alice signed, but `sig.pubkey` names somebody else.";
    let request = specimen.verify(claimed.signed_by(alice()));
    sheet.harming(Harm::AcceptsMalformed, |sheet| {
        sheet.unlike(&valid).status(
            ("pubkey-is-not-the-signer", "pubkey", why),
            request,
            "sig_invalid",
        );
    });
}

/// `strings` are the paths of members that verifying reads, besides those in `sig`.
pub fn members(sheet: &mut Sheet, specimen: &Specimen, strings: &[&str]) {
    let valid = valid(specimen);
    let version = specimen.value("", "")["v"].to_string();
    let why = "A verifier refuses a version that it does not know, however well it is signed.";
    for (id, other) in
        [("next-version", "3".to_owned()), ("version-as-text", format!("\"{version}\""))]
    {
        let other = specimen.with(&format!("\"v\":{version}"), &format!("\"v\":{other}"));
        sheet
            .unlike(&valid)
            .denies((id, "version", why), specimen.verify(other.signed_by(alice())));
    }
    let other = specimen.with(r#""alg":"bip322","pubkey""#, r#""alg":"none","pubkey""#);
    let about = ("another-alg", "members", "`sig.alg` is `bip322`.");
    sheet.unlike(&valid).denies(about, specimen.verify(other.signed_by(alice())));

    let signed = specimen.signed_by(alice());
    for path in strings.iter().chain(&["sig.pubkey", "sig.value"]) {
        let why = format!("`{path}` is a string.");
        for (id, value) in [("missing", None), ("number", Some(7.into()))] {
            let about = (&*format!("{path}/{id}"), "members", &*why);
            let request = specimen.verify(changed(&signed, path, value));
            let harm =
                if *path == "sig.value" { Harm::AcceptsForgery } else { Harm::AcceptsMalformed };
            sheet.harming(harm, |sheet| sheet.unlike(&valid).denies(about, request));
        }
    }
}

/// Each of these members is changed after signing, which gives `status`.
pub fn tampering(sheet: &mut Sheet, specimen: &Specimen, changes: &[(&str, Json)], status: &str) {
    let signed = specimen.signed_by(alice());
    for (path, value) in changes {
        let why = format!("The ID covers `{path}`, and a verifier computes it afresh.");
        let request = specimen.verify(changed(&signed, path, Some(value.clone())));
        sheet.unlike(&valid(specimen)).status(
            (&format!("changed-{path}"), "id", &why),
            request,
            status,
        );
    }
}

/// For the objects that state their own ID.
pub fn stated_id(sheet: &mut Sheet, specimen: &Specimen) {
    let (id, why) = (specimen.id(), "The stated `id` is the computed one, digit for digit.");
    for (name, stated, signed) in [
        ("another-id", HEX_64, id.as_str()),
        ("another-id-signed", HEX_64, HEX_64),
        ("upper-case-id", &id.to_uppercase(), &id),
        ("empty-id", "", &id),
    ] {
        let request = specimen.verify(specimen.value(stated, &sign(alice(), signed)));
        let harm = if signed == id { Harm::AcceptsMalformed } else { Harm::AcceptsForgery };
        sheet.harming(harm, |sheet| {
            sheet.unlike(&valid(specimen)).status((name, "id", why), request, "id_mismatch");
        });
    }
}
