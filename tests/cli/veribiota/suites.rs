use crate::common::{Scratch, repo, word};

const EXAMPLE: &str = "examples/veribiota-cli/canoncheck.toml";

/// The counts in the summary of a run that passes.
fn counts(args: &str) -> String {
    let ran = Scratch::new().run(&format!("run --strict {args}")).exits(0);
    let line = ran.stdout.lines().find(|line| line.contains(" passed, ")).unwrap();
    line.rsplit_once(": ").unwrap().1.to_owned()
}

#[test]
fn the_tool_passes_both_suites_as_a_one_shot_adapter() {
    for profile in ["documented", "shipped"] {
        let counted = counts(&format!("--config {} --adapter {profile}", word(repo(EXAMPLE))));
        assert!(counted.contains("0 failed, 0 not covered"), "{counted}");
        assert_eq!(counted, counts(&format!("veribiota-{profile}")));
    }
}

/// The example, with one thing changed in its `shipped` adapter.
fn altered(old: &str, new: &str) -> Scratch {
    let dir = Scratch::new();
    let config = std::fs::read_to_string(repo(EXAMPLE)).unwrap();
    assert!(config.contains(old));
    dir.write("canoncheck.toml", config.replace(old, new));
    dir
}

#[test]
fn a_command_that_follows_the_page_is_told_so() {
    altered("--profile shipped", "--profile documented")
        .run("run --adapter shipped --filter 'veribiota-shipped/strings/*' --filter '*/signing/input/*'")
        .exits(1)
        .says("it follows the page, not the emitter");
}

#[test]
fn a_usage_error_passes_no_negative_case() {
    altered("\"--out\"", "\"--output\"")
        .run("run --adapter shipped --filter 'veribiota-shipped/syntax/*'")
        .exits(1)
        .says(": 0 passed")
        .says("code 64");
}

#[test]
fn the_corpus_catches_every_fault() {
    for suite in ["documented", "shipped", "engine"] {
        Scratch::new().run(&format!("audit veribiota-{suite}")).exits(0).says("(100%)");
    }
}

#[test]
fn an_engine_that_never_compares_the_artifact_is_told_so() {
    Scratch::new()
        .run("run veribiota-engine --adapter fault:veribiota.artifact-not-compared")
        .exits(1)
        .says("the artifact around it can say anything");
}

#[test]
fn an_adapter_can_lack_certificates_and_is_still_held_to_strings() {
    let lacking = |filter: &str| {
        let lacks = "--adapter reference --lacks veribiota.certificates";
        counts(&format!("veribiota-shipped {lacks} --filter '{filter}'"))
    };
    assert!(lacking("*/strings/*").contains("0 failed, 0 not covered"));
    assert!(lacking("*/signing/hash/*").contains("0 failed, 2 not covered"));
}
