//! Stubs in Rust.

use super::stub::{Kind, Member, Stub};

const HEAD: &str = "\
//! A canoncheck adapter. An op refuses its input by returning an error. A panic never passes.

// Delete this once the stubs are filled in.
#![allow(dead_code, unused_variables)]

mod wire;

use serde::{Deserialize, Serialize};
use wire::Result;
";

pub fn adapter(stubs: &[Stub]) -> String {
    let declare = |stub @ Stub { op, snake, .. }: &Stub| {
        let verdict = stub.with_verdict(|field| format!(".verdict(\"{field}\")"));
        format!("        wire::op(\"{op}\", op_{snake}){verdict},\n")
    };
    let ops: String = stubs.iter().map(declare).collect();
    let stubs: String = stubs.iter().map(stub).collect();
    format!(
        r#"{HEAD}{stubs}
fn main() -> Result<()> {{
    let ops = [
{ops}    ];
    wire::serve("my-sdk", "0.1.0", &ops)
}}
"#
    )
}

fn stub(stub: &Stub) -> String {
    let Stub { snake, pascal, .. } = stub;
    let (input, output) = (record(&stub.input, false), record(&stub.output, true));
    let comment = stub.commented("//");
    format!(
        r#"
#[derive(Deserialize)]
struct {pascal}Input {{
{input}}}

#[derive(Serialize)]
struct {pascal}Output {{
{output}}}

{comment}fn op_{snake}(input: {pascal}Input) -> Result<{pascal}Output> {{
    todo!("this op is not written yet") // YOUR LIBRARY: call it here.
}}
"#
    )
}

fn record(members: &[Member], is_output: bool) -> String {
    let member = |member: &Member| {
        let Member { name, snake, .. } = member;
        let kind = match member.kind {
            Kind::Bytes => "wire::Bytes",
            Kind::Text => "String",
            Kind::Bool => "bool",
            Kind::Integer => "i64",
            Kind::List => "Vec<serde_json::Value>",
            Kind::Map | Kind::Any => "serde_json::Value",
        };
        let mut lines = String::new();
        if name != snake {
            lines += &format!("    #[serde(rename = \"{name}\")]\n");
        }
        if member.is_optional && is_output {
            lines += "    #[serde(skip_serializing_if = \"Option::is_none\")]\n";
        }
        let kind = if member.is_optional { format!("Option<{kind}>") } else { kind.to_owned() };
        format!("{lines}    {snake}: {kind},\n")
    };
    members.iter().map(member).collect()
}
