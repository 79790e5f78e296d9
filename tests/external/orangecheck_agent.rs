//! The published OC Agent files.

use canoncheck::Json;
use libtest_mimic::Trial;

use crate::common::{Scratch, word};
use crate::needs::{Need, test, upstream};

pub fn tests() -> Vec<Trial> {
    let tests: [(&str, fn()); 3] = [
        ("the_published_files_pass", the_published_files_pass),
        ("a_wrong_expectation_fails", a_wrong_expectation_fails),
        ("check_gives_the_published_ids", check_gives_the_published_ids),
    ];
    let trial = |(name, body)| test(&format!("orangecheck_agent::{name}"), &[Need::Upstream], body);
    tests.map(trial).into()
}

fn published(name: &str) -> String {
    std::fs::read_to_string(upstream("orangecheck-agent").join(format!("{name}.json"))).unwrap()
}

fn the_published_files_pass() {
    let command = format!("run {} --strict --verbose", word(upstream("orangecheck-agent")));
    let ran = Scratch::new().run(&command);
    ran.exits(0).says("19 passed, 0 failed, 0 not covered").never_says("not checked");
}

fn a_wrong_expectation_fails() {
    let root = "v01-delegation-minimal";
    for (name, from, to, case) in [
        ("v02-delegation-with-bond", "\"id\": \"9c7e", "\"id\": \"9c7f", "build"),
        ("v03-action-minimal", "\"length\": 1024", "\"length\": 1025", "verify"),
        ("v06-action-scope-denied", "E_SCOPE_DENIED", "E_EXPIRED", "verify"),
        ("v07-action-out-of-window", "2026-04-30", "2026-04-28", "verify"),
        ("v13-subdelegation-expires-extended", "2026-04-30", "2026-04-28", "verify"),
    ] {
        let dir = Scratch::new();
        dir.write(&format!("{root}.json"), published(root));
        dir.write("changed.json", published(name).replace(from, to));
        dir.run("run changed.json").exits(1).says(&format!("changed/{case}"));
    }
}

fn check_gives_the_published_ids() {
    for name in [
        "v02-delegation-with-bond",
        "v03-action-minimal",
        "v04-revocation-minimal",
        "v10-subdelegation-minimal",
    ] {
        let expected = &published(name).parse::<Json>().unwrap()["expected"];
        let message = expected["canonical_message"].as_str().unwrap().to_owned();
        for document in [message, expected["envelope"].to_string()] {
            let ran = Scratch::new().run_with_stdin("orangecheck check -", document.as_bytes());
            ran.exits(0).says(expected["id"].as_str().unwrap());
        }
    }
}
