//! The owners' Python SDK against the suites and their own vectors.

use libtest_mimic::Trial;

use crate::common::{Scratch, repo, word};
use crate::needs::Need::{Python, Upstream};
use crate::needs::{cmd, test, upstream};

const SDK: &str = "python/orangecheck_sdk.py";

pub fn tests() -> Vec<Trial> {
    vec![
        test("orangecheck_sdk::fails_only_what_is_known", &[Python], || {
            let known = word(repo("adapters/known-failures/orangecheck-sdk.txt"));
            let config = word(repo("adapters/orangecheck.toml"));
            let args = format!("run --config {config} --adapter orangecheck-sdk --timeout 120");
            let ran = Scratch::new().run(&format!("{args} --known-failures {known}"));
            ran.exits(0).says("48 known failures");
            Scratch::new().run(&args).exits(1).says("can forge a line");
        }),
        test("orangecheck_sdk::passes_its_published_vectors", &[Python, Upstream], || {
            let args = format!("run {} {}", word(upstream("orangecheck/attest")), cmd(SDK));
            Scratch::new().run(&args).exits(0).says("23 passed, 0 failed");
        }),
    ]
}
