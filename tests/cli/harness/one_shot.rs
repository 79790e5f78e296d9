//! One-shot adapters: a command line for each op, with no shell.

use super::*;

fn run(op: &str, cases: &[String]) -> crate::common::Ran {
    let dir = Scratch::new();
    dir.write("v.json", file(cases)).write(
        "canoncheck.toml",
        format!("[adapters.cli]\nversion = \"2\"\n[adapters.cli.ops.echo]\n{op}\n"),
    );
    dir.run("run v.json --adapter cli")
}

#[test]
fn fields_travel_in_files() {
    let copy = "args = [\"cp\", \"{file:text}\", \"{out:copy}\"]\nexit.0 = \"output\"";
    run(copy, &[case("a", r"x\r\n", r#"{"output": {"copy": {"hex": "780d0a"}}}"#)])
        .exits(0)
        .says("cli 2: 1 passed");
    run(copy, &[case("a", r"x\r\n", r#"{"output": {"copy": {"hex": "780a"}}}"#)])
        .exits(1)
        .says("⟨CR⟩");
}

#[test]
fn no_shell_sees_an_argument() {
    let print = "args = [\"printf\", \"%s\\n\", \"{text:text}\"]\nstdout_line = \"text\"\nexit.0 = \"output\"";
    run(print, &[echo("$(false); * `x` 'y'")]).exits(0);
}

#[test]
fn each_exit_code_means_what_the_table_says() {
    let op = "args = [\"sh\", \"-c\", \"exit $0\", \"{text:text}\"]\nexit.1 = \"reject\"\nexit.2 = { output = { code = 2 } }";
    run(op, &[case("a", "1", r#"{"reject": "x"}"#), case("b", "2", r#"{"output": {"code": 2}}"#)])
        .exits(0);
    run(op, &[case("a", "3", r#"{"reject": "x"}"#)])
        .exits(1)
        .says("which the op's `exit` table does not list");
}

#[test]
fn mistakes_are_refused() {
    run("args = [\"cat\", \"{fiel:text}\"]\nexit.0 = \"output\"", &[echo("a")])
        .exits(2)
        .says("line 4")
        .says("{fiel:text}");
    run("args = [\"no-such-program\"]\nexit.0 = \"output\"", &[echo("a")]).exits(3);
}
