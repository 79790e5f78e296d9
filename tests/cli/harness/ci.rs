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

/// A runner with a copy of the action, a release of it in `host/`, and a `cargo` that counts builds.
fn runner() -> Scratch {
    let dir = Scratch::new();
    dir.write("action/scripts/action", std::fs::read(repo("scripts/action")).unwrap());
    dir.write("action/Cargo.toml", "[package]\nversion = \"1.2.3\"\n");
    for file in "Cargo.lock build.rs schemas/a src/a starters/a suites/a vectors/a".split(' ') {
        dir.write(&format!("action/{file}"), "");
    }
    dir.write(&format!("{PACKAGE}/bin/canoncheck"), "#!/bin/sh\necho released\n");
    dir.write(&format!("{PACKAGE}/COMMIT"), "a".repeat(40) + "\n");
    let cargo = r#"#!/bin/sh
echo compiling; mkdir -p "$6/bin"; printf '#!/bin/sh\necho built\n' >"$6/bin/canoncheck"; chmod +x "$6"/bin/*"#;
    dir.write("bin/cargo", cargo);
    shell(&dir, &format!("chmod +x bin/cargo {PACKAGE}/bin/*; mkdir -p temp {RELEASE}")).exits(0);
    publish(&dir);
    dir
}

const PACKAGE: &str = "canoncheck-1.2.3-linux-x64";
const RELEASE: &str = "host/o/r/releases/download/v1.2.3";

fn publish(dir: &Scratch) {
    let sum = "$(command -v sha256sum || echo shasum -a 256)";
    let pack = format!("tar -czf {RELEASE}/{PACKAGE}.tar.gz {PACKAGE} && cd {RELEASE}");
    shell(dir, &format!("{pack} && {sum} *.gz >SHA256SUMS")).exits(0);
}

/// The steps before the gate, and then whichever `canoncheck` they have put on the PATH.
fn install(dir: &Scratch, settings: &str) -> Ran {
    dir.write("output", "").write("path", "");
    let steps = r#"set -ae; PATH=$PWD/bin:$PATH RUNNER_TEMP=$PWD/temp RUNNER_OS=Linux RUNNER_ARCH=X64
        GITHUB_ACTION_PATH=$PWD/action GITHUB_PATH=$PWD/path GITHUB_OUTPUT=$PWD/output
        GITHUB_SERVER_URL=file://$PWD/host CANONCHECK_REPOSITORY=o/r CANONCHECK_REF=v1.2.3
        SETTINGS
        bash action/scripts/action fetch
        if grep -q ^build= output; then bash action/scripts/action install; fi
        echo "using $("$(cat path)/canoncheck")""#;
    shell(dir, &steps.replace("SETTINGS", settings))
}

#[test]
fn the_action_uses_a_release_only_if_it_is_of_its_own_revision() {
    let commit = |digit: &str| format!("CANONCHECK_REF={}", digit.repeat(40));
    let named = format!("CANONCHECK_REF=main CANONCHECK_RELEASE={RELEASE}");
    for settings in ["", &commit("a"), &named] {
        install(&runner(), settings).exits(0).says("using released").never_says("compiling");
    }
    for settings in ["CANONCHECK_REF=main", "CANONCHECK_REF=", &commit("b"), "RUNNER_ARCH=ARM64"] {
        install(&runner(), settings).exits(0).says("note: ").says("using built");
    }
    install(&runner(), "CANONCHECK_RELEASE=nowhere").exits(2).says("nowhere has no canoncheck-1");

    let dir = runner();
    publish(dir.write(&format!("{PACKAGE}/bin/canoncheck"), "#!/bin/sh\nexit 127\n"));
    install(&dir, "").exits(0).says("does not run here").says("using built");
}

#[test]
fn the_action_stops_at_a_bad_checksum() {
    for file in [format!("{PACKAGE}.tar.gz"), "SHA256SUMS".to_owned()] {
        let dir = runner();
        dir.write(&format!("{RELEASE}/{file}"), "");
        install(&dir, "").exits(2).says("does not have the checksum").never_says("released");
        assert_eq!(dir.read("path") + &dir.read("output"), "");
    }
}

#[test]
fn the_action_builds_once_for_each_source() {
    let dir = runner();
    install(&dir, "CANONCHECK_REF=main").exits(0).says("compiling");
    let key = dir.read("output");
    install(&dir, "CANONCHECK_REF=main").exits(0).says("using built").never_says("compiling");
    assert_eq!(dir.read("output"), key);
    dir.write("action/vectors/a", "another case");
    install(&dir, "CANONCHECK_REF=main").exits(0).says("compiling");
    assert_ne!(dir.read("output"), key);
}
