//! Files as people save them, and errors that name the place.

use super::*;

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let ways: [fn(&str) -> Vec<u8>; 7] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\n{}\n \n", text.replace('\n', "\n\n")).into(),
        |text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
    ];
    let digests = ways.map(|save| {
        let dir = setup(WRONG_ON_C);
        // U+010A has a line feed's byte in UTF-16.
        dir.write("mes données/A.JSON", save(&file(&[echo("é"), echo("c")])));
        dir.write("mes données/B.JSONL", save(&lines([echo("Ċ"), echo("d")])));
        dir.write("ma suite.TOML", save("name = \"s\"\nfiles = [\"mes données\"]\n"));
        dir.write("k é.txt", save("# é\nt/c\n"));
        dir.write("canoncheck.toml", save("[adapters.a]\ncommand = \"sh echo.sh\"\nsuites = [\"ma suite.TOML\"]\nknown_failures = \"k é.txt\"\n"));
        dir.run("run --adapter a --json r.json").exits(0).says("3 passed, 0 failed, 0 not covered, 1 known failure");
        dir.write("saved.json", save(&dir.read("r.json"))).run("report saved.json").exits(0).says("3 passed");
        dir.json("r.json")["corpus_digest"].clone()
    });
    assert!(digests.iter().all(|digest| *digest == digests[0]));
}

#[test]
fn a_bad_case_is_an_error_with_its_file_line_and_cause() {
    let jcs = |input: &str| {
        format!(
            r#"{{"id": "x", "op": "jcs.canonicalize", "input": {input}, "expect": {{"reject": "r"}}}}"#
        )
    };
    for (bad, cause) in [
        (echo("b").replace("expect", "expcet"), "unknown field `expcet`; did you mean `expect`?"),
        (echo("a"), "`t/a` is repeated"),
        (jcs(r#"{"json": {"hex": "7g"}}"#), "bad hex"),
        (jcs(r#"{"json": {"base64": "e30"}}"#), "bad base64"),
        (jcs(r#"{"json": "{}"}"#), "must be bytes"),
        (jcs(r#"{"jsno": {"utf8": "{}"}}"#), "did you mean `json`?"),
        (case("b", "b", r#"{"output": {}}"#), "any output would pass"),
        (
            case("b", "b", r#"{"output": {"text": "b"}, "reject": "x"}"#),
            "an expectation has one of",
        ),
        (echo("b").replace("\"op\"", "\"level\": \"may\", \"op\""), "the level `may`"),
        (echo("b").replace("\"op\"", "\"id\": \"z\", \"op\""), "the name `id` is repeated"),
    ] {
        let dir = setup("");
        dir.write("v.json", file(&[echo("a"), bad.clone()]))
            .write("v.jsonl", lines([echo("a"), bad]));
        for name in ["v.json", "v.jsonl"] {
            dir.run(&format!("run {name} --cmd 'sh echo.sh'"))
                .exits(2)
                .says(&format!("{name}: line 3"))
                .says(cause);
        }
    }
}

#[test]
fn other_encodings_and_newer_formats_are_refused() {
    let dir = setup("");
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    dir.write("l.json", latin1(&file(&[echo("é")])))
        .run("run l.json")
        .exits(2)
        .says("l.json: line 2: byte 0xe9 is not UTF-8");
    dir.write("l.jsonl", latin1(&lines([echo("é")])))
        .run("run l.jsonl")
        .exits(2)
        .says("l.jsonl: line 2")
        .says("save the file as UTF-8");
    dir.write("k.txt", latin1("\né"))
        .run("run jcs --known-failures k.txt")
        .exits(2)
        .says("k.txt: line 2");
    dir.write("n.json", r#"{"new": 1, "format": "canoncheck-vectors/2"}"#)
        .run("run n.json")
        .exits(2)
        .says("n.json: line 1")
        .says("upgrade");
    dir.write("n.toml", "new = 1\nformat = \"canoncheck-suite/2\"")
        .run("run n.toml")
        .exits(2)
        .says("n.toml: line 2")
        .says("upgrade");
    dir.write("c.toml", "format = \"canoncheck-config/2\"")
        .run("run --config c.toml")
        .exits(2)
        .says("c.toml: line 1")
        .says("upgrade");
}

#[cfg(unix)]
#[test]
fn a_symlink_loop_reads_each_file_once() {
    let dir = setup("");
    dir.write("set/v.json", dir.read("v.json"));
    std::os::unix::fs::symlink(".", dir.path("set/again")).unwrap();
    dir.run("run set --cmd 'sh echo.sh'").exits(0).says("5 passed");
    std::os::unix::fs::symlink("self.json", dir.path("set/self.json")).unwrap();
    dir.run("run set").exits(2).says("self.json");
}
