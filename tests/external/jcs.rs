//! The `jcs` and `ed25519` suites against the published files and real libraries.

use canoncheck::Json;
use libtest_mimic::Trial;

use crate::common::{Ran, Scratch, repo, word};
use crate::needs::{Need, cmd, test, upstream};

const CANONICALIZE: &str = "node/jcs_canonicalize.mjs";
const JSON_CANONICALIZE: &str = "node/jcs_json_canonicalize.mjs";
const RFC8785: &str = "python/jcs_rfc8785.py";
const JSONCANON: &str = "python/jcs_jsoncanon.py";
const CRYPTOGRAPHY: &str = "python/ed25519_cryptography.py";

/// The `should` cases that most libraries get wrong.
const DUPLICATES: Option<&str> = Some("/duplicate/");
const KEYS: Option<&str> = Some("ed25519/points/non-canonical-key/");

/// Seconds for a reply that does come.
const PATIENT: u32 = 120;

const JAVA: &[Need] = &[Need::Program("java"), Need::Built("java/target/classes")];

pub fn tests() -> Vec<Trial> {
    let (node, python) = (&[Need::Node], &[Need::Python]);
    let (both, all) = (&[Need::Node, Need::Python], &[Need::Node, Need::Python, Need::Upstream]);
    vec![
        test("jcs::the_reference_passes_the_published_files", &[Need::Upstream], || {
            let ran = Scratch::new().run(&format!("run {} --strict", word(upstream("jcs"))));
            ran.exits(0).says("6 passed, 0 failed, 0 not covered");
        }),
        test("jcs::the_published_files_miss_the_faults_of_real_libraries", all, || {
            for adapter in [CANONICALIZE, JSON_CANONICALIZE, RFC8785, JSONCANON] {
                let args = format!("run {} {}", word(upstream("jcs")), cmd(adapter));
                Scratch::new().run(&args).exits(0).says("6 passed, 0 failed, 0 not covered");
            }
        }),
        test("jcs::canonicalize_passes", node, || passes("jcs", "canonicalize", DUPLICATES)),
        test("jcs::rfc8785_passes", python, || passes("jcs", "rfc8785", DUPLICATES)),
        test("jcs::json_canonicalize_fails_for_two_causes", node, || {
            fails("json-canonicalize", &["jcs.lone-surrogates-escaped", "jcs.to-json-member"]);
        }),
        test("jcs::jsoncanon_fails_for_four_causes", python, || {
            let faults = [
                "jcs.big-integers-as-strings",
                "jcs.big-integers-exact",
                "jcs.python-float-layout",
                "jcs.whole-doubles-exact",
            ];
            fails("jsoncanon", &faults);
        }),
        test("jcs::gowebpki_passes", &[Need::Built("bin/jcs-gowebpki")], || {
            passes("jcs", "gowebpki-jcs", None);
        }),
        test("jcs::java_json_canonicalization_fails_only_what_is_known", JAVA, || {
            // Two cases hang it. The time-out also has to cover a JVM's start on a busy machine.
            let report = known("jcs", "java-json-canonicalization", 6);
            let hung = items(&report["results"])
                .iter()
                .filter(|result| result["failure"]["kind"] == "timeout".into());
            let hung: Vec<_> = hung.map(|result| result["name"].as_str().unwrap()).collect();
            assert_eq!(
                hung,
                ["jcs/numbers/powers-of-ten/from-minus-323", "jcs/numbers/subnormal/1e-315"]
            );
        }),
        test("jcs::titanium_fails_only_what_is_known", JAVA, || {
            _ = known("jcs", "titanium-jcs", PATIENT)
        }),
        test("jcs::fuzzing_clears_the_correct_libraries", both, || {
            fuzz("jcs", &[CANONICALIZE, RFC8785]).exits(0).says("2000 cases, 0 disagreed");
        }),
        test("jcs::fuzzing_finds_to_json", node, || {
            fuzz("jcs", &[JSON_CANONICALIZE]).exits(1).says("toJSON").says("lone-surrogate");
        }),
        test("ed25519::cryptography_passes", python, || {
            passes("ed25519", "cryptography", KEYS);
        }),
        test("ed25519::go_passes", &[Need::Built("bin/ed25519-go")], || {
            passes("ed25519", "go-ed25519", KEYS)
        }),
        test("ed25519::the_jdk_fails_only_what_is_known", JAVA, || {
            _ = known("ed25519", "jdk", PATIENT)
        }),
        test("ed25519::noble_fails_only_what_is_known", node, || {
            _ = known("ed25519", "noble", PATIENT)
        }),
        test("ed25519::noble_passes_without_zip_215", node, || {
            passes("ed25519", "noble-rfc8032", None)
        }),
        test("ed25519::fuzzing_clears_cryptography", python, || {
            fuzz("ed25519", &[CRYPTOGRAPHY]).exits(0).says("2000 cases, 0 disagreed");
        }),
        test("ed25519::cryptography_and_the_reference_verify_each_other", python, || {
            let args = format!("interop ed25519 --adapter reference {}", cmd(CRYPTOGRAPHY));
            Scratch::new().run(&args).exits(0).says("cryptography").says("12/12");
        }),
    ]
}

