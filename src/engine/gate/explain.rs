//! From an adapter's failures to its findings.

use std::collections::HashSet;

use crate::engine::explore::diagnosis::{self, Passed};
use crate::engine::findings::probe::Prober;
use crate::engine::findings::{self, Diagnosis, Finding};
use crate::engine::report::Column;
use crate::engine::suite::Plan;

/// The most bytes of passed cases that failed ones are compared with.
const MAX_SAMPLE_BYTES: usize = 8 << 20;
/// For how many findings, from the worst, the catalogue is searched for a near match.
const MAX_COMPARED: usize = 6;

/// The findings, and the faults that are the causes of some.
pub fn explain<'a>(
    plan: &Plan,
    column: &Column,
    passed: &Passed,
    prober: impl FnOnce() -> Option<Prober<'a>>,
) -> (Vec<Finding>, Vec<Diagnosis>) {
    let failed = column.failed();
    if failed.is_empty() {
        return Default::default();
    }
    let mut diagnoses = diagnosis::diagnose(&failed, passed, plan);
    let ops: HashSet<_> = failed.iter().map(|record| &record.item.case.op).collect();
    let mut bytes = 0;
    let cases = passed.cases(plan).map(|item| item.case).filter(|case| ops.contains(&case.op));
    let cases: Vec<_> = cases
        .take_while(|case| {
            bytes += 256 + case.size();
            bytes < MAX_SAMPLE_BYTES
        })
        .collect();
    let samples: Vec<_> = cases
        .iter()
        .map(|case| (&**case, plan.ops.role(&case.op).is_negative(&case.expect)))
        .collect();
    let mut findings = findings::findings(&failed, &samples, &diagnoses);
    for finding in findings.iter_mut().take(MAX_COMPARED) {
        if finding.cause.is_none() && finding.resembles.is_none() {
            let names: HashSet<_> = finding.cases.iter().collect();
            let own = failed.iter().copied().filter(|record| names.contains(&record.item.name));
            let right: Vec<_> = samples.iter().map(|sample| sample.0).collect();
            finding.resembles = diagnosis::nearest(&own.collect::<Vec<_>>(), &right, plan);
        }
    }
    prober().iter().for_each(|prober| prober.sharpen(&mut findings, &failed));
    diagnoses.retain(|found| {
        findings.iter().any(|finding| finding.cause.as_ref() == Some(&found.cause))
    });
    (findings, diagnoses)
}
