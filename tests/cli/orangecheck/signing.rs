use super::*;
use crate::common::Ran;

/// Verifies Alice's signature of `signed_text` as one of `text`.
fn verify(signed_text: &str, text: &str, flags: &str) -> Ran {
    let dir = with_key();
    dir.write("m", text).write("m.sig", signed(&dir, signed_text));
    dir.run(&format!("orangecheck verify m --signature-file m.sig {flags}"))
}

#[test]
fn each_kind_of_address_signs_in_the_form_that_the_sdks_verify() {
    let dir = with_key();
    for address in [ALICE, ALICE_P2TR, ALICE_P2SH, ALICE_P2PKH] {
        let (text, signature) = (attestation(address), signed(&dir, &attestation(address)));
        assert!(signature.starts_with(if address == ALICE_P2PKH { ['H', 'I'] } else { ['A'; 2] }));
        verify(&text, &text, "").exits(0).says(&format!("ok: signed by {address}"));
        verify(&text, &text.replace("alice", "mallory"), "").exits(1).says("sig_invalid");
    }
}

#[test]
fn a_verifier_can_insist_on_the_signer_and_the_profile() {
    let text = attestation(ALICE);
    verify(&text, &text, &format!("--address {ALICE} --profile shipped")).exits(0);
    verify(&text, &text, &format!("--address {STRANGER}")).exits(1).says("address_mismatch");
    verify(&text, &text, "--profile documented").exits(1).says("decode_error");
    verify(&text, &text.replace('\n', "\r\n"), "").exits(1).says("(CR)");
}

#[test]
fn an_attestation_that_has_expired_gets_a_warning() {
    let text = attestation(ALICE) + "expires: 2027-01-01T00:00:00Z\n";
    verify(&text, &text, "--now 2026-12-31T00:00:00Z").exits(0).never_says("warning");
    verify(&text, &text, "--now 2027-01-02T00:00:00Z").exits(0).says("warning: `expires`");
}

#[test]
fn an_attestation_whose_expiry_is_no_time_has_expired() {
    let text = attestation(ALICE) + "expires: never\n";
    verify(&text, &text, "").exits(1).says("expired: `expires` is");
}

#[test]
fn a_legacy_signature_counts_for_every_address_of_its_key() {
    let dir = with_key();
    // This message names no address, so the key's P2PKH address can sign it.
    dir.write("m", "oc-vote\nack: Yes.\n").write("other", "oc-vote\nack: No.\n");
    dir.run(&format!("orangecheck sign m --key key --address {ALICE_P2PKH} --out sig")).exits(0);
    let verify = |file: &str, address: &str| {
        dir.run(&format!("orangecheck verify {file} --signature-file sig --address {address}"))
    };
    verify("m", ALICE_P2PKH).exits(0).never_says("warning");
    for address in [ALICE, ALICE_P2TR, ALICE_P2SH] {
        verify("m", address).exits(0).says("warning: a BIP-137 signature");
        verify("other", address).exits(1).says("sig_invalid");
    }
    verify("m", STRANGER).exits(1).says("sig_invalid");
}

#[test]
fn a_lock_signature_may_leave_out_the_final_lf_but_never_add_one() {
    let (whole, trimmed) = (revocation(), revocation().trim_end().to_owned());
    verify(&trimmed, &whole, "").exits(0).says("warning: the signature leaves out the final LF");
    verify(&trimmed, &trimmed, "").exits(0).never_says("warning");
    verify(&whole, &trimmed, "").exits(1).says("sig_invalid");
}

#[test]
fn a_challenge_is_held_against_the_clock_and_the_expectations() {
    let (text, now) = (challenge(), "--now 2026-04-22T12:01:00Z");
    verify(&text, &text, &format!("{now} --nonce {NONCE} --audience https://example.com")).exits(0);
    for (flags, reason) in [
        ("--now 2026-04-22T12:05:00.001Z".into(), "expired: "),
        ("--now 2026-04-22T11:00:00Z".into(), "not_yet_valid: "),
        (format!("{now} --nonce 00"), "nonce_mismatch: "),
        (format!("{now} --audience x"), "audience_mismatch: "),
        (
            format!("{now} --purpose login"),
            "purpose_mismatch: the challenge's `purpose` is missing",
        ),
    ] {
        verify(&text, &text, &flags).exits(1).says(reason);
    }
    let old = text.replace("2026-", "1999-");
    verify(&old, &old, "").exits(1).says("expired");
}

#[test]
fn a_documented_challenge_expires_to_the_millisecond() {
    let text = format!(
        "orangecheck-auth\naddress: {ALICE}\naudience: a\nexpires_at: 2026-04-22T12:05:00.500Z\nack: x\n"
    );
    verify(&text, &text, "--now 2026-04-22T12:05:00.5Z").exits(0);
    verify(&text, &text, "--now 2026-04-22T12:05:00.501Z").exits(1).says("expired");
}

#[test]
fn a_demand_that_cannot_be_checked_is_bad_usage() {
    let text = attestation(ALICE);
    verify(&text, &text, "--audience x").exits(2).says("only for a challenge");
    verify(&text, &text, "--content m").exits(2).says("only for a stamp");
    verify(&text, &text, "--now yesterday").exits(2).says("not a UTC timestamp");
    let ran = Scratch::new().run_with_stdin("orangecheck verify -", text.as_bytes());
    ran.exits(2).says("needs --signature");
}

