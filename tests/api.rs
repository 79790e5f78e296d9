//! The public Rust API, as an SDK uses it.

mod common;

use canoncheck::{Adapter, Answer, Fields, OpError, Reference, Run, Verdict};
use common::{Ran, Scratch};

/// The reference's JCS, but for one input.
struct Sdk(fn() -> Answer);

impl Adapter for Sdk {
    fn name(&self) -> String {
        "sdk".to_owned()
    }

    fn version(&self) -> String {
        "1".to_owned()
    }

    fn ops(&self) -> Vec<String> {
        vec!["jcs.canonicalize".to_owned()]
    }

    fn call(&self, op: &str, input: &Fields) -> Answer {
        if input.bytes("json")? == br#"{"toJSON":1,"a":2}"# {
            self.0()
        } else {
            Reference.call(op, input)
        }
    }
}

const GUILTY: &str = "jcs/names/to-json";
const REFUSING: Sdk = Sdk(|| Err(OpError::reject("no")));

#[test]
fn a_panic_fails_one_case() {
    let outcome = Run::new().run(&Sdk(|| panic!("out of cheese"))).unwrap();
    assert_eq!(
        (outcome.exit_code(), outcome.count(Verdict::Fail), outcome.count(Verdict::NotCovered)),
        (1, 1, 0)
    );
    assert!(outcome.to_string().contains("out of cheese") && outcome.to_string().contains(GUILTY));
}

#[test]
fn the_gate_is_that_of_the_command() {
    let dir = Scratch::new();
    dir.write("known.txt", GUILTY);
    let run = Run::new().known_failures(dir.path("known.txt"));
    assert!(run.clone().junit(dir.path("r.xml")).run(&REFUSING).unwrap().holds());
    assert!(dir.read("r.xml").contains("known failure"));
    assert!(!run.clone().require("ed25519").target("jcs").run(&REFUSING).unwrap().holds());
    assert!(!run.clone().pin("jcs.big-integers", "refuse").run(&REFUSING).unwrap().holds());
    assert_eq!(run.clone().filter("nothing").run(&REFUSING).unwrap().exit_code(), 4);
    assert!(run.target("no-such-suite").run(&REFUSING).is_err());
}

/// `Run::test` is a whole `main`, so this runs itself again as that program.
#[test]
fn each_case_is_a_test() {
    const ROLE: &str = "CANONCHECK_TEST_ROLE";
    if let Ok(role) = std::env::var(ROLE) {
        let run = Run::new().known_failures("known.txt");
        let run = if role.is_empty() { run } else { run.require(role) };
        std::process::exit(i32::from(run.test(REFUSING) != std::process::ExitCode::SUCCESS));
    }
    let dir = Scratch::new();
    let run = |known: &str, role: &str| {
        let mut command = dir.write("known.txt", known).command(std::env::current_exe().unwrap());
        // The outer harness skips every other test here; the inner one has none by these names.
        let others =
            ["--skip", "a_panic_fails_one_case", "--skip", "the_gate_is_that_of_the_command"];
        Ran::of(
            command.args(others).args(["--nocapture", "--test-threads", "1"]).env(ROLE, role),
            b"",
        )
    };
    run("", "")
        .exits(1)
        .says("test jcs/keys/sorted")
        .says("refused, but an output was expected")
        .says(" 1 failed");
    run(GUILTY, "").exits(0).says(" 1 ignored");
    run(&format!("{GUILTY}\njcs/keys/sorted"), "").exits(1).says("listed as a known failure");
    run(&format!("{GUILTY}\ngone"), "").exits(1).says("`gone` is stale");
    run(GUILTY, "ed25519").exits(1).says("does not declare `ed25519.sign`").says("no case ran");
}
