//! Stubs in Python.

use super::stub::{Kind, Member, Stub};

const HEAD: &str = r#""""A canoncheck adapter. An op refuses its input by raising; wire.py lists what counts as a bug.

Bytes arrive decoded. If your library takes text, give it wire.utf8(data); if parsed JSON,
wire.parse(data).
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypedDict  # noqa: F401

import wire

if TYPE_CHECKING:
    from typing import NotRequired  # noqa: F401
"#;

/// Keywords of Python that [`Member::snake`] lets through.
const KEYWORDS: &str =
    "and def del elif except from global is lambda nonlocal not or pass raise with";

pub fn adapter(stubs: &[Stub]) -> String {
    let stubs: String = stubs.iter().map(stub).collect();
    format!("{HEAD}{stubs}\n\nwire.serve(\"my-sdk\", \"0.1.0\")\n")
}

fn stub(stub: &Stub) -> String {
    let Stub { op, snake, pascal, .. } = stub;
    let input = record(&format!("{pascal}Input"), &stub.input, "bytes");
    let output = record(&format!("{pascal}Output"), &stub.output, "bytes | str");
    let (comment, bytes) = (stub.commented("#"), stub.byte_outputs());
    let verdict = stub.with_verdict(|field| format!(", verdict=\"{field}\""));
    format!(
        r#"

{input}

{output}

{comment}@wire.op("{op}"{bytes}{verdict})
def op_{snake}(request: {pascal}Input) -> {pascal}Output:
    raise wire.Todo("this op is not written yet")  # YOUR LIBRARY: call it here.
"#
    )
}

fn record(name: &str, members: &[Member], bytes: &str) -> String {
    let hint = |member: &Member| {
        let hint = match member.kind {
            Kind::Bytes => bytes,
            Kind::Text => "str",
            Kind::Bool => "bool",
            Kind::Integer => "int",
            Kind::List => "list[Any]",
            Kind::Map => "dict[str, Any]",
            Kind::Any => "Any",
        };
        if member.is_optional { format!("NotRequired[{hint}]") } else { hint.to_owned() }
    };
    let is_identifier = |member: &Member| {
        member.name == member.snake && KEYWORDS.split(' ').all(|word| word != member.name)
    };
    if !members.is_empty() && members.iter().all(is_identifier) {
        let lines = members.iter().map(|member| format!("    {}: {}\n", member.name, hint(member)));
        return format!("class {name}(TypedDict):\n{}", String::from_iter(lines));
    }
    let pairs = members.iter().map(|member| format!("\"{}\": \"{}\"", member.name, hint(member)));
    format!("{name} = TypedDict(\"{name}\", {{{}}})\n", Vec::from_iter(pairs).join(", "))
}
