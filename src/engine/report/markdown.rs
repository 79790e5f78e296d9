//! The Markdown report. Other people's text stands only in code spans and fences.

use std::fmt::Write;

use super::compare::Change;
use super::{Column, Line, Summary, detail, groups};
use crate::engine::runner::{Record, Verdict};
use crate::engine::support::text::{count, excerpt, inert};

/// GitHub refuses a step summary over 1 MiB.
const MAX_BYTES: usize = 900 << 10;
/// For each group, how many cases are shown in full, and how many more are named.
const IN_FULL: usize = 3;
const NAMED: usize = 50;

/// A code span, which is safe in a table cell too.
fn code(text: &str) -> String {
    // In a table a `|` ends the cell even inside a span, and outside one its escape would show.
    let text = inert(text).replace('|', "⟨U+007C⟩");
    let ticks = "`".repeat(longest_ticks(&text) + 1);
    let pad = if text.is_empty() || ticks.len() > 1 { " " } else { "" };
    format!("{ticks}{pad}{text}{pad}{ticks}")
}

fn name(text: &str) -> String {
    code(&excerpt(text, 200))
}

fn fenced(lines: impl Iterator<Item = String>) -> String {
    let text: String = lines.map(|line| line + "\n").collect();
    let fence = "`".repeat(longest_ticks(&text).max(2) + 1);
    format!("{fence}text\n{text}{fence}\n")
}

fn longest_ticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

/// Whole blocks, until the next would pass the limit.
#[derive(Default)]
struct Page {
    text: String,
    is_full: bool,
}

impl Page {
    fn block(&mut self, block: impl AsRef<str>) {
        self.is_full |= self.text.len() + block.as_ref().len() > MAX_BYTES;
        if !self.is_full {
            let _ = writeln!(self.text, "{}\n", block.as_ref().trim_end());
        }
    }

    fn list(&mut self, items: impl ExactSizeIterator<Item = String>) {
        let more = items
            .len()
            .checked_sub(NAMED)
            .filter(|more| *more > 0)
            .map(|more| format!("and {more} more"));
        let list: String =
            items.take(NAMED).chain(more).map(|item| format!("- {item}\n")).collect();
        if !list.is_empty() {
            self.block(list);
        }
    }

    fn table(&mut self, header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) {
        let rule = vec!["---".to_owned(); header.len()];
        let rows = [header, rule].into_iter().chain(rows.take(500));
        self.block(rows.map(|row| format!("| {} |\n", row.join(" | "))).collect::<String>());
    }

    /// A row for each key, and a column for each adapter.
    fn matrix<'a>(
        &mut self,
        summary: &Summary,
        corner: &str,
        keys: impl IntoIterator<Item = &'a str>,
        cell: fn(&Column, &str) -> String,
    ) {
        let columns = || summary.columns.iter();
        let header = [corner.to_owned()]
            .into_iter()
            .chain(columns().map(|column| name(&column.identity.name)));
        let row = |key| {
            [name(key)].into_iter().chain(columns().map(|column| cell(column, key))).collect()
        };
        self.table(header.collect(), keys.into_iter().map(row));
    }
}

