//! The layouts that the owners publish, filled with values of our own.

use canoncheck::Json;

use super::*;

/// Runs one file, which passes; then with `old` replaced by `new`, which must fail.
fn passes_until_changed(file: &str, passed: usize, old: &str, new: &str) -> String {
    let dir = Scratch::new();
    assert!(file.contains(old));
    dir.write("v.json", file).write("changed.json", file.replace(old, new));
    dir.run("run changed.json").exits(1);
    dir.run("run v.json --verbose").exits(0).says(&format!("{passed} passed, 0 failed")).stdout
}

fn attest_file(category: &str, input: &str, expected: &str) -> String {
    format!(
        r#"{{"id":"tv99","category":"{category}","input":{{{input}}},"expected":{{{expected}}}}}"#
    )
}

/// Two entries of `cases`: a text that is canonical, and one that is refused for `reason`.
fn signed_cases(text: &str, other: &str, reason: &str, members: [&str; 2]) -> String {
    // `sign` refuses what is malformed, so the other text's signature is that of the first.
    let (signature, [good, bad]) = (signed(&with_key(), text), [text, other].map(Json::from));
    let [first, second] = members;
    let first = format!(r#"{{{first}"message":{good},"signature":"{signature}","reason":null}}"#);
    let second =
        format!(r#"{{{second}"message":{bad},"signature":"{signature}","reason":"{reason}"}}"#);
    format!(r#""address":"{ALICE}","cases":[{first},{second}]"#)
}

#[test]
fn bond_values() {
    let file = attest_file("bond_extension", r#""values":["12","1e3"]"#, r#""bonds":[12,null]"#);
    passes_until_changed(&file, 2, "null", "1000");
    let dir = Scratch::new();
    dir.write("v.json", file.replace(",null", ""))
        .run("run v.json")
        .exits(2)
        .says("differ in length");
}

/// Each file claims that both its signatures are valid, which is the one case that must fail.
#[test]
fn lists_of_signed_messages() {
    let (text, dir) = (attestation(ALICE), Scratch::new());
    let now = r#""now":"2026-04-22T12:01:00Z","expected_audience":"https://example.com","#;
    let values = format!(r#""nonce":"{NONCE}","issued_at":"2026-04-22T12:00:00Z","#);
    let identities = r#""identities":[{"protocol":"github","identifier":"alice"}],"#;
    let tabbed = format!(r#"{identities}"extensions":{{"aud":"a\tb"}},"#);
    for (category, more, cases, passed) in [
        ("canonical_form", "", signed_cases(&text, text.trim_end(), "decode_error", [""; 2]), 3),
        ("challenge_form", now, signed_cases(&challenge(), &text, "malformed", [""; 2]), 3),
        (
            "value_form",
            &values,
            signed_cases(
                &text,
                &format!("{text}aud: a\tb\n"),
                "decode_error",
                [identities, &tabbed],
            ),
            5,
        ),
    ] {
        dir.write(
            "v.json",
            attest_file(category, &format!("{more}{cases}"), r#""signatures_valid":true"#),
        );
        let ran = dir.run("run v.json").exits(1).says(&format!("{passed} passed, 1 failed"));
        ran.says("v/signature-1").never_says("not checked");
    }
}

#[test]
fn a_device_binding() {
    let (keys, time) = (NONCE.repeat(2), "2026-10-20T00:00:00.000Z");
    let statement = format!(
        "oc-lock:device-bind:v3\naddress: {ALICE}\ndevice_pk: {keys}\nnostr_pk: {keys}\n\
         device_id: {NONCE}\ncreated_at: {time}\n"
    );
    let (signature, statement) = (signed(&with_key(), &statement), Json::from(statement));
    let file = format!(
        r#"{{"inputs":{{"address":"{ALICE}","device_id":"{NONCE}","created_at":"{time}"}},
        "expected":{{"device_pk":"{keys}","nostr_pk":"{keys}","statement":{statement},
        "binding_sig":"{signature}","event":{{}}}}}}"#
    );
    let report = passes_until_changed(&file, 2, "2026-10-20", "2026-10-21");
    assert!(report.contains("expected.event") && report.contains("expected.nostr_pk"), "{report}");
}

#[test]
fn device_records_that_say_what_was_signed() {
    let (whole, trimmed) = (revocation(), revocation().trim_end().to_owned());
    let record = |text: &str, content: &str| {
        let signature = signed(&with_key(), text);
        let (text, content) = (Json::from(text), Json::from(content));
        format!(
            r#"{{"signed":{text},"binding_sig":"{signature}","event":{{"kind":1,"content":{content}}}}}"#
        )
    };
    let (good, bad) = (record(&trimmed, &whole), record(&whole, &trimmed));
    let file = format!(r#"{{"inputs":{{}},"expected":{{"a":{good}}},"reject":{{"b":{bad}}}}}"#);
    let report = passes_until_changed(&file, 2, &bad, &good);
    assert!(report.contains("reject.b.event.kind"), "{report}");
}

#[test]
fn a_signed_poll() {
    let dir = with_key();
    let poll = signed(&dir, &vote_draft("poll", &format!(r#""creator":"{ALICE}""#)));
    let id = dir.run_with_stdin("orangecheck check -", poll.as_bytes()).stdout;
    let file = format!(
        r#"{{"inputs":{{"poll":{poll}}},"expected":{{"poll_id":"{0}","tally_with_utxos":{{}}}},
        "signature_check":{{"poll":{{"signed_message":"{0}","expected":{{"outcome":"ACCEPT"}}}}}}}}"#,
        id.trim_end()
    );
    let report =
        passes_until_changed(&file, 2, r#""ACCEPT""#, r#""REJECT","error_code":"E_BAD_SIG""#);
    assert!(report.contains("not checked: v.json: expected.tally_with_utxos"), "{report}");
}

#[test]
fn a_category_without_ops_is_no_pass() {
    let dir = Scratch::new();
    dir.write(
        "tv24.json",
        attest_file("bond_nullifier", r#""audience":"a""#, r#""nullifier":"b""#),
    );
    dir.run("run tv24.json").exits(4);
}

#[test]
fn a_broken_file_is_named_with_the_place() {
    let dir = Scratch::new();
    let input = r#""identities":[{"protocol":"x","identifier":7}]"#;
    dir.write("v.json", attest_file("identities_format", input, r#""formatted":"x:7""#));
    dir.run("run v.json")
        .exits(2)
        .says("v.json: at input.identities[0].identifier: expected a string");
}
