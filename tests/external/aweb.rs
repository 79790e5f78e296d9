//! The published aWeb files, and keys and signatures from OpenSSL.

use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use canoncheck::Json;
use libtest_mimic::Trial;

use crate::common::{Ran, Scratch, word};
use crate::needs::{Need, test, upstream};

const FILES: [&str; 4] = [
    "message-signing-v1.json",
    "stable-id-v1.json",
    "rotation-announcements-v1.json",
    "clawdid-log-v1.json",
];

pub fn tests() -> Vec<Trial> {
    let (published, openssl) = (&[Need::Upstream], &[Need::Program("openssl")]);
    vec![
        test("aweb::the_published_files_pass", published, the_published_files_pass),
        test("aweb::every_published_value_is_checked", published, every_published_value_is_checked),
        test("aweb::openssl_keys_sign_as_openssl_does", openssl, openssl_keys_sign_as_openssl_does),
        test("aweb::other_openssl_keys_are_refused", openssl, other_openssl_keys_are_refused),
    ]
}

fn the_published_files_pass() {
    let dir = Scratch::new();
    let ran = dir.run(&format!("run {} --strict", word(upstream("aweb"))));
    ran.exits(0).says("32 passed, 0 failed, 0 not covered").never_says("not checked");
    let log = word(upstream("aweb").join(FILES[3]));
    dir.run(&format!("aweb verify-log {log}")).exits(0).says("VALID did:key:z6Mkgxj2R3HLtQRp");
}

/// The files have a member on each line. Changing any value but a name must fail a case.
fn every_published_value_is_checked() {
    let (dir, mut changed) = (Scratch::new(), 0);
    for name in FILES {
        let text = std::fs::read_to_string(upstream("aweb").join(name)).unwrap();
        let lines: Vec<_> = text.lines().collect();
        for (index, line) in lines.iter().enumerate() {
            let Some((member, value)) = line.split_once(": ") else { continue };
            if member.ends_with("\"name\"") || value.starts_with(['{', '[']) {
                continue;
            }
            let comma = if value.ends_with(',') { "," } else { "" };
            let other = match value.trim_end_matches(',').parse().unwrap() {
                Json::String(mut text) => {
                    let last = if text.pop() == Some('2') { '3' } else { '2' };
                    Json::from(format!("{text}{last}"))
                }
                _ => 7.into(),
            };
            let (mut lines, line) = (lines.clone(), format!("{member}: {other}{comma}"));
            lines[index] = &line;
            let ran = dir.write(name, lines.join("\n")).run(&format!("run {name}"));
            assert_eq!(ran.code, Some(1), "{name}: {line}\n{ran:?}");
            changed += 1;
        }
    }
    assert_eq!(changed, 81);
}

fn openssl(dir: &Scratch, args: &str) {
    Ran::of(dir.command("openssl").args(args.split(' ')), b"").exits(0);
}

fn openssl_keys_sign_as_openssl_does() {
    let dir = Scratch::new();
    openssl(&dir, "genpkey -algorithm ed25519 -out key.pem");
    openssl(&dir, "pkey -in key.pem -pubout -outform DER -out public.der");
    let der = std::fs::read(dir.path("public.der")).unwrap();
    let digits = bs58::encode([&[0xed, 1], &der[der.len() - 32..]].concat()).into_string();
    let did = format!("did:key:z{digits}");
    openssl(&dir, "pkey -in key.pem -text -out with-text.pem");
    dir.write("windows.pem", format!("\u{feff}{}\r\n", dir.read("key.pem").replace('\n', "\r\n")));
    for key in ["key.pem", "with-text.pem", "windows.pem"] {
        assert_eq!(dir.run(&format!("aweb did --key {key}")).exits(0).stdout, format!("{did}\n"));
    }

    let rest = r#""type": "chat", "subject": "", "body": "déjà <vu>""#;
    dir.write(
        "draft.json",
        format!(r#"{{"from": "a/b", "to": "a/b", "to_did": "{did}", {rest}}}"#),
    );
    dir.write("m.json", dir.run("aweb sign draft.json --fill --key key.pem").exits(0).stdout);
    dir.run(&format!("aweb verify m.json --me {did}")).exits(0);
    dir.write("payload", dir.run("aweb sign m.json --payload --key key.pem").exits(0).stdout);
    openssl(&dir, "pkeyutl -sign -rawin -inkey key.pem -in payload -out signature");
    let theirs = BASE64_STANDARD_NO_PAD.encode(std::fs::read(dir.path("signature")).unwrap());
    assert_eq!(dir.json("m.json")["signature"], theirs.into());
}

fn other_openssl_keys_are_refused() {
    let dir = Scratch::new();
    openssl(&dir, "genpkey -algorithm ed25519 -out good.pem");
    for (args, cause) in [
        ("genpkey -algorithm x25519", "not an Ed25519 key"),
        ("genpkey -algorithm ed448", "not an Ed25519 key"),
        ("genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256", "not an Ed25519 key"),
        ("genpkey -algorithm ed25519 -aes256 -pass pass:test", "the key is encrypted"),
        ("pkey -in good.pem -pubout", "this is a public key"),
    ] {
        openssl(&dir, &format!("{args} -out key.pem"));
        let secret = dir.read("key.pem").lines().nth(1).unwrap()[24..44].to_owned();
        dir.run("aweb did --key key.pem")
            .exits(2)
            .says("key.pem: ")
            .says(cause)
            .never_says(&secret);
    }
}
