use super::*;

fn example_flags() -> String {
    format!(
        "--address bc1qalice... --identity nostr:npub1alice... --identity github:alice \
         --purpose forum-post --nonce {NONCE} --issued-at 2026-04-24T06:47:29.977Z"
    )
}

#[test]
fn without_a_profile_it_builds_the_pages_example_and_says_that_the_sdks_differ() {
    let dir = Scratch::new();
    let ran = dir.run(&format!("orangecheck build {}", example_flags())).exits(0);
    assert_eq!(ran.stdout, EXAMPLE);
    assert!(ran.stderr.contains("the SDKs differ"));
    let ran = dir.run(&format!("orangecheck build --profile documented {}", example_flags()));
    let warning = "warning: `bc1qalice...` is not a Bitcoin address, so no key can sign this\n";
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), (EXAMPLE, warning));
}

#[test]
fn a_mistyped_address_is_pointed_out() {
    let build = format!("orangecheck build --profile shipped --address {ALICE}");
    Scratch::new().run(&format!("{build}x")).exits(0).says("is not a Bitcoin address");
    assert_eq!(Scratch::new().run(&build).exits(0).stderr, "");
}

#[test]
fn extensions_stand_where_the_profile_has_them() {
    let dir = Scratch::new();
    let extensions = "--extension scope=a=b --extension bond=5";
    let ran = dir.run(&format!("orangecheck build {} {extensions}", example_flags()));
    assert_eq!(ran.stdout, EXAMPLE.replace("ack: ", "bond: 5\nscope: a=b\nack: "));
    let ran = dir.run(&format!(
        "orangecheck build --profile shipped --address {ALICE} --identity github:alice \
         --nonce {NONCE} --issued-at 2026-04-22T12:00:00Z {extensions}"
    ));
    assert_eq!(ran.stdout, attestation(ALICE) + "bond: 5\nscope: a=b\n");
}

#[test]
fn every_kind_builds_with_its_defaults_and_then_checks() {
    let dir = Scratch::new();
    dir.write("notes.md", "abc");
    let (address, hex) = (format!("--address {ALICE}"), NONCE.repeat(2));
    for (profile, kind, flags, header) in [
        ("documented", "attest", format!("{address} --purpose x"), "orangecheck"),
        ("documented", "auth", format!("{address} --audience x"), "orangecheck-auth"),
        ("documented", "lock", "--field ack=Yes.".into(), "oc-lock-device-binding-v0"),
        ("documented", "stamp", "--content notes.md --field ack=Yes.".into(), "oc-stamp"),
        ("documented", "vote", "--identity x:a --field ack=Yes.".into(), "oc-vote"),
        ("shipped", "attest", address.clone(), "orangecheck"),
        ("shipped", "auth", address.clone(), "orangecheck-auth"),
        (
            "shipped",
            "lock",
            format!("{address} --field device_pk={hex} --field device_id=a"),
            "oc-lock:device-bind:v2",
        ),
        (
            "shipped",
            "lock-revocation",
            format!("{address} --field device_id=a"),
            "oc-lock:device-revoke:v2",
        ),
        ("shipped", "stamp", format!("{address} --content notes.md"), "oc-stamp:v1"),
        (
            "shipped",
            "vote",
            format!("--field poll_id={hex} --field voter=a --field option=b"),
            "oc-vote/v0/commit",
        ),
    ] {
        dir.run(&format!("orangecheck build {kind} --profile {profile} {flags} --out m")).exits(0);
        assert_eq!(dir.read("m").lines().next(), Some(header));
        dir.run("orangecheck check m").exits(0).says(&format!("profile: {profile}"));
    }
}

#[test]
fn a_nonce_is_fresh_and_a_challenge_lasts_five_minutes() {
    let dir = Scratch::new();
    let command = format!(
        "orangecheck build auth --profile shipped --address {ALICE} --issued-at 2026-12-31T23:58:00Z"
    );
    let [first, second] =
        [(); 2].map(|()| dir.run(&command).exits(0).says("expires_at: 2027-01-01T00:03:00Z\n"));
    assert_ne!(first.stdout, second.stdout);
}

#[test]
fn a_stamp_is_about_the_bytes_of_its_file() {
    let dir = Scratch::new();
    dir.write("a file é.txt", "abc");
    let ran = dir.run(&format!(
        "orangecheck build stamp --profile shipped --address {ALICE} --content 'a file é.txt'"
    ));
    let hash = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    let ran = ran.exits(0).says(&format!("content_hash: sha256:{hash}\ncontent_length: 3\n"));
    assert!(ran.stdout.ends_with('Z'));
}

#[test]
fn an_input_file_gives_the_same_message_however_it_was_saved() {
    let dir = Scratch::new();
    let input = format!(
        r#"{{
  "identities": ["nostr:npub1alice...", {{"protocol": "github", "identifier": "alice"}}],
  "address": "bc1qalice...", "nonce": "{NONCE}", "issued_at": "2026-04-24T06:47:29.977Z"
}}"#
    );
    for bytes in saved_forms(&input) {
        dir.write("in.JSON", bytes);
        assert_eq!(
            dir.run("orangecheck build --input in.JSON --purpose forum-post").stdout,
            EXAMPLE
        );
    }
    dir.write("in.json", r#"{"purpose": ["x"]}"#);
    dir.run("orangecheck build --input in.json")
        .exits(2)
        .says("in.json: `purpose` must be a string");
}

#[test]
fn a_bad_value_is_refused_and_the_old_file_stays() {
    let dir = Scratch::new();
    dir.write("m", "old");
    for (flags, rule) in [
        ("--purpose 'x\naddress: bc1qmallory'", "line-break"),
        ("--purpose x --identity github:a,github:b", "identities"),
        ("--purpose x --nonce ABC", "nonce"),
        ("--purpose x --issued-at 2026-02-30T00:00:00.000Z", "date"),
    ] {
        let ran = dir.run(&format!("orangecheck build --address {ALICE} {flags} --out m")).exits(1);
        ran.says("refused: ").says(&format!("rule orangecheck.documented.{rule}"));
    }
    assert_eq!(dir.read("m"), "old");
}

#[test]
fn nothing_that_was_given_is_silently_left_out() {
    let dir = Scratch::new();
    for (flags, error) in [
        ("--purpose x", "takes no field `purpose`"),
        ("--field isued_at=x", "did you mean `issued_at`?"),
        ("--field identities=x:a", "takes no field `identities`"),
        ("--extension a=1 --extension a=2", "`a` is given twice"),
        ("--field address=x", "`address` is given twice"),
        ("auth --identity x:a", "takes no field `identities`"),
        ("auth --extension a=1", "takes no extensions"),
        ("stamp", "`content_hash` is missing; pass --content FILE"),
        ("--field nonce", "expected NAME=VALUE"),
    ] {
        let ran =
            dir.run(&format!("orangecheck build --profile shipped --address {ALICE} {flags}"));
        assert_eq!(ran.exits(2).says(error).stdout, "");
    }
}
