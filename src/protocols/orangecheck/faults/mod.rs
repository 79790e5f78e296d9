//! Plausible wrong implementations.
//!
//! The protocols ship as separate packages, and a builder shares little with a parser. So a
//! mistake that several could make is a fault of each, and diagnosis can say which one made it.

mod attest;
mod auth;
mod extensions;
mod framing;
mod identities;
mod kit;
mod objects;
mod sealing;
mod signatures;
mod values;

use crate::protocols::Fault;

/// Lists faults as `[protocols] "name" on ops: "cause", "fix" => run;`.
///
/// Each is named `orangecheck.<protocol>-<name>`, and `ops` gives a protocol's ops.
macro_rules! faults {
    ($([$($protocol:ident)+] $name:literal on $ops:path: $cause:literal, $fix:literal => $run:expr;)+) => {{
        let mut all = Vec::new();
        $($(all.push(crate::protocols::Fault::new(
            concat!("orangecheck.", stringify!($protocol), "-", $name),
            $cause,
            $fix,
            $ops(stringify!($protocol)),
            $run,
        ));)+)+
        all
    }};
}

use faults;

pub fn all() -> Vec<Fault> {
    let groups = [
        framing::faults,
        values::faults,
        extensions::faults,
        identities::faults,
        attest::faults,
        auth::faults,
        signatures::faults,
        objects::faults,
        sealing::faults,
    ];
    groups.into_iter().flat_map(|faults| faults()).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use crate::engine::adapter::OpError;
    use crate::engine::runner::judge::judge;
    use crate::engine::vector::Case;
    use crate::protocols::orangecheck::PROTOCOL;
    use crate::protocols::reference;

    /// Diagnosis could not choose between two faults with the same wrong answers.
    #[test]
    fn each_fault_has_wrong_answers_of_its_own() {
        let files = PROTOCOL.suites.iter().flat_map(|suite| (suite.files)());
        let cases: Vec<Case> = files.flat_map(|file| file.cases).collect();
        let mut seen = HashMap::from([(Vec::new(), "the reference")]);
        let mut twins = Vec::new();
        for fault in super::all() {
            let own = cases.iter().enumerate().filter(|(_, case)| fault.ops.contains(&&*case.op));
            let wrong = own.filter_map(|(index, case)| {
                let answer = (fault.run)(&case.op, &case.input);
                assert!(!matches!(answer, Err(OpError::Error(_))), "{}: {answer:?}", fault.name);
                let is_wrong = !judge(&case.expect, &answer, &reference).is_met();
                is_wrong.then(|| (index, answer.ok().map(|output| output.to_json().to_string())))
            });
            twins.extend(seen.insert(wrong.collect(), fault.name).map(|twin| (twin, fault.name)));
        }
        assert_eq!(twins, []);
    }
}