pub fn render(summary: &Summary, changes: &[Change]) -> String {
    let mut page = Page::default();
    let head = &summary.head;
    page.block(format!("# canoncheck: {}", summary.status()));
    page.block(format!(
        "{}. Corpus {}, canoncheck {}.",
        code(&summary.reason()),
        name(&head.digest),
        name(&head.version)
    ));
    let header = [
        "Adapter",
        "Version",
        "Passed",
        "Failed",
        "Stale",
        "Warnings",
        "Known failures",
        "Not covered",
        "Findings",
    ];
    page.table(
        header.map(str::to_owned).into(),
        summary.columns.iter().map(|column| {
            let counts = Verdict::ALL.iter().map(|verdict| column.counts.of(*verdict).to_string());
            [name(&column.identity.name), name(&column.identity.version)]
                .into_iter()
                .chain(counts)
                .chain([column.remarks.findings.len().to_string()])
                .collect()
        }),
    );
    findings(&mut page, summary);
    if !summary.problems.is_empty() {
        page.block("## Errors");
        summary
            .problems
            .iter()
            .take(NAMED)
            .for_each(|problem| page.block(fenced(problem.describe().lines().map(inert))));
    }
    if !changes.is_empty() {
        page.block("## Since the baseline");
    }
    for change in changes {
        page.block(format!("{}: {} {}", code(&change.adapter), change.count, change.what));
        page.list(change.cases.iter().map(|case| code(case)));
    }
    page.block("## Suites");
    page.matrix(summary, "Suite", summary.suites(), |column, suite| {
        let counts = column.suite(suite);
        if counts.failing() > 0 { format!("**{}**", counts.brief()) } else { counts.brief() }
    });
    if !summary.policies().is_empty() {
        page.block("## Policies");
        page.matrix(summary, "Policy", summary.policies(), |column, policy| {
            code(&column.choice(policy))
        });
    }
    for (title, items) in
        [("## Warnings", &head.warnings), ("## Files that gave no case", &head.idle_files)]
    {
        if !items.is_empty() {
            page.block(title);
            page.list(items.iter().map(|item| code(item)));
        }
    }
    if !head.not_checked.is_empty() {
        page.block("## Not checked");
        page.list(head.not_checked.iter().map(|what| name(what)));
    }
    summary.columns.iter().for_each(|column| adapter(&mut page, summary, column));
    if page.is_full {
        page.text.push_str(
            "The report is cut here for size. The JSON and JUnit reports list every case.\n",
        );
    }
    page.text.trim_end().to_owned() + "\n"
}

/// A line for each finding.
fn findings(page: &mut Page, summary: &Summary) {
    let failing = summary.columns.iter().filter(|column| !column.remarks.findings.is_empty());
    for (at, column) in failing.enumerate() {
        if at == 0 {
            page.block("## Findings, worst first");
        }
        if summary.columns.len() > 1 {
            page.block(name(&column.identity.name));
        }
        page.list(column.remarks.findings.iter().map(|finding| {
            let (harm, cases) = (finding.harm.name(), count(finding.count(), "case"));
            format!("**{harm}**, {cases}: {}", code(&groups::headline(finding)))
        }));
    }
}

fn adapter(page: &mut Page, summary: &Summary, column: &Column) {
    if column.kept.is_empty() && column.gaps().is_empty() && column.remarks.notes.is_empty() {
        return;
    }
    page.block(format!("## {}", code(&column.identity.to_string())));
    page.list(column.remarks.notes.iter().map(|note| format!("Note: {}", code(note))));
    page.list(column.gaps().iter().map(|gap| format!("Not covered: {}", code(gap))));
    let in_full = |record: &Record| {
        let lines = detail::lines_in(column, record, &summary.head);
        format!("{}\n\n{}", name(&record.item.name), fenced(lines.iter().map(Line::text)))
    };
    for (verdict, heading) in groups::SECTIONS {
        for group in groups::of(column, verdict) {
            page.block(format!("### {heading} {}", code(&group.title)));
            let evidence = group.finding.map(detail::evidence).unwrap_or_default();
            if !evidence.is_empty() {
                page.block(fenced(evidence.iter().map(Line::text)));
            }
            let is_named = group.finding.is_some_and(|finding| finding.cause.is_some());
            let shown = if verdict.fails_gate() && !is_named { IN_FULL } else { 1 };
            let shown = shown.min(group.records.len());
            group.records[..shown].iter().for_each(|record| page.block(in_full(record)));
            page.list(group.records[shown..].iter().map(|record| name(&record.item.name)));
        }
        let left_out = groups::left_out(column, verdict);
        if left_out > 0 {
            page.block(format!(
                "{heading}: {}, which the JSON and JUnit reports list.",
                count(left_out, "more case")
            ));
        }
    }
}
