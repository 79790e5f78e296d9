//! Known failures are strict.

use super::*;

fn run(known: &str, flags: &str) -> (Scratch, crate::common::Ran) {
    let dir = setup(WRONG_ON_C);
    let ran = dir.write("k.txt", known).run(&format!("{RUN} --known-failures k.txt {flags}"));
    (dir, ran)
}

#[test]
fn a_listed_failure_holds_the_gate_but_is_no_pass() {
    run("# why\nt/c  # see the tracker\n", "")
        .1
        .exits(0)
        .says("4 passed, 0 failed, 0 not covered, 1 known failure");
    run("*/[c]\n", "").1.exits(0);
}

#[test]
fn a_listed_case_that_passes_fails() {
    run("t/c\nt/d\n", "").1.exits(1).says("case t/d").says("1 stale");
    run("t/*\n", "").1.exits(1).says("4 stale");
}

#[test]
fn an_entry_that_matches_no_case_fails_under_any_filter_or_shard() {
    for flags in ["", "--filter t/a", "--shard 1/2", "--shard 2/2"] {
        run("t/c\nt/gone\n", flags)
            .1
            .exits(1)
            .says("k.txt: line 2: the known failure `t/gone` is stale");
    }
}

#[test]
fn entries_for_cases_that_were_not_selected_are_left_alone() {
    for flags in ["--filter t/a", "--shard 1/2", "--shard 2/2"] {
        run("t/c\njcs/keys/sorted\n", flags).1.exits(0);
    }
}

#[test]
fn an_update_keeps_comments_and_whatever_still_holds() {
    let (dir, ran) = run(
        "# top\r\nt/a # fixed since\r\n\r\nt/gone\r\njcs/keys/*\r\n",
        "--update-known-failures",
    );
    ran.exits(1).says("wrote k.txt");
    assert_eq!(
        dir.read("k.txt"),
        "# top\r\n# fixed since\r\n\r\njcs/keys/*\r\nt/c => mismatch\r\n"
    );
    dir.run(&format!("{RUN} --known-failures k.txt")).exits(0);
}

#[test]
fn an_update_narrows_a_glob_but_keeps_the_cases_that_did_not_run() {
    let (dir, _) = run("t/*\n", "--update-known-failures --filter t/a --filter t/c");
    assert_eq!(dir.read("k.txt"), "t/b\nt/c => mismatch\nt/d\nt/e\n");
}

#[test]
fn an_update_creates_the_file_but_not_from_a_broken_run() {
    let dir = setup(WRONG_ON_C);
    dir.run("run v.json --cmd false --known-failures new.txt --update-known-failures").exits(3);
    assert!(!dir.path("new.txt").exists());
    dir.run(&format!("{RUN} --known-failures new.txt --update-known-failures")).exits(1);
    assert_eq!(dir.read("new.txt"), "t/c => mismatch\n");
    dir.run(&format!("{RUN} --update-known-failures")).exits(2);
}

#[test]
fn a_narrowed_glob_does_not_excuse_ops_that_the_adapter_lacks() {
    let (dir, _) = run("*\n", "--update-known-failures");
    assert_eq!(dir.read("k.txt"), "t/c => mismatch\n");
}

#[test]
fn a_worse_way_of_failing_is_news() {
    const CRASH: &str = r#"[ "$text" = c ] && kill -ABRT $$"#;
    const REFUSE: &str = r#"[ "$text" = c ] && { reply '"reject":"no"'; continue; }"#;
    let gate = |known: &str, twist: &str, flags: &str| {
        let dir = setup(twist);
        (
            dir.write("k.txt", known).run(&format!("{RUN} --known-failures k.txt {flags}")),
            dir.read("k.txt"),
        )
    };
    let (_, known) = gate("t/c  # why\n", WRONG_ON_C, "--update-known-failures");
    assert_eq!(known, "t/c => mismatch  # why\n");
    gate(&known, WRONG_ON_C, "").0.exits(0);
    gate(&known, REFUSE, "").0.exits(0);
    gate(&known, CRASH, "").0.exits(1).says("a known failure as `mismatch`, and `crash` is worse");
    gate("t/c\n", CRASH, "").0.exits(0);
    gate("t/c => timeout\n", CRASH, "").0.exits(0);
    gate("t/c => crsh\n", CRASH, "").0.exits(1).says("the ways that can follow");
    assert_eq!(gate(&known, CRASH, "--update-known-failures").1, "t/c => crash  # why\n");
}

#[test]
fn a_crash_that_becomes_an_acceptance_is_news() {
    let dir = setup("");
    dir.write("v.json", file(&[echo("a"), case("c", "c", r#"{"reject": "no"}"#)]));
    dir.write("k.txt", "t/c => crash\n")
        .run(&format!("{RUN} --known-failures k.txt"))
        .exits(1)
        .says("`accepted` is worse");
}
