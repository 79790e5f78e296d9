use super::*;
use crate::common::Ran;

fn check(bytes: impl AsRef<[u8]>, flags: &str) -> Ran {
    Scratch::new().run_with_stdin(&format!("orangecheck check - {flags}"), bytes.as_ref())
}

#[test]
fn prints_the_id_and_says_which_profile_matched() {
    let ran = check(EXAMPLE, "").exits(0);
    assert_eq!(
        (ran.stdout, ran.stderr),
        (format!("{EXAMPLE_ID}\n"), "profile: documented\n".into())
    );
    assert_eq!(check(attestation(ALICE), "").exits(0).stderr, "profile: shipped\n");
    let both = attestation(ALICE).replace(":00Z", ":00.000Z");
    check(both, "").exits(0).says("profile: documented and shipped");
}

#[test]
fn a_profile_that_is_asked_for_is_the_only_one() {
    check(EXAMPLE, "--profile documented").exits(0);
    let ran = check(EXAMPLE, "--profile shipped").exits(1);
    ran.says("decode_error: line 4: `purpose` is exactly").says("rule orangecheck.attest.literal");
    let ran = check(attestation(ALICE), "--profile documented").exits(1);
    ran.says("decode_error: line 6: `issued_at` has 3 decimals, not 0");
    check("oc-vote\nack: x\n", "--profile shipped")
        .exits(1)
        .says("line 1: the header is `oc-vote`");
    check("{}", "--profile documented").exits(1).says("only lines");
}

#[test]
fn each_deviation_is_named_with_its_line_and_rule() {
    let utf16: Vec<u8> =
        format!("\u{feff}{EXAMPLE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let changed = |old, new| EXAMPLE.replacen(old, new, 1).into_bytes();
    for (bytes, line, rule) in [
        (format!("\u{feff}{EXAMPLE}").into_bytes(), 1, "bom"),
        (utf16, 1, "bom"),
        (Vec::new(), 1, "header"),
        ([&EXAMPLE.as_bytes()[..30], b"\xe9", &EXAMPLE.as_bytes()[30..]].concat(), 2, "utf8"),
        (changed("post\n", "post\r\n"), 4, "line-endings"),
        (EXAMPLE.trim_end().into(), 7, "final-lf"),
        (format!("{EXAMPLE}\n").into(), 7, "final-lf"),
        (changed("orangecheck", "orangecheck-v1"), 1, "header"),
        (changed("nonce: ", "nonce:"), 5, "field-syntax"),
        (changed("purpose: ", "purpose:  "), 4, "whitespace"),
        (changed("alice,", "alice, "), 2, "identities"),
        (changed("a3f5", "A3F5"), 5, "nonce"),
        (changed(".977", ""), 6, "precision"),
        (changed("04-24", "04-31"), 6, "date"),
        (changed("ack:", "b: 1\na: 2\nack:"), 8, "extension-order"),
        (changed("purpose: forum-post\n", ""), 4, "fields"),
    ] {
        let ran = check(&bytes, "--profile documented").exits(1);
        assert!(ran.stdout.starts_with(&format!("decode_error: line {line}: ")), "{ran:?}");
        ran.says(&format!("(rule orangecheck.documented.{rule})"));
        check(&bytes, "").exits(1).says("decode_error").never_says(EXAMPLE_ID);
    }
}

#[test]
fn where_the_profiles_fail_differently_both_reasons_are_given() {
    let ran = check(EXAMPLE.replace(".977", ""), "").exits(1);
    ran.says("as documented, line 6").says("as shipped, line 4");
    let ran = check(EXAMPLE.replace('\n', "\r\n"), "").exits(1).says("carriage return (CR)");
    assert_eq!(ran.stdout.lines().count(), 1);
}

#[test]
fn text_from_the_file_cannot_act_on_a_terminal() {
    let ran = check(EXAMPLE.replace("a3f5", "\u{1b}[2J"), "").exits(1);
    ran.says("⟨ESC⟩[2J").never_says("\u{1b}");
}

#[test]
fn a_json_object_gets_its_id_unless_it_states_another() {
    let dir = with_key();
    let draft = format!(
        r#"{{"v":2,"from":{{"address":"{ALICE}"}},"recipients":[],"hint":"a","sig":{{"alg":"bip322","pubkey":"{ALICE}"}}}}"#
    );
    let envelope = signed(&dir, &draft);
    let id = envelope.parse::<canoncheck::Json>().unwrap()["id"].as_str().unwrap().to_owned();
    check(format!("{envelope}\n"), "").exits(0).says(&id).never_says("not in canonical form");
    check(format!(" {envelope}"), "").exits(0).says(&id).says("not in canonical form");
    check(envelope.replace(r#""a""#, r#""b""#), "").exits(1).says("id_mismatch");
    check(envelope.replace(r#""v":2"#, r#""v":3"#), "").exits(1).says("orangecheck.lock.version");
    check(format!("\u{feff}{envelope}"), "").exits(1).says("decode_error").says("byte-order mark");
    check(r#"{"kind":"note"}"#, "").exits(1).says("decode_error: this is no attestation");
}

#[test]
fn a_file_that_cannot_be_read_is_not_a_decode_error() {
    let dir = Scratch::new();
    dir.run("orangecheck check missing.txt")
        .exits(2)
        .says("missing.txt")
        .never_says("decode_error");
    dir.run("orangecheck check .").exits(2);
    dir.write("huge.txt", "a: b\n".repeat(300_000));
    dir.run("orangecheck check huge.txt").exits(2).says("limit of 1 MiB");
}
