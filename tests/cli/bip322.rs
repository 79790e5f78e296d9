//! The suite, through the command.

use crate::common::Scratch;

#[test]
fn the_reference_passes_every_case() {
    Scratch::new().run("run bip322 --strict").exits(0).says(" 0 failed, 0 not covered");
}

#[test]
fn a_verifier_from_before_the_prefixes_passes_once_it_says_so() {
    let (dir, run) = (Scratch::new(), "run bip322 --adapter fault:bip322.prefix-refused");
    dir.run(run).exits(1).says("whose valid twin it does not pass");
    dir.run(&format!("{run} --lacks bip322.prefix --strict"))
        .exits(0)
        .says("of bip322.prefix, which it lacks");
}

#[test]
fn a_verifier_that_insists_on_the_prefix_fails_nothing() {
    let (dir, run) = (Scratch::new(), "run bip322 --adapter fault:bip322.prefix-required");
    dir.run(run).exits(0).says("warning");
    dir.run(&format!("{run} --lacks bip322.unprefixed --strict")).exits(0);
}

#[test]
fn lacking_every_script_does_not_excuse_calling_one_valid() {
    let parts = ["taproot", "p2pkh", "p2sh-p2wpkh", "multisig", "other-scripts"];
    let lacks = parts.map(|part| format!("--lacks bip322.{part}")).join(" ");
    Scratch::new()
        .run(&format!("run bip322 --adapter fault:bip322.inconclusive-is-valid {lacks} --verbose"))
        .exits(1)
        .says("bip322/scripts/p2wsh/unread-checksig");
}
