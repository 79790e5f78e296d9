//! The `jcs` and `ed25519` suites against the published files and five real libraries.

use canoncheck::Json;
use libtest_mimic::Trial;

use crate::common::{Ran, Scratch, word};
use crate::needs::{Need, cmd, test, upstream};

const CANONICALIZE: &str = "node/jcs_canonicalize.mjs";
const JSON_CANONICALIZE: &str = "node/jcs_json_canonicalize.mjs";
const RFC8785: &str = "python/jcs_rfc8785.py";
const JSONCANON: &str = "python/jcs_jsoncanon.py";
const CRYPTOGRAPHY: &str = "python/ed25519_cryptography.py";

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
        test("jcs::canonicalize_passes", node, || passes(CANONICALIZE, "jcs.duplicate-keys")),
        test("jcs::rfc8785_passes", python, || passes(RFC8785, "jcs.duplicate-keys")),
        test("jcs::json_canonicalize_fails_for_two_causes", node, || {
            fails(JSON_CANONICALIZE, &["jcs.lone-surrogates-escaped", "jcs.to-json-member"]);
        }),
        test("jcs::jsoncanon_fails_for_four_causes", python, || {
            let faults = [
                "jcs.big-integers-as-strings",
                "jcs.big-integers-exact",
                "jcs.python-float-layout",
                "jcs.whole-doubles-exact",
            ];
            fails(JSONCANON, &faults);
        }),
        test("jcs::fuzzing_clears_the_correct_libraries", both, || {
            fuzz("jcs", &[CANONICALIZE, RFC8785]).exits(0).says("2000 cases, 0 disagreed");
        }),
        test("jcs::fuzzing_finds_to_json", node, || {
            fuzz("jcs", &[JSON_CANONICALIZE]).exits(1).says("toJSON").says("lone-surrogate");
        }),
        test("ed25519::cryptography_passes", python, || {
            passes(CRYPTOGRAPHY, "ed25519.key-encoding");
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

/// The adapter's part of the JSON report.
fn report(adapter: &str, code: i32) -> Json {
    let dir = Scratch::new();
    dir.run(&format!("run {} --json report.json", cmd(adapter))).exits(code);
    items(&dir.json("report.json")["adapters"])[0].clone()
}

fn items(list: &Json) -> &[Json] {
    list.as_array().unwrap()
}

fn results<'a>(report: &'a Json, verdict: &'a str) -> impl Iterator<Item = &'a Json> {
    items(&report["results"]).iter().filter(move |result| result["verdict"] == verdict.into())
}

/// Every case passes, but for those of one `should` rule, and no fault is named.
fn passes(adapter: &str, warned_rule: &str) {
    let report = report(adapter, 0);
    for result in items(&report["results"]) {
        let is_warned = items(&result["rules"])[0] == warned_rule.into();
        assert_eq!(result["verdict"], if is_warned { "warn" } else { "pass" }.into(), "{result}");
    }
    assert!(results(&report, "pass").count() > 400);
    assert_eq!(items(&report["diagnoses"]), []);
}

/// These faults are named, and between them they explain every failure.
fn fails(adapter: &str, faults: &[&str]) {
    let report = report(adapter, 1);
    let diagnoses = items(&report["diagnoses"]);
    let mut named: Vec<_> = diagnoses.iter().map(|one| one["fault"].as_str().unwrap()).collect();
    named.sort_unstable();
    assert_eq!(named, faults);
    for result in results(&report, "fail") {
        let explains = |diagnosis: &Json| items(&diagnosis["cases"]).contains(&result["name"]);
        assert!(diagnoses.iter().any(explains), "{result}");
    }
}
