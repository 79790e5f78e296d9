//! nextest skips the tests that `--list --ignored` names, and shows any other that exits 0 as passed.

use std::process::ExitCode;

use canoncheck::{Adapter, Answer, Field, Fields, Run};
use libtest_mimic::Trial;

use crate::common::{Ran, Scratch};
use crate::needs::test;

const ROLE: &str = "CANONCHECK_TEST_AS_SDK";

struct Yes;

impl Adapter for Yes {
    fn name(&self) -> String {
        "yes".to_owned()
    }

    fn version(&self) -> String {
        "1".to_owned()
    }

    fn ops(&self) -> Vec<String> {
        vec!["ask".to_owned()]
    }

    fn call(&self, _: &str, _: &Fields) -> Answer {
        Ok(Fields::new().with("word", Field::from("yes")))
    }
}

/// `Run::test` is a whole `main`, so the test runs this program again as an SDK's.
pub fn as_sdk() -> Option<ExitCode> {
    std::env::var_os(ROLE).map(|_| Run::new().target("v.json").known_failures("k.txt").test(Yes))
}

pub fn tests() -> Vec<Trial> {
    vec![test("listing::what_shows_as_ignored_is_listed_as_ignored", &[], || {
        let case = |(id, level, word)| {
            format!(
                r#"{{"id": "{id}", "op": "ask", "level": "{level}", "input": {{}}, "expect": {{"output": {{"word": "{word}"}}}}}}"#
            )
        };
        let cases =
            [("right", "should", "yes"), ("warns", "should", "no"), ("known", "must", "no")]
                .map(case);
        let dir = Scratch::new();
        let file = |cases: &[String]| {
            format!(
                r#"{{"format": "canoncheck-vectors/1", "name": "t", "cases": [{}]}}"#,
                cases.join(",")
            )
        };
        dir.write("v.json", file(&cases)).write("k.txt", "t/known");
        let run = |args: &[&str]| {
            Ran::of(dir.command(std::env::current_exe().unwrap()).env(ROLE, "1").args(args), b"")
        };
        assert_eq!(
            run(&["--list", "--ignored", "--format", "terse"]).exits(0).stdout,
            "t/warns: test\nt/known: test\n"
        );
        run(&[]).exits(0).says("2 passed; 0 failed; 2 ignored");
        dir.write("v.json", file(&cases[1..]));
        run(&[]).exits(101).says("no case passed");
    })]
}
