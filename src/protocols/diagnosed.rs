//! Diagnosis, held against adapters whose faults are known.

use crate::engine::adapter::{Adapter, Answer, Kind, Spec};
use crate::engine::explore::faulty::{Faulty, is_alike};
use crate::engine::gate::{Entrant, Gate};
use crate::engine::report::Paths;
use crate::engine::runner::select::Selection;
use crate::engine::suite::Plan;
use crate::engine::vector::{Fields, fields};
use crate::protocols::{reference, registry};

/// The faults that are named for an adapter, which runs the suites that have its ops.
fn named(adapter: &dyn Adapter) -> Vec<String> {
    static CORPUS: std::sync::LazyLock<Plan> =
        std::sync::LazyLock::new(|| Plan::built_in(registry()).unwrap());
    let ops = adapter.ops();
    let mut targets = Vec::from_iter(CORPUS.built_in_with(|case| ops.contains(&case.op)));
    targets.sort();
    let gate = Gate {
        registry: registry(),
        targets,
        entrants: vec![Entrant::new(Spec::new(Kind::InProcess(adapter)))],
        selection: Selection::default(),
        strict: false,
        jobs: 1,
        update_known_failures: false,
        probes: true,
        shows_progress: false,
        reference: None,
        exclude: Vec::new(),
        config: None,
    };
    let column = gate.run(Paths::default()).unwrap().columns.remove(0);
    let mut names: Vec<_> = column.remarks.diagnoses.into_iter().map(|found| found.fault).collect();
    names.sort();
    names
}

struct Answering<F>(&'static str, F);

impl<F: Fn(&Fields) -> Answer + Send + Sync> Adapter for Answering<F> {
    fn name(&self) -> String {
        "test".to_owned()
    }

    fn version(&self) -> String {
        String::new()
    }

    fn ops(&self) -> Vec<String> {
        vec![self.0.to_owned()]
    }

    fn call(&self, _: &str, input: &Fields) -> Answer {
        self.1(input)
    }
}

/// An unoptimised build takes every seventh fault; `cargo test --release` takes all.
#[test]
fn each_fault_is_named_as_itself_or_not_at_all() {
    let (mut silent, mut all) = (Vec::new(), 0);
    for fault in registry().faults().step_by(if cfg!(debug_assertions) { 7 } else { 1 }) {
        let name = fault.name;
        match &named(&Faulty(fault))[..] {
            [] => silent.push(name),
            found => assert_eq!(found, [name]),
        }
        all += 1;
    }
    println!("{} of {all} are named; nothing is said of {silent:?}", all - silent.len());
    assert!(silent.len() * 10 <= all);
}

#[test]
fn several_faults_at_once_are_each_named() {
    let op = "jcs.canonicalize";
    let causes = ["sorted by code point", "lone surrogate", "U+2028"];
    let mut faults = causes.map(|cause| {
        registry().faults().find(|fault| fault.ops == [op] && fault.cause.contains(cause)).unwrap()
    });
    faults.sort_by_key(|fault| fault.name);
    let adapter = Answering(op, |input: &Fields| {
        let right = reference(op, input);
        faults
            .iter()
            .map(|fault| (fault.run)(op, input))
            .find(|answer| !is_alike(answer, &right))
            .unwrap_or(right)
    });
    assert_eq!(named(&adapter), faults.each_ref().map(|fault| fault.name));
}

#[test]
fn nothing_is_said_of_bugs_that_the_catalogue_lacks() {
    let op = "jcs.canonicalize";
    let garbled = |input: &Fields| {
        let right = reference(op, input)?;
        Ok(
            fields! { "canonical" => right.bytes("canonical")?.iter().map(|byte| if *byte == b'7' { b'8' } else { *byte }).collect::<Vec<_>>() },
        )
    };
    let moody = |input: &Fields| {
        if input.size().is_multiple_of(3) {
            Err(crate::OpError::reject("no"))
        } else {
            reference(op, input)
        }
    };
    assert_eq!(named(&Answering(op, garbled)), [""; 0]);
    assert_eq!(named(&Answering(op, moody)), [""; 0]);
    for (op, valid) in [
        ("ed25519.verify", true),
        ("ed25519.verify", false),
        ("bip322.verify", true),
        ("bip322.verify", false),
    ] {
        let found = named(&Answering(op, |_: &Fields| Ok(fields! { "valid" => valid })));
        assert!(found.len() <= usize::from(valid), "{op}: {found:?}");
    }
}
