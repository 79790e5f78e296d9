//! Huge and endless things, under caps on memory and processor time; and writes that fail.

use super::*;

fn capped(dir: &Scratch, args: &str) -> crate::common::Ran {
    shell(dir, &format!("ulimit -d 700000; ulimit -t 60; exec canoncheck {args}"))
}

#[test]
fn endless_files_are_refused() {
    let dir = setup("");
    capped(&dir, "run /dev/zero").exits(2).says("larger than the limit of 64 MiB");
    capped(&dir, "run jcs --known-failures /dev/zero").exits(2).says("limit");
    capped(&dir, "run --config /dev/zero").exits(2).says("limit");
    dir.write("long.jsonl", lines([]));
    std::fs::File::options()
        .write(true)
        .open(dir.path("long.jsonl"))
        .unwrap()
        .set_len(1 << 32)
        .unwrap();
    capped(&dir, "run long.jsonl").exits(2).says("line 2: longer than the limit");
}

#[test]
fn deep_nesting_is_refused() {
    let dir = setup("");
    let deep = "[".repeat(200_000);
    dir.write("deep.json", file(&[echo("a").replace("\"a\"}", &deep)]))
        .write("deep.toml", format!("name = {deep}"));
    capped(&dir, "run deep.json").exits(2).says("nested deeper than the limit of 512");
    capped(&dir, "report deep.json").exits(2);
    capped(&dir, "run deep.toml").exits(2).says("deep.toml: line 1");
    dir.write("deep", format!("\"output\":{{\"text\":{deep}"))
        .write("echo.sh", adapter(r#"reply "$(cat deep)"; continue"#));
    capped(&dir, &format!("{RUN} --filter t/a")).exits(1).says("nested deeper");
}

#[test]
fn an_endless_reply_is_refused() {
    let dir = setup("cat /dev/zero");
    capped(&dir, &format!("{RUN} --filter t/a --timeout 100"))
        .exits(1)
        .says("longer than the limit of 64 MiB");
    capped(&dir, "run --filter jcs/keys/sorted --pipe 'cat /dev/zero' --timeout 100")
        .exits(1)
        .says("longer than the limit");
}

#[test]
fn large_requests_with_large_replies_do_not_deadlock() {
    let dir = Scratch::new();
    let text = "x".repeat(400_000);
    dir.write(
        "v.json",
        file(
            &(0..12)
                .map(|id| {
                    case(&id.to_string(), &text, &format!(r#"{{"output": {{"text": "{text}"}}}}"#))
                })
                .collect::<Vec<_>>(),
        ),
    );
    // The greeting is all that `sed` needs to turn a request into its reply.
    dir.write("echo.sh", r#"exec sed -u -e '1s/}/,"name":"sed","version":"1","ops":["echo"]}/' -e 's/"input"/"output"/'"#);
    capped(&dir, &format!("{RUN} --jobs 1 --timeout 100")).exits(0).says("12 passed");
}

#[test]
fn the_diff_of_huge_and_wholly_different_outputs_is_small() {
    let dir = Scratch::new();
    let noise = |step: usize, end: &str| {
        (0..300_000).map(|at| format!("{}{end}", at * step % 1009)).collect::<String>()
    };
    let case = |id: &str, end: &str| {
        let (given, wanted) = (noise(7, end), noise(11, end));
        format!(
            r#"{{"id": "{id}", "op": "copy", "input": {{"in": {{"utf8": "{given}"}}}}, "expect": {{"output": {{"out": {{"utf8": "{wanted}"}}}}}}}}"#
        )
    };
    dir.write("v.json", file(&[case("line", " "), case("lines", "\\n")]));
    let ran =
        capped(&dir, "run v.json --pipe cat --junit r.xml --markdown r.md --html r.html").exits(1);
    assert!(
        [ran.stdout, dir.read("r.xml"), dir.read("r.md"), dir.read("r.html")]
            .iter()
            .all(|text| text.len() < 20_000)
    );
}

#[test]
fn markdown_fits_a_github_step_summary() {
    let dir = Scratch::new();
    let case = |id: usize| {
        let input = format!(r#"{{"json": {{"utf8": "\"{id}{}\""}}}}"#, "x".repeat(500));
        format!(
            r#"{{"id": "{id}", "op": "jcs.canonicalize", "rules": ["r{id}"], "input": {input}, "expect": {{"reject": "x{id}"}}}}"#
        )
    };
    dir.write("v.jsonl", lines((0..2500).map(case)));
    let ran = dir
        .run("run v.jsonl --markdown r.md --junit r.xml")
        .exits(1)
        .says("2500 failed")
        .says("500 more cases");
    assert!(
        dir.read("r.md").len() < 1 << 20
            && dir.read("r.md").contains("cut here")
            && ran.stdout.len() < 50_000
    );
    assert_eq!(dir.read("r.xml").matches("<failure").count(), 2500);
}

#[test]
fn a_closed_stdout_keeps_the_exit_code_and_the_reports() {
    for (twist, code) in [("", 0), (WRONG_ON_C, 1)] {
        let dir = setup(twist);
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = dir.command(crate::common::BIN);
        let output = command
            .args(shlex::split(RUN).unwrap())
            .args(["--json", "r.json"])
            .stdout(writer)
            .output()
            .unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(code), &b""[..]));
        assert_eq!(verdicts(&dir, "r.json").len(), 5);
    }
}

/// Past a file-size limit a write fails, as on a full disk, or the process is killed in mid-write.
#[test]
fn a_failed_or_killed_write_leaves_each_old_file_whole() {
    let dir = setup("text=wrong");
    dir.write(
        "v.json",
        file(&(0..400).map(|number| echo(&format!("case-{number}"))).collect::<Vec<_>>()),
    );
    dir.run("export copy --suite jcs").exits(0);
    let report = |flag: &str| format!("{RUN} --{flag} out/old");
    for (args, path) in [
        (report("junit"), "out/old"),
        (report("json"), "out/old"),
        (report("markdown"), "out/old"),
        (report("html"), "out/old"),
        (report("update-known-failures --known-failures"), "out/old"),
        ("export copy".to_owned(), "copy/vectors/jcs/keys.json"),
        ("generate --out made".to_owned(), "made/jcs/keys.json"),
    ] {
        for trap in ["trap '' XFSZ", ":"] {
            // `generate` replaces only what starts as its own files do.
            let own =
                "{\"format\": \"canoncheck-vectors/1\", \"name\": \"jcs/keys\", \"cases\": [\n]}\n";
            let old = if path.starts_with("made") { own } else { "# old\n" };
            dir.write(path, old);
            let ran =
                shell(&dir, &format!("{trap}; ulimit -c 0; ulimit -f 1; exec canoncheck {args}"))
                    .never_says("PASS");
            assert_eq!(dir.read(path), old, "{args}");
            if trap == ":" {
                assert_eq!(ran.code, None, "{args}")
            } else {
                _ = ran.exits(2).says("cannot write")
            }
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn no_tool_aborts_on_millions_of_values_in_little_memory() {
    let dir = Scratch::new();
    let zeros = format!("[{}0]", "0,".repeat(12_000_000));
    dir.write("a.json", &zeros).write("o.json", format!("{{\"a\":{zeros}}}"));
    let capped = |args: &str| shell(&dir, &format!("ulimit -d 400000; exec canoncheck {args}"));
    assert!(capped("jcs a.json").exits(0).stdout == zeros);
    for tool in
        ["aweb verify-log", "veribiota hash", "orangecheck check", "import", "run", "report"]
    {
        let ran = capped(&format!("{tool} o.json")).says("more than the limit of");
        assert!(ran.code.is_some_and(|code| (1..100).contains(&code)), "{tool}: {ran:?}");
    }
    dir.write("many.toml", format!("a = {zeros}"));
    capped("import many.toml").exits(2).says("line 1: more than the limit of 1000000 tokens");
    dir.write("long.toml", format!("a = '{zeros}'"));
    capped("import long.toml").exits(2).says("more than the limit of 16 MiB");
    // Within the limit, where there is room for the log once but not twice.
    dir.write("log.json", format!("[{}0]", r#"{"a":[0]},"#.repeat(900_000)));
    capped("aweb verify-log log.json").exits(1).says("INVALID");
    dir.write("message.json", format!(r#"{{"extra": {}}}"#, dir.read("log.json")));
    let me = "did:key:z6MkehRgf7yJbgaGfYsdoAsKdBPE3dj2CYhowQdcjqSJgvVd";
    capped(&format!("aweb verify --me {me} message.json")).exits(1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_passing_run_whose_report_is_lost_is_not_green() {
    setup("")
        .run(&format!("{RUN} --junit /dev/full"))
        .exits(2)
        .says("cannot write")
        .never_says("PASS");
}
