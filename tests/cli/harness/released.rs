//! Files in each released format, which every later release must open whole. Never edit them.

use super::*;
use crate::common::repo;

const COUNTS: &str = "cat 1.0: 3 passed, 0 failed, 1 not covered, 1 warning, 1 known failure";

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
    assert_eq!(dir.json("again.json"), dir.json("report.json"));
    assert_eq!(dir.json("now.json")["corpus_digest"], dir.json("report.json")["corpus_digest"]);
}
