//! Our files and messages, as other people's parsers and a browser read them.

use canoncheck::Json;
use libtest_mimic::Trial;

use crate::common::{Ran, Scratch, repo, word};
use crate::needs::{Need, python, test};

pub fn tests() -> Vec<Trial> {
    vec![
        test("formats::junitparser_reads_each_verdict", &[Need::Python], junit),
        test("formats::vector_files_meet_their_schema", &[Need::Python], vectors),
        test("formats::messages_meet_their_schema", &[Need::Python, Need::Node], messages),
        test("formats::reports_meet_their_schema", &[Need::Python], reports),
        test(
            "formats::the_page_works_in_chromium",
            &[Need::Python, Need::Node, Need::Program("chromium")],
            page,
        ),
    ]
}

fn stored(name: &str) -> String {
    std::fs::read_to_string(repo("tests/fixtures/released/1").join(name)).unwrap()
}

fn script(dir: &Scratch, name: &str, args: &[&str], stdin: &str) -> String {
    let mut command = dir.command(python());
    Ran::of(command.arg(repo("tests/external/support").join(name)).args(args), stdin.as_bytes())
        .exits(0)
        .stdout
}

/// Whether each text is valid under a schema that the binary prints, or one of its definitions.
fn validate<'a>(
    schema: &str,
    definition: Option<&str>,
    texts: impl IntoIterator<Item = &'a str>,
    is_valid: bool,
) {
    let dir = Scratch::new();
    dir.write("schema.json", dir.run(&format!("schema {schema}")).exits(0).stdout);
    let lines: String =
        texts.into_iter().map(|text| format!("{}\n", text.parse::<Json>().unwrap())).collect();
    let args: Vec<_> = ["schema.json"].into_iter().chain(definition).collect();
    let verdicts = script(&dir, "validate.py", &args, &lines);
    assert!(!lines.is_empty() && verdicts.lines().count() == lines.lines().count());
    assert!(verdicts.lines().all(|verdict| (verdict == "ok") == is_valid), "{verdicts}");
}

/// A run with every verdict, a problem of the gate, and characters that XML cannot hold.
fn mixed_run(flags: &str) -> Scratch {
    let dir = Scratch::new();
    let awkward = r#"{"id": "x\u001b", "op": "copy", "input": {"in": {"utf8": "\u0000\uffff\r\t]]>"}}, "expect": {"reject": "x"}}"#;
    dir.write("a.json", stored("vectors.json")).write("b.jsonl", stored("vectors.jsonl") + awkward);
    dir.write("known.txt", "*/wrong\n*/right\ngone\n");
    dir.run(&format!("run a.json b.jsonl --pipe cat --known-failures known.txt {flags}")).exits(1);
    dir
}

fn junit() {
    let expected = "cat stored/whole/spellings Passed\ncat stored/whole/should Skipped\ncat stored/whole/policy Passed\n\
                    cat stored/whole/verify Skipped\ncat stored/lines/right Failure\ncat stored/lines/wrong Skipped\n\
                    cat stored/lines/x⟨ESC⟩ Failure\ncanoncheck gate stale-entry (1) Failure\n";
    assert_eq!(script(&mixed_run("--junit r.xml"), "read_junit.py", &["r.xml"], ""), expected);
}

fn vectors() {
    let files = walkdir::WalkDir::new(repo("vectors"))
        .into_iter()
        .map(Result::unwrap)
        .filter(|entry| entry.path().is_file());
    let files: Vec<_> = files.map(|entry| std::fs::read_to_string(entry.path()).unwrap()).collect();
    let (whole, lines) = (stored("vectors.json"), stored("vectors.jsonl"));
    validate("vectors", None, files.iter().chain([&whole]).map(String::as_str), true);
    validate("vectors", Some("header"), lines.lines().take(1), true);
    validate("vectors", Some("case"), lines.lines().skip(1), true);

    let mistakes = [
        ("\"why\"", "\"wyh\""),
        ("\"ff\"", "\"f\""),
        ("w6k=", "w6k"),
        ("\"level\": \"policy\"", "\"level\": \"must\""),
        ("vectors/1", "vectors/2"),
    ];
    let bad = mistakes.map(|(right, wrong)| whole.replace(right, wrong));
    validate("vectors", None, bad.iter().map(String::as_str), false);
    bad.iter().for_each(|text| _ = Scratch::new().write("v.json", text).run("run v.json").exits(2));
}

fn messages() {
    let dir = Scratch::new();
    dir.write(
        "spy.sh",
        format!("tee in | node {} | tee out", word(repo("adapters/node/jcs_canonicalize.mjs"))),
    );
    dir.run("run --cmd 'sh spy.sh' --jobs 1 --filter 'jcs/encoding/*'").exits(0);
    validate("adapter", None, dir.read("in").lines().chain(dir.read("out").lines()), true);
    validate(
        "adapter",
        None,
        [r#"{"id":1}"#, r#"{"id":1,"reject":"a","error":"b"}"#, r#"{"protocol":1,"name":"x"}"#],
        false,
    );
}

fn reports() {
    let dir = mixed_run("--json r.json");
    dir.run("run jcs --cmd false --shard 1/2 --json broken.json").exits(3);
    let report = dir.read("r.json");
    validate("report", None, [&*report, &dir.read("broken.json"), &stored("report.json")], true);
    validate(
        "report",
        None,
        [&*report.replace("\"verdict\":\"warn\"", "\"verdict\":\"fine\"")],
        false,
    );
}

fn page() {
    let dir = Scratch::new();
    let case = r#"{"id": "</summary><img src=x onerror=alert(1)>", "op": "jcs.canonicalize", "input": {"json": {"utf8": "1"}}, "expect": {"reject": "x"}}"#;
    dir.write(
        "v.jsonl",
        format!("{{\"format\": \"canoncheck-vectors/1\", \"name\": \"t\"}}\n{case}"),
    );
    let config = word(repo("adapters/jcs.toml"));
    dir.run(&format!("run jcs v.jsonl --config {config} --adapter json-canonicalize --adapter jsoncanon --html r.html")).exits(1);
    let mut command = dir.command("sh");
    command
        .args(["-c", "node \"$0\" \"$(command -v chromium)\" r.html"])
        .arg(repo("tests/external/support/browse.mjs"));
    Ran::of(&mut command, b"").exits(0).says("the page works");
}
