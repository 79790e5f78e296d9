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
