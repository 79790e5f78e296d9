//! Other people's layouts, read in place through a manifest.

use super::*;
use crate::common::Ran;

const FIELDS: &str = "id = \"@.name\"\ninput.text = \"@.in\"\noutput.text = \"@.out\"\n";

fn list(name: &str, contents: impl AsRef<[u8]>, mapping: &str) -> Ran {
    let dir = Scratch::new();
    dir.write(name, contents);
    dir.write(
        "s.toml",
        format!("name = \"s\"\n[[imports]]\nfiles = \"{name}\"\nop = \"echo\"\n{mapping}"),
    );
    dir.run("list cases s.toml --json")
}

#[test]
fn every_syntax_gives_the_same_cases() {
    let mapping = format!("records = [\"$.cases[*]\", \"$[*]\"]\n{FIELDS}reject = \"@.bad\"\n");
    let json = [
        r#"{"name": "a", "in": "é; \"x\"", "out": "y"}"#,
        r#"{"name": "b", "in": "z", "bad": true}"#,
    ];
    let wanted = list("t.json", format!("[{}]", json.join(",")), &mapping).exits(0);
    let wanted = wanted
        .says(
            r#""input":{"text":"\u00e9; \"x\""},"expect":{"output":{"text":"y"}},"name":"s/t/a"}"#,
        )
        .says(r#""expect":{"reject":"refused"},"name":"s/t/b"}"#);
    let csv = "name,in,out,bad\na,\"é; \"\"x\"\"\",y,\nb,z,,TRUE\n";
    let saved = "\u{feff}sep=;\r\nMy vectors, v2;;;;\r\n;;;;\r\nNAME; In ;out;bad;\r\na;\"é; \"\"x\"\"\";y;FALSE;\r\n;;;;\r\nb;z;;TRUE;\r\n\r\n";
    let utf16: Vec<_> = format!("\u{feff}{}", csv.replace(',', "\t"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for (name, contents) in [
        ("t.jsonl", json.join("\r\n\r\n").as_bytes()),
        ("t.yaml", "no: &no {bad: false}\ncases:\n- {<<: *no, name: a, in: 'é; \"x\"', out: y}\n- {name: b, in: z, bad: true}\n".as_bytes()),
        ("t.yml", "name: a\nin: é; \"x\"\nout: y\n---\nname: b\nin: z\nbad: yes\n".as_bytes()),
        ("t.toml", "[[cases]]\nname = 'a'\nin = 'é; \"x\"'\nout = 'y'\n[[cases]]\nname = 'b'\nin = 'z'\nbad = true\n".as_bytes()),
        ("t.csv", csv.as_bytes()),
        ("t.CSV", saved.as_bytes()),
        ("t.tsv", &utf16),
        ("t.rsp", "# note\n[out = y]\n\nname = a\nin = é; \"x\"\n\nname = b\nin = z\nbad\n".as_bytes()),
    ] {
        assert_eq!(list(name, contents, &mapping).exits(0).stdout, wanted.stdout, "{name}");
    }
}

#[test]
fn each_spelling_gives_its_bytes() {
    let record = r#"{"key": "k", "tests": [{"h": "0x61 62", "b": "-_8", "c": "+/8=", "p": "[1]", "r": "F",
        "j": {"b": 1.0, "b": "\u0061\ud800", "n": 1e999}}]}"#;
    let mapping = r#"records = "$.tests[*]"
        input = { h = { hex = "@.h" }, b = { base64 = "@.b" }, c = { base64 = ["@.no", "@.c"] }, j = { json = "@.j" } }
        output = { k = { utf8 = "^.key" }, f = "$.key", p = { parse = "@.p" }, t = { test = "@.r == 'P'" }, v = { value = 7 } }"#;
    list("t.json", record, mapping)
        .exits(0)
        .says(r#""b":{"hex":"fbff"},"c":{"hex":"fbff"},"h":{"utf8":"ab"}"#)
        .says(r#""j":{"utf8":"{\"b\": 1.0, \"b\": \"\\u0061\\ud800\", \"n\": 1e999}"}"#)
        .says(r#"{"f":"k","k":{"utf8":"k"},"p":[1],"t":false,"v":7}},"name":"s/t/1""#);
    list(
        "t.yaml",
        "- {in: 0011, out: 1.0}",
        "input.a = { hex = \"@.in\" }\noutput.b = { json = \"@\" }\nreject = true",
    )
    .exits(0)
    .says(r#"{"hex":"0011"}"#);
}

#[test]
fn a_bad_record_is_named_with_its_file_line_and_cause() {
    let table = |row: &str| format!("name,in,out,bad\na,b,c,\n{row}\n");
    for (name, contents, said) in [
        (
            "t.json",
            "[\n{\"name\": \"a\", \"in\": 1}]".to_owned(),
            "t.json: line 2: record 1 (`a`): output.text: `@.out` finds nothing; the record has `name`, `in`",
        ),
        ("t.json", "[{\"name\": 1, \"in\": 1, \"in\": 2}]".to_owned(), "the name `in` is repeated"),
        ("t.json", "[{\"name\": 1, \"in\": {\"hex\": \"00\"}}]".to_owned(), "cannot be plain JSON"),
        (
            "t.json",
            "[{\"name\": 1, \"in\": 1, \"bad\": \"invalid\"}]".to_owned(),
            "neither true nor false",
        ),
        ("t.json", "[\n\n{\"a\" 1}]".to_owned(), "t.json: line 3: not JSON: expected `:`"),
        ("t.json", "[]".to_owned(), "s.toml: line 2: the import gives no case"),
        (
            "t.yaml",
            "- {name: a, in: 010, out: b}".to_owned(),
            "readers of YAML differ on whether `010`",
        ),
        ("t.csv", table("d,\"e,f,"), "t.csv: line 3: a cell starts with a quote"),
        ("t.csv", table("d,e,f,,g"), "line 3: the cell `g` is under no column"),
        ("t.csv", table("Total: 1"), "line 3: `Total: 1` is one cell"),
        ("t.csv", table("d,\"e\r\nf\",g,"), "the cell holds CR LF"),
        ("t.csv", table("").replace("bad", "fails"), "reject: `@.bad` finds nothing"),
        ("t.rsp", "name = a\nwhat is this\n".to_owned(), "t.rsp: line 2: expected `Key = value`"),
        ("t.dat", String::new(), "say which with `as`"),
    ] {
        list(name, contents, &format!("{FIELDS}reject = \"@.bad\"\n")).exits(2).says(said);
    }
}

#[test]
fn a_bad_mapping_is_named_with_its_line() {
    for (mapping, said) in [
        ("input.text = \"in\"", "s.toml: line 5: the path `in` must start with `@`"),
        ("input.text = { hx = \"@.in\" }", "did you mean `hex`?"),
        ("input.text = \"@.in[\"", "is not JSONPath"),
        ("input.text = \"@.*\"", "finds 2 values, not one"),
        ("input.text = \"@.in\"", "it has no output and is no refusal"),
        ("records = \"$.csaes[*]\"", "`$.csaes[*]` finds no record"),
    ] {
        list("t.json", r#"[{"in": 1, "out": 2}]"#, mapping).exits(2).says(said);
    }
    let dir = Scratch::new();
    dir.write("s.toml", "name = \"s\"\n[[imports]]\nfiles = \"*.json\"\nop = \"echo\"\n")
        .run("run s.toml")
        .exits(2)
        .says("matches no file");
}

#[test]
fn what_is_too_large_or_too_deep_is_refused() {
    let doubling: String =
        (1..60).map(|at| format!("a{at}: &a{at} [*a{0}, *a{0}]\n", at - 1)).collect();
    let deepening: String = (1..600).map(|at| format!("a{at}: &a{at} [*a{}]\n", at - 1)).collect();
    for (name, contents, said) in [
        ("t.yaml", format!("a0: &a0 x\n{doubling}"), "more than the limit of 2000000 values"),
        (
            "t.yaml",
            format!("a0: &a0 {}\n{doubling}", "x".repeat(1 << 20)),
            "expands to more than the limit of 128 MiB",
        ),
        ("t.yaml", format!("a0: &a0 x\n{deepening}"), "nested deeper than the limit"),
        ("t.yaml", "&a [*a]".to_owned(), "t.yaml: line 1"),
        ("t.yaml", "- ".repeat(100_000), "t.yaml: line 1"),
        ("t.json", "[".repeat(100_000), "nested deeper than the limit"),
        ("t.toml", format!("a = {}", "[".repeat(100_000)), "t.toml: line 1"),
    ] {
        list(name, contents, FIELDS).exits(2).says(said);
    }
}

#[test]
fn members_that_no_mapping_reads_are_reported_and_names_stay_distinct() {
    let dir = setup("");
    let record = r#"{"name": "a", "in": "x", "out": "x", "tally": 3}"#;
    dir.write("theirs/t.json", format!(r#"{{"version": 2, "cases": [{record}, {record}]}}"#));
    let import = |op| {
        format!(
            "[[imports]]\nfiles = \"theirs/*.json\"\nrecords = \"$.cases[*]\"\nop = \"{op}\"\n{FIELDS}"
        )
    };
    dir.write(
        "s.toml",
        format!("name = \"s\"\nfiles = [\"theirs\"]\n{}{}", import("echo"), import("other")),
    );
    dir.run("run s.toml --cmd 'sh echo.sh'")
        .exits(0)
        .says("not checked: t.json: $.cases[*].tally (2 times)")
        .says("t.json: $.version");
    assert_eq!(dir.run("list cases s.toml").stdout, "s/t/a\ns/t/a~2\ns/t/a/other\ns/t/a/other~2\n");
}

#[test]
fn pairs_of_files_fill_a_built_in_op_and_no_report_replaces_them() {
    let dir = Scratch::new();
    dir.write("in/a.json", "[1.0, ")
        .write("in/b.json", "[1.0]")
        .write("out/b.json", "[1]")
        .write("in/a.err", "");
    let mapping = "op = \"jcs.canonicalize\"\ninput.json = { file = \"{name}\" }\noutput.canonical = { file = \"../out/{name}\" }";
    dir.write("s.toml", format!("name = \"s\"\n[[imports]]\nfiles = \"in/*.json\"\n{mapping}\n"));
    dir.run("run s.toml").exits(2).says("there is no file in/../out/a.json");
    dir.write("s.toml", dir.read("s.toml") + "reject = { file = \"{stem}.err\" }\n")
        .run("run s.toml")
        .exits(0)
        .says("2 passed");
    dir.run("run s.toml --json out/b.json").exits(2);
    assert_eq!(dir.read("out/b.json"), "[1]");
}

#[test]
fn a_first_manifest_loads_as_it_is_printed() {
    let dir = Scratch::new();
    dir.write(
        "my [1].json",
        r#"{"groups": [{"tests": [
        {"name": "a", "input": {"seed hex": "00ff", "n": 1}, "sig_b64": "AA"},
        {"name": "b", "input": {"seed hex": "", "n": 2}, "error": "too short"}]}]}"#,
    );
    dir.write("t.csv", "Title\n\nid;Text;Valid\n1;a;TRUE\n");
    for (name, said) in [
        (
            "'my [1].json'",
            r#""input":{"n":1,"seed":{"hex":"00ff"}},"expect":{"output":{"sig":{"hex":"00"}}}"#,
        ),
        ("'my [1].json'", r#""expect":{"reject":"refused"},"name":"my-1/my [1]/b""#),
        ("t.csv", r#""input":{"text":{"utf8":"a"}},"expect":{"output":{"valid":true}}"#),
    ] {
        dir.write("s.toml", dir.run(&format!("import {name}")).exits(0).stdout)
            .run("list cases s.toml --json")
            .exits(0)
            .says(said);
    }
    dir.write("n.json", "[1, 2]").run("import n.json").exits(2).says("holds no object");
}

#[test]
fn a_first_manifest_checks_an_empty_cell_as_no_bytes() {
    let dir = Scratch::new();
    dir.write("v.csv", "id,input_hex,expected_b64,valid\n1,00,AA==,true\n2,,,true\n3,01,AQ==,\n");
    let manifest = dir.run("import v.csv").exits(0).says("an empty cell is no bytes");
    dir.write("s.toml", manifest.says(r#"valid = "json?""#).stdout);
    dir.run("list cases s.toml --json --filter */2").exits(0).says(
        r#""input":{"input":{"utf8":""}},"expect":{"output":{"expected":{"utf8":""},"valid":true}}"#,
    );
}

#[test]
fn a_first_manifest_names_a_damaged_value_in_a_column_of_hex() {
    let dir = Scratch::new();
    dir.write("v.csv", "id,input_hex,expected\n1,0x00ab,a\n2,1E+05,b\n");
    dir.write("s.toml", dir.run("import v.csv").exits(0).stdout);
    dir.run("list cases s.toml").exits(2).says("line 3").says("`1E+05` is bad hex");
}
