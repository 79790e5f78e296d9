//! The files that the benchmarks read.

use base64::prelude::{BASE64_STANDARD, Engine};
use ed25519_dalek::{Signer, SigningKey};
use serde_json::{Value, json};

fn file(cases: usize, op: &str, case: impl Fn(usize) -> (Value, Value)) -> String {
    let line = |number| {
        let (input, expect) = case(number);
        format!(
            "{{\"id\":\"case-{number}\",\"op\":\"{op}\",\"input\":{input},\"expect\":{expect}}}\n"
        )
    };
    ["{\"format\":\"canoncheck-vectors/1\",\"name\":\"bench\"}\n".to_owned()]
        .into_iter()
        .chain((0..cases).map(line))
        .collect()
}

fn small_json(number: usize) -> String {
    format!(r#"{{"b": [{number}, 2.50, null], "a": "text {number}"}}"#)
}

/// Small JCS cases. Unless `is_right`, every expectation is wrong.
pub fn jcs(cases: usize, is_right: bool) -> String {
    file(cases, "jcs.canonicalize", |number| {
        let canonical = format!(
            r#"{{"a":"text {number}","b":[{number},{},null]}}"#,
            if is_right { "2.5" } else { "2.50" }
        );
        (
            json!({"json": {"utf8": small_json(number)}}),
            json!({"output": {"canonical": {"utf8": canonical}}}),
        )
    })
}

/// What canoncheck sends an adapter for [`jcs`].
pub fn requests(cases: usize) -> String {
    let line = |number: usize| {
        let json = BASE64_STANDARD.encode(small_json(number));
        format!(
            "{{\"id\":{},\"op\":\"jcs.canonicalize\",\"input\":{{\"json\":{{\"base64\":\"{json}\"}}}}}}\n",
            number + 1
        )
    };
    ["{\"protocol\":1}\n".to_owned()].into_iter().chain((0..cases).map(line)).collect()
}

/// Cases that an implementation passes by doing nothing.
pub fn refusals(cases: usize) -> String {
    file(cases, "nothing", |_| (json!({"text": {"utf8": "a ="}}), json!({"reject": "invalid"})))
}

pub fn signatures(cases: usize) -> String {
    let key = SigningKey::from_bytes(&[7; 32]);
    file(cases, "ed25519.verify", |number| {
        let message = number.to_string();
        let input = json!({
            "public_key": {"hex": hex::encode(key.verifying_key().as_bytes())},
            "signature": {"hex": hex::encode(key.sign(message.as_bytes()).to_bytes())},
            "message": {"utf8": message},
        });
        (input, json!({"output": {"valid": true}}))
    })
}
