//! Published files and real libraries.

use libtest_mimic::Trial;

use crate::common::{Ran, Scratch, repo, word};
use crate::needs::Need::{self, Built, Node, Python, Upstream};
use crate::needs::{test, upstream};

const GO: Need = Built("bin/go-jose");

/// Each library's name in adapters/jws.toml, what it needs, and a cause that must be named.
const LIBRARIES: [(&str, Need, &str); 4] = [
    ("jose", Node, "white space and padding in a segment are skipped"),
    ("pyjwt", Python, "padded segments are accepted"),
    ("joserfc", Python, "a header with an unknown member is refused"),
    ("go-jose", GO, "line breaks are skipped"),
];

fn canoncheck(args: &str) -> Ran {
    let config = word(repo("adapters/jws.toml"));
    Scratch::new().run(&format!("{args} --config {config} --timeout 120"))
}

fn published(adapter: &str) -> Ran {
    canoncheck(&format!("run {} --adapter {adapter}", word(upstream("jose")))).exits(0)
}

pub fn tests() -> Vec<Trial> {
    let mut tests = vec![
        test("jws::the_reference_passes_the_cookbook", &[Upstream], || {
            published("reference").says("4 passed, 0 failed").says("jws.json: output.json_flat");
        }),
        test("jws::signatures_cross_between_all_libraries", &[Node, Python, GO], || {
            canoncheck("interop jws --all-adapters").exits(0).says("1850 checks, 0 failed");
        }),
    ];
    for (name, need, cause) in LIBRARIES {
        tests.extend([
            test(&format!("jws::{name}_fails_only_what_is_known"), &[need], move || {
                let known = word(repo(&format!("adapters/known-failures/jws-{name}.txt")));
                canoncheck(&format!("run jws --adapter {name} --known-failures {known}")).exits(0);
                canoncheck(&format!("run jws --adapter {name}")).exits(1).says(cause);
            }),
            test(&format!("jws::{name}_passes_the_cookbook"), &[need, Upstream], move || {
                published(name).says("3 passed, 0 failed");
            }),
        ]);
    }
    tests
}
