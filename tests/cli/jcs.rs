//! `canoncheck jcs`, the reader of the published layout, and the `jcs` and `ed25519` suites.

#[path = "json_properties.rs"]
mod json_properties;

use crate::common::Scratch;

#[test]
fn prints_the_canonical_bytes_and_nothing_else() {
    let ran = Scratch::new().run_with_stdin("jcs -", b"{ \"b\": 1.0, \"a\": 2 }\n").exits(0);
    assert_eq!((&*ran.stdout, &*ran.stderr), (r#"{"a":2,"b":1}"#, ""));
}

#[test]
fn reads_a_file_with_crlf_under_any_name() {
    let dir = Scratch::new();
    dir.write("déjà vu/A.JSON", "[\r\n1E21,\r\n\r\n\"\\u00e9\\r\\n\"]\r\n");
    assert_eq!(dir.run("jcs 'déjà vu/A.JSON'").exits(0).stdout, r#"[1e+21,"é\r\n"]"#);
}

#[test]
fn a_refusal_names_the_place_and_the_cause() {
    let deep = "[".repeat(100_000);
    let texts: [(&[u8], &str); 9] = [
        (b"{\"a\":1,\n \"a\":2}", "line 2, column 2: the name"),
        (br#"["\ud800"]"#, r"line 1, column 3: \ud800 is a lone surrogate"),
        (b"[\"\xff\"]", "invalid UTF-8: byte 0xff at offset 2"),
        (b"[1e400]", "line 1, column 2: the number is too large for a double"),
        (b"\xef\xbb\xbf[]", "byte-order mark"),
        (b"\xff\xfe[\0]\0", "the text is UTF-16"),
        (b"[\0]\0", "the text is UTF-16"),
        (b"", "expected a value, found the end of the text"),
        (deep.as_bytes(), "nested deeper than the limit of 512 levels"),
    ];
    let dir = Scratch::new();
    for (text, cause) in texts {
        let ran = dir.write("a.json", text).run("jcs a.json").exits(1);
        assert_eq!(ran.says("refused: a.json: ").says(cause).stdout, "");
    }
}

#[test]
fn a_refusal_cannot_steer_the_terminal() {
    let ran = Scratch::new().run_with_stdin("jcs -", br#"{"\u001b[2J":1,"\u001b[2J":2}"#);
    ran.exits(1).says("standard input").says("is repeated").never_says("\x1b");
}

#[test]
fn an_unreadable_file_is_not_a_refusal() {
    let dir = Scratch::new();
    dir.run("jcs missing.json").exits(2).says("missing.json");
    dir.run("jcs .").exits(2);
    dir.run("jcs").exits(2);
}

#[test]
fn the_tool_passes_as_a_pipe_adapter() {
    let ran =
        Scratch::new().run("run jcs --filter 'jcs/names/d*' --strict --pipe 'canoncheck jcs -'");
    ran.exits(0).says("31 passed, 0 failed");
}

fn published() -> Scratch {
    let dir = Scratch::new();
    dir.write("data/input/one.json", "{ \"b\": 1.0, \"a\": 2 }\r\n");
    dir.write("data/output/one.json", r#"{"a":2,"b":1}"#);
    dir.write("data/input/two é.JSON", "[ ]").write("data/output/two é.json", "[]");
    dir.write("data/outhex/two é.txt", "5b\r\n5d \r\n").write("data/LICENSE", "text");
    dir
}

#[test]
fn the_published_layout_runs_from_any_folder_above_it() {
    let dir = published();
    for target in ["data", "."] {
        let ran = dir.run(&format!("run {target}"));
        ran.exits(0).says("2 passed, 0 failed").never_says("outhex");
    }
}

#[test]
fn a_published_form_is_not_trimmed() {
    let dir = published();
    dir.write("data/output/one.json", "{\"a\":2,\"b\":1}\n");
    dir.run("run data").exits(1).says("jcs-published/one").says("1 passed, 1 failed");
}

#[test]
fn a_published_file_that_fits_no_case_is_an_error() {
    for (path, contents, cause) in [
        ("data/input/three.json", "[]", "output/ has no canonical form of this name"),
        ("data/output/three.json", "[]", "input/ has no text of this name"),
        ("data/input/more/three.json", "[]", "unknown layout"),
        ("data/outhex/one.txt", "7b 7d", "not the bytes of the file in output/"),
        ("data/outhex/one.txt", "7b 7", "bad hex"),
    ] {
        published().write(path, contents).run("run data").exits(2).says(path).says(cause);
    }
}

#[test]
fn vector_files_in_folders_of_the_same_names_stay_vector_files() {
    let dir = Scratch::new();
    for name in ["input", "output"] {
        let case = r#"{"id": "a", "op": "jcs.canonicalize", "input": {"json": {"utf8": "["}},
            "expect": {"reject": "invalid-json"}}"#;
        let file =
            format!(r#"{{"format": "canoncheck-vectors/1", "name": "{name}", "cases": [{case}]}}"#);
        dir.write(&format!("{name}/a.json"), file);
    }
    dir.run("run .").exits(0).says("2 passed, 0 failed");
}

#[test]
fn the_fuzzers_find_planted_faults() {
    for (suite, fault) in [
        ("jcs", "keys-by-code-point"),
        ("jcs", "parsed-inexactly"),
        ("jcs", "lone-low-surrogates"),
        ("jcs", "integer-names-rounded"),
        ("jcs", "dates-trimmed"),
        ("jcs", "go-quoted-beside-escapes"),
        ("ed25519", "signature-zero-ignored"),
        ("ed25519", "s-top-bits-only"),
    ] {
        let dir = Scratch::new();
        let adapter = format!("--adapter fault:{suite}.{fault}");
        dir.run(&format!("fuzz {suite} {adapter} --cases 3000 --out found.json")).exits(1);
        dir.run(&format!("run found.json {adapter}")).exits(1);
        dir.run("run found.json --strict").exits(0);
    }
}

#[test]
fn refusing_everything_passes_no_negative_case() {
    let ran = Scratch::new().run("run jcs --filter 'jcs/syntax/comma/*' --pipe false");
    ran.says("0 passed, 0 failed, 13 not covered").never_says("PASS");
}

#[test]
fn a_part_spares_only_the_checks_that_are_left_to_the_application() {
    let run = |fault: &str, lacks: &str| {
        Scratch::new().run(&format!("run jcs --strict --adapter fault:jcs.{fault} {lacks}"))
    };
    let both = "--lacks jcs.syntax-check --lacks jcs.duplicate-check";
    for fault in ["trailing-commas", "duplicate-keys-last-wins"] {
        run(fault, "").exits(1);
        run(fault, both).exits(0);
    }
    for fault in ["nan-accepted", "lone-surrogates-escaped", "invalid-utf8-replaced"] {
        run(fault, both).exits(1);
    }
}
