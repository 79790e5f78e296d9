//! Filling in a draft by agreement.

use super::*;

const FILL: &str = "generate draft.json --cmd 'sh echo.sh' --cmd 'sh other.sh'";
const REFUSE_B: &str = r#"[ "$text" = b ] && { reply '"reject":"no"'; continue; }"#;

fn with_other(twist: &str) -> Scratch {
    let dir = setup(REFUSE_B);
    let draft = ["a", "b", "c"]
        .map(|id| format!(r#"{{"id": "{id}", "op": "echo", "input": {{"text": "{id}"}}}}"#));
    dir.write("draft.json", file(&draft))
        .write("other.sh", adapter(&format!("{REFUSE_B}\n{twist}")));
    dir
}

#[test]
fn agreement_gives_a_file_that_runs() {
    let dir = with_other("");
    dir.run("run draft.json").exits(2).says("`expect` is missing");
    dir.run(FILL).exits(0).says("vectors/draft.json: 3 cases");
    dir.run("run vectors --cmd 'sh other.sh'").exits(0).says("3 passed");
    dir.run(&format!("{FILL} --check")).exits(0);
    dir.write("plain.sh", adapter(""))
        .run("run vectors --cmd 'sh plain.sh'")
        .exits(1)
        .says("case t/b");
}

#[test]
fn a_disagreement_or_a_crash_is_shown_and_fills_nothing() {
    for (twist, shown) in
        [(WRONG_ON_C, "\"wrong\""), (r#"[ "$text" = c ] && exit 1"#, "broke: crashed")]
    {
        let dir = with_other(twist);
        dir.run(&format!("{FILL} --out v.jsonl")).exits(1).says("no agreement: t/c").says(shown);
        dir.run("run v.jsonl --cmd 'sh other.sh'").exits(0).says("2 passed");
    }
}

#[test]
fn filling_in_place_keeps_the_open_cases() {
    let dir = with_other(WRONG_ON_C);
    dir.run(&format!("{FILL} --out draft.json")).exits(1);
    assert_eq!(dir.read("draft.json").matches("\"expect\"").count(), 2);
    dir.write("other.sh", adapter(REFUSE_B))
        .run(&format!("{FILL} --out draft.json"))
        .exits(0)
        .says("added: t/c");
}

#[test]
fn a_changed_expectation_takes_the_flag_even_when_all_agree() {
    let dir = with_other("");
    dir.run(FILL).exits(0);
    dir.write("echo.sh", adapter("")).write("other.sh", adapter(""));
    dir.run(FILL).exits(1).says("changed: t/b");
    dir.run(&format!("{FILL} --allow-changes")).exits(0);
}

#[test]
fn a_file_that_is_no_vector_file_is_not_replaced() {
    let dir = with_other("");
    dir.write("mine.json", "[1]").run(&format!("{FILL} --out mine.json")).exits(2);
    assert_eq!(dir.read("mine.json"), "[1]");
}

#[test]
fn one_adapter_given_twice_is_no_agreement() {
    let (dir, warning) = (with_other(""), "one adapter cannot check itself");
    dir.run("generate draft.json --cmd 'sh echo.sh' --cmd 'sh echo.sh'").exits(0).says(warning);
    dir.run(FILL).exits(0).never_says(warning);
}

#[test]
fn a_case_that_comes_to_be_disputed_keeps_its_expectation() {
    let dir = with_other("");
    dir.run(FILL).exits(0);
    let before = dir.read("vectors/draft.json");
    dir.write("other.sh", adapter(&format!("{REFUSE_B}\n{WRONG_ON_C}")));
    dir.run(&format!("{FILL} --allow-changes")).exits(1).says("no agreement: t/c");
    assert_eq!(dir.read("vectors/draft.json"), before);
    dir.run("run vectors --cmd 'sh other.sh'").exits(1);
}

#[test]
fn a_vector_file_written_by_hand_is_not_replaced() {
    let dir = with_other("");
    let before = dir.read("v.json");
    dir.run(&format!("{FILL} --out v.json --allow-changes")).exits(2).says("did not write it");
    assert_eq!(dir.read("v.json"), before);
}

#[test]
fn a_lone_adapter_that_refuses_everything_records_nothing() {
    let dir = with_other(r#"reply '"reject":"no"'; continue"#);
    dir.run("generate draft.json --cmd 'sh other.sh'").exits(1).says("refuses every case");
    assert!(!dir.path("vectors").exists());
}
