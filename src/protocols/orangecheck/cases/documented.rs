//! `orangecheck-documented`: the page's grammar.

use super::sheet::{About, Sheet};
use super::timestamps::Times;
use super::{framing, signatures, values};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::primitives::json::array;
use crate::engine::vector::{Field, VectorFile, fields};
use crate::protocols::orangecheck::ops::levels::{self, Stance};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::reference::Line;
use crate::protocols::orangecheck::samples::{NONCE, Sample, alice, sign};

const OTHER_HEADERS: [&str; 3] = ["oc-lock-device-binding-v0", "oc-stamp", "oc-vote"];

pub fn files() -> Vec<VectorFile> {
    let sample = &Sample::page_attest();
    let file = |topic, fill: &dyn Fn(&mut Sheet)| Sheet::file("documented", topic, fill);
    vec![
        file("messages", &messages),
        file("framing", &|sheet| {
            framing::encoding(sheet, sample, "purpose");
            framing::line_ends(sheet, sample);
            sheet.group("oc-stamp", |sheet| framing::line_ends(sheet, &Sample::page("oc-stamp")));
        }),
        file("headers", &headers),
        file("fields", &fields),
        file("extensions", &extensions),
        file("values", &free_values),
        file("line-breaks", &line_breaks),
        file("identities", &identities),
        file("nonce", &|sheet| {
            values::hex(sheet, sample, "nonce", "nonce", "");
            let about = ("under-oc-vote", "nonce", "The grammar is the same under every header.");
            sheet.refuses(about, &Sample::page("oc-vote").set("nonce", &NONCE.to_uppercase()));
        }),
        file("timestamps", &|sheet| {
            Times { sample, name: "issued_at", decimals: &[3] }.all(sheet);
            Times { sample: &Sample::page_auth(), name: "expires_at", decimals: &[3] }.few(sheet);
            let sample = &Sample::page("oc-stamp").add("signed_at", sample.get("issued_at"));
            Times { sample, name: "signed_at", decimals: &[3] }.few(sheet);
        }),
        file("ids", &|sheet| signatures::ids(sheet, DOCUMENTED_ID, sample, "purpose")),
        file("signatures", &signed),
    ]
}

/// Only the general builder can be asked for the sample.
fn general(sheet: &mut Sheet, about: About, stance: Stance, sample: &Sample) {
    sheet.settle(about, stance, sample.builds().remove(0), sample.built());
    sheet.reading(about, stance, sample);
}

fn messages(sheet: &mut Sheet) {
    let example = Sample::page_attest()
        .set("identities", "github:alice,nostr:npub1alice...")
        .set("address", "bc1qalice...");
    let about = ("example", "message", "The page's own example; its address is a placeholder.");
    sheet.accepts(about, &example);
    let request = (DOCUMENTED_ID, fields! { "message" => Field::bytes(example.text()) });
    sheet.gives(about, request, fields! { "id" => sha256_hex(example.text().as_bytes()) });

    let why = "A message is its header, its fields in the order given, and `ack`.";
    sheet.accepts(("orangecheck", "message", why), &Sample::page_attest());
    sheet.accepts(("orangecheck-auth", "message", why), &Sample::page_auth());
    for header in OTHER_HEADERS {
        sheet.accepts((header, "message", why), &Sample::page(header));
    }
}

fn headers(sheet: &mut Sheet) {
    let sample = Sample::page_attest();
    framing::header(sheet, &sample, &[("next-version", "orangecheck-v1")]);
    for (id, header, why) in [
        ("shipped-stamp", "oc-stamp:v1", "The SDKs' header for Stamp is not the page's."),
        ("shipped-lock", "oc-lock:device-bind:v2", "The SDKs' header for Lock is not the page's."),
        ("lock-v1", "oc-lock-device-binding-v1", "The header is frozen at v0."),
        ("agent", "oc-agent", "The page gives Agent no header."),
        ("no-header", "", "A message starts with a header."),
    ] {
        sheet.refuses((id, "header", why), &Sample::page("oc-stamp").under(header));
    }
    let why = "The page names `oc-lock` among its invariants, but not in its table of headers.";
    sheet.refuses(("oc-lock", "header-alias", why), &Sample::page("oc-lock"));
    let about = ("forged-line", "header-line-break", "A header cannot bring a line of its own.");
    sheet.forging(|sheet| {
        sheet.building(about, Stance::Refuses, &Sample::page("oc-vote\nweight: 9"))
    });
}

