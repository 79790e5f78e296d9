//! `generate --grow` and `audit` on protocols in Python and Node.

use libtest_mimic::Trial;

use crate::common::{Scratch, repo};
use crate::needs::{Need, test};

pub fn tests() -> Vec<Trial> {
    let (python, node) = (Need::Program("python3"), Need::Program("node"));
    vec![
        test("grow::the_example_has_the_figures_of_the_docs", &[python, node], example),
        test("grow::answers_that_vary_are_checked", &[python], answers_that_vary),
    ]
}

fn example() {
    let dir = Scratch::new();
    for name in ["query.toml", "query.py", "query.mjs", "draft.json", "golden/query.json"] {
        dir.write(name, std::fs::read(repo("examples/own-protocol").join(name)).unwrap());
    }
    let python = "--cmd 'python3 query.py' --timeout 120";
    dir.run(&format!("generate draft.json --out golden/query.json --check {python}")).exits(0);
    let docs = std::fs::read_to_string(repo("docs/explore.md")).unwrap();
    let (audit, grow) = ("audit query.toml", "generate query.toml --grow --cmd 'node query.mjs'");
    let is_in_docs = |command: &str, code| {
        let ran = dir.run(&format!("{command} {python}")).exits(code);
        let last = ran.stdout.lines().last().unwrap();
        assert!(docs.contains(last), "docs/explore.md lacks {last:?}");
    };
    is_in_docs(audit, 1);
    is_in_docs(grow, 1);
    is_in_docs(audit, 0);
}

/// Its "signature" is a fresh salt and the message, which only `check` can judge.
const SALTED: &str = r#"
import json, os, sys
input()
print(json.dumps({"protocol": 1, "name": sys.argv[1], "version": "1", "ops": ["sign", "check"]}), flush=True)
for request in map(json.loads, sys.stdin):
    given = request["input"]
    if "message" in given:
        text = given["message"].strip() if sys.argv[1] == "trims" else given["message"]
        output = {"signature": "s" + os.urandom(8).hex() + text}
    else:
        output = {"valid": given["signature"][17:] == given["signed"]}
    print(json.dumps({"id": request["id"], "output": output}), flush=True)
"#;

fn answers_that_vary() {
    let dir = Scratch::new();
    let file = r#"{"format": "canoncheck-vectors/1", "name": "salted", "cases": [
      {"id": "a", "op": "sign", "input": {"message": "a b"}, "expect": {"verify":
        {"op": "check", "input": {"signed": "a b"}, "take": ["signature"], "output": {"valid": true}}}}]}"#;
    dir.write("salted.py", SALTED).write("v/own.json", file);
    let with = |name: &str| format!("--cmd 'python3 salted.py {name}'");
    let grow =
        |other| dir.run(&format!("generate v --grow {} {} --timeout 120", with("a"), with(other)));
    let audit = || dir.run(&format!("audit v {} --timeout 120", with("a")));
    let trimming =
        format!("run v {} --reference 'python3 salted.py a' --timeout 120", with("trims"));

    dir.run(&trimming).exits(0);
    audit().exits(1).says("survives: sign/input.message/trim-end");
    grow("trims").exits(1).says("in 1 finding");
    grow("b").exits(0);
    grow("b").exits(0).says("nothing to add");
    let grown = dir.json("v/grown.json");
    for case in grown["cases"].as_array().unwrap() {
        assert_eq!(case["expect"]["verify"]["input"]["signed"], case["input"]["message"]);
    }
    audit().exits(0);
    dir.run(&trimming).exits(1);
}
