//! What every second implementation is held to. Each follows the op docs, without sight of the Rust.

use libtest_mimic::Trial;

use crate::common::{Ran, Scratch, word};
use crate::needs::{Need, cmd, test, upstream};

#[derive(Clone, Copy)]
struct Second {
    protocol: &'static str,
    script: &'static str,
    suites: &'static [&'static str],
    published: &'static [&'static str],
    /// Headings of the tables that `interop` must print.
    pairings: &'static [&'static str],
}

const SECONDS: [Second; 3] = [
    Second {
        protocol: "aweb",
        script: "python/aweb_second.py",
        suites: &["aweb"],
        published: &["aweb"],
        pairings: &[
            "aweb.sign, then aweb.verify_signature",
            "aweb.sign_link, then aweb.verify_chain",
            "aweb.sign_entry, then aweb.verify_entry",
        ],
    },
    Second {
        protocol: "veribiota",
        script: "node/veribiota_second.mjs",
        suites: &["veribiota-documented", "veribiota-shipped"],
        published: &["veribiota/checks", "veribiota/certificates"],
        pairings: &[
            "veribiota.documented.sign, then veribiota.documented.verify",
            "veribiota.shipped.sign, then veribiota.shipped.verify",
        ],
    },
    Second {
        protocol: "orangecheck",
        script: "python/orangecheck_second.py",
        suites: &[
            "orangecheck-documented",
            "orangecheck-attest",
            "orangecheck-auth",
            "orangecheck-lock",
            "orangecheck-stamp",
            "orangecheck-vote",
        ],
        published: &["orangecheck"],
        pairings: &[
            "orangecheck.lock.sign, then orangecheck.lock.verify",
            "orangecheck.stamp.sign, then orangecheck.stamp.verify",
            "orangecheck.vote.sign, then orangecheck.vote.verify",
        ],
    },
];

pub fn tests() -> Vec<Trial> {
    let mut tests = Vec::new();
    for second in SECONDS {
        let runtime = if second.script.starts_with("node/") { Need::Node } else { Need::Python };
        let name = |what: &str| format!("second::{}::{what}", second.protocol);
        for suite in second.suites {
            tests.extend([
                test(&name(&format!("passes_{suite}")), &[runtime], move || second.passes(suite)),
                test(&name(&format!("agrees_on_fuzz_cases_of_{suite}")), &[runtime], move || {
                    let ran = second.run(&format!("fuzz {suite} --strict --seed 1 --cases 300"));
                    ran.exits(0).says(": 300 cases, 0 disagreed");
                }),
            ]);
        }
        tests.extend([
            test(&name("passes_the_published_files"), &[runtime, Need::Upstream], move || {
                second.published.iter().for_each(|path| second.passes(&word(upstream(path))));
            }),
            test(&name("signs_and_verifies_with_the_reference"), &[runtime], move || {
                let ran = second.run(&format!("interop {}", second.suites.join(" ")));
                second.pairings.iter().fold(ran.exits(0), |ran, pair| ran.says(pair));
            }),
        ]);
    }
    tests
}

impl Second {
    fn run(self, args: &str) -> Ran {
        Scratch::new().run(&format!("{args} {}", cmd(self.script)))
    }

    /// Exit code 0 means that a case ran, but not that every op was declared. And either choice
    /// passes a `policy` case, so only this holds the docs to what the reference chooses.
    fn passes(self, target: &str) {
        let args = format!("run {target} --op {}.* --strict --verbose", self.protocol);
        let ran = self.run(&args).exits(0).says(" passed, 0 failed, 0 not covered");
        let choices = |ran: Ran| -> Vec<String> {
            ran.stdout.lines().filter(|line| line.contains("policy: ")).map(Into::into).collect()
        };
        assert_eq!(choices(ran), choices(Scratch::new().run(&args).exits(0)));
    }
}
