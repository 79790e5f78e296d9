//! Ctrl-C, and what is left running afterwards.

use std::process::Stdio;
use std::time::Duration;

use super::*;
use crate::common::BIN;

/// Leaves a child and, in a session of its own, a grandchild, and writes down all three.
const SPAWN: &str = "sleep 600 & echo $! >>pids; setsid sleep 600 & echo $! $$ >>pids";

fn eventually(what: &str, is_so: impl Fn() -> bool) {
    let pause = || std::thread::sleep(Duration::from_millis(50));
    assert!((0..1200).any(|_| is_so() || (pause(), false).1), "never: {what}");
}

fn is_gone(pid: &str) -> bool {
    std::fs::read_to_string(format!("/proc/{pid}/stat")).map_or(true, |stat| stat.contains(") Z "))
}

/// Sends a signal once the adapter hangs on `t/d`, and gives the exit code.
fn interrupt(dir: &Scratch, signal: &str) -> Option<i32> {
    let args = format!(
        "{RUN} --jobs 1 --timeout 600 --json r.json --junit r.xml --markdown r.md --badge r.svg"
    );
    let mut child =
        dir.command(BIN).args(shlex::split(&args).unwrap()).stdout(Stdio::null()).spawn().unwrap();
    eventually("the adapter reached t/d", || dir.path("hanging").exists());
    shell(dir, &format!("kill -s {signal} {}", child.id())).exits(0);
    child.wait().unwrap().code()
}

#[test]
fn an_interrupted_run_reports_what_finished_and_is_never_green() {
    for signal in ["INT", "TERM"] {
        let dir =
            setup(&format!(r#"[ "$text" = d ] && {{ {SPAWN}; sleep 1; : >hanging; wait; }}"#));
        assert_eq!(interrupt(&dir, signal), Some(130));
        assert_eq!(verdicts(&dir, "r.json"), ["t/a pass", "t/b pass", "t/c pass"]);
        assert_eq!(dir.json("r.json")["complete"].as_bool(), Some(false));
        assert!(
            dir.read("r.xml").contains("<failure type=\"interrupted\"")
                && dir.read("r.md").contains("INCOMPLETE")
        );
        assert!(dir.read("r.svg").contains("incomplete"));
        dir.run("report r.json").exits(130);
        assert!(dir.read("pids").split_whitespace().all(is_gone));
    }
}

#[test]
fn nothing_outlives_a_run_that_ends_by_itself() {
    let dir = setup(SPAWN);
    dir.run(RUN).exits(0);
    assert!(dir.read("pids").split_whitespace().all(is_gone));
}

#[test]
fn the_adapter_and_its_children_die_when_canoncheck_is_killed() {
    let dir = setup(r#"[ "$text" = d ] && { sleep 600 & echo $! $$ >pids; : >hanging; wait; }"#);
    assert_eq!(interrupt(&dir, "KILL"), None);
    eventually("all are gone", || dir.read("pids").split_whitespace().all(is_gone));
}
