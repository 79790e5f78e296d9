//! The VeriBiota tools against the published artifacts, OpenSSL and a stock JOSE library.

use libtest_mimic::Trial;

use crate::common::{Ran, Scratch, repo, word};
use crate::needs::{Need, cmd, test, upstream};

const ARTIFACTS: [&str; 2] =
    ["veribiota/checks/sir-demo.json", "veribiota/certificates/sir-demo.json"];
const OPENSSL: Need = Need::Program("openssl");

pub fn tests() -> Vec<Trial> {
    vec![
        test("veribiota::published_files_run_unchanged", &[Need::Upstream], published_files),
        test("veribiota::canon_restores_published_bytes", &[Need::Upstream], restores_bytes),
        test("veribiota::openssl_agrees_on_keys_and_signatures", &[OPENSSL], openssl_keys),
        test("veribiota::other_openssl_keys_are_refused", &[OPENSSL], other_keys),
        test("veribiota::jose_verifies_our_jws", &[OPENSSL, Need::Node], jose_verifies),
        test("veribiota::the_second_implementation_passes_as_an_engine", &[Need::Node], engine),
    ]
}

fn engine() {
    let run =
        |args: &str| Scratch::new().run(&format!("{args} {}", cmd("node/veribiota_second.mjs")));
    run("run veribiota-engine --strict").exits(0).says(" passed, 0 failed, 0 not covered");
    run("fuzz veribiota-engine --strict --seed 1 --cases 300")
        .exits(0)
        .says("300 cases, 0 disagreed");
}

fn published_files() {
    let run = |folder: &str| Scratch::new().run(&format!("run {}", word(upstream(folder))));
    for folder in ["veribiota/checks", "veribiota/certificates"] {
        run(folder).exits(0).says("4 passed, 0 failed").never_says("not checked");
    }
    run("veribiota").exits(0).says("8 passed").says("veribiota.checks.v1.json: a JSON Schema");
}

fn restores_bytes() {
    let dir = Scratch::new();
    for artifact in ARTIFACTS {
        let read =
            |suffix| std::fs::read_to_string(upstream(&format!("{artifact}{suffix}"))).unwrap();
        let (published, tag) = (read(""), read(".sha256"));
        let value: serde_json::Value = serde_json::from_str(&published).unwrap();
        let documented = dir.run(&format!("veribiota canon {}", word(upstream(artifact))));
        for copy in [
            serde_jcs::to_string(&value).unwrap().replace('≥', "\\u2265"),
            format!("{value:#}").replace('\n', "\r\n"),
            documented.exits(0).stdout,
        ] {
            assert_ne!(copy, published);
            dir.write("copy.json", copy);
            dir.run("veribiota canon copy.json --profile shipped --out out.json").exits(0);
            assert_eq!(dir.read("out.json"), published);
            assert_eq!(dir.run("veribiota hash copy.json --profile shipped").exits(0).stdout, tag);
        }
    }
}

fn openssl(dir: &Scratch, args: &str) -> Ran {
    Ran::of(dir.command("openssl").args(args.split(' ')), b"").exits(0)
}

fn with_certificate() -> Scratch {
    let dir = Scratch::new();
    let certificate = serde_json::json!({
        "schema": "veribiota.certificate.v1",
        "canonicalization": {"scheme": "veribiota-canon-v1", "newlineTerminated": true},
        "modelHash": format!("sha256:{}", "ab".repeat(32)),
        "semantics": ["ODE"],
        "toolchain": {"lean": "4.9.0", "mathlib": "v4.9.0"},
        "theorems": [{"name": "n", "statement": "S ≥ 0", "proofId": "p"}],
        "timestamp": "2026-03-01T12:00:00Z",
    });
    dir.write("a.json", certificate.to_string());
    dir
}

/// Ed25519 is deterministic, so OpenSSL must make the very signature that we do.
fn openssl_keys() {
    let base64url =
        |bytes: &[u8]| base64::Engine::encode(&base64::prelude::BASE64_URL_SAFE_NO_PAD, bytes);
    for (profile, text) in [("documented", ""), ("shipped", " -text")] {
        let dir = with_certificate();
        let tool = |args: &str| dir.run(&format!("veribiota {args} --profile {profile}")).exits(0);
        let bytes = |name: &str| std::fs::read(dir.path(name)).unwrap();
        openssl(&dir, &format!("genpkey -algorithm ed25519 -out key.pem{text}"));
        openssl(&dir, "pkey -in key.pem -pubout -outform DER -out public.der");
        tool("jwks --key key.pem --kid k --out jwks.json");
        let x = dir.json("jwks.json")["keys"].as_array().unwrap()[0]["x"].clone();
        assert_eq!(x, base64url(&bytes("public.der")[12..]).into());

        tool("preflight --key key.pem --kid k --jwks jwks.json a.json");
        tool("sign a.json --key key.pem --kid k --out signed.json");
        tool("verify signed.json --jwks jwks.json");
        tool("signing-input a.json --kid k --out input");
        openssl(&dir, "pkeyutl -sign -inkey key.pem -rawin -in input -out signature");
        let jws = format!("{}.{}", dir.read("input"), base64url(&bytes("signature")));
        assert_eq!(dir.json("signed.json")["signature"]["jws"], jws.into());
    }
}

fn jose_verifies() {
    for profile in ["documented", "shipped"] {
        let dir = with_certificate();
        let tool = |args: &str| dir.run(&format!("veribiota {args} --profile {profile}")).exits(0);
        let jose = |jwks: &str| {
            let script = repo("tests/external/support/verify_jws.mjs");
            Ran::of(dir.command("node").arg(script).args(["signed.json", jwks]), b"")
        };
        for key in ["ours", "other"] {
            openssl(&dir, &format!("genpkey -algorithm ed25519 -out {key}.pem"));
            tool(&format!("jwks --key {key}.pem --kid k --out {key}.json"));
        }
        tool("sign a.json --key ours.pem --kid k --out signed.json");
        assert_eq!(jose("ours.json").exits(0).stdout, tool("canon a.json").stdout);
        jose("other.json").exits(1).says("signature verification failed");
    }
}

fn other_keys() {
    let dir = with_certificate();
    for (options, cause) in [
        ("x25519", "not an Ed25519 key"),
        ("ed448", "not an Ed25519 key"),
        ("EC -pkeyopt ec_paramgen_curve:P-256", "not an Ed25519 key"),
        ("ed25519 -aes256 -pass pass:test", "encrypted"),
    ] {
        openssl(&dir, &format!("genpkey -out key.pem -algorithm {options}"));
        dir.run("veribiota sign a.json --key key.pem --kid k").exits(1).says("key.pem").says(cause);
    }
}
