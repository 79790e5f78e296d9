//! Wrong implementations of JCS.
//!
//! All are one canonicalizer, which shares no code with the reference and departs from the RFC in
//! one [`Quirk`]. With no quirk it is right.

mod catalogue;
mod numbers;
mod order;
mod read;
mod strings;
mod write;

use catalogue::{CATALOGUE, Quirk};

use super::ops::CANONICALIZE;
use crate::engine::adapter::{Answer, OpError};
use crate::engine::vector::{Fields, fields};
use crate::protocols::Fault;

pub fn faults() -> Vec<Fault> {
    let fault = |&(quirk, name, cause, fix)| {
        Fault::new(name, cause, fix, &[CANONICALIZE], move |_, input| answer(Some(quirk), input))
    };
    CATALOGUE.iter().map(fault).collect()
}

fn answer(quirk: Option<Quirk>, input: &Fields) -> Answer {
    let tree = read::read(quirk, input.bytes("json")?);
    let canonical = tree.and_then(|tree| write::write(quirk, &tree)).map_err(OpError::reject)?;
    Ok(fields! { "canonical" => canonical })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::engine::explore::faulty::{is_alike, wrong_answer};
    use crate::engine::support::rng::Rng;
    use crate::protocols::jcs::{cases, fuzz};
    use crate::protocols::{ed25519, jcs, reference};

    fn fuzzed(count: usize) -> impl Iterator<Item = Fields> {
        let mut rng = Rng::new(1);
        (0..count).map(move |_| fuzz::request(&mut rng).1)
    }

    #[test]
    fn without_a_quirk_it_is_the_reference() {
        let cases = cases::files().into_iter().flat_map(|file| file.cases);
        for input in cases.map(|case| case.input).chain(fuzzed(3000)) {
            assert!(is_alike(&answer(None, &input), &reference(CANONICALIZE, &input)), "{input:?}");
        }
    }

    /// Diagnosis could name neither of two faults that no case tells apart.
    #[test]
    fn no_two_faults_are_wrong_alike() {
        for protocol in [&jcs::PROTOCOL, &ed25519::PROTOCOL] {
            let faults = (protocol.faults)();
            let mut groups = vec![Vec::from_iter(&faults)];
            for case in (protocol.suites[0].files)().into_iter().flat_map(|file| file.cases) {
                let mut split = BTreeMap::<_, Vec<_>>::new();
                for (at, group) in groups.iter().enumerate() {
                    for fault in group {
                        let wrong = wrong_answer(&crate::protocols::registry().ops, fault, &case)
                            .map(Result::ok);
                        let wrong = wrong.map(|output| output.map(|o| o.to_json().to_string()));
                        split.entry((at, wrong)).or_default().push(*fault);
                    }
                }
                groups = split.into_values().filter(|group| group.len() > 1).collect();
            }
            let alike: Vec<_> = groups.concat().iter().map(|fault| fault.name).collect();
            assert!(alike.is_empty(), "{alike:?}");
        }
    }

    #[test]
    fn every_fault_answers_any_text_cleanly() {
        let faults = faults();
        for input in fuzzed(150) {
            for fault in &faults {
                let answer = (fault.run)(CANONICALIZE, &input);
                assert!(!matches!(answer, Err(OpError::Error(_))), "{}: {input:?}", fault.name);
            }
        }
    }
}
