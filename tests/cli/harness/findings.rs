//! One bug is one finding, and the worst comes first.

use canoncheck::{Adapter, Answer, Fields, Json, OpError, Reference, Run};

use super::*;

fn findings(dir: &Scratch, report: &str) -> Vec<Json> {
    dir.json(report)["adapters"].as_array().unwrap()[0]["findings"].as_array().unwrap().to_vec()
}

fn cases(finding: &Json) -> Vec<&str> {
    finding["cases"].as_array().unwrap().iter().map(|name| name.as_str().unwrap()).collect()
}

/// Three bugs, of which the mildest comes first in the file.
fn three_bugs() -> Scratch {
    let dir = setup(
        r#"case $text in e*) reply '"error":"KeyError(7)"'; continue;; p*) text=$text==;; esac"#,
    );
    let lax = case("lax", "x", r#"{"reject": "no"}"#);
    let others = ["e1", "e2", "p1", "p2", "p3", "a", "b"].map(echo);
    dir.write("v.json", file(&[&[lax], &others[..]].concat()));
    dir
}

#[test]
fn each_bug_is_one_finding_and_the_worst_leads_every_report() {
    let dir = three_bugs();
    let ran = dir.run(&format!("{RUN} --json r.json --markdown r.md --html r.html")).exits(1);
    let found = findings(&dir, "r.json");
    let harms: Vec<_> = found.iter().map(|finding| finding["harm"].as_str().unwrap()).collect();
    assert_eq!(harms, ["wrong-bytes", "breaks", "accepts-malformed"]);
    let names: Vec<_> = found.iter().map(cases).collect();
    assert_eq!(names, [&["t/p1", "t/p2", "t/p3"][..], &["t/e1", "t/e2"], &["t/lax"]]);
    assert!(found.iter().all(|finding| finding["cause"].is_null()));
    let list = ran.stdout.split_once("3 findings, worst first").unwrap().1.to_owned();
    for report in [list, dir.read("r.md"), dir.read("r.html")] {
        let places = ["has an extra", "KeyError(7)", "must refuse"].map(|text| report.find(text));
        assert!(places[0].is_some() && places.is_sorted(), "{report}");
    }
    assert!(dir.read("r.md").contains("| Not covered | Findings |"));
}

#[test]
fn shards_merge_into_the_findings_of_the_whole_run() {
    let dir = three_bugs();
    dir.run(&format!("{RUN} --json whole.json")).exits(1);
    for shard in 1..=3 {
        dir.run(&format!("{RUN} --shard {shard}/3 --json {shard}.json"));
    }
    dir.run("report 1.json 2.json 3.json --json merged.json").exits(1);
    let sets = |report| {
        let set = |finding: &Json| cases(finding).into_iter().map(str::to_owned).collect();
        findings(&dir, report).iter().map(set).collect::<Vec<std::collections::BTreeSet<_>>>()
    };
    assert_eq!(sets("merged.json"), sets("whole.json"));
}

#[test]
fn a_report_without_findings_gets_them() {
    let dir = three_bugs();
    dir.run(&format!("{RUN} --json r.json")).exits(1);
    dir.write("old.json", dir.read("r.json").replace("\"findings\"", "\"unknown\""));
    dir.run("report old.json").exits(1).says("3 findings");
}

#[test]
fn failures_past_the_kept_ones_are_in_a_finding_too() {
    let dir = setup(r#"[ "$text" = last ] && { reply '"reject":"no"'; continue; }; text=$text="#);
    let names = (0..2100).map(|number| format!("n{number}")).chain(["last".to_owned()]);
    dir.write("v.jsonl", lines(names.map(|name| echo(&name))));
    dir.run("run v.jsonl --cmd 'sh echo.sh' --json r.json")
        .exits(1)
        .says("wrong-bytes, 2100 cases");
    let found = findings(&dir, "r.json");
    let distinct: std::collections::HashSet<_> = cases(&found[0]).into_iter().collect();
    assert_eq!((found.len(), cases(&found[0]).len(), distinct.len()), (2, 2100, 2100));
    assert_eq!(cases(&found[1]), ["t/last"]);
    dir.run("report r.json --json again.json").exits(1);
    assert_eq!(dir.read("again.json"), dir.read("r.json"));
}

#[test]
fn an_answer_that_depends_on_earlier_requests_is_found_out() {
    let dir = setup("text=${first:=$text}");
    let probed = dir.run(&format!("{RUN} --jobs 1 --json a.json")).exits(1);
    probed.says("the answer depends on earlier requests");
    let plain = dir.run(&format!("{RUN} --jobs 1 --json b.json --no-probe")).exits(1);
    plain.never_says("earlier requests");
    assert_eq!(verdicts(&dir, "a.json"), verdicts(&dir, "b.json"));
}

#[test]
fn a_passing_run_and_no_probe_send_nothing_more() {
    let requests = |twist: &str, flags: &str| {
        let dir = setup(&format!("echo $text >> log; {twist}"));
        dir.run(&format!("{RUN} --jobs 1 {flags}"));
        dir.read("log").lines().count()
    };
    assert_eq!(requests("", ""), 5);
    assert_eq!(requests(WRONG_ON_C, "--no-probe"), 5);
    assert_eq!(requests(WRONG_ON_C, ""), 6);
}

#[test]
fn an_adapter_that_breaks_only_when_probed_changes_no_outcome() {
    let dir = setup(&format!("[ $id = 1 ] && [ $text = c ] && exit 9; {WRONG_ON_C}"));
    dir.run(&format!("{RUN} --jobs 1")).exits(1).says("FAIL: 1 failed case").never_says("error");
}

#[test]
fn a_case_of_a_users_protocol_shrinks_against_their_reference() {
    let dir = setup("case $text in *q*) text=wrong;; esac");
    dir.write("v.json", file(&["abcqdef", "b"].map(echo))).write("right.sh", adapter(""));
    dir.run(&format!("{RUN} --reference 'sh right.sh' --json r.json"))
        .exits(1)
        .says("smallest  text: \"q\"");
    let smallest = &findings(&dir, "r.json")[0]["smallest"];
    assert!(!smallest["neighbour"]["text"].as_str().unwrap().contains('q'));
}

#[test]
fn the_value_that_hangs_is_found_with_no_reference() {
    let dir = setup("case $text in *q*) sleep 60;; esac");
    dir.write("v.json", file(&["b", "aq"].map(echo)));
    let ran = dir.run(&format!("{RUN} --jobs 1 --timeout 2")).exits(1);
    ran.says("smallest  text: \"q\"").never_says("flush stdout");
}

#[test]
fn cases_that_were_not_run_join_the_crash_that_ended_the_run() {
    let dir = setup("exit 9");
    let names: Vec<_> = (0..2100).map(|n| format!("a{n}")).collect();
    dir.write("v.json", file(&Vec::from_iter(names.iter().map(|name| echo(name)))));
    dir.run(&format!("{RUN} --jobs 1 --json r.json")).says("as the adapter was given up on");
    let found = findings(&dir, "r.json");
    assert_eq!(found.len(), 1);
    assert!(found[0]["summary"].as_str().unwrap().contains("crashes the adapter"));
}

#[test]
fn an_error_where_a_refusal_is_due_points_at_the_adapter() {
    let dir = setup(r#"[ "$text" = x ] && { reply '"error":"ValueError"'; continue; }"#);
    dir.write("v.json", file(&[echo("a"), case("x", "x", r#"{"reject": "no"}"#)]));
    dir.run(RUN).exits(1).says("the adapter may be the cause");
}

struct Jcs(fn(&Fields) -> Answer);

impl Adapter for Jcs {
    fn name(&self) -> String {
        "jcs".to_owned()
    }

    fn version(&self) -> String {
        String::new()
    }

    fn ops(&self) -> Vec<String> {
        vec!["jcs.canonicalize".to_owned()]
    }

    fn call(&self, _: &str, input: &Fields) -> Answer {
        self.0(input)
    }
}

fn canonical(input: &Fields) -> Result<String, OpError> {
    let output = Reference.call("jcs.canonicalize", input)?;
    Ok(String::from_utf8(output.bytes("canonical")?.to_vec()).unwrap())
}

#[test]
fn a_fault_that_explains_only_part_of_a_finding_is_no_cause() {
    let adapter = Jcs(|input| {
        let right = canonical(input)?;
        let text = match right.contains(['\u{2028}', '\u{2029}']) {
            true => right.replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029"),
            false => right.replace('\u{feff}', "\\ufeff"),
        };
        Ok(Fields::new().with("canonical", text.into_bytes()))
    });
    let report = Run::new().target("jcs").run(&adapter).unwrap().to_string();
    assert!(report.contains("1 finding:") && report.contains("resembles: U+2028"), "{report}");
    assert!(report.contains("cases: `canonical` of `jcs.canonicalize` has an escape"), "{report}");
}

#[test]
fn a_lenient_parser_is_suspected() {
    let adapter = Jcs(|input| {
        let text =
            canonical(input).or_else(|error| match error.to_string().contains("duplicate") {
                true => Ok("{}".to_owned()),
                false => Err(error),
            });
        Ok(Fields::new().with("canonical", text?.into_bytes()))
    });
    let report = Run::new().target("jcs").run(&adapter).unwrap().to_string();
    assert!(report.contains("the JSON parser may be the cause"), "{report}");
}

#[test]
fn a_refused_forgery_is_not_called_valid_input() {
    struct Throwing;
    impl Adapter for Throwing {
        fn name(&self) -> String {
            "throwing".into()
        }
        fn version(&self) -> String {
            "1".into()
        }
        fn ops(&self) -> Vec<String> {
            vec!["ed25519.verify".into()]
        }
        fn call(&self, op: &str, input: &Fields) -> Answer {
            let output = Reference.call(op, input)?;
            let is_valid = *output.json("valid")? == Json::from(true);
            if is_valid { Ok(output) } else { Err(OpError::reject("InvalidSignature")) }
        }
    }
    let said =
        Run::new().target("ed25519").filter("*/tampering/*").run(&Throwing).unwrap().to_string();
    assert!(said.contains("refuses where its output must say no"), "{said}");
    assert!(!said.contains("refuses valid input"), "{said}");
}
