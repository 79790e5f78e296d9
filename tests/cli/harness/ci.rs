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
