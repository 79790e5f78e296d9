//! Targets, levels, filters and exit codes.

use super::*;

#[test]
fn the_built_in_corpus_runs_from_any_folder_and_writes_nothing() {
    let dir = Scratch::new();
    let ran = dir.run("run").exits(0).says(" passed, 0 failed, 0 not covered");
    assert!(
        ran.stdout.lines().count() <= 4 && !ran.stdout.contains('\u{1b}') && ran.stderr.is_empty()
    );
    assert!(listing(&dir, ".").is_empty());
}

#[test]
fn a_run_of_no_case_exits_4() {
    let dir = setup("");
    dir.write("empty/README.md", "").write("none.json", file(&[]));
    dir.run("run jcs --filter 'nothing/*'").exits(4).says("the filter `nothing/*` matches no case");
    dir.run("run jcs --filter 'jcs/keys/*' --filter 'jcs/kyes/*'").exits(4).says("`jcs/kyes/*`");
    dir.run("run v.json").exits(4).says("0 passed, 0 failed, 5 not covered");
    dir.run("run none.json").exits(4);
    dir.run("run jcs empty").exits(4).says("`empty` holds no vector file");
    dir.run(&format!("{RUN} --adapter reference")).exits(4).says("reference: no case ran");
}

#[test]
fn bad_usage_exits_2() {
    let dir = setup("");
    dir.run("run jsc").exits(2).says("did you mean `jcs`?");
    for flags in [
        "--jobs 0",
        "--timeout 0",
        "--timeout nan",
        "--shard 0/2",
        "--shard 3/2",
        "--filter '['",
        "--cmd ''",
        "--adapter x",
    ] {
        dir.run(&format!("run jcs {flags}")).exits(2);
    }
}

#[test]
fn cases_that_are_not_covered_are_counted_and_never_pass() {
    setup("")
        .run("run v.json jcs --cmd 'sh echo.sh' --filter 't/*' --filter jcs/keys/sorted")
        .exits(4)
        .says("5 passed, 0 failed, 1 not covered")
        .says("not covered: jcs.canonicalize");
}

#[test]
fn should_warns_unless_strict_or_the_adapter_breaks() {
    let should = file(&[echo("a"), echo("c").replace("\"op\"", "\"level\": \"should\", \"op\"")]);
    let dir = setup(WRONG_ON_C);
    dir.write("v.json", &should).run(RUN).exits(0).says("1 warning");
    dir.run(&format!("{RUN} --strict")).exits(1).says("--strict");
    setup("exit 1").write("v.json", should).run(RUN).exits(1);
}

