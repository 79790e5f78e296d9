//! Protocols that are only a manifest and short adapters.

use libtest_mimic::Trial;

use crate::common::{Ran, Scratch, repo, word};
use crate::needs::Need::{Node, Program, Python, Upstream};
use crate::needs::{cmd, test, upstream};

pub fn tests() -> Vec<Trial> {
    let scripts = [Program("python3"), Program("node")];
    vec![
        test("own_vectors::the_page_runs", &scripts, the_page_runs),
        test("own_vectors::each_other_syntax", &scripts, || {
            let ran = receipts()
                .run("run formats/formats.toml --cmd 'python3 receipt.py' --adapter reference");
            ran.exits(0).says("python 1: 24 passed, 0 failed").says(": 2 passed, 0 failed");
        }),
        test("own_vectors::a_verifier_that_says_yes_to_all_fails_interop", &scripts, || {
            let dir = receipts();
            dir.write(
                "receipt.mjs",
                dir.read("receipt.mjs").replace("valid: given.tag ===", "valid: true ||"),
            );
            dir.run("interop signing.toml").exits(1).says("a tampered copy was accepted too");
        }),
        test("own_vectors::structured_fields", &[Python, Node, Upstream], || {
            let dir = theirs("structured-fields", "structured-fields.toml");
            let both = format!(
                "s.toml {} {}",
                cmd("python/sf_http_sf.py"),
                cmd("node/sf_structured_headers.mjs")
            );
            dir.run(&format!("run {both} --strict")).exits(0).says("sf     147/147  147/147");
            dir.run("list cases s.toml --verbose --filter '*two lines string'").says("  should  ");
            dir.run(&format!("fuzz {both} --cases 100000"))
                .exits(1)
                .says(".0\", got \"")
                .says("ByteSequence");
        }),
        test("own_vectors::team_auth", &[Python, Upstream], || {
            let ran = theirs("aweb-other", "team-auth.toml")
                .run(&format!("run s.toml -v {}", cmd("python/team_auth_awid.py")));
            ran.exits(0)
                .says("2 passed, 0 failed")
                .says("not checked: team-auth-envelope-v2.json: $.negative_cases");
        }),
    ]
}

fn shell(dir: &Scratch, line: &str) -> Ran {
    Ran::of(dir.command("sh").args(["-c", line]), b"")
}

fn receipts() -> Scratch {
    let dir = Scratch::new();
    shell(&dir, &format!("cp -R {}/. .", word(repo("examples/receipts")))).exits(0);
    dir
}

fn theirs(folder: &str, manifest: &str) -> Scratch {
    let dir = Scratch::new();
    dir.write("s.toml", std::fs::read(repo("examples/owners").join(manifest)).unwrap());
    shell(&dir, &format!("ln -s {} theirs", word(upstream(folder)))).exits(0);
    dir
}

/// Each command exits 0 unless its comment says otherwise, and each manifest shown is a real one.
fn the_page_runs() {
    let (dir, page) = (receipts(), std::fs::read_to_string(repo("docs/own-vectors.md")).unwrap());
    let blocks = |kind: &str| {
        page.split("```").filter_map(|block| block.strip_prefix(kind)).collect::<Vec<_>>()
    };
    let commands: Vec<_> = blocks("sh\n").into_iter().flat_map(str::lines).collect();
    assert!(commands.len() >= 6);
    for line in commands {
        shell(&dir, line).exits(i32::from(line.contains("# exits 1")));
    }
    let files = ["receipts.toml", "signing.toml", "canoncheck.toml"].map(|name| dir.read(name));
    blocks("toml\n")
        .iter()
        .for_each(|block| assert!(files.iter().any(|file| file.contains(block)), "{block}"));
    assert!(dir.read("junit.xml").contains("receipt/canon/line break"));
}
