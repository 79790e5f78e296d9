use super::{BUNDLE, lab, sign, utf16};

const VERIFY: &str = "veribiota verify signed.json --jwks jwks.json";

#[test]
fn verify_accepts_either_profile_and_says_which() {
    let dir = lab();
    for (profile, other) in [("documented", "shipped"), ("shipped", "documented")] {
        sign(&dir, profile);
        dir.run(VERIFY).exits(0).says(&format!("signed by `k1` (profile `{profile}`)"));
        let ran = dir.run(&format!("{VERIFY} --profile {other}"));
        ran.exits(3).says(&format!("it passes with `--profile {profile}`"));

        // The file's layout is no evidence of the signer's.
        dir.run(&format!("veribiota canon signed.json --profile {other} --out signed.json"))
            .exits(0);
        dir.run(VERIFY).exits(0).says(&format!("(profile `{profile}`)"));
    }
}

#[test]
fn without_a_profile_a_failure_has_the_code_of_the_signers_layout() {
    let dir = lab();
    for profile in ["documented", "shipped"] {
        let signed = sign(&dir, profile);
        dir.write("signed.json", signed.replace("0.001", "0.002"));
        dir.run(VERIFY).exits(3).says("`checks[0].tolerance` is 0.001 in the JWS and 0.002 in");
        dir.write("signed.json", signed.replace("\"k1\"", "\"k2\""));
        dir.run(VERIFY).exits(4).says("`kid` is `k1`; expected `k2`");
        dir.write("signed.json", &signed[..40]);
        dir.run(VERIFY).exits(1).says("signed.json: line");

        let args = format!("a.json --key other.pem --kid k1 --out signed.json --profile {profile}");
        dir.run(&format!("veribiota sign {args}")).exits(0);
        dir.run(VERIFY).exits(2).says("not signed by the key `k1`").never_says("OK");
    }
}

#[test]
fn a_field_added_after_signing_is_refused_or_warned_of() {
    let dir = lab();
    let add = |signed: String| signed.replacen('{', "{\"approvedBy\": \"x\",", 1);
    dir.write("signed.json", add(sign(&dir, "documented")));
    dir.run(VERIFY).exits(1).says("unknown field `approvedBy`");
    dir.write("signed.json", add(sign(&dir, "shipped")));
    dir.run(VERIFY).exits(0).says("warning: `approvedBy`").says("no signature covers");
}

#[test]
fn the_mode_decides_what_a_missing_signature_means() {
    let dir = lab();
    let verify = |more: &str| dir.run(&format!("veribiota verify a.json {more}"));
    verify("--jwks jwks.json").exits(5).says("missing signature");
    verify("--jwks jwks.json --mode signed-soft").exits(0).says("warning: there is no signature");
    verify("--jwks jwks.json --mode signed-soft --profile shipped").exits(5);
    verify("--mode unsigned").exits(0).says("no signature was checked");
}

#[test]
fn a_jwks_is_read_as_people_save_it_and_named_when_it_is_broken() {
    let dir = lab();
    sign(&dir, "shipped");
    let jwks = dir.read("jwks.json");
    for saved in [format!("\u{feff}\r\n{jwks}\r\n\r\n").into_bytes(), utf16(&jwks)] {
        dir.write("jwks.json", saved).run(VERIFY).exits(0);
    }
    dir.write("jwks.json", "{\n\"keys\": [,]}").run(VERIFY).exits(1).says("jwks.json: line 2");
    dir.run("veribiota verify signed.json --jwks absent.json").exits(1).says("absent.json");
    dir.run("veribiota verify absent.json --mode unsigned").exits(1).says("absent.json");
}

#[test]
fn preflight_names_the_file_at_fault() {
    let dir = lab();
    dir.run("veribiota canon a.json --out good.json").exits(0);
    dir.write("v2.json", BUNDLE.replace("canon-v1", "canon-v2"));
    let preflight = |args: &str| dir.run(&format!("veribiota preflight --jwks jwks.json {args}"));
    preflight("--key key.pem --kid k1 good.json good.json").exits(0).says("2 artifacts checked");
    preflight("--key absent.pem --kid k1").exits(1).says("absent.pem");
    preflight("--key good.json --kid k1").exits(1).says("good.json");
    preflight("--key key.pem --kid k2").exits(2).says("jwks.json").says("`k2`");
    preflight("--key other.pem --kid k1").exits(3).says("not the public half");
    preflight("--key key.pem --kid k1 good.json v2.json").exits(4).says("v2.json");
    preflight("--key key.pem --kid k1 absent.json").exits(4).says("absent.json");
}

#[test]
fn a_key_for_encryption_does_not_verify() {
    let dir = lab();
    sign(&dir, "shipped");
    dir.run(VERIFY).exits(0);
    dir.write("jwks.json", dir.read("jwks.json").replace("\"kty\"", "\"use\":\"enc\",\"kty\""));
    dir.run(VERIFY).exits(2).says("`use` is not `sig`");
}
