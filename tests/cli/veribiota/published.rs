use super::{lab, sign};
use crate::common::Scratch;

/// `pub/a.json` and its tag, as an emitter leaves them.
fn emitted(profile: &str) -> Scratch {
    let dir = lab();
    dir.run(&format!("veribiota canon a.json --profile {profile} --out pub/a.json")).exits(0);
    dir.run(&format!("veribiota hash a.json --profile {profile} --out pub/a.json.sha256")).exits(0);
    dir
}

#[test]
fn an_artifact_runs_in_the_profile_of_its_layout() {
    for profile in ["documented", "shipped"] {
        let ran = emitted(profile).run(&format!("run pub --op 'veribiota.{profile}.*'"));
        ran.exits(0).says("4 passed, 0 failed").never_says("not checked");
    }
}

#[test]
fn a_changed_artifact_fails_against_its_tag() {
    let dir = emitted("shipped");
    dir.write("pub/a.json", dir.read("pub/a.json").replace("0.001", "0.002"));
    dir.run("run pub").exits(1).says("3 passed, 1 failed").says("veribiota/checks/a/tag");
}

#[test]
fn an_artifact_that_is_not_canonical_fails() {
    let dir = emitted("shipped");
    dir.write("pub/a.json", dir.read("pub/a.json").trim_end());
    dir.run("run pub").exits(1).says("veribiota/checks/a/unchanged");
}

#[test]
fn a_tag_may_be_resaved_but_an_artifact_may_not() {
    let dir = emitted("shipped");
    let tag = dir.read("pub/a.json.sha256");
    dir.write("pub/a.json.sha256", format!("\u{feff}{}\r\n", tag.trim()));
    dir.run("run pub").exits(0).says("4 passed");
    dir.write("pub/a.json.sha256", &tag[7..]).run("run pub").exits(2).says("a.json.sha256: line 1");
    let text = dir.read("pub/a.json");
    dir.write("pub/a.json", text.replace('\n', "\r\n"))
        .run("run pub")
        .exits(2)
        .says("CR line ends");
    dir.write("pub/a.json", format!("\u{feff}{text}")).run("run pub").exits(2).says("BOM");
}

#[test]
fn a_signed_artifact_is_checked_up_to_its_signature() {
    let dir = emitted("shipped");
    dir.write("pub/a.json", sign(&dir, "shipped"));
    dir.run("run pub").exits(2).says("not the tag of a.json");
    dir.run("run signed.json").exits(0).says("5 passed").says("the signature itself");
}

#[test]
fn schemas_and_models_are_not_checked_and_never_a_pass() {
    let dir = Scratch::new();
    dir.write("s.json", r#"{"properties": {"schema": {"const": "veribiota.checks.v1"}}}"#);
    dir.write("m.json", r#"{"schema": "veribiota.model.v1"}"#);
    dir.run("run .").exits(4).says("s.json: a JSON Schema").says("m.json: a `veribiota.model.v1`");
}
