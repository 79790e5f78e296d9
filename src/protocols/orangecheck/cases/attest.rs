//! `orangecheck-attest`.

use super::sheet::Sheet;
use super::timestamps::Times;
use super::{framing, identities, signatures, values};
use crate::engine::primitives::json::{Json, object};
use crate::engine::vector::{VectorFile, fields};
use crate::protocols::bip322::AddressKind;
use crate::protocols::orangecheck::ops::levels::{self, Stance};
use crate::protocols::orangecheck::ops::*;
use crate::protocols::orangecheck::reference::Line;
use crate::protocols::orangecheck::samples::{NONCE, Sample, alice, sign, signers, testnet_key};

pub fn files() -> Vec<VectorFile> {
    let sample = &Sample::attest();
    let scoped = &sample.add("scope", "forum");
    let file = |topic, fill: &dyn Fn(&mut Sheet)| Sheet::file("attest", topic, fill);
    vec![
        file("messages", &messages),
        file("framing", &|sheet| {
            framing::encoding(sheet, scoped, "scope");
            framing::line_ends(sheet, sample);
        }),
        file("headers", &|sheet| {
            let others = [("auth", "orangecheck-auth"), ("versioned", "orangecheck v0")];
            framing::header(sheet, sample, &others);
        }),
        file("fields", &|sheet| {
            framing::order(sheet, sample);
            values::literal(sheet, sample, "purpose", "forum-post");
            values::literal(sheet, sample, "ack", Sample::auth().get("ack"));
        }),
        file("extensions", &extensions),
        file("values", &|sheet| {
            values::free_text(sheet, sample, "scope", "text");
            values::control_characters(sheet, sample, "scope");
            values::outer_spaces(sheet, scoped, "scope");
        }),
        file("line-breaks", &|sheet| {
            let sample = sample.add("bond", "1000").add("scope", "forum");
            values::line_breaks(
                sheet,
                &sample,
                &["address", "nonce", "issued_at", "bond", "scope"],
            );
            let about = ("extension-name", "line-break", "A name cannot hold LF either.");
            sheet.forging(|sheet| sheet.building(about, Stance::Refuses, &sample.add("x\ny", "z")));
        }),
        file("identities", &identities::cases),
        file("addresses", &addresses),
        file("nonce", &|sheet| values::hex(sheet, sample, "nonce", "nonce", "")),
        file("timestamps", &|sheet| Times { sample, name: "issued_at", decimals: &[] }.all(sheet)),
        file("bond", &bond),
        file("score", &score),
        file("ids", &|sheet| signatures::ids(sheet, ATTEST_ID, sample, "scope")),
        file("signatures", &signed),
    ]
}

fn messages(sheet: &mut Sheet) {
    let sample = Sample::attest();
    sheet.accepts(("core", "message", "Seven lines in a fixed order, and one final LF."), &sample);
    let registered = [
        ("aud", "https://example.com"),
        ("bond", "150000"),
        ("expires", "2099-01-01T00:00:00Z"),
        ("network", "mainnet"),
        ("publish", "nostr,ipfs"),
        ("relay_hints", "wss://a.example,wss://b.example"),
        ("scope", "x:@alice"),
        ("scoring", "reference"),
    ];
    let full = registered.iter().fold(sample, |all, (name, value)| all.add(name, value));
    sheet.accepts(("registered-extensions", "message", "Every registered extension."), &full);
    let about = ("page-profile", "message", "The page's Attest message is not the SDKs'.");
    sheet.garbled(about, &Sample::attest(), Sample::page_attest().text());
}

