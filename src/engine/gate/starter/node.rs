//! Stubs in JavaScript, typed by JSDoc.

use super::stub::{Kind, Member, Stub};

const HEAD: &str = r#"// A canoncheck adapter. An op refuses its input by throwing; wire.mjs says what counts as a bug.
//
// Bytes arrive as Buffers. If your library takes text, give it wire.utf8(data); if parsed JSON,
// wire.parse(data). `toString` would hide invalid UTF-8 from it.

import * as wire from "./wire.mjs";
"#;

pub fn adapter(stubs: &[Stub]) -> String {
    let stubs: String = stubs.iter().map(stub).collect();
    format!("{HEAD}{stubs}\nawait wire.serve(\"my-sdk\", \"0.1.0\");\n")
}

fn stub(stub: &Stub) -> String {
    let Stub { op, pascal, .. } = stub;
    let input = record(&stub.input, "Buffer");
    let output = record(&stub.output, "Uint8Array | string");
    let (comment, bytes) = (stub.commented("//"), stub.byte_outputs());
    let verdict = stub.with_verdict(|field| format!("wire.verdict(\"{op}\", \"{field}\");\n"));
    format!(
        r#"
{comment}/**
 * @param {{{input}}} input
 * @returns {{Promise<{output}>}}
 */
async function op{pascal}(input) {{
  throw new wire.Todo("this op is not written yet"); // YOUR LIBRARY: call it here.
}}
wire.op("{op}", op{pascal}{bytes});
{verdict}"#
    )
}

fn record(members: &[Member], bytes: &str) -> String {
    let member = |Member { name, snake, kind, is_optional }: &Member| {
        let kind = match kind {
            Kind::Bytes => bytes,
            Kind::Text => "string",
            Kind::Bool => "boolean",
            Kind::Integer => "number",
            Kind::List => "any[]",
            Kind::Map => "Record<string, any>",
            Kind::Any => "any",
        };
        let quote = if name == snake { "" } else { "\"" };
        format!("{quote}{name}{quote}{}: {kind}", if *is_optional { "?" } else { "" })
    };
    format!("{{ {} }}", Vec::from_iter(members.iter().map(member)).join(", "))
}