#[test]
fn a_policy_shows_its_outcome_and_allows_no_other() {
    let policy = r#"{"policy": "p", "outcomes": {"keep": {"output": {"text": "c"}}, "refuse": {"reject": "no"}}}"#;
    let vectors = file(&[case("c", "c", policy)]);
    setup("").write("v.json", &vectors).run(RUN).exits(0).says("policy: p = keep");
    setup(r#"reply '"reject":"no"'; continue"#)
        .write("v.json", &vectors)
        .run(RUN)
        .exits(0)
        .says("p = refuse");
    setup(WRONG_ON_C)
        .write("v.json", &vectors)
        .run(RUN)
        .exits(1)
        .says("allows only `keep` or `refuse`");
}

#[test]
fn results_do_not_depend_on_jobs() {
    let dir = setup(r#"case $text in *7) text=wrong;; n250) exit 1;; esac"#);
    dir.write("v.jsonl", lines((0..1500).map(|number| echo(&format!("n{number}")))));
    let runs = [1, 2, 7].map(|jobs| {
        let ran = dir
            .run(&format!("run v.jsonl --cmd 'sh echo.sh' --jobs {jobs} --json r.json"))
            .exits(1);
        (ran.says("1349 passed, 151 failed").stdout, verdicts(&dir, "r.json"))
    });
    assert!(runs.iter().all(|run| *run == runs[0]));
    assert_eq!(runs[0].1[1497], "t/n1497 fail mismatch");
}

#[test]
fn a_bad_line_late_in_a_stream_is_not_green() {
    let dir = setup("");
    dir.write("v.jsonl", lines([echo("a"), echo("b"), "{\"id\":".to_owned()]));
    dir.run("run v.jsonl --cmd 'sh echo.sh'").exits(2).says("v.jsonl: line 4").says("INCOMPLETE");
}

#[test]
fn folders_and_manifests_are_targets() {
    let dir = setup(WRONG_ON_C);
    dir.write("set/deep/v.json", dir.read("v.json"))
        .write("set/LICENSE", "x")
        .write("set/README.md", "x")
        .write("set/data.bin", "x");
    dir.run("run set --cmd 'sh echo.sh'")
        .exits(1)
        .says("4 passed")
        .says("not checked: set/data.bin")
        .never_says("LICENSE");
    dir.write("v.json", file(&[echo("c").replace("\"op\"", "\"rules\": [\"t.same\"], \"op\"")]));
    dir.write("suites/t.toml", "name = \"mine\"\nfiles = [\"../v.json\"]\n[[rules]]\nid = \"t.same\"\ntext = \"Text comes back.\"\n");
    dir.run("run suites/t.toml --cmd 'sh echo.sh'")
        .exits(1)
        .says("t.same (must): Text comes back.");
    dir.write("set/other.json", "{\"hello\": 1}")
        .run("run set")
        .exits(2)
        .says("other.json")
        .says("unknown layout");
}

#[test]
fn a_pipe_is_compared_exactly_and_only_exit_1_refuses() {
    let dir = Scratch::new();
    let run =
        |command: &str, case: &str| dir.run(&format!("run --pipe '{command}' --filter '{case}'"));
    run("canoncheck jcs -", "jcs/keys/sorted").exits(0);
    run("canoncheck jcs -; echo", "jcs/keys/sorted")
        .exits(1)
        .says("⟨LF⟩")
        .says("extra final line feed");
    let negative = "jcs/encoding/lone-surrogate/first-high-value";
    run("canoncheck jcs -", negative).exits(0);
    run("exit 2", negative).exits(1).says("crashed");
    run("kill -KILL $$", negative).exits(1).says("crashed");
    run("no-such-program", negative).exits(3);
    run("no-such-program | no-such-program", negative).exits(3);
}

#[test]
fn the_rerun_line_runs_that_case_alone() {
    let dir = setup(WRONG_ON_C);
    let ran = dir.run(RUN).exits(1);
    let line = ran.stdout.lines().find_map(|line| line.trim().strip_prefix("rerun")).unwrap();
    shell(&dir, line).exits(1).says("0 passed, 1 failed");
}

#[test]
fn whatever_was_asked_for_and_did_not_run_is_pointed_out() {
    let dir = setup("");
    dir.run(&format!("{RUN} --op echo --op ehco")).exits(4).says("--op `ehco` matches no case");
    dir.write("typo.json", file(&[echo("a").replace("echo", "jcs.canonicalise")]));
    dir.run("run typo.json jcs").exits(4).says("did you mean `jcs.canonicalize`?");
}

#[test]
fn a_report_does_not_replace_the_adapter() {
    let dir = setup("");
    dir.run(&format!("{RUN} --json ./echo.sh")).exits(2).says("a report would replace it");
    assert_eq!(dir.read("echo.sh"), adapter(""));
}

#[test]
fn a_broken_policy_is_compared_with_the_outcome_that_has_the_replys_fields() {
    let policy = r#"{"policy": "t.p", "outcomes": {"unsure": {"output": {"text": "a", "unsure": true}}, "sure": {"output": {"text": "b"}}}}"#;
    let ran = setup("").write("v.json", file(&[case("a", "a", policy)])).run(RUN);
    ran.exits(1).says("`text` differs").never_says("has no field");
}
