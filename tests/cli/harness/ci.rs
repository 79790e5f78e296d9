//! The commands of `action.yml` and of the GitLab example, as their runners would run them.

use super::*;
use crate::common::{Ran, repo};

fn with_config(twist: &str) -> Scratch {
    let dir = setup(twist);
    dir.write(
        "canoncheck.toml",
        "[adapters.mine]\ncommand = \"sh echo.sh\"\nsuites = [\"v.json\"]\n",
    );
    dir
}

/// What follows `lead` on the last line of a file that has it.
fn line_after(path: &str, lead: &str) -> String {
    let text = std::fs::read_to_string(repo(path)).unwrap();
    text.lines().rev().find_map(|line| Some(line.split_once(lead)?.1.to_owned())).unwrap()
}

fn action(dir: &Scratch, args: &str) -> Ran {
    dir.write("summary", "").write("output", "");
    let mut command = dir.command("sh");
    command.args(["-c", &line_after("action.yml", "  run: ")]).env("GITHUB_ACTION_PATH", repo(""));
    command.env("GITHUB_STEP_SUMMARY", "summary").env("GITHUB_OUTPUT", "output");
    Ran::of(command.env("CANONCHECK_ARGS", args).env("CANONCHECK_REPORTS", "my reports"), b"")
}

#[test]
fn the_action_gives_the_summary_and_the_exit_code() {
    let dir = with_config("");
    action(&dir, "run --all-adapters").exits(0);
    assert!(
        dir.read("summary").starts_with("# canoncheck: PASS")
            && dir.read("output") == "exit-code=0\n"
    );
    assert_eq!(listing(&dir, "my reports").len(), 5);

    for args in ["run --adapter missing", "run --help"] {
        action(&dir, args).exits(2);
        assert!(
            dir.read("summary").starts_with("# canoncheck: FAIL")
                && listing(&dir, "my reports").is_empty()
        );
    }

    dir.write("echo.sh", adapter(WRONG_ON_C));
    action(&dir, "run v.json\n--cmd 'sh echo.sh'\n").exits(1);
    assert!(dir.read("summary").contains("`t/c`") && dir.read("output") == "exit-code=1\n");
}

#[test]
fn the_gitlab_example_gates_on_every_shard() {
    let pipeline = |twist: &str, shards: &[u8]| {
        let dir = with_config(twist);
        let job = |command: &str| {
            format!(
                "canoncheck {command}{}",
                line_after("examples/ci/gitlab.yml", &format!("- canoncheck {command}"))
            )
        };
        shards.iter().for_each(|shard| {
            _ = shell(&dir, &format!("CI_NODE_INDEX={shard} CI_NODE_TOTAL=2; {}", job("run")))
        });
        shell(&dir, &job("report"))
    };
    pipeline("", &[1, 2]).exits(0).says("5 passed");
    pipeline(WRONG_ON_C, &[1, 2]).exits(1);
    pipeline("", &[2]).exits(2).says("shard 1/2 is missing");
}

#[test]
fn the_actions_arguments_are_read_as_a_shell_reads_them() {
    let dir = with_config(WRONG_ON_C);
    for args in [
        "run v.json\n# note\n--all-adapters\n",
        "run v.json \\\n  --all-adapters # note",
        "run # it's all\n--all-adapters",
    ] {
        action(&dir, args).exits(1).says("case t/c");
    }
    for args in ["run --all-adapters || true", "run 'v.json", ""] {
        action(&dir, args).exits(2);
        assert_eq!(dir.read("output"), "exit-code=2\n");
    }
}

#[test]
fn the_action_keeps_its_inputs_and_the_users_files() {
    let dir = with_config("");
    action(&dir, "run --all-adapters").exits(0);
    let baseline = dir.read("my reports/report.json");
    dir.write("echo.sh", adapter(WRONG_ON_C)).run("run --all-adapters --json new.json").exits(1);
    for flag in ["--baseline './my reports/report.json'", "'--baseline=my reports/report.json'"] {
        action(&dir, &format!("report new.json {flag}")).exits(1).says("1 newly failing");
        assert_eq!(dir.read("my reports/report.json"), baseline);
    }
    dir.write("my reports/report.json", dir.read("v.json"));
    action(&dir, "run --all-adapters").exits(2);
    assert_eq!(dir.read("my reports/report.json"), dir.read("v.json"));
}

#[test]
fn the_users_toolchain_file_is_not_in_force_during_an_install() {
    let dir = Scratch::new();
    dir.write("checkout/rust-toolchain.toml", "").write("temp/path", "");
    dir.write("bin/cargo", "#!/bin/sh\ntest ! -e rust-toolchain.toml && echo \"$1\"\n");
    let env = format!(
        "chmod +x bin/cargo; export PATH=\"$PWD/bin:$PATH\" RUNNER_TEMP=\"$PWD/temp\" GITHUB_PATH=path GITHUB_ACTION_PATH={}; cd checkout",
        crate::common::word(repo(""))
    );
    let gitlab = format!("({}", line_after("examples/ci/gitlab.yml", "- ("));
    for install in ["bash \"$GITHUB_ACTION_PATH/scripts/action\" install", &gitlab] {
        shell(&dir, &format!("{env}; {install}")).exits(0).says("install");
    }
}

#[test]
fn a_failed_gitlab_shard_fails_the_pipeline_by_itself() {
    let example = std::fs::read_to_string(repo("examples/ci/gitlab.yml")).unwrap();
    assert!(!example.contains("allow_failure") && example.contains("- rm -rf shards"));
}
