//! canoncheck's adapter protocol: one JSON object a line on stdin and stdout. Log to stderr.

// An adapter uses only what its ops need.
#![allow(dead_code)]

use std::panic::{AssertUnwindSafe, catch_unwind};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value, json};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A field of bytes. It reads as a `[u8]`, and `.into()` makes one from bytes or text.
pub struct Bytes(pub Vec<u8>);

impl<T: Into<Vec<u8>>> From<T> for Bytes {
    fn from(data: T) -> Self {
        Self(data.into())
    }
}

impl std::ops::Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
        json!({"base64": BASE64_STANDARD.encode(&self.0)}).serialize(to)
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        let field = Value::deserialize(from)?;
        let text = field["base64"].as_str().ok_or_else(|| D::Error::custom("expected bytes"))?;
        BASE64_STANDARD.decode(text).map(Self).map_err(D::Error::custom)
    }
}

/// For a library that takes parsed JSON.
pub fn parse(data: &[u8]) -> Result<Value> {
    Ok(serde_json::from_slice(data)?)
}

pub struct Op {
    name: &'static str,
    answer: Box<dyn Fn(&Value) -> Result<Value>>,
}

pub fn op<I: DeserializeOwned, O: Serialize>(
    name: &'static str,
    call: impl Fn(I) -> Result<O> + 'static,
) -> Op {
    let answer = move |input: &Value| {
        Ok(match call(I::deserialize(input)?) {
            Ok(output) => json!({"output": serde_json::to_value(output)?}),
            Err(refusal) => json!({"reject": refusal.to_string()}),
        })
    };
    Op { name, answer: Box::new(answer) }
}

impl Op {
    /// Has a refusal sent as false in this output field.
    pub fn verdict(self, field: &'static str) -> Self {
        let answer = move |input: &Value| {
            let reply = (self.answer)(input)?;
            let no = |refusal: Value| json!({"output": {"refusal": refusal, field: false}});
            Ok(reply.get("reject").cloned().map(no).unwrap_or(reply))
        };
        Self { name: self.name, answer: Box::new(answer) }
    }
}

fn answer(ops: &[Op], request: &Value) -> Result<Value> {
    let op = ops.iter().find(|op| request["op"] == op.name).ok_or("no such op")?;
    catch_unwind(AssertUnwindSafe(|| (op.answer)(&request["input"]))).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        format!("panic: {}", message.or(panic.downcast_ref().copied()).unwrap_or_default())
    })?
}

/// Answers requests until stdin closes.
pub fn serve(name: &str, version: &str, ops: &[Op]) -> Result<()> {
    for line in std::io::stdin().lines() {
        let request: Value = serde_json::from_str(&line?)?;
        if request.get("protocol").is_some() {
            let names: Vec<_> = ops.iter().map(|op| op.name).collect();
            println!("{}", json!({"protocol": 1, "name": name, "version": version, "ops": names}));
            continue;
        }
        let mut reply =
            answer(ops, &request).unwrap_or_else(|error| json!({"error": error.to_string()}));
        reply["id"] = request["id"].clone();
        println!("{reply}");
    }
    Ok(())
}
