//! The published OrangeCheck files.

use canoncheck::Json;
use libtest_mimic::Trial;

use crate::common::{Scratch, word};
use crate::needs::{Need, test, upstream};

pub fn tests() -> Vec<Trial> {
    let tests: [(&str, fn()); 3] = [
        ("the_published_files_pass", the_published_files_pass),
        ("every_expected_value_is_checked_or_listed", every_expected_value_is_checked_or_listed),
        ("the_tools_agree_with_the_published_files", the_tools_agree_with_the_published_files),
    ];
    tests.map(|(name, body)| test(&format!("orangecheck::{name}"), &[Need::Upstream], body)).into()
}

fn published(name: &str) -> Json {
    std::fs::read_to_string(upstream("orangecheck").join(name)).unwrap().parse().unwrap()
}

fn the_published_files_pass() {
    let ran =
        Scratch::new().run(&format!("run {} --strict --verbose", word(upstream("orangecheck"))));
    ran.exits(0)
        .says("66 passed, 0 failed, 0 not covered")
        .says("not checked: v05-secret-ballot.json: expected.tally_with_utxos")
        .says("not checked: v02-multi-recipient.json: expected.envelope.ciphertext");
}

/// Each copy of `value` in which one scalar differs, with the path of that scalar.
fn variants(value: &Json) -> Vec<(String, Json)> {
    match value {
        Json::Object(members) => {
            let of_member = |(name, member): (&str, &Json)| {
                let wrap = |(path, new)| {
                    (format!(".{name}{path}"), members.clone().with(name, new).into())
                };
                variants(member).into_iter().map(wrap).collect::<Vec<_>>()
            };
            members.iter().flat_map(of_member).collect()
        }
        Json::Array(items) => {
            let of_item = |(at, item)| {
                let wrap = move |(path, new)| {
                    (path, [&items[..at], &[new], &items[at + 1..]].concat().into())
                };
                variants(item).into_iter().map(wrap)
            };
            items.iter().enumerate().flat_map(of_item).collect()
        }
        Json::String(text) => vec![(String::new(), format!("{text}0").into())],
        Json::Bool(value) => vec![(String::new(), (!value).into())],
        Json::Number(_) | Json::Null => vec![(String::new(), 7.into())],
    }
}

fn every_expected_value_is_checked_or_listed() {
    let (dir, mut checked) = (Scratch::new(), 0);
    for name in [
        "attest/tv03.json",
        "attest/tv06.json",
        "attest/tv09.json",
        "attest/tv12.json",
        "attest/tv19.json",
        "attest/tv22.json",
        "lock/v02-multi-recipient.json",
        "stamp/v04-ots-pending.json",
        "vote/v05-secret-ballot.json",
    ] {
        let file = published(name);
        let report =
            dir.write("v.json", file.to_string()).run("run v.json --verbose").exits(0).stdout;
        let listed: Vec<_> = report
            .lines()
            .filter_map(|l| l.strip_prefix("not checked: v.json: expected"))
            .collect();
        for (path, expected) in variants(&file["expected"]) {
            if !listed.iter().any(|start| path.starts_with(start)) {
                let changed = file.as_object().unwrap().clone().with("expected", expected);
                let ran = dir.write("v.json", Json::from(changed).to_string()).run("run v.json");
                assert!(matches!(ran.code, Some(1 | 2)), "{name}: {path}: {ran:?}");
                checked += 1;
            }
        }
    }
    assert!(checked > 60, "{checked}");
}

fn the_tools_agree_with_the_published_files() {
    let dir = Scratch::new();
    let text = |value: &Json| value.as_str().unwrap().to_owned();
    dir.write("in.json", published("attest/tv03.json")["input"].to_string());
    dir.run("orangecheck build --profile shipped --input in.json --out m").exits(0);
    assert_eq!(dir.read("m"), text(&published("attest/tv03.json")["expected"]["message"]));
    dir.run("orangecheck check m")
        .says(&text(&published("attest/tv09.json")["expected"]["attestation_id"]));

    for (name, code) in [("tv21", 0), ("tv22", 0), ("tv23", 1)] {
        dir.write("a.json", published(&format!("attest/{name}.json"))["input"].to_string());
        dir.run("orangecheck verify a.json").exits(code);
    }
    for name in ["lock/v02-multi-recipient.json", "stamp/v02-with-stake.json"] {
        let envelope = &published(name)["expected"]["envelope"];
        dir.write("e.json", envelope.to_string());
        dir.run("orangecheck check e.json").exits(0).says(&text(&envelope["id"]));
        // Their signatures are placeholders.
        dir.run("orangecheck verify e.json").exits(1).says("sig_invalid");
    }
}
