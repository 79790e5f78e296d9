//! A PASS says what was judged and how much ran, and is not given for nothing.

use super::*;

#[test]
fn a_named_target_of_which_no_case_ran_is_not_green() {
    let dir = setup("");
    for flags in ["", "--shard 1/2", "--shard 2/2"] {
        dir.run(&format!("{RUN} ed25519 {flags}"))
            .exits(4)
            .says("no adapter ran any case of `ed25519`");
    }
    dir.run(&format!("{RUN} ed25519 --adapter reference")).exits(0);
    dir.run("run jcs ed25519 --filter 'jcs/keys/*'").exits(4).says("any case of `ed25519`");
}

#[test]
fn coverage_stands_beside_the_verdict_in_every_format() {
    let dir = setup("");
    dir.write("v.json", file(&[echo("a"), echo("b"), echo("c").replace("echo", "other")]));
    let flags = "--json r.json --junit r.xml --markdown r.md --html r.html --badge r.svg";
    let said = "echo 1.0 ran 1 of 3 cases in t (filter t/[ac])";
    let ran = dir.run(&format!("{RUN} --filter 't/[ac]' {flags}")).exits(0);
    assert_eq!(ran.stdout.lines().last().unwrap(), format!("PASS: the gate holds; {said}"));
    assert!(
        ["r.json", "r.xml", "r.md", "r.html"].iter().all(|report| dir.read(report).contains(said))
    );
    let coverage = &dir.json("r.json")["coverage"];
    assert_eq!((coverage["ran"].as_u64(), coverage["cases"].as_u64()), (Some(1), Some(3)));
    assert!(dir.read("r.svg").contains("canoncheck · echo · t: 1/3 passed (partial)"));
    dir.run("report r.json").exits(0).says(said);
}

