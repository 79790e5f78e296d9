//! BIP-322 against its published vectors and three real libraries.

use libtest_mimic::Trial;

use crate::common::{Ran, Scratch, repo, word};
use crate::needs::Need::{Node, Python, Upstream};
use crate::needs::{cmd, test, upstream};

const BTCLIB: &str = "python/bip322_btclib.py";
const PYPI: &str = "python/bip322_pypi.py";
const JS: &str = "node/bip322_js.mjs";

fn canoncheck(args: &str) -> Ran {
    Scratch::new().run(args)
}

/// The flags that run a library as the scoreboard does, with what it lacks.
fn configured(name: &str) -> String {
    format!("--config {} --adapter {name} --timeout 120", word(repo("adapters/bip322.toml")))
}

/// The library fails the listed cases and no others. Without its `lacks`, it is told what to add.
fn fails_only_what_is_known(adapter: &str, name: &str, failed: usize) {
    let known = word(repo(&format!("adapters/known-failures/{name}.txt")));
    canoncheck(&format!("run bip322 {} --known-failures {known}", configured(name))).exits(0);
    canoncheck(&format!("run bip322 {}", configured(name)))
        .exits(1)
        .says(&format!("FAIL: {failed} failed cases"))
        .says("bip322.consensus-encoding");
    canoncheck(&format!("run bip322 {adapter} --timeout 120"))
        .exits(1)
        .says("the variant's prefix is read as base64")
        .says(r#"lacks = ["bip322.full"]"#)
        .says("whose valid twin it does not pass")
        .never_says("the message is");
}

pub fn tests() -> Vec<Trial> {
    vec![
        test("bip322::the_reference_passes_the_published_vectors", &[Upstream], || {
            canoncheck(&format!("run {} --strict", word(upstream("bip322"))))
                .exits(0)
                .says("21 passed, 0 failed, 0 not covered")
                .says("error[0].error_substr");
        }),
        test("bip322::the_reference_passes_the_generated_vectors", &[Upstream], || {
            let run = format!("run {} --strict", word(upstream("bip322-generated")));
            canoncheck(&run).exits(0).says("57 passed, 0 failed, 0 not covered");
            canoncheck(&format!("{run} --verbose"))
                .says("bip322.p2pkh = valid")
                .says("bip322.p2sh-p2wpkh = valid")
                .says("bip322.multisig = valid")
                .says("bip322.other-scripts = inconclusive");
        }),
        test("bip322::btclib_passes_the_generated_vectors", &[Upstream, Python], || {
            let files = word(upstream("bip322-generated"));
            canoncheck(&format!("run {files} {} --strict --verbose", configured("btclib")))
                .exits(0)
                .says("57 passed, 0 failed, 0 not covered")
                .says("bip322.other-scripts = valid")
                .says("bip322.proof-of-funds = valid");
        }),
        test("bip322::btclib_passes_the_suite", &[Python], || {
            canoncheck(&format!("run bip322 {}", cmd(BTCLIB)))
                .exits(0)
                .says("0 failed, 0 not covered, 1 warning");
        }),
        test("bip322::btclib_agrees_on_fuzz_cases", &[Python], || {
            canoncheck(&format!("fuzz bip322 --cases 500 --seed 2 {}", cmd(BTCLIB)))
                .exits(0)
                .says("500 cases, 0 disagreed");
        }),
        test("bip322::the_python_binding_fails_only_what_is_known", &[Python], || {
            fails_only_what_is_known(&cmd(PYPI), "bip322-pypi", 7);
        }),
        test("bip322::bip322_js_fails_only_what_is_known", &[Node], || {
            fails_only_what_is_known(&cmd(JS), "bip322-js", 12);
        }),
        test(
            "bip322::signatures_cross_except_into_verifiers_without_prefixes",
            &[Python, Node],
            || {
                let adapters = [cmd(BTCLIB), cmd(JS), cmd(PYPI)];
                let ran = canoncheck(&format!("interop bip322 {}", adapters.join(" "))).exits(1);
                let rows: Vec<_> = ran
                    .stdout
                    .lines()
                    .map(|row| row.split_whitespace().collect::<Vec<_>>().join(" "))
                    .collect();
                for row in [
                    "signer \\ verifier reference btclib-wallet bip322-js bip322",
                    "reference 22/22 22/22 0/22 FAIL 0/22 FAIL",
                    "btclib-wallet 22/22 22/22 0/22 FAIL 0/22 FAIL",
                    "bip322-js 22/22 22/22 22/22 22/22",
                ] {
                    assert!(
                        rows.iter().any(|found| found == row),
                        "no {row:?} in:\n{}",
                        ran.stdout
                    );
                }
            },
        ),
    ]
}
