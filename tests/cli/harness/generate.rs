//! The golden files.

use super::*;
use crate::common::{repo, word};

#[test]
fn the_committed_vectors_are_what_the_generators_make() {
    Scratch::new()
        .run(&format!("generate --check --out {}", word(repo("vectors"))))
        .exits(0)
        .says("up to date");
}

#[test]
fn drift_is_shown_and_an_expectation_changes_only_when_allowed() {
    let dir = Scratch::new();
    dir.run("generate").exits(0).says("0 changed, 0 reworded, 0 removed");
    let (keys, numbers) = (dir.read("vectors/jcs/keys.json"), dir.read("vectors/jcs/numbers.json"));
    assert_eq!(keys, std::fs::read_to_string(repo("vectors/jcs/keys.json")).unwrap());

    let edited = keys.replacen(r#"{"canonical":{"utf8":""#, r#"{"canonical":{"utf8":" "#, 1);
    dir.write("vectors/jcs/keys.json", &edited)
        .write("vectors/jcs/numbers.json", numbers.replace('\n', "\r\n"));
    dir.write("vectors/notes.json", "{}").write("vectors/t.json", file(&[echo("own")]));
    dir.write(
        "vectors/jcs/old.json",
        keys.lines()
            .take(5)
            .collect::<Vec<_>>()
            .join("\n")
            .trim_end_matches(',')
            .replacen("jcs/keys", "jcs/old", 1)
            + "\n]}\n",
    );
    std::fs::remove_file(dir.path("vectors/jcs/syntax.json")).unwrap();
    let check =
        dir.run("generate --check").exits(1).says("differs: vectors/jcs/keys.json").says("⟨CR⟩");
    check
        .says("missing: vectors/jcs/syntax.json")
        .says("stray: vectors/notes.json")
        .says("stray: vectors/t.json");

    dir.run("generate")
        .exits(1)
        .says("changed: jcs/keys/")
        .says("removed: jcs/old/")
        .says("added: jcs/syntax/")
        .says("--allow-changes");
    assert!(
        dir.read("vectors/jcs/keys.json") == edited
            && !dir.path("vectors/jcs/syntax.json").exists()
    );

    dir.run("generate --allow-changes").exits(0).says("1 changed, 0 reworded, 1 removed");
    assert!(
        dir.read("vectors/jcs/keys.json") == keys
            && dir.read("vectors/jcs/numbers.json") == numbers
    );
    assert!(
        dir.path("vectors/notes.json").exists()
            && dir.path("vectors/t.json").exists()
            && !dir.path("vectors/jcs/old.json").exists()
    );
}