fn extensions(sheet: &mut Sheet) {
    let sample = Sample::attest();
    let with = |names: &[&str]| names.iter().fold(sample.clone(), |all, name| all.add(name, "x"));
    let scoped = with(&["scope"]);
    let why = "Extensions follow `ack`, whatever their names.";
    sheet.accepts(("after-ack", "extension-place", why), &with(&["aaa", "zzz"]));
    let early = sample.edit(|lines| lines.insert(5, Line::new("scope", "forum")));
    sheet.unreadable(
        ("before-ack", "extension-place", why),
        &early.instead_of(&sample.add("scope", "forum")),
    );

    for (id, names, why) in [
        ("sorted", &["aud", "publish", "scope"][..], "Extensions are sorted by name."),
        ("prefix", &["a", "a_", "ab"], "A name comes before those that start with it."),
        ("length", &["aaa", "b"], "The length of a name plays no part."),
        (
            "underscore",
            &["a_z", "aa"],
            "`_` sorts before letters; a locale's collation may skip it.",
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

    let why = "A name means nothing to the objects of a language.";
    sheet.accepts(("name/constructor", "name", why), &with(&["constructor", "length"]));
    sheet.accepts(("name/proto", "object-names", why), &with(&["__proto__"]));
    let why = "A name is lower-case ASCII.";
    for (id, name) in [("empty", ""), ("space", "my scope"), ("accent", "caf\u{e9}")] {
        sheet.refuses(
            (&format!("name/{id}"), "name", why),
            &with(&[name]).instead_of(&with(&["scope"])),
        );
    }
    sheet.building(("name/colon", "name", why), Stance::Refuses, &with(&["scope: y"]));
    sheet.unreadable(("name/capital", "name", why), &with(&["Scope"]).instead_of(&scoped));
    let why =
        "A builder refuses a capital in a name, or lowers it as the SDKs do. It never writes it.";
    sheet.expects(
        ("name/capital", "name-case", why),
        with(&["aud", "Scope"]).builds().remove(0),
        levels::name_case(with(&["aud", "scope"]).built()),
    );
    let why = "The grammar had only `a-z` in a name, and now has all ASCII but capitals and `:`.";
    for (id, name) in [("name/digit", "key2"), ("name/hyphen", "x-scope"), ("name/dot", "a.b")] {
        sheet.accepts((id, "name-characters", why), &with(&[name]));
    }

    let why = "A name that comes twice has two values.";
    sheet.unreadable(("twice", "repeated-name", why), &with(&["scope"]).add("scope", "y"));
    sheet.refuses(("named-nonce", "repeated-name", why), &sample.add("nonce", NONCE));
    let about = ("named-address", "repeated-name", why);
    let second = sample.add("address", &signers()[1].1.address);
    sheet.forging(|sheet| sheet.building(about, Stance::Refuses, &second));

    let (op, input) = sample.builds().remove(0);
    let why = "A builder leaves out an extension whose value is empty, and no other.";
    for (id, extensions, built) in [
        ("no-extensions", object! {}, sample.clone()),
        ("empty-value", object! { "scope" => "", "aud" => "x" }, with(&["aud"])),
        ("empty-bond", object! { "bond" => "" }, sample.clone()),
        ("zero-value", object! { "scope" => "0" }, sample.add("scope", "0")),
    ] {
        let request = (op, input.clone().with("extensions", extensions));
        sheet.gives((id, "empty-extension", why), request, built.built());
    }
    let about = ("empty-value", "empty-value", "No builder writes an extension without a value.");
    sheet.unreadable(about, &scoped.set("scope", ""));
}

fn addresses(sheet: &mut Sheet) {
    let sample = Sample::attest();
    let on = |address: &str, network| sample.set("address", address).add("network", network);
    for (kind, key) in signers() {
        let rule = if kind.starts_with("p2sh") { "address-type" } else { "network" };
        let about =
            (*kind, rule, "Without `network`, the address is a mainnet address, as written.");
        sheet.accepts(about, &sample.set("address", &key.address));
    }
    let why =
        "`network: testnet` or `signet` calls for a test address, and nothing else allows one.";
    for (id, kind) in [("p2wpkh", AddressKind::P2wpkh), ("p2pkh", AddressKind::P2pkh)] {
        let address = &testnet_key(kind).address;
        sheet.group(&format!("test-{id}"), |sheet| {
            sheet.accepts(("testnet", "network", why), &on(address, "testnet"));
            sheet.accepts(("signet", "network", why), &on(address, "signet"));
            let valid = on(address, "testnet");
            sheet.refuses(("no-network", "network", why), &valid.without("network"));
            for (id, name) in [
                ("mainnet", "mainnet"),
                ("regtest", "regtest"),
                ("capital", "Testnet"),
                ("longer", "testnets"),
            ] {
                sheet.refuses((id, "network", why), &valid.set("network", name));
            }
        });
    }
    let p2sh = &testnet_key(AddressKind::P2shP2wpkh).address;
    sheet.accepts(("test-p2sh-p2wpkh/testnet", "address-type", why), &on(p2sh, "testnet"));
    for network in ["testnet", "signet"] {
        let wrong = on(&alice().address, "mainnet").set("network", network);
        sheet.refuses((&format!("mainnet-address-on-{network}"), "network", why), &wrong);
    }
    let why = "The address is one of Bitcoin's main network.";
    for (id, address) in [
        ("regtest-address", "bcrt1qw508d6qejxtdg4y5r3zarvary0c5xw7kygt080"),
        ("litecoin-address", "ltc1qw508d6qejxtdg4y5r3zarvary0c5xw7kgmn4n9"),
        ("uri", &format!("bitcoin:{}", alice().address)),
        ("empty", ""),
    ] {
        sheet.refuses((id, "network", why), &sample.set("address", address));
    }
    values::token(sheet, &sample, "address", "address");
    let why = "The grammar takes any printable ASCII; a bad checksum shows only in the signature.";
    sheet.accepts(("placeholder", "address-checksum", why), &sample.set("address", "bc1qalice"));
}

fn bond(sheet: &mut Sheet) {
    let request = |value: &str| (ATTEST_BOND, fields! { "value" => value });
    let with = |value| Sample::attest().add("bond", "150000").set("bond", value);
    let valid = request("150000");
    let why = "`bond` is ASCII digits that make at most 2^53 - 1, and is kept as it is written.";
    for (id, value, sats) in [
        ("zero", "0", 0_u64),
        ("plain", "150000", 150_000),
        ("leading-zeros", "0010", 10),
        ("many-leading-zeros", "000000000000000000000000001", 1),
        ("beyond-32-bits", "4294967296", 1 << 32),
        ("all-bitcoin", "2100000000000000", 2_100_000_000_000_000),
        ("largest", "9007199254740991", (1 << 53) - 1),
    ] {
        sheet.gives((id, "bond", why), request(value), fields! { "sats" => sats });
        sheet.accepts((id, "bond", why), &with(value));
    }
    for (id, value) in [
        ("too-large", "9007199254740992"),
        ("wraps-at-64-bits", "18446744073709551617"),
        ("negative", "-1"),
        ("negative-zero", "-0"),
        ("plus-sign", "+1"),
        ("point", "1.0"),
        ("exponent", "1e5"),
        ("hex", "0x10"),
        ("underscore", "1_000"),
        ("comma", "1,000"),
        ("unit", "1000sats"),
        ("leading-space", " 1"),
        ("trailing-space", "1 "),
        ("arabic-indic-digits", "\u{661}\u{660}"),
        ("full-width-digits", "\u{ff11}\u{ff10}"),
        ("superscript", "1\u{b2}"),
        ("infinity", "Infinity"),
    ] {
        sheet.unlike(&valid).denies((id, "bond", why), request(value));
        sheet.refuses((id, "bond", why), &with(value));
    }
    sheet.unlike(&valid).denies(("empty", "bond", why), request(""));
    sheet.unlike(&valid).denies(("final-lf", "bond", why), request("1\n"));
}

fn score(sheet: &mut Sheet) {
    let request = |sats: i64, days: i64| {
        (ATTEST_SCORE, fields! { "sats_bonded" => sats, "days_unspent" => days })
    };
    // Worked out to 50 digits with Python's `decimal`.
    for (id, sats, days, score, why) in [
        ("nothing", 0, 0, "0", "ln(1) is 0."),
        ("no-sats", 0, 365, "0", "Age alone scores nothing."),
        ("one-sat", 1, 0, "0.69", "The logarithm is the natural one, of 1 + sats."),
        ("rounds-up", 2, 0, "1.1", "1.0986 is rounded, not cut off."),
        ("part-of-a-month", 1000, 15, "10.36", "Days are divided by 30 without rounding."),
        ("one-day", 50_000, 1, "11.18", "One day counts."),
        ("one-month", 250_000, 30, "24.86", "Thirty days double the score."),
        ("rounded-once", 1000, 3650, "847.47", "Only the product is rounded."),
        ("beyond-32-bits", 5_000_000_000, 90, "89.33", "Sats do not fit in 32 bits."),
        ("all-bitcoin", 2_100_000_000_000_000, 6000, "7091.42", "There is no cap."),
        ("double-precision", 123_456_789, 9_000_000, "5589439.16", "A 32-bit float is too coarse."),
    ] {
        let score: Json = score.parse().expect("a number");
        sheet.gives((id, "score", why), request(sats, days), fields! { "score" => score });
    }
    let why = "Neither an amount nor an age can be negative.";
    sheet.denies(("negative-sats", "score-range", why), request(-1, 30));
    sheet.denies(("negative-days", "score-range", why), request(1000, -1));
}

fn signed(sheet: &mut Sheet) {
    let sample = Sample::attest().add("bond", "150001").add("scope", "forum");
    signatures::signatures(sheet, &sample, &sample.under("orangecheck-auth"));
    signatures::signer(sheet, &sample);

    let core = Sample::attest();
    let signed_by = |key, sample: &Sample, signed: &Sample| {
        let request = sample.verify(sample.text(), &sign(key, signed.text()));
        request.expect("an attestation has a verifier")
    };
    let why = "The extensions are signed with the seven lines.";
    for (id, given, signed) in
        [("added-extension", &sample, &core), ("dropped-extension", &core, &sample)]
    {
        let (valid, request) =
            (signed_by(alice(), given, given), signed_by(alice(), given, signed));
        sheet.unlike(&valid).status((id, "signature", why), request, "sig_invalid");
    }
    let accented = core.add("scope", "cafe\u{301} \u{1f34a}");
    let about = ("beyond-ascii", "signature", "What is signed is UTF-8, and is not normalised.");
    sheet.status(about, signed_by(alice(), &accented, &accented), "ok");

    let key = testnet_key(AddressKind::P2wpkh);
    let unmarked = core.set("address", &key.address);
    let marked = unmarked.add("network", "testnet");
    let (valid, request) =
        (signed_by(&key, &marked, &marked), signed_by(&key, &unmarked, &unmarked));
    let why = "A test address verifies only if `network` says so.";
    sheet.status(("testnet", "network", why), valid.clone(), "ok");
    sheet.unlike(&valid).denies(("testnet-unmarked", "network", why), request);

    let about = ("signed-challenge", "replay", "A signed challenge is not an attestation.");
    sheet.forging(|sheet| sheet.garbled(about, &core, Sample::auth().text()));
    let why = "A good signature does not make up for a bad value.";
    for (id, rule, name, value) in [
        ("bad-nonce", "nonce", "nonce", "A3F5B8C2D1E4F6A7B8C9D0E1F2A3B4C5"),
        ("bad-date", "date", "issued_at", "2025-02-30T12:00:00Z"),
        ("bad-bond", "bond", "bond", "1e5"),
    ] {
        sheet.unreadable(
            (id, rule, why),
            &core.set(name, value).instead_of(&if name == "bond" {
                core.add(name, "100000")
            } else {
                core.clone()
            }),
        );
    }
}
