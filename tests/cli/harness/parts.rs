//! What a case can say: `needs`, `twin` and `harm`.

use super::*;

const REFUSE_BAD: &str = r#"[ "$text" = bad ] && { reply '"reject":"no"'; continue; }"#;

fn with(member: &str, case: String) -> String {
    case.replace("\"op\"", &format!("{member}, \"op\""))
}

fn negative() -> String {
    with(r#""twin": "c""#, case("n", "bad", r#"{"reject": "bad"}"#))
}

#[test]
fn a_refusal_proves_nothing_unless_its_twin_passes() {
    for (name, text) in [
        ("v.json", file(&[echo("a"), echo("c"), negative()])),
        ("v.json", file(&[negative(), echo("a"), echo("c")])),
        ("v.jsonl", lines([echo("a"), negative(), echo("c")])),
    ] {
        let run = |twist: &str, flags: &str| {
            let dir = setup(twist);
            dir.write(name, &text);
            (dir.run(&format!("run {name} --cmd 'sh echo.sh' --json r.json {flags}")), dir)
        };
        run(REFUSE_BAD, "").0.exits(0).says("3 passed");
        run(REFUSE_BAD, "--filter t/n").0.exits(0).says("1 passed");
        let both = format!("{REFUSE_BAD}\n{WRONG_ON_C}");
        let (ran, dir) = run(&both, "");
        ran.exits(1).says("1 passed, 1 failed, 1 not covered");
        dir.run("report r.json --junit r.xml")
            .exits(1)
            .says("1 refusal whose valid twin it does not pass");
        assert!(dir.read("r.xml").contains("it does not pass the twin t/c"));
        run(&both, "--filter t/n").0.exits(4);
        // An acceptance fails whatever became of the twin.
        run(WRONG_ON_C, "").0.exits(1).says("1 passed, 2 failed");
    }
}

#[test]
fn a_twin_and_a_harm_must_exist() {
    let dir = setup("");
    dir.write("v.json", file(&[echo("a"), negative()]))
        .run(RUN)
        .exits(2)
        .says("line 3: case `n`: its twin `c` is no other case");
    dir.write("v.json", file(&[with(r#""harm": "bad""#, echo("a"))]))
        .run(RUN)
        .exits(2)
        .says("accepts-forgery");
}

#[test]
fn a_part_that_an_adapter_lacks_is_not_covered() {
    let dir = setup(WRONG_ON_C);
    dir.write("v.json", file(&[echo("a"), with(r#""needs": ["t.extra"]"#, echo("c"))]));
    dir.write(
        "s.toml",
        "name = \"s\"\nfiles = [\"v.json\"]\n[parts]\n\"t.extra\" = \"The letter c.\"\n",
    );
    dir.run("run s.toml --cmd 'sh echo.sh'").exits(1).says(r#"add `lacks = ["t.extra"]`"#);
    dir.write("broken.sh", adapter("text=wrong"));
    dir.run("run s.toml --cmd 'sh broken.sh'").exits(1).never_says("lacks");
    dir.run("list parts s.toml").exits(0).says("t.extra  1 case  The letter c.");
    let config = |part| {
        format!(
            "[adapters.a]\ncommand = \"sh echo.sh\"\nsuites = [\"s.toml\"]\nlacks = [\"{part}\"]\n"
        )
    };
    dir.write("canoncheck.toml", config("t.extra"));
    dir.run("run --adapter a")
        .exits(0)
        .says("not covered: 1 case of t.extra, which it lacks")
        .says("ran 1 of 2 cases");
    dir.write("canoncheck.toml", config("t.extr"))
        .run("run --adapter a")
        .exits(2)
        .says("did you mean `t.extra`?");
}
