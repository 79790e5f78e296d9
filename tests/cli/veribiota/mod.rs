mod published;
mod suites;
mod verifying;
mod writing;

use crate::common::Scratch;

/// Not in normal form: species are unsorted, and `newlineTerminated` is absent.
const BUNDLE: &str = r#"{
  "checks": [{"species": ["S", "E", "S"], "tolerance": 0.001, "type": "positivity_conc"}],
  "canonicalization": {"scheme": "veribiota-canon-v1"},
  "generatedAt": "2026-03-01T12:00:00Z",
  "modelHash": "sha256:00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff",
  "schema": "veribiota.checks.v1",
  "toolchain": {"lean": "4.9.0", "mathlib": "v4.9.0"}
}
"#;

/// The key pair of RFC 8037, appendix A.
const SEED: &str = "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60";
const X: &str = "11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo";

fn pem(seed: &str) -> String {
    let der = hex::decode(format!("302e020100300506032b657004220420{seed}")).unwrap();
    let body = base64::Engine::encode(&base64::prelude::BASE64_STANDARD, der);
    format!("-----BEGIN PRIVATE KEY-----\n{body}\n-----END PRIVATE KEY-----\n")
}

/// A folder with `a.json`, `key.pem`, `other.pem`, and `jwks.json` with `key.pem` as `k1`.
fn lab() -> Scratch {
    let dir = Scratch::new();
    let jwks = format!(r#"{{"keys":[{{"kty":"OKP","crv":"Ed25519","kid":"k1","x":"{X}"}}]}}"#);
    dir.write("a.json", BUNDLE).write("jwks.json", jwks);
    dir.write("key.pem", pem(SEED)).write("other.pem", pem(&"07".repeat(32)));
    dir
}

/// Signs `a.json` into `signed.json`, and gives its text.
fn sign(dir: &Scratch, profile: &str) -> String {
    let args = "a.json --key key.pem --kid k1 --out signed.json";
    dir.run(&format!("veribiota sign {args} --profile {profile}")).exits(0);
    dir.read("signed.json")
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}