fn fuzz(suite: &str, adapters: &[&str]) -> Ran {
    let adapters: Vec<_> = adapters.iter().map(|adapter| cmd(adapter)).collect();
    Scratch::new().run(&format!("fuzz {suite} --seed 2 --cases 2000 {}", adapters.join(" ")))
}

/// The adapter's part of the JSON report, when it is run as the scoreboard runs it.
fn report(suite: &str, adapter: &str, flags: &str, code: i32) -> Json {
    let (dir, config) = (Scratch::new(), word(repo(&format!("adapters/{suite}.toml"))));
    dir.run(&format!(
        "run {suite} --config {config} --adapter {adapter} {flags} --json report.json"
    ))
    .exits(code);
    items(&dir.json("report.json")["adapters"])[0].clone()
}

/// Exactly the cases of the adapter's known-failures file fail.
fn known(suite: &str, adapter: &str, timeout: u32) -> Json {
    let file = word(repo(&format!("adapters/known-failures/{adapter}.txt")));
    report(suite, adapter, &format!("--known-failures {file} --timeout {timeout}"), 0)
}

fn items(list: &Json) -> &[Json] {
    list.as_array().unwrap()
}

fn results<'a>(report: &'a Json, verdict: &'a str) -> impl Iterator<Item = &'a Json> {
    items(&report["results"]).iter().filter(move |result| result["verdict"] == verdict.into())
}

/// Every case passes, but for the warnings whose names have this part, and no fault is named.
fn passes(suite: &str, adapter: &str, warned: Option<&str>) {
    let report = report(suite, adapter, &format!("--timeout {PATIENT}"), 0);
    for result in items(&report["results"]) {
        let name = result["name"].as_str().unwrap();
        let is_warned = warned.is_some_and(|part| name.contains(part)) && !name.contains("/twin/");
        assert_eq!(result["verdict"], if is_warned { "warn" } else { "pass" }.into(), "{result}");
    }
    assert!(results(&report, "pass").count() > 400);
    assert_eq!(items(&report["diagnoses"]), []);
}

/// These faults are named, and between them they explain every failure.
fn fails(adapter: &str, faults: &[&str]) {
    known("jcs", adapter, PATIENT);
    let report = report("jcs", adapter, &format!("--timeout {PATIENT}"), 1);
    let diagnoses = items(&report["diagnoses"]);
    let mut named: Vec<_> = diagnoses.iter().map(|one| one["fault"].as_str().unwrap()).collect();
    named.sort_unstable();
    assert_eq!(named, faults);
    for result in results(&report, "fail") {
        let explains = |diagnosis: &Json| items(&diagnosis["cases"]).contains(&result["name"]);
        assert!(diagnoses.iter().any(explains), "{result}");
    }
}
