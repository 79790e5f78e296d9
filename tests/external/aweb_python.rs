//! The second implementation of aWeb, in Python, against the vectors and the reference.

use libtest_mimic::Trial;

use crate::common::{Ran, Scratch, repo, word};
use crate::needs::{Need, python, test, upstream};

pub fn tests() -> Vec<Trial> {
    vec![
        test("aweb_python::passes_the_whole_suite", &[Need::Python], || {
            passes_every_case("aweb");
        }),
        test("aweb_python::passes_the_published_files", &[Need::Python, Need::Upstream], || {
            passes_every_case(&word(upstream("aweb")));
        }),
        test("aweb_python::takes_the_policies_of_the_reference", &[Need::Python], same_policies),
        test("aweb_python::agrees_under_fuzzing", &[Need::Python], || {
            with_python("fuzz aweb --strict --seed 1 --cases 500")
                .exits(0)
                .says("aweb-python: 500 cases, 0 disagreed");
        }),
        test("aweb_python::signs_and_verifies_with_the_reference", &[Need::Python], || {
            with_python("interop aweb")
                .exits(0)
                .says("aweb.sign, then aweb.verify_signature")
                .says("aweb.sign_link, then aweb.verify_chain")
                .says("aweb.sign_entry, then aweb.verify_entry")
                .says(" checks, 0 failed");
        }),
    ]
}

fn with_python(args: &str) -> Ran {
    let command = format!("{} {}", word(python()), word(repo("adapters/python/aweb_second.py")));
    Scratch::new().run(&format!("{args} --cmd {}", word(command)))
}

/// Exit code 0 means that a case ran, but not that every op was declared.
fn passes_every_case(target: &str) {
    with_python(&format!("run {target} --strict"))
        .exits(0)
        .says("aweb-python")
        .says(" passed, 0 failed, 0 not covered");
}

/// Either choice passes a `policy` case, so only this holds docs/aweb.md to the reference's.
fn same_policies() {
    let choices = |ran: Ran| -> Vec<String> {
        let stdout = ran.exits(0).says("policy: aweb.").stdout;
        stdout.lines().filter(|line| line.contains("policy: ")).map(str::to_owned).collect()
    };
    assert_eq!(
        choices(with_python("run aweb --verbose")),
        choices(Scratch::new().run("run aweb --verbose --adapter reference"))
    );
}