fn fields(sheet: &mut Sheet) {
    let sample = Sample::page_attest();
    framing::order(sheet, &sample);
    let why = "The builder holds Attest to its five fields, in their order.";
    let swapped = sample.edit(|lines| lines.swap(0, 1));
    for (id, wrong) in [("swapped", swapped), ("missing", sample.without("purpose"))] {
        sheet.denies((id, "fields", why), wrong.builds().remove(0));
    }
    for name in ["audience", "expires_at"] {
        let about =
            (&*format!("auth/no-{name}"), "fields", "A challenge has an audience and an expiry.");
        sheet.refuses(about, &Sample::page_auth().without(name));
        let line = format!("{name}: {}", Sample::page_auth().get(name));
        let quoting = Sample::page_auth().set("ack", &format!("I have read {line}"));
        let why = "A field that is quoted in a value is not there.";
        sheet.refuses((&format!("auth/quoted-{name}"), "fields", why), &quoting.without(name));
    }
    let why = "The page gives no order for the fields of a challenge.";
    let reordered = Sample::page_auth().edit(|lines| lines[..5].reverse());
    sheet.accepts(("auth/another-order", "message", why), &reordered);
    for header in OTHER_HEADERS {
        let (sample, why) = (Sample::page(header), "Under every header, the last line is `ack`.");
        sheet.unreadable((&format!("{header}/no-ack"), "fields", why), &sample.without("ack"));
        let early = sample.edit(|lines| lines.swap(3, 4));
        sheet.unreadable((&format!("{header}/ack-too-early"), "fields", why), &early);
    }
    let why = "The page shows one `ack` for Attest, but does not say that it is fixed.";
    general(
        sheet,
        ("another-ack", "literal", why),
        Stance::Refuses,
        &sample.set("ack", "I agree."),
    );
}

