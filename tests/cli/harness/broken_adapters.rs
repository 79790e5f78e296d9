//! No broken adapter gets a green run, and only the guilty case takes the blame.

use super::*;

/// Breaks on `t/c` in this way, which must fail that case alone.
fn only_c_fails(twist: &str, kind: &str, advice: &str) {
    for jobs in [1, 3] {
        let dir = setup(&format!(r#"if [ "$text" = c ]; then {twist}; fi"#));
        dir.run(&format!("{RUN} --jobs {jobs} --timeout 3 --json r.json")).exits(1).says(advice);
        let c = format!("t/c fail {kind}");
        assert_eq!(verdicts(&dir, "r.json"), ["t/a pass", "t/b pass", &c, "t/d pass", "t/e pass"]);
    }
}

#[test]
fn a_sound_adapter_passes() {
    setup("").run(RUN).exits(0).says("echo 1.0: 5 passed, 0 failed, 0 not covered");
}

#[test]
fn a_crash_shows_the_tail_of_stderr() {
    only_c_fails("echo 'last words' >&2; exit 7", "crash", "last words");
    only_c_fails("kill -SEGV $$", "crash", "SIGSEGV");
    only_c_fails("exit 0", "crash", "exited with code 0");
}

#[test]
fn a_hang_names_the_flag() {
    only_c_fails(
        "sleep 600",
        "timeout",
        "this input hangs it; if it is only slow, raise --timeout",
    );
}

#[test]
fn a_log_line_on_stdout() {
    only_c_fails("echo 'debug: hello'", "protocol", "send logs to stderr");
    only_c_fails(r#"echo '{"level":"info"}'"#, "protocol", "send logs to stderr");
}

#[test]
fn a_log_line_after_the_reply_is_not_blamed_on_the_next_case() {
    only_c_fails(
        r#"reply '"output":{"text":"c"}'; echo done; continue"#,
        "protocol",
        "stray output",
    );
}

#[test]
fn a_second_reply_to_the_last_case() {
    let dir = setup(r#"[ "$text" = e ] && reply '"output":{"text":"e"}'"#);
    dir.run(RUN).exits(1).says("case t/e").says("4 passed, 1 failed");
}

#[test]
fn a_wrong_id() {
    only_c_fails("id=99", "protocol", "it has id 99");
}

#[test]
fn replies_of_the_wrong_shape() {
    only_c_fails(r#"reply '"ouput":{}'; continue"#, "protocol", "did you mean `output`?");
    only_c_fails(
        r#"reply '"output":{"text":"c"},"error":"x"'; continue"#,
        "protocol",
        "exactly one of",
    );
    only_c_fails(r#"reply '"output":{}'; continue"#, "mismatch", "has no field `text`");
    only_c_fails(r#"reply '"error":"TypeError"'; continue"#, "error", "TypeError");
}

#[test]
fn replies_lost_in_a_buffer_do_not_blame_their_cases() {
    let dir = Scratch::new();
    let ids: Vec<_> = (0..60).map(|number| format!("n{number}")).collect();
    // In its first life it holds back every reply from n40 on, as a full buffer would.
    let twist = r#"[ "$text" = n44 ] && exit 9
        case $text in n4[0-3]) if [ ! -e lived ]; then [ "$text" = n43 ] && : >lived; continue; fi; esac"#;
    dir.write("v.json", file(&ids.iter().map(|id| echo(id)).collect::<Vec<_>>()))
        .write("echo.sh", adapter(twist));
    dir.run(&format!("{RUN} --jobs 1 --json r.json")).exits(1);
    let failed: Vec<_> =
        verdicts(&dir, "r.json").into_iter().filter(|verdict| !verdict.ends_with("pass")).collect();
    assert_eq!(failed, ["t/n44 fail crash"]);
}

#[test]
fn a_crash_that_no_case_repeats_fails_the_run() {
    let dir = setup(r#"if [ "$text" = c ] && [ ! -e lived ]; then : >lived; exit 9; fi"#);
    dir.run(&format!("{RUN} --jobs 1"))
        .exits(1)
        .says("5 passed")
        .says("no case breaks it when sent alone");
}

#[test]
fn a_crash_or_an_error_is_no_refusal() {
    for twist in ["exit 1", r#"reply '"error":"bad input"'; continue"#] {
        let dir = setup(twist);
        dir.write("v.json", file(&[case("bad", "x", r#"{"reject": "bad"}"#)]));
        dir.run(RUN).exits(1).says("0 passed, 1 failed");
    }
}

#[test]
fn one_that_always_refuses() {
    let dir = setup(r#"reply '"reject":"no"'; continue"#);
    dir.run(RUN).exits(1).says("0 passed, 5 failed").says("refused, but an output was expected");
    // It matches every fault that refuses something, and none may be named.
    dir.write("echo.sh", dir.read("echo.sh").replace(r#"["echo"]"#, r#"["jcs.canonicalize"]"#));
    dir.run("run --cmd 'sh echo.sh' --json r.json").exits(1);
    assert_eq!(
        dir.json("r.json")["adapters"].as_array().unwrap()[0]["diagnoses"].to_string(),
        "[]"
    );
}

#[test]
fn a_flood_on_stderr_blocks_nothing_and_is_cut_short() {
    let flood = "yes flood | head -c 3000000 >&2";
    setup(flood).run(RUN).exits(0).never_says("flood");
    let ran = setup(&format!("{flood}; exit 1")).run(RUN).exits(1).says("flood");
    assert!(ran.stdout.len() < 10_000);
    setup("yes flood >&2")
        .run(&format!("{RUN} --filter t/a --timeout 1"))
        .exits(1)
        .says("timed out");
}

#[test]
fn one_that_crashes_on_every_case_is_given_up_on() {
    let dir = setup("echo >>crashes; exit 1");
    dir.write(
        "v.json",
        file(&(0..500).map(|number| echo(&format!("n{number}"))).collect::<Vec<_>>()),
    );
    dir.run(&format!("{RUN} --jobs 1")).exits(1).says("gave up").says("0 passed, 500 failed");
    assert!(dir.read("crashes").len() < 30);
}

#[test]
fn one_that_will_not_start_or_greet_exits_3() {
    let dir = setup("");
    for (command, advice) in [
        ("no-such-program", "cannot run `no-such-program`"),
        ("echo boom >&2; exit 2", "boom"),
        ("sleep 600", "no greeting within"),
        ("cat", "needs `ops`"),
        ("echo Starting up; sh echo.sh", "send logs to stderr"),
        (r#"printf "{}"; sleep 600"#, "end each line with a line feed"),
        (r#"echo "{\"protocol\":2}"; cat"#, "\"protocol\": 1"),
    ] {
        dir.run(&format!("run v.json --timeout 2 --cmd '{command}' --junit r.xml"))
            .exits(3)
            .says(advice)
            .never_says("PASS");
        assert!(dir.read("r.xml").contains("<failure type=\"would-not-start\""));
    }
}

#[test]
fn a_misspelt_op_runs_nothing_and_gets_advice() {
    let dir = setup("");
    dir.write("echo.sh", adapter("").replace(r#"["echo"]"#, r#"["jcs.canonicalise"]"#));
    for targets in ["", "jcs"] {
        dir.run(&format!("run {targets} --cmd 'sh echo.sh'"))
            .exits(4)
            .says("did you mean `jcs.canonicalize`?");
    }
}

#[test]
fn it_sees_no_expectation_and_no_name() {
    let dir = setup(r#"printf '%s\n' "$line" >>seen"#);
    dir.run(&format!("{RUN} --filter t/b")).exits(0);
    assert_eq!(dir.read("seen"), "{\"id\":1,\"op\":\"echo\",\"input\":{\"text\":\"b\"}}\n");
}

#[test]
fn ops_may_come_in_another_order_from_each_process() {
    let dir = setup(r#"[ "$text" = c ] && exit 1"#);
    let script = dir.read("echo.sh").replace(r#"["echo"]"#, "['\"$ops\"']");
    let ops =
        r#"if mkdir first 2>/dev/null; then ops='"echo","other"'; else ops='"other","echo"'; fi"#;
    dir.write("echo.sh", format!("{ops}\n{script}"));
    dir.run(&format!("{RUN} --jobs 2"))
        .exits(1)
        .says("4 passed, 1 failed")
        .never_says("greeting changed");
}

#[test]
fn the_start_of_a_long_backtrace_is_kept() {
    let twist = r#"[ "$text" = c ] && { echo 'panicked: out of cheese'; seq -f 'frame %g of a long backtrace' 900; exit 101; } >&2"#;
    setup(twist).run(RUN).exits(1).says("out of cheese").says("frame 900").never_says("frame 450");
}
