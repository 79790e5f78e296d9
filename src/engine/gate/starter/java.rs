//! Stubs in Java.

use super::stub::{Kind, Member, Stub};

const HEAD: &str = "\
/**
 * A canoncheck adapter. An op refuses its input by throwing; Wire lists what counts as a bug.
 * If your library takes text, give it Wire.utf8(data). Its jars go in lib/.
 */
public final class Adapter {
    private Adapter() {}
";

pub fn adapter(stubs: &[Stub]) -> String {
    let declare = |stub @ Stub { op, pascal, .. }: &Stub| {
        let verdict =
            stub.with_verdict(|field| format!("        Wire.verdict(\"{op}\", \"{field}\");\n"));
        format!("        Wire.op(\"{op}\", {pascal}Input.class, Adapter::op{pascal});\n{verdict}")
    };
    let ops: String = stubs.iter().map(declare).collect();
    let stubs: String = stubs.iter().map(stub).collect();
    format!(
        r#"{HEAD}{stubs}
    public static void main(String[] arguments) throws Exception {{
{ops}        Wire.serve("my-sdk", "0.1.0");
    }}
}}
"#
    )
}

/// `java FILE` takes one file, and starts its first class. So the adapter goes after the imports.
pub fn one_file(adapter: &str, wire: &str) -> String {
    let (imports, classes) = wire.split_at(wire.find("/**").unwrap_or(0));
    format!("{imports}{adapter}\n{classes}")
}

fn stub(stub: &Stub) -> String {
    // Java reads `\u` as an escape even in a comment.
    let (name, comment) = (&stub.pascal, stub.commented("    //").replace("\\u", "\\U"));
    let (input, output) = (record(&stub.input), record(&stub.output));
    format!(
        r#"
    record {name}Input({input}) {{}}

    record {name}Output({output}) {{}}

{comment}    static {name}Output op{name}({name}Input in) throws Exception {{
        throw new Wire.Todo("this op is not written yet"); // YOUR LIBRARY: call it here.
    }}
"#
    )
}

fn record(members: &[Member]) -> String {
    let member = |Member { name, snake, kind, is_optional }: &Member| {
        let kind = match kind {
            Kind::Bytes => "byte[]",
            Kind::Text => "String",
            Kind::Bool => "Boolean",
            Kind::Integer => "Long",
            Kind::List => "List<?>",
            Kind::Map => "Map<String, ?>",
            Kind::Any => "Object",
        };
        let rename = if name == snake { String::new() } else { format!("@Wire.Name(\"{name}\") ") };
        format!("{rename}{kind} {snake}{}", if *is_optional { " /* or null */" } else { "" })
    };
    Vec::from_iter(members.iter().map(member)).join(", ")
}
