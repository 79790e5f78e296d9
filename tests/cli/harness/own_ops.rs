//! A protocol that is only a manifest: its ops, its reference, and each command on it.

use super::*;

const OPS: &str = "name = \"s\"\nfiles = [\"v.json\"]\n[ops.echo]\ninput = { text = \"json\", note = \"json?\" }\noutput = { text = \"json\" }\n";

fn project() -> Scratch {
    let dir = setup("");
    dir.write("s.toml", OPS).write("other.sh", adapter(""));
    dir
}

fn draft(op: &str, input: &str) -> String {
    file(&[format!(r#"{{"id": "c", "op": "{op}", "input": {input}}}"#)])
}

#[test]
fn a_typo_in_a_draft_is_an_error_and_no_golden_refusal() {
    let dir = project();
    for (op, input, said) in [
        (
            "ehco",
            r#"{"text": "c"}"#,
            "the op `ehco` is not in the manifest's [ops]; did you mean `echo`?",
        ),
        ("echo", r#"{"txet": "c"}"#, "unknown field `txet`; did you mean `text`?"),
        ("echo", r#"{"text": "c", "colour": 1}"#, "unknown field `colour`"),
        ("echo", r#"{"note": "c"}"#, "echo needs the input field `text`"),
        ("echo", r#"{"text": {"utf8": "c"}}"#, "must be plain JSON"),
    ] {
        dir.write("v.json", draft(op, input))
            .run("generate s.toml --cmd 'sh echo.sh'")
            .exits(2)
            .says("v.json: line 2")
            .says(said);
        dir.write("d.json", dir.read("v.json")).write("v.json", file(&[echo("a")]));
        dir.run("generate d.json --suite s.toml --cmd 'sh echo.sh'").exits(2).says(said);
    }
    dir.run("list s.toml echo").exits(0).says("note  JSON, optional");
    dir.write("s.toml", OPS.replace("json?", "text"))
        .run("list s.toml")
        .exits(2)
        .says("s.toml: line 4");
}

#[test]
fn a_draft_that_was_filled_in_place_is_recorded_again_on_request() {
    let dir = project();
    let fill = "generate s.toml --cmd 'sh echo.sh' --cmd 'sh other.sh'";
    dir.write("v.json", draft("echo", r#"{"text": "c"}"#)).run(fill).exits(0).says("added: t/c");
    dir.write("echo.sh", adapter(WRONG_ON_C)).run(&format!("{fill} --record-again")).exits(1);
    dir.write("other.sh", adapter(WRONG_ON_C))
        .run(&format!("{fill} --allow-changes"))
        .exits(1)
        .says("--record-again records it");
    assert!(!dir.read("v.json").contains("wrong"));
    dir.run(&format!("{fill} --record-again")).exits(0).says("changed: t/c");
    dir.run("run s.toml --cmd 'sh echo.sh'").exits(0);
}

#[test]
fn a_users_reference_checks_what_may_vary() {
    let dir = project();
    let verify = r#"{"verify": {"op": "echo", "take": ["text"], "output": {"text": "c"}}}"#;
    dir.write("v.json", file(&[case("c", "c", verify)])).write("wrong.sh", adapter(WRONG_ON_C));
    dir.run("run s.toml --cmd 'sh echo.sh'").exits(2).says("name an adapter as the reference");
    dir.run("run s.toml --cmd 'sh echo.sh' --reference false").exits(3);
    dir.run("run s.toml --cmd 'sh echo.sh' --reference 'sh other.sh'").exits(0).says("1 passed");
    dir.write(
        "canoncheck.toml",
        "reference = \"mine\"\n[adapters.mine]\ncommand = \"sh other.sh\"\n",
    );
    dir.run("run s.toml --cmd 'sh wrong.sh'").exits(1).says("the output does not pass `echo`");
    dir.write("canoncheck.toml", "reference = \"mien\"\n[adapters.mine]\ncommand = \"a\"\n");
    dir.run("run s.toml --cmd 'sh echo.sh'")
        .exits(2)
        .says("line 1: the reference `mien` is not one of the adapters");
}

#[test]
fn fuzz_compares_with_the_reference_or_else_between_adapters() {
    let dir = project();
    let fixed = |twist: &str| {
        adapter(&format!("{twist}\nreply '\"output\":{{\"text\":\"same\"}}'; continue"))
    };
    dir.write("echo.sh", fixed(""))
        .write("other.sh", fixed(r#"case $text in *A*) reply '"reject":"no"'; continue;; esac"#));
    let fuzz = |flags: &str| dir.run(&format!("fuzz s.toml --cases 400 {flags}"));
    fuzz("--cmd 'sh other.sh'").exits(2).says("two where there is no reference");
    fuzz("--cmd 'sh echo.sh' --cmd 'sh echo.sh'").exits(0).says("400 cases, 0 disagreed");
    fuzz("--cmd 'sh other.sh' --reference 'sh echo.sh' --out found.json")
        .exits(1)
        .says("text: \"A\"");
    dir.run("run found.json --cmd 'sh echo.sh'").exits(0);
    dir.run("run found.json --cmd 'sh other.sh'").exits(1);
    fuzz("--cmd 'sh other.sh' --cmd 'sh echo.sh' --out open.json")
        .exits(1)
        .says("a saved case is a draft");
    assert!(!dir.read("open.json").contains("expect"));
    dir.write("broken.sh", adapter(r#"reply '"error":"no module"'; continue"#));
    fuzz("--cmd 'sh broken.sh' --cmd 'sh broken.sh'").exits(4);
    fuzz("--cmd 'sh broken.sh' --cmd 'sh echo.sh'").exits(1);
}

#[test]
fn a_manifest_is_exported_with_its_imports_made_native() {
    let dir = project();
    let import = "[[imports]]\nfiles = \"t.csv\"\nop = \"echo\"\ninput.text = \"@.in\"\noutput.text = \"@.in\"\n";
    dir.write("s.toml", OPS.replace("\"s\"", "\"../s\"") + import).write("t.csv", "in\nx\n");
    dir.run("export copy --suite s.toml").exits(0);
    assert_eq!(listing(&dir, "copy/vectors/---s"), ["t.json", "v.json"]);
    dir.run("run copy/suites/---s.toml --cmd 'sh echo.sh'").exits(0).says("6 passed");
    dir.run("export --check copy").exits(0);
    dir.write("t.csv", "in\ny\n").run("export --check copy").exits(1).says("t.json");
}
