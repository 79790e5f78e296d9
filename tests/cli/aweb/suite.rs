//! The suite, and the readers of the published layouts.

use super::{ALICE, ALICE_ID, seed};
use crate::common::{Scratch, repo};

#[test]
fn the_reference_passes_every_case() {
    Scratch::new().run("run aweb --strict").exits(0).says(" 0 failed, 0 not covered");
}

#[test]
fn no_fault_survives_and_every_rule_has_a_case() {
    Scratch::new().run("audit aweb").exits(0);
}

#[test]
fn a_takeover_fails_the_gate_without_strict() {
    for (fault, case) in [
        ("head-signer-unchecked", "heads/takeover"),
        ("stable-id-underived", "heads/stolen-id"),
        ("authority-unchecked", "logs/broken/takeover"),
        ("signed-payload-trusted", "signatures/changed/beside-signed-payload"),
    ] {
        let run = format!("run aweb --adapter fault:aweb.{fault} --filter aweb/{case}");
        Scratch::new().run(&run).exits(1).says("1 failed");
    }
}

#[test]
fn a_verifier_that_turns_down_every_head_does_not_pass_the_takeover() {
    let run = "run aweb --adapter fault:aweb.entry-hash-signed --filter aweb/heads/takeover";
    Scratch::new().run(run).says("0 passed").says("1 refusal whose valid twin it does not pass");
}

#[test]
fn what_the_pages_do_not_ask_for_only_warns() {
    for fault in ["incomplete-signed", "failed-id-remembered", "expired-ids-kept"] {
        Scratch::new()
            .run(&format!("run aweb --adapter fault:aweb.{fault}"))
            .exits(0)
            .says("warning");
    }
}

#[test]
fn an_sdk_that_leaves_duplicates_to_its_caller_passes_once_it_says_so() {
    let (dir, run) = (Scratch::new(), "run aweb --adapter fault:aweb.replay-accepted");
    dir.run(run).exits(1);
    dir.run(&format!("{run} --lacks aweb.dedup --strict"))
        .exits(0)
        .says("of aweb.dedup, which it lacks");
}

#[test]
fn the_page_names_every_op_and_policy() {
    let page = std::fs::read_to_string(repo("docs/protocols/aweb.md")).unwrap();
    for file in std::fs::read_dir(repo("vectors/aweb")).unwrap() {
        let json: canoncheck::Json =
            std::fs::read_to_string(file.unwrap().path()).unwrap().parse().unwrap();
        for case in json["cases"].as_array().unwrap() {
            let is_policy = case["level"].as_str() == Some("policy");
            let name = if is_policy { &case["rules"].as_array().unwrap()[0] } else { &case["op"] };
            let name = name.as_str().unwrap();
            let spellings = [name, if is_policy { name } else { &name["aweb.".len()..] }];
            assert!(spellings.iter().any(|name| page.contains(&format!("`{name}`"))), "{name}");
        }
    }
}

fn stable_id_vector(more: &str) -> String {
    let key = "03a107bff3ce10be1d70dd18e74bc09967e4d6309ba50d5f1ddc8664125531b8";
    let keys = format!(r#""seed_hex": "{}", "public_key_hex": "{key}""#, seed(0));
    format!(
        r#"[{{"name": "one", {keys}, "did_key": "{ALICE}", "stable_id_claw": "{ALICE_ID}"{more}}}]"#
    )
}

#[test]
fn a_published_layout_is_known_by_its_content() {
    let dir = Scratch::new();
    dir.write("any.json", stable_id_vector("")).run("run any.json").exits(0).says("4 passed");
    dir.write("any.json", stable_id_vector(r#", "stable_id_aw": "did:aw:1""#));
    dir.run("run any.json").exits(1).says("aweb-published/stable-id/one/aw");
}

#[test]
fn a_value_that_no_case_checks_is_named() {
    let dir = Scratch::new();
    dir.write("v.json", stable_id_vector(r#", "stable_id_next": "x""#));
    dir.run("run v.json").says("[0].stable_id_next");
}

#[test]
fn a_broken_published_file_is_refused_with_the_place() {
    let dir = Scratch::new();
    dir.write("v.json", stable_id_vector("").replace("\"0001", "\"01"));
    dir.run("run v.json").exits(2).says("v.json: at [0].seed_hex: a seed has 32 bytes");
    dir.write("v.json", stable_id_vector("").replace("did_key", "didkey"));
    dir.run("run v.json").exits(2).says("v.json: at [0]: `did_key` is missing");
}
