use super::{BUNDLE, SEED, X, lab, pem, sign, utf16};

#[test]
fn canon_defaults_to_the_documented_layout_and_says_so() {
    let dir = lab();
    let ran = dir.run("veribiota canon a.json").exits(0);
    assert!(ran.stdout.starts_with("{\n  \"schema\": \"veribiota.checks.v1\",\n"));
    assert!(ran.stderr.contains("--profile shipped"));
    let chosen = dir.run("veribiota canon a.json --profile documented").exits(0);
    assert_eq!((chosen.stdout, chosen.stderr.as_str()), (ran.stdout, ""));
}

#[test]
fn canon_reads_stdin_and_rewrites_a_file_in_place() {
    let dir = lab();
    let crlf = BUNDLE.replace('\n', "\r\n");
    let ran = dir.run_with_stdin("veribiota --profile shipped canon - --compact", crlf.as_bytes());
    let compact = ran.exits(0).stdout;
    assert!(compact.starts_with(r#"{"toolchain":{"mathlib":"v4.9.0","lean":"4.9.0"},"schema""#));
    dir.run("veribiota canon a.json --profile shipped --out a.json").exits(0);
    assert_eq!(dir.read("a.json").replace([' ', '\n'], "") + "\n", compact);
}

#[test]
fn a_refusal_names_the_place_and_leaves_the_output_alone() {
    let dir = lab();
    dir.write("out.json", "old");
    for (text, cause) in [
        (
            BUNDLE.replace("0.001", "\"x\"").into(),
            "`checks[0].tolerance` must be a number, not a string",
        ),
        (
            BUNDLE.replace("\"lean\"", "\"tactic\": \"\", \"lean\"").into(),
            "`toolchain.tactic`; did you mean `tactics`?",
        ),
        (BUNDLE.replace("\"lean\"", "\"\\u001b[2J\": 1, \"lean\"").into(), "`toolchain.⟨ESC⟩[2J`"),
        (BUNDLE.replace("0.001", "0.001,").into(), "line 2"),
        (format!("\u{feff}{BUNDLE}").into(), "byte-order mark"),
        (utf16(BUNDLE), "UTF-16"),
    ] {
        dir.write("bad.json", text);
        dir.run("veribiota canon bad.json --out out.json").exits(1).says("bad.json").says(cause);
        assert_eq!(dir.read("out.json"), "old");
    }
}

#[test]
fn what_a_rendering_loses_is_warned_of() {
    let dir = lab();
    let lossy =
        BUNDLE.replace("0.001", "1e-12, \"strict\": true").replacen('{', "{\"note\": 1,", 1);
    dir.write("lossy.json", lossy);
    dir.run("veribiota canon lossy.json --profile shipped")
        .exits(0)
        .says("`checks[0].tolerance` is 1e-12, which is written 0;")
        .says("`checks[0].strict` is unknown")
        .says("`note` is unknown");

    let invariant = r#"[{"type": "lin_invariant", "name": "n", "proofId": "p", "strict": false,
        "weights": {"E": 2.0, "S": 0}, "tolerance": {"mode": "absolute", "value": 0.50}}, "#;
    dir.write("tidied.json", BUNDLE.replacen('[', invariant, 1));
    dir.run("veribiota canon tidied.json --profile shipped").exits(0).never_says("warning");

    let many: String = (0..25).map(|n| format!("\"x{n}\": 1,")).collect();
    dir.write("many.json", BUNDLE.replacen('{', &format!("{{{many}"), 1));
    dir.run("veribiota hash many.json --profile shipped").exits(0).says("5 more").never_says("x20");
}

#[test]
fn hash_and_signing_input_are_what_sign_records() {
    let dir = lab();
    sign(&dir, "shipped");
    let block = &dir.json("signed.json")["signature"];
    let tag = dir.run("veribiota hash a.json --profile shipped").exits(0).stdout;
    assert_eq!(tag.strip_suffix('\n'), block["payloadHash"].as_str());
    let ran = dir.run("veribiota signing-input a.json --kid k1 --header h --profile shipped");
    assert_eq!(ran.exits(0).stdout, block["jws"].as_str().unwrap().rsplit_once('.').unwrap().0);
    assert_eq!(dir.json("h")["kid"].as_str(), Some("k1"));
    assert_eq!(block["issuedAt"].as_str().unwrap().len(), "2026-03-01T12:00:00Z".len());
}

#[test]
fn jwks_has_the_public_key_however_the_key_file_was_saved() {
    let dir = lab();
    let key = pem(SEED);
    let crlf = format!("\u{feff}\r\n{}\r\n", key.replace('\n', "\r\n"));
    for saved in [key.clone().into_bytes(), crlf.into_bytes(), utf16(&key)] {
        dir.write("ma clé.PEM", saved);
        dir.run("veribiota jwks --key 'ma clé.PEM' --kid k1 --out made.json").exits(0);
        assert_eq!(dir.json("made.json"), dir.json("jwks.json"));
        assert!(dir.read("made.json").contains(X));
    }
}

#[test]
fn sign_refuses_bad_input_and_never_overwrites_its_key() {
    let dir = lab();
    dir.write("v2.json", BUNDLE.replace("canon-v1", "canon-v2"));
    dir.run("veribiota sign v2.json --key key.pem --kid k1").exits(1).says("veribiota-canon-v1");
    dir.run("veribiota sign a.json --key a.json --kid k1").exits(1).says("openssl genpkey");
    dir.run("veribiota sign a.json --key key.pem --kid ' '").exits(1).says("kid is blank");
    dir.run("veribiota sign a.json --key key.pem --kid k1 --issued-at now").exits(1).says("UTC");
    dir.run("veribiota sign a.json --key key.pem --kid k1 --out ./key.pem").exits(64);
    dir.run("veribiota jwks --key key.pem --kid k1 --out key.pem").exits(64);
    assert_eq!(dir.read("key.pem"), pem(SEED));
}

#[test]
fn bad_usage_and_failed_writes_have_codes_of_their_own() {
    let dir = lab();
    for args in [
        "",
        "frobnicate",
        "canon",
        "canon a.json --profile lean",
        "sign a.json --key key.pem",
        "verify a.json",
        "verify a.json --jwks jwks.json --mode soft",
        "preflight --key key.pem",
    ] {
        dir.run(&format!("veribiota {args}")).exits(64);
    }
    dir.run("veribiota verify --help").exits(0).says("signed-enforced");
    dir.run("veribiota canon a.json --out a.json/inside").exits(74).says("cannot write");
}

#[test]
fn a_hash_or_a_signing_input_does_not_replace_its_artifact() {
    let dir = lab();
    let before = dir.read("a.json");
    for command in ["hash --out", "signing-input --kid k1 --out", "signing-input --kid k1 --header"]
    {
        dir.run(&format!("veribiota {command} a.json a.json"))
            .exits(64)
            .says("overwrite the artifact");
    }
    assert_eq!(dir.read("a.json"), before);
}

#[test]
fn sign_says_that_it_drops_what_the_engine_reads_however_much_else_it_drops() {
    let dir = lab();
    let invariant = r#"[{"type": "lin_invariant", "name": "n", "proofId": "p", "baseline": 1000,
        "weights": {"E": 1}, "tolerance": {"mode": "absolute", "value": 1}}, "#;
    let many: String = (0..25).map(|n| format!("\"x{n}\": 1,")).collect();
    let bundle = BUNDLE.replacen('[', invariant, 1);
    dir.write("a.json", bundle.replacen('{', &format!("{{{many} \"species\": [\"E\"],"), 1));
    dir.run("veribiota sign a.json --key key.pem --kid k1 --profile shipped --out signed.json")
        .exits(0)
        .says("`checks[0].baseline` is dropped, though VeriBiota's engine reads it")
        .says("`species` is dropped, though");
    assert!(!dir.read("signed.json").contains("baseline"));
}
