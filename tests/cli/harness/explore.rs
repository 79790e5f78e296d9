//! `audit`, `fuzz` and `interop`.

use super::*;

fn first_fault(dir: &Scratch, suite: &str, cause: &str) -> String {
    let faults = dir.run(&format!("list faults {suite}")).stdout;
    faults.lines().find(|line| line.contains(cause)).unwrap().split(' ').next().unwrap().to_owned()
}

#[test]
fn the_built_in_corpus_catches_every_fault() {
    let dir = Scratch::new();
    let faults = dir.run("list faults").stdout.lines().count();
    assert!(faults >= 120);
    dir.run("audit").exits(0).says(&format!("{faults} of {faults} faults caught (100%)"));
}

#[test]
fn weak_vectors_and_rules_with_no_case_are_reported() {
    let dir = setup("");
    let jcs = |canonical: &str| {
        let expect = format!(r#"{{"output": {{"canonical": {{"utf8": "{canonical}"}}}}}}"#);
        file(&[format!(
            r#"{{"id": "a", "op": "jcs.canonicalize", "input": {{"json": {{"utf8": "1"}}}}, "expect": {expect}}}"#
        )])
    };
    dir.write("weak.json", jcs("1"))
        .run("audit weak.json")
        .exits(1)
        .says("survives: jcs.")
        .never_says("ed25519");
    // A wrong vector fails every implementation, and must not be credited with catching any.
    dir.write("wrong.json", jcs("2"))
        .run("audit wrong.json")
        .exits(1)
        .says("the reference fails: t/a")
        .says("FAIL: 0 of");
    dir.write(
        "s.toml",
        "name = \"s\"\nfiles = [\"v.json\"]\n[[rules]]\nid = \"t.lonely\"\ntext = \"x\"\n",
    );
    dir.run("audit s.toml").exits(1).says("no case: rule t.lonely");
    dir.run("audit v.json").exits(4);
}

#[test]
fn failures_are_grouped_under_their_fault_in_every_report() {
    let dir = Scratch::new();
    let fault = first_fault(&dir, "jcs", "sorted by code point");
    let ran =
        dir.run(&format!("run --adapter fault:{fault} --markdown r.md --html r.html")).exits(1);
    for report in [ran.stdout, dir.read("r.md"), dir.read("r.html")] {
        assert!(
            report.contains("cases: keys sorted by code point; sort by UTF-16 code unit")
                && !report.contains("cases: rule"),
            "{report}"
        );
    }
}

#[test]
fn fuzz_writes_the_same_small_cases_for_the_same_seed() {
    let dir = Scratch::new();
    let faulty = format!("--adapter fault:{}", first_fault(&dir, "jcs", "sorted by code point"));
    for out in ["a.json", "b.json"] {
        dir.run(&format!("fuzz jcs {faulty} --seed 7 --cases 2000 --out {out}"))
            .exits(1)
            .says(&format!("written to {out}"));
    }
    assert_eq!(dir.read("a.json"), dir.read("b.json"));
    let file = dir.json("a.json");
    let sizes = file["cases"]
        .as_array()
        .unwrap()
        .iter()
        .map(|case| case["input"]["json"]["utf8"].as_str().unwrap().len());
    assert!(sizes.min().unwrap() <= 20, "{file}");
    dir.run("run a.json").exits(0);
    dir.run(&format!("run a.json {faulty}")).exits(1).says(" 0 passed");
    dir.run(&format!("fuzz jcs {faulty} {faulty} --no-reference --seed 7 --cases 2000")).exits(0);
    dir.run(&format!("fuzz jcs {faulty} --adapter reference --no-reference --seed 7 --cases 2000"))
        .exits(1);
}

#[test]
fn fuzz_adds_to_a_vector_file_and_replaces_no_other() {
    let dir = setup("");
    let fuzz = "fuzz jcs --adapter fault:jcs.python-float-layout --cases 100 --out";
    dir.run(&format!("{fuzz} echo.sh")).exits(2).says("a vector file to add to");
    assert_eq!(dir.read("echo.sh"), adapter(""));
    dir.run(&format!("{fuzz} v.json")).exits(1);
    let once = dir.read("v.json");
    assert!(once.contains("jcs.canonicalize"));
    dir.run(RUN).exits(0).says("5 passed");
    dir.run(&format!("{fuzz} v.json")).exits(1);
    assert_eq!(dir.read("v.json"), once);
}

#[cfg(target_os = "linux")]
#[test]
fn fuzz_spares_a_real_file_under_dev() {
    let mine = tempfile::NamedTempFile::new_in("/dev/shm").unwrap();
    std::fs::write(&mine, "mine").unwrap();
    let fuzz = "fuzz jcs --adapter fault:jcs.python-float-layout --cases 100 --out";
    Scratch::new().run(&format!("{fuzz} {}", mine.path().display())).exits(2);
    assert_eq!(std::fs::read_to_string(&mine).unwrap(), "mine");
}

#[test]
fn the_reference_never_disagrees_with_a_suites_leeway() {
    let dir = Scratch::new();
    for suite in dir.run("list").stdout.lines().map(|line| line.split(' ').next().unwrap()) {
        dir.run(&format!("fuzz {suite} --adapter reference --strict --cases 300 --out f.json"))
            .exits(0)
            .says("300 cases, 0 disagreed");
    }
    assert!(!dir.path("f.json").exists());
}

#[test]
fn fuzz_is_not_green_without_an_adapter_that_takes_part() {
    let dir = setup("");
    dir.run("fuzz jcs").exits(2);
    dir.run("fuzz jcs --cmd false").exits(3);
    dir.run("fuzz jcs --cmd 'sh echo.sh'").exits(4);
    dir.run("fuzz jcs --cmd 'sh echo.sh' --adapter reference --cases 5").exits(4);
}

#[test]
fn the_reference_verifies_all_that_it_signs() {
    Scratch::new()
        .run("interop --adapter reference --adapter reference")
        .exits(0)
        .says("bip322.sign, then bip322.verify")
        .says(", 0 failed");
}

#[test]
fn interop_catches_a_verifier_that_accepts_anything_and_a_bad_signer() {
    let dir = setup("");
    let with = |op: &str, output: &str| {
        let twist = format!("reply '\"output\":{output}'; continue");
        dir.write("a.sh", adapter(&twist).replace(r#"["echo"]"#, &format!("[\"{op}\"]")))
            .run("interop --cmd 'sh a.sh'")
    };
    with("bip322.verify", r#"{"valid":true}"#).exits(1).says("a tampered copy was accepted too");
    with("bip322.sign", r#"{"signature":"AA=="}"#)
        .exits(1)
        .says("echo to reference")
        .says("not accepted");
    with("echo", "{}").exits(4);
}
