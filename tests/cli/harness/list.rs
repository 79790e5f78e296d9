//! `canoncheck list`.

use super::*;

#[test]
fn each_topic_is_described() {
    let dir = Scratch::new();
    dir.run("list").exits(0).says("jcs ").says("RFC 8785");
    dir.run("list jcs.canonicalize")
        .exits(0)
        .says("output  canonical  bytes")
        .says("→ json: {\"")
        .says("← canonical: {\"");
    dir.run("list ed25519.derive").exits(0).says("→ seed: hex ");
    dir.run("list jws.verify").exits(0).never_says("(no bytes)");
    dir.run("list ops").exits(0).never_says("{\"base64\":");
    dir.run("list rules jcs").exits(0).says("jcs.key-order").never_says("ed25519.");
    dir.run("list policies jcs").exits(0).says("jcs.big-integers").says("refuse | round");
    dir.run("list faults ed25519").exits(0).says("ed25519.").never_says("jcs.");
    assert_eq!(dir.run("list cases --filter jcs/keys/sorted").exits(0).stdout, "jcs/keys/sorted\n");
    dir.run("list cases --filter nothing").exits(4);
}

#[test]
fn every_op_has_fields_and_an_example() {
    let ops = Scratch::new().run("list ops --json").exits(0).stdout;
    let ops: Vec<canoncheck::Json> = ops.lines().map(|line| line.parse().unwrap()).collect();
    let mut unlisted = canoncheck::Adapter::ops(&canoncheck::Reference);
    unlisted.retain(|name| ops.iter().all(|op| op["name"] != name.as_str().into()));
    assert_eq!(unlisted, ["bip322.prefix"], "it only checks the answers to another op");
    for op in ops {
        assert!(
            !op["input"].as_array().unwrap().is_empty() && op["example"]["op"] == op["name"],
            "{op}"
        );
    }
}

#[test]
fn a_users_own_file_is_described_too() {
    setup("").run("list v.json").exits(0).says("echo (5 cases)").says("t/e");
}

#[test]
fn a_misspelt_topic_op_or_suite_gets_a_suggestion() {
    for (word, meant) in [("op", "ops"), ("jws.verfy", "jws.verify"), ("jsc", "jcs")] {
        Scratch::new()
            .run(&format!("list {word}"))
            .exits(2)
            .says(&format!("did you mean `{meant}`"));
    }
}
