use super::*;

#[test]
fn diagnosis_names_a_planted_fault_and_no_other() {
    let dir = Scratch::new();
    for (suite, fault, cause) in [
        ("documented", "extension-lines-sorted", "whole lines are sorted"),
        ("attest", "identities-sorted-as-pairs", "sorted by protocol, then identifier"),
        ("auth", "expired-at-expiry", "at the very moment of `expires_at`"),
        ("lock", "recipients-by-address", "recipients are sorted by address"),
        ("stamp", "final-lf-added", "the message ends in LF"),
        ("vote", "pubkey-trusted", "anyone can sign in any name"),
    ] {
        let command =
            format!("run orangecheck-{suite} --adapter fault:orangecheck.{suite}-{fault}");
        let ran = dir.run(&command).exits(1).says(cause);
        assert_eq!(ran.stdout.matches("FAIL fault:").count(), 1, "{}", ran.stdout);
    }
}

#[test]
fn a_rule_for_verifiers_only_advises_a_builder() {
    let run = |fault: &str, flags: &str| {
        let adapter = format!("--adapter fault:orangecheck.attest-{fault}");
        Scratch::new().run(&format!("run orangecheck-attest {adapter} {flags}"))
    };
    run("nonce-capitals-read", "").exits(1);
    run("nonce-capitals-written", "").exits(0);
    run("nonce-capitals-written", "--strict").exits(1);
}

#[test]
fn lacking_a_revision_excuses_its_own_rule_and_no_forged_line() {
    let run = |fault: &str, flags: &str| {
        let adapter = format!("--adapter fault:orangecheck.attest-{fault}");
        Scratch::new().run(&format!("run orangecheck-attest {adapter} {flags}"))
    };
    let lacks = "--lacks orangecheck.attest.one-line";
    run("control-characters-written", "").exits(1);
    run("control-characters-written", lacks).exits(0);
    run("line-break-written", lacks).exits(1);
}