#[test]
fn an_attestation_is_read_from_its_envelope_but_the_copies_are_not() {
    let (dir, text) = (with_key(), attestation(ALICE));
    let (message, signature) = (canoncheck::Json::from(&text), signed(&dir, &text));
    let envelope = |more| format!(r#"{{"message":{message},"signature":"{signature}",{more}}}"#);
    dir.write("a.json", envelope(format!(r#""address":"{STRANGER}""#)));
    dir.run("orangecheck verify a.json").exits(0).says(ALICE).never_says(STRANGER);
    dir.write("a.json", envelope(format!(r#""attestation_id":"{EXAMPLE_ID}""#)));
    dir.run("orangecheck verify a.json").exits(1).says("id_mismatch");
    dir.run("orangecheck check a.json").exits(1).says("id_mismatch");
}

#[test]
fn a_stamp_goes_from_a_file_to_a_verified_envelope() {
    let dir = with_key();
    dir.write("notes.md", "abc").write("other.md", "abd");
    let build = format!("orangecheck build stamp --profile shipped --address {ALICE}");
    dir.run(&format!("{build} --content notes.md --out m")).exits(0);
    dir.run("orangecheck sign m --key key --out notes.stamp").exits(0);
    dir.run("orangecheck verify notes.stamp --content notes.md").exits(0);
    dir.run("orangecheck verify notes.stamp --content other.md").exits(1).says("content_mismatch");
    assert_eq!(
        dir.run("orangecheck check m").stdout,
        dir.run("orangecheck check notes.stamp").stdout
    );

    let signature = dir.json("notes.stamp")["sig"]["value"].to_string();
    dir.run(&format!("orangecheck verify m --signature {signature}")).exits(0);
    dir.write("changed.stamp", dir.read("notes.stamp").replace(r#""length":3"#, r#""length":4"#));
    dir.run("orangecheck verify changed.stamp").exits(1).says("id_mismatch");
}

#[test]
fn vote_objects_are_verified_for_their_own_signers() {
    let dir = with_key();
    let ballot =
        signed(&dir, &vote_draft("ballot", &format!(r#""voter":"{ALICE}","option":"yes""#)));
    dir.write("ballot", &ballot).write("changed", ballot.replace("yes", "no"));
    dir.run("orangecheck verify ballot").exits(0);
    dir.run("orangecheck verify changed").exits(1).says("sig_invalid");
    dir.run(&format!("orangecheck verify ballot --address {STRANGER}"))
        .exits(1)
        .says("address_mismatch");
    dir.run("orangecheck verify ballot --signature AA==").exits(2).says("pass no other");

    dir.write("reveal", signed(&dir, &vote_draft("reveal", r#""reveal_sk":"00""#)));
    dir.run("orangecheck verify reveal").exits(2).says("--address");
    dir.run(&format!("orangecheck verify reveal --address {ALICE}")).exits(0);
    dir.run(&format!("orangecheck verify reveal --address {STRANGER}"))
        .exits(1)
        .says("sig_invalid");

    dir.write("foreign", vote_draft("ballot", &format!(r#""voter":"{STRANGER}""#)));
    dir.run("orangecheck sign foreign --key key").exits(2).says("`sig.pubkey` is not the signer");
}

#[test]
fn keys_and_signatures_are_read_however_they_were_saved() {
    let (dir, text) = (with_key(), attestation(ALICE));
    let signature = signed(&dir, &text);
    let wrapped = format!("{}\n{}", &signature[..64], &signature[64..]);
    for (key, saved) in saved_forms(KEY).into_iter().zip(saved_forms(&wrapped)) {
        dir.write("key", key).write("m", &text).write("my sig é", saved);
        assert_eq!(signed(&dir, &text), signature);
        dir.run("orangecheck verify m --signature-file 'my sig é'").exits(0);
    }
}

#[test]
fn nothing_is_signed_that_would_not_verify_and_no_key_is_shown() {
    let dir = with_key();
    dir.write("m", attestation(ALICE)).write("foreign", attestation(STRANGER));
    dir.write("crlf", attestation(ALICE).replace('\n', "\r\n")).write("typo", &KEY[1..]);
    dir.write("nameless", "oc-vote\nack: Yes.\n");
    for (args, code, error) in [
        ("crlf --key key".into(), 1, "decode_error: line 1"),
        ("foreign --key key".into(), 2, "key: this is not the key of"),
        ("m --key typo".into(), 2, "typo: not one private key in WIF"),
        (format!("m --key {KEY}"), 2, "not the key itself"),
        (format!("m --key key --address {ALICE_P2TR}"), 2, "but the message names"),
        ("nameless --key key".into(), 2, "pass --address"),
    ] {
        let ran = dir.run(&format!("orangecheck sign {args}")).exits(code).says(error);
        assert_eq!(ran.never_says(&KEY[1..]).stdout, "");
    }
    dir.run(&format!("orangecheck sign nameless --key key --address {ALICE}")).exits(0);
}

#[test]
fn no_output_replaces_a_key_a_message_or_a_stamped_file() {
    let dir = with_key();
    dir.write("m.txt", attestation(ALICE));
    dir.run("orangecheck sign m.txt --key key --out ./key")
        .exits(2)
        .says("overwrite the private key");
    dir.run("orangecheck sign m.txt --key key --out m.txt").exits(2).says("overwrite the message");
    let stamp = format!("orangecheck build stamp --profile shipped --address {ALICE}");
    dir.run(&format!("{stamp} --content m.txt --out m.txt")).exits(2).says("overwrite an input");
    assert_eq!((dir.read("key").trim(), dir.read("m.txt")), (KEY, attestation(ALICE)));
}
