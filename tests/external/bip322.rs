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

/// The library fails the listed cases and no others, and its largest fault is named.
fn fails_only_what_is_known(adapter: &str, name: &str) {
    let known = word(repo(&format!("adapters/known-failures/{name}.txt")));
    canoncheck(&format!("run bip322 {adapter} --known-failures {known}")).exits(0);
    canoncheck(&format!("run bip322 {adapter}"))
        .exits(1)
        .says("the variant's prefix is read as base64")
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
            fails_only_what_is_known(&cmd(PYPI), "bip322-pypi");
        }),
        test("bip322::bip322_js_fails_only_what_is_known", &[Node], || {
            fails_only_what_is_known(&cmd(JS), "bip322-js");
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
