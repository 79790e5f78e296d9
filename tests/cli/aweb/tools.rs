//! `did`, `sign`, `rotate`, `verify` and `verify-log`.

use canoncheck::Json;

use super::{ALICE, ALICE_ID, BOB, BOB_ID, NEXT, as_saved, draft, receive, scratch, seed, send};
use crate::common::{Scratch, repo};

/// The published `mail_basic`, whose signature the owner's own code made.
fn known_mail() -> (String, &'static str) {
    let text = [
        format!(r#"{{"body":"task complete","from":"mycompany/researcher","from_did":"{ALICE}","#),
        r#""message_id":"8b1c2c69-7c2a-4fbb-9f4a-3dfb7d7a26c0","subject":"status update","#.into(),
        format!(r#""timestamp":"2026-02-22T10:00:00Z","to":"acme/monitor","to_did":"{BOB}","#),
        r#""type":"mail"}"#.into(),
    ];
    let signature =
        "OF5hbFcpZi5OsYtUrWgze2K64ZP47PHFFTbXCWhKD8yjRkNUB6SQZ226M9h2tIUvoTlzmNZtMRWVUPpfT/kfDg";
    (text.concat(), signature)
}

#[test]
fn did_prints_each_kind() {
    let dir = scratch();
    let did =
        |options: &str| dir.run(&format!("aweb did --key alice.key {options}")).exits(0).stdout;
    assert_eq!(did(""), format!("{ALICE}\n"));
    assert_eq!(did("--method claw"), format!("{ALICE_ID}\n"));
    assert_eq!(did("--method aw"), format!("{ALICE_ID}\n").replace("claw", "aw"));
}

#[test]
fn keys_and_drafts_are_read_as_people_save_them() {
    let (dir, (mail, signature)) = (Scratch::new(), known_mail());
    for (key, mail) in as_saved(&seed(0).to_uppercase()).into_iter().zip(as_saved(&mail)) {
        dir.write("clé privée.KEY", key).write("my mail.JSON", mail);
        dir.run("aweb sign 'my mail.JSON' --key 'clé privée.KEY'").exits(0).says(signature);
    }
}

#[test]
fn no_error_repeats_a_key() {
    let (dir, key) = (scratch(), seed(0x40));
    dir.write("cut.key", &key[1..]);
    dir.run("aweb did --key cut.key")
        .exits(2)
        .says("cut.key: not a private key")
        .never_says(&key[8..24]);
    for args in [
        format!("did --key {key}"),
        format!("did --key {}", &key[1..]),
        format!("rotate --key alice.key --new-did {key}"),
        "sign next.key --key alice.key".to_owned(),
        format!("verify next.key --me {BOB}"),
        "verify-log next.key".to_owned(),
        "rotate --key alice.key --new-key bob.key --chain next.key".to_owned(),
    ] {
        let ran = dir.run(&format!("aweb {args}")).never_says(&key[8..24]);
        assert_ne!(ran.code, Some(0), "{args}");
    }
}

#[test]
fn sign_gives_the_published_signature_and_keeps_other_fields() {
    let (dir, (mail, signature)) = (scratch(), known_mail());
    let stale = r#"{"server": "x", "signature": "old", "signing_key_id": "old", "#;
    dir.write("mail.json", mail.replacen('{', stale, 1));
    let signed: Json =
        dir.run("aweb sign mail.json --key alice.key").exits(0).stdout.parse().unwrap();
    assert_eq!(signed["signature"].as_str(), Some(signature));
    assert_eq!(signed["server"].as_str(), Some("x"));
    assert_eq!(signed["signing_key_id"].as_str(), Some(ALICE));
    assert_eq!(dir.run("aweb sign mail.json --key alice.key --payload").exits(0).stdout, mail);
    dir.run("aweb sign mail.json --key alice.key --fill").exits(0).says(signature);
}

#[test]
fn sign_says_why_it_refuses() {
    let (dir, (mail, _)) = (scratch(), known_mail());
    for (text, options, cause) in [
        (draft("a/b"), "--key alice.key".to_owned(), "`from_did` is required"),
        (mail.clone(), "--key bob.key".into(), BOB),
        (
            mail.clone(),
            format!("--key alice.key --stable-id {ALICE_ID}"),
            "`from_stable_id` is absent",
        ),
        (
            mail.replace("00Z", "00.5Z"),
            "--key alice.key".into(),
            "`timestamp` is `2026-02-22T10:00:00.5Z`",
        ),
        (mail.replace("{", "{\"body\":\"\","), "--key alice.key".into(), "line 1, column 12"),
        ("[]".into(), "--key alice.key --fill".into(), "an object, not an array"),
    ] {
        let ran = dir.write("m.json", text).run(&format!("aweb sign m.json {options}"));
        assert_eq!(ran.exits(1).says("refused: m.json: ").says(cause).stdout, "");
    }
    dir.run("aweb sign absent.json --key alice.key").exits(2).says("absent.json");
}

#[test]
fn fill_makes_a_new_id_each_time() {
    let dir = scratch();
    let options = format!("--key alice.key --stable-id {ALICE_ID}");
    let [a, b] = ["a.json", "b.json"].map(|file| send(&dir, file, "a/b", &options));
    assert_ne!(a["message_id"], b["message_id"]);
    assert_eq!(a["from_stable_id"].as_str(), Some(ALICE_ID));
}

#[test]
fn text_from_a_message_cannot_act_on_a_terminal() {
    let dir = scratch();
    let sent = send(&dir, "m.json", r"a\u001b[2J\u009b\u202e\nVERIFIED", "--key alice.key");
    assert_eq!(sent["from"].as_str(), Some("a\u{1b}[2J\u{9b}\u{202e}\nVERIFIED"));
    assert!(dir.read("m.json").is_ascii());
    receive(&dir, "m.json", "VERIFIED").says("a⟨ESC⟩[2J⟨U+009B⟩⟨U+202E⟩⟨LF⟩VERIFIED");
}

#[test]
fn verify_gives_each_status_with_its_reason() {
    let dir = scratch();
    send(&dir, "m.json", "a/b", "--key alice.key");
    receive(&dir, "m.json", "VERIFIED").says(ALICE).never_says("degraded");
    receive(&dir, "m.json --custody custodial", "VERIFIED_CUSTODIAL");
    let text = dir.read("m.json");
    dir.run_with_stdin(&format!("aweb verify - --me {BOB}"), text.as_bytes()).exits(0);
    for (text, status, reason) in [
        (draft("a/b"), "UNVERIFIED", "no `signature`"),
        (text.replace("green", "red"), "FAILED", "the signature does not hold"),
        (text.replace("\"\n}", "==\"}"), "FAILED", "not standard, unpadded base64"),
        (text.replace("z6Mke", "z0Mke"), "FAILED", "not base58btc"),
        (text.replacen('{', "{\"body\": \"\",", 1), "FAILED", "not an envelope: line 7"),
        (String::new(), "FAILED", "not an envelope"),
    ] {
        receive(dir.write("bad.json", text), "bad.json", status).says(reason);
    }
    let [utf16, _, with_bom] = as_saved(&text);
    receive(dir.write("bad.json", utf16), "bad.json", "FAILED").says("UTF-16");
    receive(dir.write("bad.json", with_bom), "bad.json", "FAILED").says("byte-order mark");
}

#[test]
fn verify_checks_the_recipient_and_the_registry() {
    let dir = scratch();
    let to_id = format!("{{\"to_stable_id\": \"{BOB_ID}\",");
    dir.write("draft.json", draft("a/b").replacen('{', &to_id, 1));
    let signed =
        dir.run(&format!("aweb sign draft.json --fill --key alice.key --stable-id {ALICE_ID}"));
    dir.write("m.json", signed.exits(0).stdout);
    dir.run(&format!("aweb verify m.json --me {NEXT}")).exits(1).says("FAILED the message is for");
    dir.run(&format!("aweb verify m.json --me {NEXT} --previous {ALICE} --previous {BOB}"))
        .exits(0);
    receive(&dir, &format!("m.json --stable-id {BOB_ID}"), "VERIFIED").says("degraded");
    receive(&dir, &format!("m.json --stable-id {ALICE_ID}"), "FAILED").says("`to_stable_id`");
    receive(&dir, &format!("m.json --registry-did {ALICE}"), "VERIFIED").never_says("degraded");
    receive(&dir, &format!("m.json --registry-did {NEXT}"), "IDENTITY_MISMATCH").says(NEXT);
}

#[test]
fn bad_usage_prints_no_status() {
    let dir = scratch();
    send(&dir, "m.json", "a/b", "--key alice.key");
    for (args, cause) in [
        ("verify m.json".to_owned(), "--me"),
        ("verify m.json --me did:web:x".into(), "not a did:key"),
        (format!("verify m.json --me {BOB} --stable-id did:claw:x"), "a stable ID is"),
        (format!("verify absent.json --me {BOB}"), "absent.json"),
        ("rotate --key alice.key".into(), "--new-key"),
        ("rotate --key alice.key --new-key alice.key".into(), "the new key is the old key"),
        ("rotate --key alice.key --new-key bob.key --timestamp today".into(), "not a real time"),
    ] {
        assert_eq!(dir.run(&format!("aweb {args}")).exits(2).says(cause).stdout, "");
    }
}

#[test]
fn rotate_gives_the_published_links_and_extends_only_its_own_chain() {
    let dir = scratch();
    let first = dir.run(&format!(
        "aweb rotate --key alice.key --new-did {BOB} --timestamp 2026-02-22T10:00:00Z"
    ));
    dir.write("one.json", first.exits(0).says("LI3oIFT8ve3stT5IGmHIMDmB4zZ70g8ApKMoRCfL").stdout);
    let more = "--new-key next.key --chain one.json --timestamp 2026-02-22T11:00:00Z";
    let both = dir.run(&format!("aweb rotate --key bob.key {more}")).exits(0);
    dir.write("two.json", both.says("ZHIJnYUu0jsNlTuCB6zkR1aC4Ht3+8/ul63UKLHP").stdout);
    assert_eq!(dir.json("two.json").as_array().unwrap()[0], dir.json("one.json"));
    dir.run(&format!("aweb rotate --key alice.key {more}")).exits(1).says("does not end at");

    let single = send(&dir, "m.json", "a/b", "--key bob.key --announce one.json");
    assert_eq!(single["rotation_announcement"], dir.json("one.json"));
    let chained = send(&dir, "m.json", "a/b", "--key next.key --announce two.json");
    assert_eq!(chained["rotation_announcements"], dir.json("two.json"));
    dir.run("aweb sign m.json --key next.key --announce one.json")
        .exits(1)
        .says("one.json: the chain");
}

/// The input of a case in `vectors/aweb/logs.json`.
fn log(id: &str) -> Json {
    let file: Json =
        std::fs::read_to_string(repo("vectors/aweb/logs.json")).unwrap().parse().unwrap();
    let mut cases = file["cases"].as_array().unwrap().iter();
    cases.find(|case| case["id"].as_str() == Some(id)).unwrap()["input"].clone()
}

#[test]
fn verify_log_gives_the_current_key_or_the_entry_at_fault() {
    let (dir, whole) = (Scratch::new(), log("valid/4"));
    let current = whole["entries"].as_array().unwrap()[3]["new_did_key"].as_str().unwrap();
    for bytes in
        as_saved(&whole["entries"].to_string()).into_iter().chain([whole.to_string().into()])
    {
        let ran = dir.write("log.json", bytes).run("aweb verify-log log.json").exits(0);
        assert!(ran.stdout.starts_with(&format!("VALID {current} ")), "{ran:?}");
    }
    dir.run(&format!("aweb verify-log log.json --stable-id {BOB_ID}"))
        .exits(1)
        .says("INVALID entry 1");
    for (id, cause) in [
        ("broken/takeover", "INVALID entry 2: `authorized_by` was not the current key"),
        ("broken/missing-entry", "INVALID entry 3: `seq`"),
        ("broken/empty", "INVALID the log has no entry"),
    ] {
        dir.write("log.json", log(id).to_string())
            .run("aweb verify-log log.json")
            .exits(1)
            .says(cause);
    }
    dir.write("log.json", "{}").run("aweb verify-log log.json").exits(2).says("expected an array");
}