#[test]
fn a_run_in_which_no_case_passed_fails() {
    let dir = setup(r#"reply '"error":"No module named sdk"'; continue"#);
    dir.write("k.txt", "t/*\n");
    dir.run(&format!("{RUN} --known-failures k.txt")).exits(1).says("no case passed");
    dir.run(&format!("{RUN} --known-failures new.txt --update-known-failures")).exits(1);
    assert!(!dir.path("new.txt").exists());
}

#[test]
fn a_shard_of_known_failures_does_not_spoil_the_whole() {
    let dir = setup(WRONG_ON_C);
    dir.write("v.json", file(&["a", "c"].map(echo))).write("k.txt", "t/c");
    let shards: Vec<_> = (1..=8)
        .map(|shard| {
            dir.run(&format!("{RUN} --known-failures k.txt --shard {shard}/8 --json {shard}.json"))
                .code
        })
        .collect();
    assert!(shards.contains(&Some(1)));
    shell(&dir, "canoncheck report [1-8].json").exits(0).says("ran 2 of 2 cases");
}

#[test]
fn the_reference_never_passes_for_the_users_code() {
    let dir = Scratch::new();
    dir.run("init --lang python").exits(0);
    dir.write("adapter.py", "import no_such_sdk\n").run("run jcs --badge b.svg").exits(3);
    assert!(dir.read("b.svg").contains("my-sdk") && dir.read("b.svg").contains("#cf222e"));

    dir.write("canoncheck.toml", "run_by_default = true\n[adapters.broken").run("run jcs").exits(2);
    dir.write("canoncheck.toml", "[adapters.older]\ncommand = \"false\"\n");
    let ran = dir.run("run ed25519 --badge b.svg").exits(0);
    assert!(ran.stdout.lines().last().unwrap().contains("only the built-in reference ran"));
    assert!(dir.read("b.svg").contains("· reference ·") && !dir.read("b.svg").contains("#1a7f37"));
}

#[test]
fn an_audit_that_measured_nothing_is_not_green() {
    let dir = setup("");
    dir.write("v.json", file(&[echo("c").replace("\"op\"", "\"rules\": [\"t.same\"], \"op\"")]));
    dir.write(
        "s.toml",
        "name = \"s\"\nfiles = [\"v.json\"]\n[[rules]]\nid = \"t.same\"\ntext = \"Same.\"\n",
    );
    dir.run("audit s.toml").exits(4).says("no fault was measured");
}

#[test]
fn a_vector_file_is_known_by_its_content() {
    let dir = setup(WRONG_ON_C);
    dir.write("v/a.json", file(&[echo("a")]));
    for (name, text) in [("v/b.json.txt", file(&[echo("c")])), ("v/b.json.txt", lines([echo("c")]))]
    {
        dir.write(name, text).run("run v --cmd 'sh echo.sh'").exits(1).says("case t/c");
    }
}

#[test]
fn a_rule_that_the_suite_lacks_is_a_warning_and_strictly_an_error() {
    let dir = setup("");
    dir.write("v.jsonl", lines([echo("c").replace("\"op\"", "\"rules\": [\"t.smae\"], \"op\"")]));
    dir.write(
        "s.toml",
        "name = \"s\"\nfiles = [\"v.jsonl\"]\n[[rules]]\nid = \"t.same\"\ntext = \"Same.\"\n",
    );
    let said = "case `t/c` cites the rule `t.smae`, which its suite lacks; did you mean `t.same`?";
    dir.run("run s.toml --cmd 'sh echo.sh'").exits(0).says(&format!("warning: {said}"));
    dir.run("run s.toml --cmd 'sh echo.sh' --strict").exits(2).says(&format!("error: {said}"));
}

#[test]
fn files_that_give_no_case_are_counted_and_fail_a_strict_run() {
    let dir = setup("");
    dir.write("v/a.json", file(&[echo("a")]))
        .write("v/notes.txt", "x")
        .write("v/more.yaml", "- a: 1\n");
    dir.write("v/published.json", r#"{"schema": "veribiota.model.v1"}"#);
    let ran = dir.run("run v --cmd 'sh echo.sh'").exits(0).says("gave no case: v/published.json");
    assert!(ran.stdout.ends_with("; 2 files gave no case\n"));
    dir.run("run v --cmd 'sh echo.sh' --strict").exits(1).says("v/more.yaml: it gives no case");
    dir.run("run v --cmd 'sh echo.sh' --strict --exclude '*.yaml' --exclude published.json")
        .exits(0)
        .says("v/more.yaml: excluded");
}

#[test]
fn a_family_runs_its_suites() {
    Scratch::new()
        .run("run veribiota -v")
        .exits(0)
        .says("veribiota-documented ")
        .says("veribiota-shipped ");
}

#[test]
fn every_file_of_an_unknown_kind_is_named_with_the_way_out() {
    let dir = setup("");
    dir.write("t.yaml", "- a: 1\n")
        .run("run t.yaml")
        .exits(2)
        .says("t.yaml: it is YAML")
        .says("canoncheck import");
    dir.write("t.csv", "a,b\n1,2\n").run("run t.csv").exits(2).says("t.csv: it is a CSV table");
    dir.write("set/a.json", "{\"cases\": [{\"name\": 1}]}")
        .write("set/b/c.jsonl", "{\"a\": 1}\n{\"a\": 2}\n");
    dir.write("set/v.json", file(&[echo("a")]));
    dir.run("run set")
        .exits(2)
        .says("set/a.json")
        .says("set/b/c.jsonl")
        .says("canoncheck import")
        .says("--exclude");
    dir.run("run set --exclude a.json --exclude b --cmd 'sh echo.sh'").exits(0);
    dir.write(
        "s.toml",
        "name = \"s\"\nfiles = [\"set\"]\nexclude = [\"set/a.json\", \"*.jsonl\"]\n",
    );
    dir.run("run s.toml --cmd 'sh echo.sh'").exits(0).says("set/a.json: excluded");
}
