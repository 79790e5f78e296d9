//! What each report looks like. `INSTA_UPDATE=always cargo test` rewrites `snapshots/`.

use super::*;
use crate::common::repo;

/// insta trims text and converts its line ends, so whatever it would hide is checked first.
fn snapshot(name: &str, text: &str) {
    assert!(!text.contains('\r') && text.ends_with('\n') && !text.ends_with("\n\n"));
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(repo("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, steady(text)));
}

/// Without times and the version.
fn steady(text: &str) -> String {
    let mut text = text.replace(env!("CARGO_PKG_VERSION"), "VERSION");
    for lead in ["time=\"", "\"seconds\": ", "\"started\": \""] {
        let mut parts = text.split(lead);
        let first = parts.next().unwrap().to_owned();
        text = parts.fold(first, |all, part| {
            all + lead
                + "0"
                + part.trim_start_matches(|c: char| c.is_ascii_digit() || ".-:TZ".contains(c))
        });
    }
    text
}

/// `cat` gives back each input, so each case states what it "should" have given.
fn with_invisible_differences() -> Scratch {
    let case = |id: &str, given: &str, wanted: &str| {
        let rule = r#""rules": ["t.exact"], "why": "Bytes come back as they went.""#;
        format!(
            r#"{{"id": "{id}", "op": "copy", {rule}, "input": {{"in": {given}}}, "expect": {{"output": {{"out": {wanted}}}}}}}"#
        )
    };
    let text = |id: &str, given: &str, wanted: &str| {
        case(id, &format!(r#"{{"utf8": "{given}"}}"#), &format!(r#"{{"utf8": "{wanted}"}}"#))
    };
    let long = "0123456789".repeat(30);
    let cases = [
        text("same", "a", "a"),
        text("cr", r"one\r\ntwo\r\nthree\n", r"one\ntwo\nthree\n"),
        text("bom", r"\ufeff{}", "{}"),
        text("final-lf", r"{}\n", "{}"),
        text("nfd", r"cafe\u0301", r"caf\u00e9"),
        case("not-utf8", r#"{"hex": "61ff62"}"#, r#"{"utf8": "ab"}"#),
        case("binary", r#"{"hex": "00ff80fe"}"#, r#"{"hex": "00ff81fe"}"#),
        text("xml", r"\u001b\uffff\u0000\t<&>", "x"),
        text("long", &format!("{long}a{long}"), &format!("{long}b{long}")),
        text("should", "a", "b").replace("\"op\"", "\"level\": \"should\", \"op\""),
        text("known", "a", "b"),
        text("stale", "a", "a"),
        echo("not-covered"),
    ];
    let dir = Scratch::new();
    dir.write("v.json", file(&cases)).write("k.txt", "t/known\nt/stale\nt/gone\n");
    dir.write("t.toml", "name = \"t\"\nfiles = [\"v.json\"]\n[[rules]]\nid = \"t.exact\"\ntext = \"No byte changes.\"\nsource = \"Section 1\"\n");
    dir
}

const ALL: &str = "--junit r.xml --markdown r.md --json r.json --html r.html --badge r.svg";

#[test]
fn a_failing_run() {
    let dir = with_invisible_differences();
    let ran = dir.run(&format!("run t.toml --pipe cat --known-failures k.txt {ALL}")).exits(1);
    snapshot("terminal_failing", &ran.stdout);
    for (name, path) in
        [("junit", "r.xml"), ("markdown", "r.md"), ("json", "r.json"), ("badge", "r.svg")]
    {
        snapshot(name, &dir.read(path));
    }
    let page = dir.read("r.html");
    snapshot("html_body", &page[page.find("<body>").unwrap()..page.find("<script>").unwrap()]);

    let again = dir.run(&format!("report r.json {}", ALL.replace("r.", "again."))).exits(1);
    assert_eq!(again.stdout, ran.stdout);
    for extension in ["md", "json", "html", "svg"] {
        assert_eq!(dir.read(&format!("again.{extension}")), dir.read(&format!("r.{extension}")));
    }
    assert_eq!(steady(&dir.read("again.xml")), steady(&dir.read("r.xml")));
}

#[test]
fn a_passing_run_and_a_matrix() {
    let dir = setup("");
    snapshot("terminal_passing", &dir.run(RUN).exits(0).stdout);
    dir.write("other.sh", adapter(r#"[ "$text" = c ] && { echo 'Traceback: oops' >&2; exit 3; }"#));
    snapshot("terminal_matrix", &dir.run(&format!("{RUN} --cmd 'sh other.sh'")).exits(1).stdout);
}

#[test]
fn junit_is_read_as_it_is_meant() {
    let dir = with_invisible_differences();
    dir.run("run t.toml --pipe cat --pipe cat --known-failures k.txt --junit r.xml").exits(1);
    let text = dir.read("r.xml");
    let xml = roxmltree::Document::parse(&text).unwrap();
    let named = |name: &'static str| xml.descendants().filter(move |node| node.has_tag_name(name));
    let pairs: std::collections::HashSet<_> = named("testcase")
        .map(|case| (case.attribute("classname"), case.attribute("name")))
        .collect();
    assert_eq!((pairs.len(), named("testcase").count()), (28, 28));
    assert!(pairs.contains(&(Some("cat (2)"), Some("t/cr"))));
    assert!(
        named("error").next().is_none()
            && named("failure").all(|failure| failure.has_attribute("type"))
    );
    for suite in named("testsuite").chain(named("testsuites")) {
        let within = |name: &str| {
            suite.descendants().filter(|node| node.has_tag_name(name)).count().to_string()
        };
        assert_eq!(
            (suite.attribute("tests").unwrap(), suite.attribute("failures").unwrap()),
            (&*within("testcase"), &*within("failure"))
        );
        assert_eq!(suite.attribute("time").unwrap().split_once('.').unwrap().1.len(), 3);
    }
    assert!(
        named("failure").any(|failure| failure
            .text()
            .unwrap_or_default()
            .contains("⟨ESC⟩⟨U+FFFF⟩⟨NUL⟩⟨TAB⟩<&>"))
    );
}

#[test]
fn a_report_replaces_no_input_and_no_other_report() {
    let dir = setup("");
    dir.run(&format!("{RUN} --json ./v.json")).exits(2).says("it is an input");
    dir.run(&format!("{RUN} --json r --junit ./r")).exits(2).says("two reports");
    dir.run(&format!("{RUN} --json .")).exits(2).says("it is a folder");
    dir.run(&format!("{RUN} --json new/folder/r.json")).exits(0);
}

#[test]
fn a_report_can_go_to_stdout() {
    let ran = setup("").run(&format!("{RUN} --json -")).exits(0);
    assert_eq!(ran.stdout.parse::<canoncheck::Json>().unwrap()["status"].as_str(), Some("pass"));
    assert!(ran.stderr.contains("5 passed"));
}

#[test]
fn colour_is_for_terminals_or_those_who_ask() {
    let dir = setup(WRONG_ON_C);
    dir.run(RUN).never_says("\u{1b}");
    shell(&dir, &format!("CLICOLOR_FORCE=1 NO_COLOR= canoncheck {RUN}")).says("\u{1b}[31m");
}

#[test]
fn the_badge_is_bright_green_only_for_a_whole_pass() {
    let is_green = |twist: &str, flags: &str| {
        let dir = setup(twist);
        dir.write("k.txt", "t/c").run(&format!("{RUN} {flags} --badge b.svg"));
        roxmltree::Document::parse(&dir.read("b.svg"))
            .unwrap()
            .descendants()
            .any(|node| node.attribute("fill") == Some("#1a7f37"))
    };
    assert!(is_green("", ""));
    assert!(
        !is_green(WRONG_ON_C, "")
            && !is_green(WRONG_ON_C, "--known-failures k.txt")
            && !is_green("", "--filter t/a")
    );
}

#[test]
fn every_junit_failure_has_a_body() {
    let dir = setup("text=wrong");
    dir.write("v.jsonl", lines((0..2100).map(|number| echo(&format!("n{number}")))));
    dir.run("run v.jsonl --cmd 'sh echo.sh' --junit r.xml").exits(1);
    let xml = dir.read("r.xml");
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let bodies = xml
        .descendants()
        .filter(|node| node.has_tag_name("failure"))
        .filter_map(|node| node.text());
    assert_eq!(bodies.filter(|body| body.contains("differs")).count(), 2100);
}
