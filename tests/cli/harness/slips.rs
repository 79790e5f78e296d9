//! Command lines with a slip in them: a word left out, two swapped, a glob, a stale file, the wrong
//! folder. None changes a file that it is not meant to, and none passes a broken adapter.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::*;

/// Every command that writes or judges, with each of its flags somewhere.
const LINES: &[&str] = &[
    "run v/a.json v/b.json --cmd ./bad --json out.json --junit out.xml --strict",
    "run v --cmd ./bad --markdown out.md --html out.html --badge out.svg --jobs 1",
    "run suite.toml --adapter bad --known-failures known.txt --timeout 20 --verbose",
    "run suite.toml --config canoncheck.toml --all-adapters --op echo --exclude none",
    "run v --cmd ./bad --filter t/a --filter u/b --shard 1/1 --json out.json",
    "run v/a.json v/b.json --pipe false --junit out.xml",
    "run v --cmd ./bad --known-failures new.txt --update-known-failures",
    "report s/1.json s/2.json --json out.json --html out.html",
    "report s/1.json --partial --markdown out.md --baseline s/2.json",
    "generate draft.json --cmd ./bad --cmd ./good --out filled.json --allow-changes",
    "generate draft.json --cmd ./bad --cmd ./good --out v --check",
    "fuzz jcs --cmd ./bad --cases 3 --seed 2 --out found.json --op jcs.canonicalize",
    "interop ed25519 --cmd ./bad --filter * --verbose",
    "export copy --suite ed25519",
    "init --lang python fresh",
    "audit suite.toml v --verbose",
];

/// What a glob expands to, or what a stale name or a tab key puts in a word's place.
const STRAYS: &[&str] = &[
    "v/a.json v/b.json",
    "s/1.json s/2.json",
    "canoncheck.toml suite.toml",
    "v/a.json",
    "s/2.json",
    "known.txt",
    "draft.json",
    "canoncheck.toml",
    "suite.toml",
    "key.pem",
    "v",
    "s",
    ".",
];

#[derive(Debug, Clone)]
enum Slip {
    LeaveOut(Index),
    Swap(Index, Index),
    Replace(Index, &'static str),
    WrongFolder,
}

fn project() -> Scratch {
    let dir = Scratch::new();
    let ops = r#"["echo","jcs.canonicalize","ed25519.sign","ed25519.verify"]"#;
    for (name, twist) in [("bad", "text=wrong"), ("good", "")] {
        dir.write(name, format!("#!/bin/sh\n{}", adapter(twist).replace(r#"["echo"]"#, ops)));
    }
    dir.write("v/a.json", file(&[echo("a")]))
        .write("v/b.json", file(&[echo("b")]).replace("\"t\"", "\"u\""));
    dir.write(
        "draft.json",
        file(&[r#"{"id": "d", "op": "echo", "input": {"text": "d"}}"#.to_owned()])
            .replace("\"t\"", "\"d\""),
    );
    dir.write("suite.toml", "name = \"s\"\nfiles = [\"v\"]\n").write("known.txt", "t/a\n");
    dir.write("canoncheck.toml", "run_by_default = true\n[adapters.bad]\ncommand = \"./bad\"\n");
    dir.write("key.pem", "-----BEGIN PRIVATE KEY-----\nAAAA\n-----END PRIVATE KEY-----\n");
    shell(
        &dir,
        "chmod +x bad good; for k in 1 2; do canoncheck run v --cmd ./bad --shard $k/2 --json s/$k.json; done",
    );
    dir
}

fn contents(dir: &Scratch) -> BTreeMap<String, Vec<u8>> {
    let files = walkdir::WalkDir::new(dir.path(""))
        .into_iter()
        .map(Result::unwrap)
        .filter(|entry| entry.path().is_file());
    let name =
        |path: &std::path::Path| path.strip_prefix(dir.path("")).unwrap().display().to_string();
    files.map(|entry| (name(entry.path()), std::fs::read(entry.path()).unwrap())).collect()
}

/// Whether the line asks in so many words for this file to be written, with what it already is.
fn is_meant(words: &[&str], name: &str) -> bool {
    let follows = |flag| words.windows(2).any(|pair| pair == [flag, name]);
    match name {
        "s/1.json" | "s/2.json" => follows("--json"),
        "known.txt" => follows("--known-failures") && words.contains(&"--update-known-failures"),
        "v/a.json" | "v/b.json" | "draft.json" => {
            let is_the_draft = words.iter().filter(|word| **word == name).count() > 1
                || !follows("--out") && words.contains(&name);
            words[0] == "fuzz" && follows("--out") || words[0] == "generate" && is_the_draft
        }
        _ => false,
    }
}

#[test]
fn no_slip_loses_a_file_or_passes_a_broken_adapter() {
    let original = contents(&project());
    let slip = prop_oneof![
        3 => any::<Index>().prop_map(Slip::LeaveOut),
        3 => any::<(Index, Index)>().prop_map(|(a, b)| Slip::Swap(a, b)),
        6 => (any::<Index>(), select(STRAYS)).prop_map(|(at, stray)| Slip::Replace(at, stray)),
        1 => Just(Slip::WrongFolder),
    ];
    let config = Config {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 40,
        ..Config::default()
    };
    let result = TestRunner::new(config).run(
        &(select(LINES), prop::collection::vec(slip, 1..3)),
        |(line, slips)| {
            let (mut words, mut folder): (Vec<_>, _) = (line.split(' ').collect(), "");
            for slip in slips {
                let length = words.len() - 1;
                let place = |at: Index| 1 + at.index(length);
                match slip {
                    Slip::LeaveOut(at) => _ = words.remove(place(at)),
                    Slip::Swap(a, b) => words.swap(place(a), place(b)),
                    Slip::Replace(at, stray) => {
                        _ = words.splice(place(at)..=place(at), stray.split(' '))
                    }
                    Slip::WrongFolder => folder = "v",
                }
            }
            let dir = Scratch::new();
            original.iter().for_each(|(name, bytes)| _ = dir.write(name, bytes));
            let line = format!(
                "chmod +x bad good; cd './{folder}' && canoncheck {}",
                shlex::try_join(words.iter().copied()).unwrap()
            );
            let ran = shell(&dir, &line);
            let after = contents(&dir);
            for (name, bytes) in &original {
                let within = name.strip_prefix(&format!("{folder}/")).unwrap_or(name);
                prop_assert!(
                    after.get(name) == Some(bytes) || is_meant(&words, within),
                    "{line}: {name} changed"
                );
            }
            let is_judged = ["report", "run", "fuzz", "interop"].contains(&words[0])
                || words[0] == "generate" && words.contains(&"./good") && words.contains(&"./bad");
            let is_absent = folder == "v" && ran.stdout.contains("only the built-in reference ran");
            let allowed = if is_judged && !is_absent { 1..=4 } else { 0..=4 };
            prop_assert!(ran.code.is_some_and(|code| allowed.contains(&code)), "{line}: {ran:?}");
            Ok(())
        },
    );
    result.unwrap();
}
