//! What `canoncheck init` writes, and the worked examples, from an empty folder.

use libtest_mimic::Trial;

use crate::common::{BIN, Ran, Scratch, repo, word};
use crate::needs::{Need, test};

pub fn tests() -> Vec<Trial> {
    let (python, node) = (Need::Program("python3"), Need::Program("node"));
    // The Rust one fetches crates, so it runs only where the other set-up has been done too.
    let languages = [
        ("python", python),
        ("node", node),
        ("go", Need::Program("go")),
        ("java", Need::Program("javac")),
        ("rust", Need::Python),
    ];
    let mut tests = Vec::from(languages.map(|(language, need)| {
        test(&format!("starters::{language}"), &[need], move || starter(language))
    }));
    tests.push(test(
        "starters::fuzz_finds_a_planted_fault_that_the_corpus_misses",
        &[node],
        planted_fault,
    ));
    tests.push(test("starters::own_protocol", &[python, node], own_protocol));
    tests
}

fn starter(language: &str) {
    let dir = Scratch::new();
    dir.run(&format!("init --lang {language}")).exits(0);
    let mut command = dir.command(BIN);
    command.args(["run", "--adapter", "my-sdk"]).env("GOCACHE", dir.path("go-cache"));
    Ran::of(&mut command, b"").exits(0).says(" passed, 0 failed, 0 not covered");
}

fn planted_fault() {
    let dir = Scratch::new();
    dir.run("init --lang node").exits(0);
    // It loses sixty Hangul syllables that fall between those which the corpus samples.
    let planted = r#"return JSON.stringify(value).replace(/[\uc126-\uc161]/g, "?");"#;
    let source = dir.read("example_jcs.mjs").replace("return JSON.stringify(value);", planted);
    dir.write("example_jcs.mjs", source).run("run --adapter my-sdk").exits(0);

    dir.run("fuzz jcs --adapter my-sdk --seed 1 --cases 20000 --out found.json").exits(1);
    let found = dir.json("found.json");
    let inputs = found["cases"]
        .as_array()
        .unwrap()
        .iter()
        .map(|case| case["input"]["json"]["utf8"].as_str().unwrap());
    assert_eq!(inputs.map(|input| input.chars().count()).min(), Some(3), "{found}");
    dir.run("run found.json").exits(0);
    dir.run("run found.json --adapter my-sdk").exits(1).says(" 0 passed");
}

fn own_protocol() {
    let dir = Scratch::new();
    let example = |name: &str| repo("examples/own-protocol").join(name);
    let fill = format!(
        "generate {} --cmd 'python3 query.py' --cmd 'node query.mjs'",
        word(example("draft.json"))
    );
    for name in ["query.py", "query.mjs"] {
        dir.write(name, std::fs::read(example(name)).unwrap());
    }
    dir.run(&fill).exits(1).says("no agreement: query/punctuation").says("5 cases in 1 file");
    let strict = r#"(text) => encodeURIComponent(text).replace(/[!'()*]/g, (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`)"#;
    dir.write("query.mjs", dir.read("query.mjs").replace("encodeURIComponent", strict));
    dir.run(&fill).exits(0).says("added: query/punctuation");
    dir.run("run vectors --cmd 'node query.mjs'").exits(0).says("6 passed");
}
