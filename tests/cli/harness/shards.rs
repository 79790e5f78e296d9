//! Shards, and what `canoncheck report` does with saved runs.

use super::*;

fn sharded() -> Scratch {
    let dir = setup(WRONG_ON_C);
    for shard in 1..=3 {
        dir.run(&format!("{RUN} --shard {shard}/3 --json {shard}.json"));
    }
    dir
}

#[test]
fn merged_shards_are_the_whole_run() {
    let dir = sharded();
    let whole =
        dir.run(&format!("{RUN} --json whole.json --markdown whole.md --html whole.html")).exits(1);
    let merged = dir.run("report 3.json 1.json 2.json --json merged.json --markdown merged.md --html merged.html").exits(1);
    assert_eq!(merged.stdout, whole.stdout);
    assert_eq!(verdicts(&dir, "merged.json"), verdicts(&dir, "whole.json"));
    assert_eq!(
        (dir.read("merged.md"), dir.read("merged.html")),
        (dir.read("whole.md"), dir.read("whole.html"))
    );
}

#[test]
fn a_shard_is_the_first_eight_bytes_of_the_hash_of_the_name() {
    use sha2::Digest;
    let dir = sharded();
    for name in ["t/a", "t/b", "t/c", "t/d", "t/e"] {
        let shard = u64::from_be_bytes(sha2::Sha256::digest(name)[..8].try_into().unwrap()) % 3 + 1;
        assert!(dir.read(&format!("{shard}.json")).contains(&format!("\"name\":\"{name}\"")));
    }
}

#[test]
fn an_empty_shard_does_not_spoil_the_whole() {
    let dir = setup("");
    let codes = [1, 2].map(|shard| {
        dir.run(&format!("{RUN} --filter t/a --shard {shard}/2 --json {shard}.json")).code
    });
    assert!(codes.contains(&Some(0)) && codes.contains(&Some(4)));
    dir.run("report 1.json 2.json").exits(0).says("1 passed");
}

#[test]
fn a_missing_repeated_or_mismatched_shard_is_refused() {
    let dir = sharded();
    dir.run("report 1.json 3.json").exits(2).says("shard 2/3 is missing");
    dir.run("report 1.json").exits(2).says("shard 2/3 is missing");
    dir.run("report 1.json --partial").says("shard 1/3");
    dir.run("report 1.json 2.json 2.json 3.json").exits(2).says("shard 2/3 is repeated");
    let merge = |flags: &str| {
        dir.run(&format!("{RUN} {flags} --json other.json"));
        dir.run("report 1.json 2.json other.json").exits(2)
    };
    merge("--shard 3/4").says("number of shards");
    merge("--shard 3/3 --strict").says("--strict");
    merge("--shard 3/3 --filter 't/*'").says("--filter");
    dir.write("v.json", dir.read("v.json").replace("\"e\"}}}", "\"x\"}}}"));
    merge("--shard 3/3").says("corpus digest");
    dir.write("echo.sh", adapter("").replace("1.0", "1.1"));
    merge("--shard 3/3").says("list of adapters");
}

#[test]
fn a_saved_run_cannot_be_made_green() {
    let dir = setup(WRONG_ON_C);
    dir.run(&format!("{RUN} --json r.json")).exits(1);
    let report = dir.read("r.json");
    let edited = |text: &str| dir.write("edited.json", text).run("report edited.json");
    edited(
        &report
            .replace("\"status\": \"fail\"", "\"status\": \"pass\"")
            .replace("\"exit_code\": 1", "\"exit_code\": 0"),
    )
    .exits(1);
    edited(&report.lines().filter(|line| !line.contains("\"name\":\"t/c\"")).collect::<String>())
        .exits(2)
        .says("do not add up");
    edited(&report[..report.len() / 2]).exits(2).says("edited.json: line");
    edited(&report.replace("report/1", "report/2")).exits(2).says("upgrade canoncheck");
    edited("{}").exits(2);
}

#[test]
fn two_runs_are_compared() {
    let dir = setup(WRONG_ON_C);
    dir.run(&format!("{RUN} --json old.json"));
    dir.write("echo.sh", adapter(r#"[ "$text" = d ] && text=wrong"#))
        .run(&format!("{RUN} --filter 't/[b-e]' --json new.json"));
    let ran = dir.run("report new.json --baseline old.json --markdown r.md").exits(1);
    ran.says("1 newly failing\n  - t/d\n")
        .says("1 newly fixed\n  - t/c\n")
        .says("1 no longer run\n  - t/a\n");
    assert!(dir.read("r.md").contains("1 newly fixed\n\n- `t/c`"));
}

#[test]
fn shards_of_another_run_are_refused() {
    let dir = setup("");
    let run = |id: &str, args: &str| shell(&dir, &format!("{id} canoncheck {args}"));
    for name in ["CANONCHECK_RUN_ID", "GITHUB_RUN_ID", "CI_PIPELINE_ID"] {
        let [old, new] = [1, 2].map(|id| format!("{name}={id}"));
        _ = [1, 2].map(|shard| run(&old, &format!("{RUN} --shard {shard}/2 --json {shard}.json")));
        run(&old, "report 1.json 2.json").exits(0);
        run("", "report 1.json 2.json").exits(0);
        run(&new, "report 1.json 2.json").exits(2).says("left over from the run `1`");
        run(&new, &format!("{RUN} --json whole.json")).exits(0);
        run(&new, "report whole.json --baseline 1.json --baseline 2.json").exits(0);
        for id in [new.as_str(), ""] {
            run(id, &format!("{RUN} --shard 2/2 --json 2.json"));
            run("", "report 1.json 2.json").exits(2).says("its run ID is");
        }
    }
    run("", &format!("{RUN} --shard 1/2 --json 1.json"));
    run("", "report 1.json 2.json").exits(0).says("have no run ID");
}

#[test]
fn a_baseline_that_is_newer_than_the_report_is_pointed_out() {
    let dir = setup("");
    _ = ["old", "new"].map(|name| dir.run(&format!("{RUN} --json {name}.json")).exits(0));
    dir.run("report --baseline new.json old.json").says("are they swapped?");
    dir.run("report new.json --baseline old.json").never_says("swapped");
}

#[test]
fn a_report_that_another_program_has_laid_out_reads_the_same() {
    let dir = setup(WRONG_ON_C);
    dir.write(
        "v.json",
        file(&[echo("c"), case(r#"\"results\": [,]}\\"#, "a", r#"{"output": {"text": "a"}}"#)]),
    );
    let ran = dir.run(&format!("{RUN} --json r.json")).exits(1);
    let sorted: serde_json::Value = serde_json::from_str(&dir.read("r.json")).unwrap();
    for text in [format!("{sorted}"), format!("{sorted:#}")] {
        dir.write("other.json", &text)
            .run("report other.json --json again.json")
            .exits(1)
            .says(ran.stdout.lines().last().unwrap());
        assert_eq!(verdicts(&dir, "again.json"), verdicts(&dir, "r.json"));
        dir.run_with_stdin("report -", text.as_bytes()).exits(1).says("1 passed, 1 failed");
    }
}
