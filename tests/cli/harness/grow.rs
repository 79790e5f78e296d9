//! `generate --grow` and `audit` with a reference, on an op that gives back its input.

use crate::common::Scratch;

const OPS: &str = "[ops.same]\ninput = { text = 'json', mode = 'json?' }\n\
                   output = { text = 'json', mode = 'json?' }\n";
const GROW: &str = "generate s.toml --grow --cmd 'sh a.sh' --cmd 'sh b.sh'";
const AUDIT: &str = "audit s.toml --cmd 'sh a.sh'";
const ON_DOLLAR: &str = r#"case $input in *'$'*)"#;

/// `twist` runs before each reply, and may change `$reply`.
fn adapter(name: &str, twist: &str) -> String {
    format!(
        r#"read -r hello
echo '{{"protocol":1,"name":"{name}","version":"1","ops":["same"]}}'
while read -r line; do
  id=${{line#*:}}; id=${{id%%,*}}; input=${{line#*\"input\":}}; reply="\"output\":${{input%?}}"
  {twist}
  printf '{{"id":%s,%s}}\n' "$id" "$reply"
done
"#
    )
}

fn suite(extra: &str, inputs: &[&str]) -> Scratch {
    let case = |(at, input): (usize, &&str)| {
        format!(
            r#"{{"id": "{at}", "op": "same", {extra} "input": {input}, "expect": {{"output": {input}}}}}"#
        )
    };
    let dir = Scratch::new();
    dir.write("v/own.json", super::file(&inputs.iter().enumerate().map(case).collect::<Vec<_>>()))
        .write("s.toml", manifest("files = ['v/']", ""))
        .write("a.sh", adapter("a", ""))
        .write("b.sh", adapter("b", ""));
    dir
}

fn manifest(files: &str, rest: &str) -> String {
    format!(
        "format = 'canoncheck-suite/1'\nname = 's'\n{files}\n[parts]\nwide = 'More.'\n{OPS}{rest}"
    )
}

fn plain() -> Scratch {
    let inputs =
        ["one", "two", "three"].map(|text| format!(r#"{{"text": "{text} x", "mode": "fast"}}"#));
    suite("", &inputs.each_ref().map(String::as_str))
}

fn grown(dir: &Scratch) -> Vec<canoncheck::Json> {
    dir.json("v/grown.json")["cases"].as_array().unwrap().to_vec()
}

#[test]
fn growing_is_repeatable_and_leaves_choices_alone() {
    let dir = plain();
    dir.run(&format!("{GROW} --check")).exits(1);
    assert!(!dir.path("v/grown.json").exists());
    dir.run(GROW).exits(0).never_says("does not run");
    let (first, cases) = (dir.read("v/grown.json"), grown(&dir));
    assert!(cases.len() > 30);
    assert!(cases.iter().all(|case| case["input"]["mode"].as_str() == Some("fast")));
    dir.run(GROW).exits(0).says("nothing to add");
    dir.run(&format!("{GROW} --check")).exits(0);
    assert_eq!(dir.read("v/grown.json"), first);
    dir.run("run s.toml --cmd 'sh b.sh'").exits(0).says(&format!("{} passed", cases.len() + 3));
}

#[test]
fn disagreements_are_grouped_and_never_recorded() {
    for (twist, says) in [
        (r#"reply='"reject":"no"'"#, "b refuses"),
        (r#"reply='"error":"no"'"#, "b breaks"),
        (r#"reply='"output":{"text":"","mode":"fast"}'"#, "b gives another `text`"),
    ] {
        let dir = plain();
        dir.write("b.sh", adapter("b", &format!("{ON_DOLLAR} {twist};; esac")));
        dir.run(GROW).exits(1).says(says).says("in 1 finding");
        assert!(!dir.read("v/grown.json").contains('$'));
        dir.write("b.sh", adapter("b", "")).run(GROW).exits(0);
        assert!(dir.read("v/grown.json").contains('$'));
    }
}

#[test]
fn a_grown_case_changes_only_when_asked_to() {
    let dir = plain();
    dir.run(GROW).exits(0);
    let first = dir.read("v/grown.json");
    for name in ["a", "b"] {
        let twist = format!(r#"{ON_DOLLAR} reply='"reject":"no"';; esac"#);
        dir.write(&format!("{name}.sh"), adapter(name, &twist));
    }
    dir.run(GROW).exits(1).says("--record-again");
    assert_eq!(dir.read("v/grown.json"), first);
    dir.run(&format!("{GROW} --record-again")).exits(0).says("changed: s/grown/");
    dir.run(GROW).exits(0).says("nothing to add");
}

#[test]
fn adapters_that_all_fail_the_suite_grow_nothing() {
    let dir = plain();
    for name in ["a", "b"] {
        dir.write(&format!("{name}.sh"), adapter(name, r#"reply='"reject":"no"'"#));
    }
    dir.run(GROW).exits(1).says("not grown: same");
    assert!(!dir.path("v/grown.json").exists());
    dir.write("a.sh", adapter("a", "")).write("b.sh", adapter("b", "").replace("same", "other"));
    dir.run(GROW).exits(4).says("nothing was grown");
}

#[test]
fn a_grown_case_has_the_level_and_needs_of_its_seed() {
    let dir = suite(r#""level": "should", "needs": ["wide"],"#, &[r#"{"text": "a b"}"#]);
    dir.run(&format!("{GROW} --lacks wide")).exits(4);
    dir.write("b.sh", adapter("b", &format!(r#"{ON_DOLLAR} reply='"reject":"no"';; esac"#)));
    dir.run(GROW).exits(0).says("warning: same:");
    for case in grown(&dir) {
        assert_eq!(format!("{}{}", case["level"], case["needs"]), r#""should"["wide"]"#);
    }
}

#[test]
fn imports_are_swept_and_never_written() {
    let (dir, theirs) = (plain(), r#"[{"t": "a b"}]"#);
    let import =
        "[[imports]]\nfiles = '*.json'\nop = 'same'\ninput.text = '@.t'\noutput.text = '@.t'";
    dir.write("theirs.json", theirs).write("s.toml", manifest("", import));
    dir.run(&format!("{GROW} --out theirs.json")).exits(2).says("did not write it");
    dir.run(&format!("{GROW} --out v/own.json")).exits(2).says("did not write it");
    let line = r#"files = ["grown.jsonl"]"#;
    dir.run(GROW).exits(0).says(line);
    dir.run(&format!("{GROW} --check")).exits(1).says(line);
    dir.write("s.toml", manifest(line, import)).run(&format!("{GROW} --check")).exits(0);
    assert_eq!(dir.read("theirs.json"), theirs);
}

#[test]
fn the_cases_that_audit_offers_catch_the_survivors() {
    let dir = plain();
    let first = dir.run(&format!("{AUDIT} --out v/more.json")).exits(1);
    first
        .says("survives: same/input.text/nfc: normalises the input `text` to NFC")
        .says("survives: same/output.text/trim-end")
        .never_says("survives: same/input.text/ignore")
        .never_says("input.text/wrap-i32");
    dir.run(&format!("{AUDIT} -v")).exits(0).says("(100%)").says("caught: same/input.mode/cache");
    dir.run("run s.toml --cmd 'sh b.sh'").exits(0);
    dir.write("canoncheck.toml", "reference = 'a'\n[adapters.a]\ncommand = 'sh a.sh'\n");
    dir.run("audit s.toml").exits(0).says("(100%)");
    dir.run(&format!("{AUDIT} --cmd 'sh b.sh' --cmd 'sh c.sh'"))
        .exits(2)
        .says("one implementation");
}

#[test]
fn an_audit_with_a_broken_reference_is_never_green() {
    let dir = plain();
    dir.run(&format!("{AUDIT} --out v/more.json")).exits(1);
    let audit = |script: String| dir.write("a.sh", script).run(&format!("{AUDIT} --out new.json"));
    audit(adapter("a", r#"reply='"reject":"no"'"#)).exits(1).says("the reference fails");
    audit(adapter("a", r#"case $input in *%s*) reply='"error":"no"';; esac"#))
        .exits(1)
        .says("the reference breaks");
    audit(adapter("a", r#"n=$((n+1)); [ $n -gt 40 ] && reply='"reject":"tired"'"#))
        .exits(1)
        .says("when asked again");
    audit(adapter("a", "").replace("same", "other")).exits(4).says("no fault was measured");
    audit("exit 1".to_owned()).exits(3);
    assert!(!dir.path("new.json").exists());
    dir.run("audit s.toml").exits(4).says("--cmd");
    suite("", &[r#"{"text": "a b"}"#])
        .run(AUDIT)
        .exits(1)
        .says("no case: the field `mode` of same");
}

#[test]
fn a_second_suite_in_the_folder_is_told_to_name_its_own_file() {
    let dir = suite("", &[r#"{"text": "a"}"#]);
    dir.write("s.toml", manifest("files = ['v/own.json']", "")).run(GROW).exits(0);
    let grown = dir.read("grown.json");
    dir.write("w.json", dir.read("v/own.json").replace("same", "other"));
    dir.write("s.toml", manifest("files = ['w.json']", "").replace("same", "other"));
    dir.write("a.sh", adapter("a", "").replace("same", "other"));
    dir.run("generate s.toml --grow --cmd 'sh a.sh'").exits(2).says("with --out");
    assert_eq!(dir.read("grown.json"), grown);
}
