//! `canoncheck.toml`.

use super::*;

fn with_config(twist: &str, more: &str) -> Scratch {
    let dir = setup(twist);
    dir.write("canoncheck.toml", format!("[adapters.mine]\ncommand = \"sh echo.sh\"\n{more}"));
    dir
}

#[test]
fn paths_start_at_the_config_and_the_environment_is_passed() {
    let dir = setup("");
    dir.write("ci/sdk/run.sh", adapter(r#"[ "$text" = "$BAD" ] && text=wrong"#))
        .write("ci/known.txt", "t/d\n");
    let config = "[adapters.mine]\ncommand = [\"sh\", \"run.sh\"]\nfolder = \"sdk\"\nenv = { BAD = \"d\" }\ntimeout = 30\n\
                  suites = [\"../v.json\"]\nknown_failures = \"known.txt\"\n";
    dir.write("ci/gate.toml", config);
    dir.run("run --config ci/gate.toml")
        .exits(0)
        .says("mine 1.0: 4 passed, 0 failed, 0 not covered, 1 known failure");
}

#[test]
fn an_adapter_that_drops_an_op_of_a_required_suite_fails() {
    let dir = with_config("", "suites = [\"v.json\", \"ed25519\"]\n");
    for flags in ["", "--filter t/a", "v.json"] {
        dir.run(&format!("run --adapter mine {flags}"))
            .exits(1)
            .says("does not declare `ed25519.sign`");
    }
    with_config("", "suites = [\"v.json\", \"ed25519\"]\nmissing_ops = [\"ed25519.*\"]\n")
        .run("run --all-adapters")
        .exits(0);
}

#[test]
fn a_pinned_policy_must_be_taken() {
    let policy = r#"{"policy": "t.p", "outcomes": {"keep": {"output": {"text": "c"}}, "refuse": {"reject": "no"}}}"#;
    let run = |pin: &str| {
        let dir = with_config("", &format!("[adapters.mine.policies]\n{pin}\n"));
        dir.write("v.json", file(&[case("c", "c", policy)])).run("run v.json --adapter mine")
    };
    run("\"t.p\" = \"keep\"").exits(0);
    run("t.p = \"refuse\"").exits(1).says("pinned to `refuse`, but the adapter took `keep`");
    let refusing = with_config(r#"reply '"reject":"no"'; continue"#, "policies.t.p = \"keep\"\n");
    let ran =
        refusing.write("v.json", file(&[case("c", "c", policy)])).run("run v.json --adapter mine");
    ran.exits(1).says("the adapter took `refuse`").says("expected  text: \"c\"");
    run("t.p = \"kept\"").exits(2).says("has no outcome `kept`");
    run("t.q = \"keep\"").exits(2).says("did you mean `t.p`?");
}

#[test]
fn a_policy_is_not_shown_as_taken_where_some_answers_break_it() {
    let policy = r#"{"policy": "t.p", "outcomes": {"keep": {"output": {"text": "c"}}, "refuse": {"reject": "no"}}}"#;
    let cases = file(&[case("c", "c", policy), case("d", "d", policy)]);
    let ran = with_config("", "").write("v.json", cases).run("run v.json --adapter mine");
    ran.exits(1).says("t.p = keep (1), no allowed outcome (1)");
}

#[test]
fn mistakes_name_the_line() {
    for (more, cause) in [
        ("suits = [\"jcs\"]\n", "line 3: unknown field `suits`"),
        ("suites = [\"jsc\"]\n", "line 3: adapter `mine`: `jsc` is not a built-in suite"),
        ("timeout = -1\n", "line 3: adapter `mine`: a time-out"),
        ("pipe = \"cat\"\n", "line 1: adapter `mine`: it needs one of"),
        ("known_failures = \"gone.txt\"\n", "gone.txt"),
    ] {
        with_config("", more).run("run v.json --adapter mine").exits(2).says(cause);
    }
    with_config("", "").run("run --adapter mien").exits(2).says("there are `mine`, `reference`");
}

#[test]
fn running_the_reference_beside_a_config_is_pointed_out() {
    with_config("", "").run("run jcs").exits(0).says("running the built-in reference");
}

#[test]
fn init_replaces_nothing() {
    let dir = with_config("", "");
    dir.run("init --lang python").exits(2).says("canoncheck.toml: it exists");
    assert_eq!(listing(&dir, "."), ["canoncheck.toml", "echo.sh", "v.json"]);
    dir.run("init --lang python sdk").exits(0).says("cd sdk && canoncheck run\n");
    assert!(dir.read("sdk/adapter.py").contains("YOUR LIBRARY"));
}

#[test]
fn init_requires_its_suites_from_where_the_config_is() {
    let dir = setup("");
    dir.run("init --lang go --suite v.json --suite orangecheck a/b").exits(0);
    assert!(
        dir.read("a/b/canoncheck.toml").contains(r#"suites = ["../../v.json", "orangecheck"]"#)
    );
    let adapter = dir.read("a/b/adapter.go");
    assert!(
        adapter.contains("Text string `json:\"text\"`") && adapter.contains("// → text: \"a\"")
    );
    assert!(adapter.contains("op(\"orangecheck.lock.verify\"") && !adapter.contains("jcs.canon"));
}

#[test]
fn init_writes_nothing_for_a_suite_that_it_cannot_use() {
    let dir = setup("");
    dir.write("none.json", file(&[]));
    dir.write("odd.json", file(&[echo("a").replace("\"text\"", "\"a\\\"b\"")]));
    for (suite, cause) in [
        ("jsc", "did you mean `jcs`"),
        ("none.json", "no op"),
        ("odd.json", "cannot spell the name `a\"b`"),
        ("-", "standard input"),
    ] {
        dir.run(&format!("init --lang node --suite {suite} sdk")).exits(2).says(cause);
        assert!(!dir.path("sdk").exists());
    }
}

#[test]
fn a_run_that_finds_no_adapter_says_how_to_name_one() {
    let dir = setup("");
    dir.run("run --all-adapters").exits(2).says("canoncheck.toml: there is no such config");
    dir.write("s.toml", "name = 's'\nfiles = ['v.json']\n");
    dir.run("run s.toml").exits(4).says("--cmd COMMAND runs your adapter");
}
