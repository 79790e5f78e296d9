//! Files in each released format, which every later release must open whole. Never edit them.

use canoncheck::Json;

use super::*;
use crate::common::repo;

const COUNTS: &str = "cat 1.0: 3 passed, 0 failed, 1 not covered, 1 warning, 1 known failure";

/// Whether all of `old` is in `new`, which may have more members.
fn keeps(new: &Json, old: &Json) -> bool {
    match (new, old) {
        (Json::Object(new), Json::Object(old)) => {
            old.iter().all(|(name, old)| new.get(name).is_some_and(|new| keeps(new, old)))
        }
        (Json::Array(new), Json::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| keeps(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn format_1_opens() {
    let dir = Scratch::new();
    for entry in std::fs::read_dir(repo("tests/fixtures/released/1")).unwrap() {
        let entry = entry.unwrap();
        dir.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    dir.run("run --adapter cat --json now.json").exits(0).says(COUNTS);
    dir.run("run vectors.json --filter '*/verify'").exits(0).says("1 passed");
    dir.run("report report.json --json again.json").exits(0).says(COUNTS);
    assert!(keeps(&dir.json("again.json"), &dir.json("report.json")));
    assert_eq!(dir.json("now.json")["corpus_digest"], dir.json("report.json")["corpus_digest"]);
}