fn extensions(sheet: &mut Sheet) {
    let sample = Sample::page_attest();
    let with = |names: &[&str]| names.iter().fold(sample.clone(), |all, name| all.add(name, "x"));
    let why = "Extensions stand between the fields and `ack`.";
    sheet.accepts(("one", "extension-place", why), &sample.add("scope", "forum"));
    sheet.accepts(("before-ack-by-name", "extension-place", why), &with(&["aaa", "zzz"]));
    let vote = Sample::page("oc-vote").add("round", "2").add("weight", "1");
    sheet.accepts(("under-oc-vote", "extension-place", why), &vote);
    let late = sample.edit(|lines| lines.push(Line::new("scope", "forum")));
    sheet.unreadable(
        ("after-ack", "extension-place", why),
        &late.instead_of(&sample.add("scope", "forum")),
    );

    for (id, names, why) in [
        ("sorted", &["aud", "bond", "scope"][..], "Extensions are sorted by name."),
        ("prefix", &["a", "ab", "abc"], "A name comes before those that start with it."),
        ("length", &["aaa", "b"], "The length of a name plays no part."),
        (
            "underscore",
            &["a_z", "aa"],
            "`_` sorts before letters; a locale's collation may skip it.",
        ),
        ("digit-after-prefix", &["key", "key1"], "Names are sorted, not lines: `1` is below `:`."),
        ("numbers", &["key10", "key9"], "Digits are compared one by one, not as numbers."),
        (
            "digit-and-underscore",
            &["a1", "a_"],
            "Digits sort before `_`; a locale has it otherwise.",
        ),
    ] {
        sheet.accepts((id, "extension-order", why), &with(names));
        let reversed: Vec<_> = names.iter().rev().copied().collect();
        sheet.unreadable(
            (&format!("{id}-reversed"), "extension-order", why),
            &with(&reversed).instead_of(&with(names)),
        );
    }
    let why = "Every pair of extensions is in order, not only the first.";
    sheet.unreadable(
        ("last-pair-reversed", "extension-order", why),
        &with(&["a", "c", "b"]).instead_of(&with(&["a", "b", "c"])),
    );
    let about = ("constructor", "message", "A name means nothing to the objects of a language.");
    sheet.accepts(about, &with(&["constructor", "length"]));

    let why = "A name that comes twice has two values.";
    sheet.unreadable(("twice", "repeated-name", why), &with(&["scope"]).add("scope", "y"));
    sheet.refuses(("named-nonce", "repeated-name", why), &sample.add("nonce", NONCE));
    sheet.refuses(("named-ack", "repeated-name", why), &sample.add("ack", sample.get("ack")));

    let why = "A name is one word before the colon.";
    for (id, name) in [("empty", ""), ("space", "my scope"), ("tab", "my\tscope")] {
        sheet.refuses(
            (&format!("name/{id}"), "name", why),
            &with(&[name]).instead_of(&with(&["scope"])),
        );
    }
    sheet.building(("name/colon", "name", why), Stance::Refuses, &with(&["my:scope"]));
    let why = "The page does not say which characters a name has.";
    for (id, name) in [
        ("capital", "Scope"),
        ("inner-capital", "myScope"),
        ("hyphen", "x-scope"),
        ("leading-digit", "2fa"),
        ("leading-underscore", "__proto__"),
        ("accent", "caf\u{e9}"),
    ] {
        sheet.refuses((&format!("name/{id}"), "name-characters", why), &with(&[name]));
    }
}

fn free_values(sheet: &mut Sheet) {
    let sample = Sample::page_attest();
    values::free_text(sheet, &sample, "purpose", "text");
    values::control_characters(sheet, &sample, "purpose");
    let why = "Exactly one space follows the colon, and extra white space is a deviation.";
    for name in ["address", "purpose", "scope"] {
        for (id, value) in [
            ("two-spaces", " forum"),
            ("space-and-tab", "\tforum"),
            ("trailing-space", "forum "),
            ("trailing-tab", "forum\t"),
        ] {
            sheet.refuses(
                (&format!("{name}/{id}"), "whitespace", why),
                &sample.set(name, "forum").set(name, value),
            );
        }
    }
    let padded = Sample::page("oc-vote").set("ack", "I have read this. ");
    sheet.refuses(("ack/trailing-space", "whitespace", why), &padded);
    let why = "The page does not say whether white space outside ASCII counts.";
    for (id, value) in [
        ("leading-no-break-space", "\u{a0}forum"),
        ("trailing-em-space", "forum\u{2003}"),
        ("trailing-ideographic-space", "forum\u{3000}"),
    ] {
        sheet.refuses((id, "unicode-space", why), &sample.set("purpose", value));
    }
    let why = "\"No double spaces\" may be about the colon alone, or about the whole line.";
    sheet.accepts(("inner-double-space", "inner-spaces", why), &sample.set("purpose", "a  b"));
    let why = "With an empty value, the line ends in its one space.";
    sheet.refuses(("empty", "empty-value", why), &sample.set("purpose", ""));
    let bare = sample.set("purpose", "").text().replace("purpose: \n", "purpose:\n");
    let why = "Even an empty value would follow a space.";
    sheet.garbled(("empty-without-space", "field-syntax", why), &sample, bare);
}

