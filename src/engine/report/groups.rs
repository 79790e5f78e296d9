//! Failures that belong together: by diagnosed fault, else by rule.

use std::collections::HashMap;

use super::Column;
use crate::engine::runner::{Record, Verdict};
use crate::engine::support::text::{count, excerpt};

pub struct Group<'a> {
    /// `14 cases: keys sorted by code point; sort by UTF-16 code unit`.
    pub title: String,
    /// The name of the fault, if there is a diagnosis.
    pub fault: Option<&'a str>,
    /// The best example first, then the rest in order.
    pub records: Vec<&'a Record<'static>>,
}

/// The kept records with this verdict. Diagnosed groups come first, the largest leading.
pub fn of(column: &Column, verdict: Verdict) -> Vec<Group<'_>> {
    let mut places = HashMap::new();
    let mut groups = Vec::new();
    for record in column.kept.iter().filter(|record| record.verdict == verdict) {
        let diagnosis =
            column.remarks.diagnoses.iter().find(|found| found.cases.contains(&record.item.name));
        let case = &record.item.case;
        let subject = match (diagnosis, &record.failure, case.rules.first()) {
            (Some(found), ..) => {
                format!("{}; {}", excerpt(&found.cause, 300), excerpt(&found.fix, 300))
            }
            (_, None, _) => "passing, but listed as known failures".to_owned(),
            (_, Some(failure), _) if failure.kind.is_breakdown() => {
                format!("no answer ({})", failure.kind.name())
            }
            (_, _, Some(rule)) => format!("rule {}", excerpt(rule, 120)),
            (_, _, None) => format!("op {}", excerpt(&case.op, 120)),
        };
        let place = *places.entry(subject.clone()).or_insert_with(|| {
            groups.push(Group {
                title: subject,
                fault: diagnosis.map(|found| found.fault.as_str()),
                records: Vec::new(),
            });
            groups.len() - 1
        });
        groups[place].records.push(record);
    }
    for group in &mut groups {
        group.title = format!("{}: {}", count(group.records.len(), "case"), group.title);
        // Of wrong answers the smallest input reads best. Of breakdowns the first tells most.
        let is_answer = |at: &usize| {
            group.records[*at].failure.as_ref().is_some_and(|f| !f.kind.is_breakdown())
        };
        let best = (0..group.records.len())
            .filter(is_answer)
            .min_by_key(|at| group.records[*at].item.case.input.size());
        group.records[..=best.unwrap_or(0)].rotate_right(1);
    }
    groups.sort_by_key(|group| std::cmp::Reverse(group.fault.map(|_| group.records.len())));
    groups
}

/// How many records with this verdict were counted but not kept.
pub fn left_out(column: &Column, verdict: Verdict) -> u64 {
    column.counts.of(verdict)
        - column.kept.iter().filter(|record| record.verdict == verdict).count() as u64
}

/// The verdicts that have details, the gravest first, each with its heading.
pub const SECTIONS: [(Verdict, &str); 4] = [
    (Verdict::Fail, "FAIL"),
    (Verdict::Stale, "STALE"),
    (Verdict::Warn, "WARN"),
    (Verdict::Known, "KNOWN"),
];
