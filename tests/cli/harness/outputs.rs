//! An output replaces only an earlier one of its own kind, or a file that is nothing of ours.

use super::*;

const REPORTS: [&str; 5] = ["junit", "json", "markdown", "html", "badge"];

#[test]
fn a_glob_after_a_report_flag_does_not_turn_a_failing_file_into_a_report() {
    let dir = setup(WRONG_ON_C);
    dir.write("v/a.json", file(&[echo("c")])).write("v/b.json", file(&[echo("b")]));
    shell(&dir, "canoncheck run --json v/*.json --cmd 'sh echo.sh'")
        .exits(2)
        .says("it is a vector file");
    assert_eq!(dir.read("v/a.json"), file(&[echo("c")]));
}

#[test]
fn each_report_replaces_its_own_kind_and_no_other() {
    let dir = setup("");
    for written in REPORTS {
        for flag in REPORTS {
            std::fs::remove_file(dir.path("out")).ok();
            dir.run(&format!("{RUN} --{written} out")).exits(0);
            let before = dir.read("out");
            dir.run(&format!("{RUN} --{flag} out")).exits(if flag == written { 0 } else { 2 });
            assert!(flag == written || dir.read("out") == before);
        }
    }
}

#[test]
fn no_output_replaces_what_users_store() {
    let dir = setup("");
    dir.write("j.json", "{}").run(&format!("{RUN} --json r.json")).exits(0);
    let sorted = format!(
        r#"{{"cases": [{}], "format": "canoncheck-vectors/1"}}"#,
        vec![echo("a"); 2000].join(",")
    );
    let utf16: Vec<_> = file(&[echo("a")]).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let stored: [&[u8]; 9] = [
        br#"{"format": "canoncheck-vectors/1", "name": "t", "cases": [ {typo"#,
        sorted.as_bytes(),
        &utf16,
        b"[adapters.a]\ncommand = \"a\"\n",
        b"name = \"s\"\nfiles = []\n",
        b"# why\nt/c => crash\n",
        br#"{"format": "canoncheck-aweb-state/1"}"#,
        b"-----BEGIN PRIVATE KEY-----\nAAAA\n-----END PRIVATE KEY-----\n",
        br#"{"tx_hashes": [], "simple": [{"message": "", "private_keys": [], "address": "", "bip322_signatures": []}]}"#,
    ];
    for bytes in stored {
        dir.write("theirs", bytes);
        for line in [format!("{RUN} --markdown theirs"), "report r.json --junit theirs".to_owned()]
        {
            dir.run(&line).exits(2).says("theirs: it is a");
            assert_eq!(std::fs::read(dir.path("theirs")).unwrap(), bytes);
        }
    }
    for foreign in ["", "# Build log\n", "<testsuites name=\"pytest\"/>", "{\"old\": 1}"] {
        dir.write("theirs", foreign).run(&format!("{RUN} --markdown theirs")).exits(0);
    }
}

#[test]
fn a_shard_is_not_overwritten_by_its_own_page() {
    let dir = setup("");
    _ = [1, 2].map(|shard| dir.run(&format!("{RUN} --shard {shard}/2 --json a{shard}.json")));
    let before = dir.read("a1.json");
    dir.run("report --html a1.json a2.json --partial").exits(2).says("it is a JSON report");
    assert_eq!(dir.read("a1.json"), before);
}

#[test]
fn a_suite_is_not_taken_for_a_file_name() {
    let dir = Scratch::new();
    dir.run("run --json jcs ed25519").exits(2).says("seems to be left out");
    assert!(listing(&dir, ".").is_empty());
}

#[test]
fn generate_replaces_and_removes_only_what_it_wrote() {
    let dir = Scratch::new();
    let own = file(&[echo("sorted")]).replace("\"t\"", "\"jcs/keys\"");
    for text in [own.as_str(), "{\"mine\": 1}", "not json"] {
        dir.write("vectors/jcs/keys.json", text);
        dir.run("generate --allow-changes").exits(2).says("`generate` did not write it");
        assert!(dir.read("vectors/jcs/keys.json") == text && listing(&dir, "vectors") == ["jcs"]);
    }
}

#[test]
fn an_update_rewrites_only_a_known_failures_file_and_only_for_an_adapter() {
    let dir = setup(WRONG_ON_C);
    dir.write("k.txt", "jcs/keys/sorted\n").write("notes.txt", "Remember the milk\n");
    dir.run("run --known-failures k.txt --update-known-failures").exits(2).says("needs an adapter");
    assert_eq!(dir.read("k.txt"), "jcs/keys/sorted\n");
    for name in ["v.json", "echo.sh", "notes.txt"] {
        let before = dir.read(name);
        dir.run(&format!("{RUN} --known-failures {name} --update-known-failures")).exits(2);
        assert_eq!(dir.read(name), before);
    }
}

#[test]
fn an_export_does_not_replace_a_file_that_it_never_listed() {
    let dir = Scratch::new();
    dir.run("export copy --suite ed25519").exits(0);
    dir.write("copy/vectors/jcs/keys.json", file(&[echo("a")]));
    dir.run("export copy --suite jcs").exits(2).says("it is not from an export");
    assert_eq!(dir.read("copy/vectors/jcs/keys.json"), file(&[echo("a")]));
}

#[test]
fn no_report_replaces_a_file_that_init_wrote() {
    for language in ["python", "typescript", "go", "java", "rust"] {
        for flags in ["", "--suite ed25519"] {
            let dir = Scratch::new();
            let said = dir.run(&format!("init --lang {language} {flags}")).exits(0).stdout;
            let written = said.lines().filter_map(|line| line.strip_prefix("wrote "));
            for file in written.filter(|file| !file.ends_with("Cargo.toml")) {
                let before = dir.read(file);
                dir.run(&format!("run jcs --filter jcs/keys/sorted --json {file}")).exits(2);
                assert_eq!(dir.read(file), before);
            }
        }
    }
}
