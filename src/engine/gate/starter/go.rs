//! Stubs in Go.

use super::names::pascal;
use super::stub::{Kind, Member, Stub};

const HEAD: &str = "\
// The tag keeps this file out of your library's own build.
//go:build canoncheck

// A canoncheck adapter. An op refuses its input by returning an error. A panic never passes,
// unless the op expects it: see refuseOnPanic in wire.go.
package main
";

pub fn adapter(stubs: &[Stub]) -> String {
    let declare = |stub @ Stub { op, pascal, .. }: &Stub| {
        let verdict = stub.with_verdict(|field| format!("\tverdict(\"{op}\", \"{field}\")\n"));
        format!("\top(\"{op}\", op{pascal})\n{verdict}")
    };
    let ops: String = stubs.iter().map(declare).collect();
    let stubs: String = stubs.iter().map(stub).collect();
    format!("{HEAD}{stubs}\nfunc main() {{\n{ops}\tserve(\"my-sdk\", \"0.1.0\")\n}}\n")
}

fn stub(stub: &Stub) -> String {
    let (name, comment) = (&stub.pascal, stub.commented("//"));
    let (input, output) = (record(&stub.input, "Raw"), record(&stub.output, "any"));
    format!(
        "
type {name}Input struct {{
{input}}}

type {name}Output struct {{
{output}}}

{comment}func op{name}(in {name}Input) (out {name}Output, err error) {{
\terr = errTodo // YOUR LIBRARY: call it here.
\treturn out, err
}}
"
    )
}

/// The fields in columns, as gofmt sets them. `json` is the type of all that is no scalar.
fn record(members: &[Member], json: &str) -> String {
    let cells = |member: &Member| {
        let kind = match member.kind {
            Kind::Bytes => "Bytes",
            Kind::Text => "string",
            Kind::Bool => "bool",
            Kind::Integer => "int64",
            Kind::List | Kind::Map | Kind::Any => json,
        };
        let pointer = if member.is_optional && kind != json { "*" } else { "" };
        let omit = if member.is_optional && member.kind != Kind::Any { ",omitempty" } else { "" };
        let tag = format!("`json:\"{}{omit}\"`", member.name);
        [pascal(&member.snake), format!("{pointer}{kind}"), tag]
    };
    let rows: Vec<_> = members.iter().map(cells).collect();
    let [names, kinds] = [0, 1].map(|at| rows.iter().map(|row| row[at].len()).max().unwrap_or(0));
    rows.iter().map(|[name, kind, tag]| format!("\t{name:names$} {kind:kinds$} {tag}\n")).collect()
}
