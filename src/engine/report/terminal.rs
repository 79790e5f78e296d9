//! The report on a terminal: findings in full, then the counts with a line for each finding, and the
//! status on the last line.

use std::fmt::Write;

use anstyle::{AnsiColor, Style};

use super::detail;
use super::line::{Line, Tone};
use super::{Column, Summary, exit, groups, table};
use crate::engine::runner::{Record, Verdict};
use crate::engine::support::text::{count, excerpt, inert};

/// Up to this many failures of an adapter are each shown in full. Past it, one for each group is.
const FEW: u64 = 10;
const MAX_GROUPS: usize = 12;
const MAX_LISTED: usize = 6;

const BAD: Style = AnsiColor::Red.on_default().bold();
const GOOD: Style = AnsiColor::Green.on_default().bold();
const CAUTION: Style = AnsiColor::Yellow.on_default().bold();
const BOLD: Style = Style::new().bold();
const PLAIN: Style = Style::new();

/// Styled text in which nothing but the styles can act.
#[derive(Default)]
pub struct Screen(pub String);

impl Screen {
    pub fn line(&mut self, style: Style, text: impl AsRef<str>) {
        let _ = writeln!(self.0, "{style}{}{style:#}", inert(text.as_ref()));
    }

    pub fn details(&mut self, lines: &[Line]) {
        for line in lines {
            let text = line.text();
            // If making the whole line inert changed it, its spans cannot be trusted one by one.
            if text.len()
                != line.margin().len() + line.spans.iter().map(|span| span.1.len()).sum::<usize>()
            {
                self.line(PLAIN, format!("    {text}"));
                continue;
            }
            let faint = PLAIN.dimmed();
            let _ = write!(self.0, "    {faint}{}{faint:#}", line.margin());
            for (tone, text) in &line.spans {
                let style = match tone {
                    Tone::Plain => PLAIN,
                    Tone::Faint => faint,
                    Tone::Expected => GOOD,
                    Tone::Actual => BAD,
                };
                let _ = write!(self.0, "{style}{text}{style:#}");
            }
            self.0.push('\n');
        }
    }

    /// The first few, and how many more there are.
    fn list(&mut self, lead: &str, items: impl ExactSizeIterator<Item = String>, limit: usize) {
        let more = items.len().saturating_sub(limit);
        items.take(limit).for_each(|item| self.line(PLAIN, format!("{lead}{item}")));
        if more > 0 {
            self.line(PLAIN, format!("{lead}{more} more (--verbose shows them)"));
        }
    }
}

pub fn render(summary: &Summary, verbose: bool) -> String {
    let mut page = Page { summary, verbose, screen: Screen::default() };
    summary.columns.iter().for_each(|column| page.failures(column));
    if summary.columns.len() > 1 || (verbose && summary.suites().len() > 1) {
        page.matrix();
    }
    summary.columns.iter().for_each(|column| page.counts(column));
    let not_checked = summary.head.not_checked.iter().map(|what| excerpt(what, 300));
    page.screen.list("not checked: ", not_checked, page.limit(MAX_LISTED));
    let idle = summary.head.idle_files.iter().map(|file| excerpt(file, 300));
    page.screen.list("gave no case: ", idle, page.limit(MAX_LISTED));
    page.screen.list("warning: ", summary.head.warnings.iter().cloned(), page.limit(MAX_LISTED));
    for problem in &summary.problems {
        for (at, line) in problem.describe().lines().enumerate() {
            if at == 0 {
                page.screen.line(BAD, format!("error: {line}"))
            } else {
                page.screen.line(PLAIN, format!("  {line}"))
            }
        }
    }
    let style = if summary.exit_code() == exit::HOLDS { GOOD } else { BAD };
    page.screen.line(style, format!("{}: {}", summary.status(), summary.reason()));
    page.screen.0
}

struct Page<'a> {
    summary: &'a Summary,
    verbose: bool,
    screen: Screen,
}

