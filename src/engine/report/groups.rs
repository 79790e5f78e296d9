//! Records that belong together: failed cases by finding, and the others by rule.

use std::collections::HashMap;

use super::Column;
use crate::engine::findings::{self, Finding};
use crate::engine::runner::{Record, Verdict};
use crate::engine::support::text::{count, excerpt};

pub struct Group<'a> {
    /// `wrong-bytes, 14 cases: keys sorted by code point; sort by UTF-16 code unit`.
    pub title: String,
    pub finding: Option<&'a Finding>,
    /// The best example first, then the rest in order.
    pub records: Vec<&'a Record<'static>>,
}

/// One line on a finding, without its harm and its size.
pub fn headline(finding: &Finding) -> String {
    let headline = finding.headline();
    headline
        .char_indices()
        .nth(600)
        .map_or(headline.clone(), |(at, _)| headline[..at].to_owned() + "…")
}

/// `wrong-bytes, 14 cases: …`.
pub fn title(finding: &Finding) -> String {
    format!("{}, {}: {}", finding.harm.name(), count(finding.count(), "case"), headline(finding))
}

/// The kept records with this verdict. Findings come worst first.
pub fn of(column: &Column, verdict: Verdict) -> Vec<Group<'_>> {
    let records = column.kept.iter().filter(|record| record.verdict == verdict);
    if verdict == Verdict::Fail {
        let by_name: HashMap<_, _> = records.map(|record| (&record.item.name, record)).collect();
        let groups = column.remarks.findings.iter().map(|finding| Group {
            title: title(finding),
            finding: Some(finding),
            records: finding.cases.iter().filter_map(|name| by_name.get(name).copied()).collect(),
        });
        return groups.collect();
    }
    let mut places = HashMap::new();
    let mut groups = Vec::new();
    for record in records {
        let case = &record.item.case;
        let subject = match (&record.failure, case.rules.first()) {
            (None, _) => "passing, but listed as known failures".to_owned(),
            (Some(failure), _) if failure.kind.is_breakdown() => {
                format!("no answer ({})", failure.kind.name())
            }
            (_, Some(rule)) => format!("rule {}", excerpt(rule, 120)),
            (_, None) => format!("op {}", excerpt(&case.op, 120)),
        };
        let place = *places.entry(subject.clone()).or_insert_with(|| {
            groups.push(Group { title: subject, finding: None, records: Vec::new() });
            groups.len() - 1
        });
        groups[place].records.push(record);
    }
    for group in &mut groups {
        let failures = group
            .records
            .iter()
            .filter_map(|record| Some((&*record.item.case, record.failure.as_deref()?)));
        let blame = findings::blame(failures).map_or(String::new(), |blame| format!("; {blame}"));
        group.title = format!("{}: {}{blame}", count(group.records.len(), "case"), group.title);
        // Of wrong answers the smallest input reads best. Of breakdowns the first tells most.
        let is_answer = |at: &usize| {
            group.records[*at].failure.as_ref().is_some_and(|f| !f.kind.is_breakdown())
        };
        let best = (0..group.records.len())
            .filter(is_answer)
            .min_by_key(|at| group.records[*at].item.case.input.size());
        group.records[..=best.unwrap_or(0)].rotate_right(1);
    }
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
