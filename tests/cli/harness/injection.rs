//! Text from vectors and adapters stays text.

use super::*;

const NASTY: &[&str] = &[
    "$(touch pwned) `touch pwned`; touch pwned #",
    "'; touch pwned; '",
    "\n::error::boom\n##[error]boom",
    "::error::boom",
    "\u{1b}]0;title\u{7}\u{1b}[2J\u{9b}\u{202e}",
    "</failure></pre></script><script>alert(1)</script><img src=x onerror=\"alert(1)\">]]>",
    "```\n# heading | cell [link](x) ``",
    "-rf *?[a]{b,c}\\",
];

/// One failing case whose every text is `nasty`, and an adapter that says it wherever it can.
fn run(nasty: &str) -> (Scratch, crate::common::Ran) {
    let text = canoncheck::Json::from(nasty);
    let case = format!(
        r#"{{"id": {text}, "op": "echo", "rules": [{text}], "why": {text}, "input": {{{text}: {text}}}, "expect": {{"output": {{"text": {{"utf8": "x"}}}}}}}}"#
    );
    let dir = Scratch::new();
    dir.write(
        "v.json",
        file(&[case, echo("other")]).replace("\"name\": \"t\"", &format!("\"name\": {text}")),
    );
    dir.write(
        "greeting",
        format!("{{\"protocol\":1,\"name\":{text},\"version\":{text},\"ops\":[\"echo\"]}}\n"),
    );
    dir.write("reply", format!("\"output\":{{\"text\":{{\"utf8\":{text}}}}}"));
    dir.write("a.sh", "read -r line; cat greeting; while read -r line; do printf '%s,%s}\\n' \"${line%%,*}\" \"$(cat reply)\"; done");
    let ran = dir
        .run("run v.json --cmd 'sh a.sh' --junit r.xml --markdown r.md --html r.html --json r.json")
        .exits(1);
    (dir, ran)
}

fn assert_inert(text: &str) {
    assert!(text.chars().all(|c| c == '\n' || !(c.is_control() || c == '\u{202e}')), "{text}");
    assert!(
        text.lines().all(|line| !line.trim_start().starts_with("::")) && !text.contains("##["),
        "{text}"
    );
}

#[test]
fn nothing_commands_a_terminal_or_a_runner() {
    for nasty in NASTY {
        let (dir, ran) = run(nasty);
        assert_inert(&ran.stdout);
        for command in [
            "report r.json --baseline r.json",
            "list v.json",
            "list cases v.json -v",
            "list cases v.json --json",
            "audit v.json",
            "generate v.json --cmd 'sh a.sh' --out o",
        ] {
            let ran = dir.run(command);
            assert_inert(&(ran.stdout + &ran.stderr));
        }
        dir.write("log", nasty);
        assert_inert(&dir.run("run v.json --cmd 'cat log >&2'").exits(3).stdout);
    }
}

#[test]
fn nothing_becomes_markup() {
    for nasty in NASTY {
        let (dir, _) = run(nasty);
        let junit = dir.read("r.xml");
        let xml = roxmltree::Document::parse(&junit).unwrap();
        assert_eq!(xml.descendants().filter(|node| node.has_tag_name("failure")).count(), 2);
        let page = dir.read("r.html");
        assert!(
            page.matches("<script").count() == 1
                && !page.contains("<img")
                && !page.contains("onerror=\"")
        );

        use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
        let (markdown, mut is_code) = (dir.read("r.md"), false);
        for event in Parser::new_ext(&markdown, Options::ENABLE_TABLES) {
            match event {
                Event::Start(Tag::CodeBlock(_)) => is_code = true,
                Event::End(TagEnd::CodeBlock) => is_code = false,
                Event::Html(_) | Event::InlineHtml(_) | Event::Start(Tag::Link { .. }) => {
                    panic!("{event:?} in {markdown}")
                }
                Event::Text(text) => assert!(
                    is_code
                        || !["pwned", "boom", "alert", "heading", "cell"]
                            .iter()
                            .any(|word| text.contains(word)),
                    "{markdown}"
                ),
                _ => {}
            }
        }
    }
}

#[test]
fn the_rerun_line_and_a_known_failure_match_the_one_case() {
    for nasty in NASTY {
        let (dir, ran) = run(nasty);
        for line in ran.stdout.lines().filter_map(|line| line.strip_prefix("    rerun")) {
            shell(&dir, line).exits(1).says("0 passed, 1 failed");
        }
        assert!(!dir.path("pwned").exists());
        let known = "run v.json --cmd 'sh a.sh' --known-failures k.txt";
        dir.run(&format!("{known} --update-known-failures"));
        dir.run(known).says("0 failed, 0 not covered, 2 known failures");
    }
}

#[test]
fn a_name_steers_no_write() {
    let dir = setup("");
    dir.write(
        "in/v.json",
        dir.read("v.json").replace("\"name\": \"t\"", "\"name\": \"../../escaped\""),
    );
    dir.run("generate in/v.json --cmd 'sh echo.sh' --cmd 'sh echo.sh' --out out/deep").exits(0);
    assert_eq!(listing(&dir, "."), ["echo.sh", "in", "out", "v.json"]);
    assert_eq!(listing(&dir, "out/deep"), ["v.json"]);
}