impl Page<'_> {
    fn limit(&self, usual: usize) -> usize {
        if self.verbose { usize::MAX } else { usual }
    }

    /// Whether warnings and known failures get details too. They do in the rerun of one case.
    fn shows_all(&self, column: &Column) -> bool {
        self.verbose || column.counts.ran() == 1
    }

    fn failures(&mut self, column: &Column) {
        for (verdict, heading) in groups::SECTIONS {
            if !verdict.fails_gate() && !self.shows_all(column) {
                continue;
            }
            let style = if verdict.fails_gate() { BAD } else { CAUTION };
            let is_few = self.verbose || column.counts.of(verdict) <= FEW;
            let groups = groups::of(column, verdict);
            for (place, group) in groups.iter().enumerate() {
                self.screen.line(style, format!("{heading} {}: {}", column.identity, group.title));
                let in_full = if is_few { usize::MAX } else { usize::from(place < MAX_GROUPS) };
                let in_full = in_full.min(group.records.len());
                if let Some(finding) = group.finding.filter(|_| in_full > 0) {
                    self.screen.details(&detail::evidence(finding));
                }
                group.records[..in_full].iter().for_each(|record| self.record(column, record));
                let others =
                    group.records[in_full..].iter().map(|record| excerpt(&record.item.name, 200));
                self.screen.list(if in_full > 0 { "  and " } else { "  " }, others, MAX_LISTED);
                self.screen.0.push('\n');
                if place == 5 * MAX_GROUPS && !self.verbose {
                    self.screen.line(style, "and more groups (--verbose shows them)");
                    break;
                }
            }
            let left_out = groups::left_out(column, verdict);
            if left_out > 0 {
                let more = count(left_out, "more case");
                self.screen.line(
                    style,
                    format!("{heading} {}: {more}, which --junit and --json list", column.identity),
                );
            }
        }
    }

    fn record(&mut self, column: &Column, record: &Record) {
        self.screen.line(BOLD, format!("  case {}", excerpt(&record.item.name, 300)));
        self.screen.details(&detail::lines_in(column, record, &self.summary.head));
    }

    fn matrix(&mut self) {
        let columns = &self.summary.columns;
        let row = |first: String, cell: &dyn Fn(&Column) -> String| {
            [first].into_iter().chain(columns.iter().map(cell)).collect()
        };
        let mut rows = vec![row("suite".to_owned(), &|column| excerpt(&column.identity.name, 40))];
        for suite in self.summary.suites().into_iter().take(self.limit(50)) {
            rows.push(row(excerpt(suite, 60), &|column| column.suite(suite).brief()));
        }
        for (at, line) in table::align(&rows).into_iter().enumerate() {
            self.screen.line(if at == 0 { BOLD } else { PLAIN }, line);
        }
        self.screen.0.push('\n');
    }

    fn counts(&mut self, column: &Column) {
        self.screen.line(BOLD, format!("{}: {}", column.identity, column.counts));
        if !self.shows_all(column) {
            let warnings = groups::of(column, Verdict::Warn).into_iter().map(|group| {
                format!("{} (such as {})", group.title, excerpt(&group.records[0].item.name, 200))
            });
            self.screen.list("  warning: ", warnings, MAX_LISTED);
        }
        let choices = column
            .choices
            .keys()
            .map(|policy| format!("{} = {}", excerpt(policy, 80), column.choice(policy)));
        if choices.len() <= self.limit(MAX_LISTED) {
            self.screen.list("  policy: ", choices, usize::MAX);
        } else {
            self.screen.line(
                PLAIN,
                format!("  policy: {} (--verbose shows them)", count(choices.len(), "choice")),
            );
        }
        self.screen.list("  not covered: ", column.gaps().into_iter(), self.limit(MAX_LISTED));
        column
            .remarks
            .notes
            .iter()
            .for_each(|note| self.screen.line(PLAIN, format!("  note: {note}")));
        let findings = &column.remarks.findings;
        if !findings.is_empty() {
            let order = if findings.len() > 1 { ", worst first" } else { "" };
            self.screen.line(BAD, format!("  {}{order}:", count(findings.len(), "finding")));
            self.screen.list("    ", findings.iter().map(groups::title), self.limit(MAX_GROUPS));
        }
    }
}
