//! The suite, through the command.

use serde_json::{Value, json};

use crate::common::Scratch;

#[test]
fn the_corpus_catches_every_fault() {
    Scratch::new().run("audit jws").exits(0).says("(100%)");
}

#[test]
fn bugs_from_the_field_are_named() {
    for (fault, cause) in [
        ("reads-first-only", "a segment with two `-` or two `_` does not decode"),
        ("writes-alg-ed25519", "the header says `Ed25519`"),
        ("header-rebuilt", "checked over a header written anew"),
        ("detached-not-encoded", "a detached payload is not encoded"),
        ("kid-dollars-halved", "`$$` in a kid becomes `$`"),
    ] {
        Scratch::new().run(&format!("run jws --adapter fault:jws.{fault}")).exits(1).says(cause);
    }
}

/// An example in the cookbook's layout, signed by the key whose seed is 32 zero bytes.
fn example() -> Value {
    use base64::Engine;
    use ed25519_dalek::{Signer, SigningKey};
    let encode = |bytes: &[u8]| base64::prelude::BASE64_URL_SAFE_NO_PAD.encode(bytes);
    let key = SigningKey::from_bytes(&[0; 32]);
    let header = encode(br#"{"alg":"EdDSA"}"#);
    let input = format!("{header}.{}", encode(b"text"));
    let x = encode(key.verifying_key().as_bytes());
    json!({
        "reproducible": true,
        "input": {
            "payload": "text",
            "key": {"kty": "OKP", "crv": "Ed25519", "x": x, "d": encode(&[0; 32])},
            "alg": "EdDSA",
        },
        "signing": {"protected": {"alg": "EdDSA"}, "protected_b64u": header, "sig-input": input},
        "output": {"compact": format!("{input}.{}", encode(&key.sign(input.as_bytes()).to_bytes()))},
    })
}

fn with_example(change: impl FnOnce(&mut Value)) -> Scratch {
    let (dir, mut example) = (Scratch::new(), example());
    change(&mut example);
    dir.write("cookbook/a.json", example.to_string());
    dir
}

#[test]
fn a_cookbook_example_runs_attached_or_detached() {
    with_example(|_| {}).run("run cookbook --strict").exits(0).says("4 passed, 0 failed");
    let detached = with_example(|example| {
        let jws = example["output"]["compact"].as_str().unwrap().replace(".dGV4dA.", "..");
        example["output"]["compact"] = jws.into();
    });
    detached.run("run cookbook --strict").exits(0).says("4 passed, 0 failed");
    detached.run("run cookbook --adapter fault:jws.detached-not-encoded").exits(1);
}

#[test]
fn an_example_that_contradicts_itself_fails() {
    with_example(|example| example["input"]["payload"] = "other".into())
        .run("run cookbook")
        .exits(1)
        .says("jws/cookbook/a/verify");
}

#[test]
fn a_broken_example_is_named_with_its_place() {
    with_example(|example| example["signing"]["protected_b64u"] = "e30=".into())
        .run("run cookbook")
        .exits(2)
        .says("a.json")
        .says("at signing.protected_b64u: bad base64url");
}

#[test]
fn an_example_of_another_algorithm_is_not_checked() {
    let dir = with_example(|example| example["input"]["alg"] = "RS256".into());
    dir.write("cookbook/b.json", example().to_string());
    dir.run("run cookbook").says("a.json: an example that is no compact JWS with Ed25519");
}
