//! Vendored copies of the corpus.

use sha2::Digest;

use super::*;

const KEYS: &str = "copy/vectors/jcs/keys.json";

fn exported() -> Scratch {
    let dir = Scratch::new();
    dir.run("export copy --suite jcs").exits(0);
    dir
}

fn hash(text: &str) -> String {
    hex::encode(sha2::Sha256::digest(text))
}

#[test]
fn a_copy_runs_as_the_built_in_corpus_does() {
    let dir = Scratch::new();
    dir.run("export copy").exits(0);
    dir.run("export --check copy").exits(0);
    assert_eq!(
        dir.json("copy/manifest.json")["sha256"]["vectors/jcs/keys.json"].as_str(),
        Some(&*hash(&dir.read(KEYS)))
    );
    dir.run("run copy/suites/jcs.toml --json copy.json").exits(0);
    dir.run("run jcs --json own.json").exits(0);
    assert_eq!(dir.json("copy.json")["corpus_digest"], dir.json("own.json")["corpus_digest"]);
    dir.run("run copy --filter 'jcs/keys/*'").exits(0).never_says("not checked");
}

#[test]
fn each_kind_of_drift_fails_the_check_and_export_mends_it() {
    let dir = exported();
    let check = || dir.run("export --check copy");
    let keys = dir.read(KEYS);
    dir.write(KEYS, keys.replace('\n', "\r\n"));
    check().exits(1).says("edited: copy/vectors/jcs/keys.json").says("⟨CR⟩");
    dir.write(
        "copy/manifest.json",
        dir.read("copy/manifest.json").replace(&hash(&keys), &hash(&dir.read(KEYS))),
    );
    check().exits(1).says("differs from this release");
    std::fs::remove_file(dir.path(KEYS)).unwrap();
    check().exits(1).says("missing: copy/vectors/jcs/keys.json");
    dir.write("copy/README.md", "ours").run("export copy").exits(0);
    check().exits(0);
    dir.write("copy/vectors/extra.json", "{}");
    check().exits(1).says("stray: copy/vectors/extra.json").says("removes no file that you added");
}

#[test]
fn only_its_own_files_are_replaced_or_removed() {
    let dir = exported();
    let listed = format!(
        "\"sha256\": {{\"../outside\": \"{0}\", \"vectors/old.json\": \"{0}\", \"vectors/edited.json\": \"{0}\",",
        hash("x")
    );
    dir.write(
        "copy/manifest.json",
        dir.read("copy/manifest.json").replace("\"sha256\": {", &listed),
    );
    dir.write("outside", "x")
        .write("copy/vectors/old.json", "x")
        .write("copy/vectors/edited.json", "y");
    dir.run("export copy").exits(0).says("1 removed");
    assert!(
        dir.path("outside").exists() && listing(&dir, "copy/vectors") == ["edited.json", "jcs"]
    );
    dir.write(".gitattributes", "mine").run("export .").exits(2).says("not from an export");
    assert_eq!(dir.read(".gitattributes"), "mine");
}
