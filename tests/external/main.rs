//! Tests that need another toolchain or the published vector files.

#[path = "../common/mod.rs"]
mod common;
mod needs;

mod aweb;
mod aweb_shipped;
mod bip322;
mod formats;
mod grow;
mod jcs;
mod jws;
mod listing;
mod orangecheck;
mod orangecheck_agent;
mod orangecheck_sdk;
mod own_vectors;
mod second;
mod starters;
mod veribiota;

use libtest_mimic::{Arguments, Trial};

#[rustfmt::skip]
const MODULES: &[fn() -> Vec<Trial>] = &[
    aweb::tests,
    bip322::tests,
    formats::tests,
    grow::tests,
    jcs::tests,
    orangecheck::tests,
    orangecheck_sdk::tests,
    aweb_shipped::tests,
    jws::tests,
    orangecheck_agent::tests,
    listing::tests,
    own_vectors::tests,
    second::tests,
    starters::tests,
    veribiota::tests,
];

fn main() -> std::process::ExitCode {
    if let Some(code) = listing::as_sdk() {
        return code;
    }
    let tests = MODULES.iter().flat_map(|tests| tests()).collect();
    libtest_mimic::run(&Arguments::from_args(), tests).exit_code()
}