fn line_breaks(sheet: &mut Sheet) {
    let sample = Sample::page_attest().add("scope", "forum");
    let names = ["identities", "address", "purpose", "nonce", "issued_at", "scope"];
    values::line_breaks(sheet, &sample, &names);
    values::line_breaks(sheet, &Sample::page_auth(), &["audience", "expires_at", "ack"]);
    let about = ("extension-name", "line-break", "A name cannot hold LF either.");
    sheet.forging(|sheet| {
        sheet.building(about, Stance::Refuses, &Sample::page_attest().add("a\nb", "x"))
    });
}

fn identities(sheet: &mut Sheet) {
    let sample = Sample::page_attest();
    let with = |list| sample.set("identities", list);
    let why = "Identifiers are joined by a comma and nothing else.";
    sheet.accepts(("one", "identities", why), &with("github:alice"));
    sheet.accepts(("three", "identities", why), &with("dns:a.example,github:Alice,x:@alice"));
    sheet.accepts(("colons", "identities", why), &with("did:web:a.example"));
    for (id, list) in [
        ("space-after-comma", "github:alice, nostr:npub1alice"),
        ("space-before-comma", "github:alice ,nostr:npub1alice"),
        ("tab-after-comma", "github:alice,\tnostr:npub1alice"),
        ("space-for-comma", "github:alice nostr:npub1alice"),
        ("two-commas", "github:alice,,nostr:npub1alice"),
        ("leading-comma", ",github:alice"),
        ("trailing-comma", "github:alice,"),
    ] {
        sheet.refuses((id, "identities", why), &with(list));
    }
    let (op, input) = sample.builds().remove(1);
    let given = |list| (op, input.clone().with("identities", list));
    let about =
        ("comma-in-identifier", "identifier-comma", "A comma would forge a second identifier.");
    sheet.forging(|sheet| sheet.denies(about, given(array!["github:alice,github:mallory"])));
    let about = ("one-empty-identifier", "identities", "An empty identifier is not an empty list.");
    sheet.denies(about, given(array![""]));

    let why = "The page does not say whether white space outside ASCII counts.";
    sheet.refuses(("no-break-space", "unicode-space", why), &with("github:a\u{a0}b"));
    let why = "The page shows only `protocol:identifier`, but does not demand it.";
    for (id, list) in [("no-colon", "alice"), ("no-protocol", ":alice"), ("no-identifier", "x:")] {
        sheet.refuses((id, "identity-form", why), &with(list));
    }
    let why = "The page does not say whether the list may be empty.";
    sheet.accepts(("none", "no-identities", why), &with(""));

    let unsorted = with("nostr:npub1alice,github:alice");
    let why = "The page states no order: its example is sorted, and the list in its table is not.";
    general(sheet, ("unsorted", "identity-order", why), Stance::Accepts, &unsorted);
    let outcomes = [("sorted", sample.built()), ("as-given", unsorted.built())];
    sheet.expects(
        ("unsorted", "identity-sorting", why),
        unsorted.builds().remove(1),
        levels::either(op, "identity-sorting", outcomes),
    );
}

fn signed(sheet: &mut Sheet) {
    let sample = Sample::page_attest().add("scope", "forum");
    signatures::signatures(sheet, &sample, &sample.under("oc-vote"));
    signatures::signer(sheet, &sample);

    let signature = sign(alice(), Sample::page("oc-stamp").text());
    for header in OTHER_HEADERS {
        let (sample, why) = (Sample::page(header), "A signature holds under its own header alone.");
        let status = if header == "oc-stamp" { "ok" } else { "sig_invalid" };
        let valid = sample.verify(sample.text(), &sign(alice(), sample.text()));
        if let Some((request, valid)) = sample.verify(sample.text(), &signature).zip(valid) {
            sheet.unlike(&valid).status(
                (&format!("oc-stamp-as-{header}"), "replay", why),
                request,
                status,
            );
        }
    }
    let nameless = Sample::page("oc-vote").without("address");
    let why = "A message that names no address is verified for the one given.";
    if let Some(request) = nameless.verify(nameless.text(), &sign(alice(), nameless.text())) {
        sheet.status(("no-address-line", "signer", why), request, "ok");
    }
}
