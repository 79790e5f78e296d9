//! A canoncheck adapter: one JSON object a line on stdin and stdout. Send logs to stderr.

use std::error::Error;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

/// A `reject` says that the library refused the input. An `Err` fails the case.
fn canonicalize(input: &Value) -> Result<Value, Box<dyn Error>> {
    let text = BASE64_STANDARD.decode(input["json"]["base64"].as_str().ok_or("no `json`")?)?;
    // YOUR LIBRARY: call it here.
    let result = serde_json::from_slice::<Value>(&text).and_then(|value| serde_jcs::to_vec(&value));
    Ok(match result {
        Ok(bytes) => json!({"output": {"canonical": {"base64": BASE64_STANDARD.encode(bytes)}}}),
        Err(refusal) => json!({"reject": refusal.to_string()}),
    })
}

fn answer(request: &Value) -> Value {
    if request.get("protocol").is_some() {
        let ops = ["jcs.canonicalize"];
        return json!({"protocol": 1, "name": "my-sdk", "version": "0.1.0", "ops": ops});
    }
    let result = match request["op"].as_str() {
        Some("jcs.canonicalize") => canonicalize(&request["input"]),
        _ => Err("no such op".into()),
    };
    let mut reply = result.unwrap_or_else(|error| json!({"error": error.to_string()}));
    reply["id"] = request["id"].clone();
    reply
}

fn main() -> Result<(), Box<dyn Error>> {
    for line in std::io::stdin().lines() {
        println!("{}", answer(&serde_json::from_str(&line?)?));
    }
    Ok(())
}
