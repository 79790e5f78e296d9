//! JUnit XML that CI systems read as it is meant.
//!
//! Every hidden character is a visible marker, since XML 1.0 cannot carry some and parsers fold
//! others. Whatever fails the gate is a `<failure>`, since some readers show `<error>` as passed.

use std::borrow::Cow;
use std::fmt::Write as _;
use std::io::{self, Write};

use super::spool::Spool;
use super::{Head, Identity, Line, Summary, detail};
use crate::engine::runner::{Record, Verdict};
use crate::engine::support::text::{inert, visible};

/// Escapes text that has no hidden characters, for an element or a quoted attribute.
pub fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            c => out.push(c),
        }
    }
    out
}

fn name(text: &str) -> Cow<'_, str> {
    let is_plain =
        |byte: u8| matches!(byte, b' '..=b'~') && !matches!(byte, b'&' | b'<' | b'>' | b'"');
    if text.bytes().all(is_plain) { text.into() } else { escape(&visible(text)).into() }
}

/// One `<testcase>`. Only a record that is `detailed` has its diff in it.
pub fn testcase(record: &Record, head: &Head, adapter: &Identity, detailed: bool) -> String {
    let mut out = String::with_capacity(48 + adapter.name.len() + record.item.name.len());
    out.extend([
        "    <testcase classname=\"",
        &name(&adapter.name),
        "\" name=\"",
        &name(&record.item.name),
        "\"",
    ]);
    let headline = || escape(&detail::headline(record));
    let details = || {
        // Some readers throw on a `<failure>` with no body, and others show nothing for it.
        let brief = || vec![Line::plain("problem", detail::headline(record))];
        let lines = if detailed { detail::lines(record, head, adapter) } else { brief() };
        lines.iter().map(|line| escape(&line.text()) + "\n").collect::<String>()
    };
    let inside = match (record.verdict, &record.choice) {
        (Verdict::Pass, None) => return out + "/>\n",
        (Verdict::Pass, Some(choice)) => {
            format!("<system-out>policy {} = {}</system-out>", name(&choice.0), name(&choice.1))
        }
        (Verdict::NotCovered, _) => {
            format!("<skipped message=\"{}\"/>", escape(&detail::gap(record)))
        }
        (Verdict::Warn, _) => format!(
            "<skipped message=\"warning: {}\"/><system-out>{}</system-out>",
            headline(),
            details()
        ),
        (Verdict::Known, _) => format!("<skipped message=\"known failure: {}\"/>", headline()),
        (Verdict::Fail | Verdict::Stale, _) => {
            let kind = record.failure.as_ref().map_or("stale", |failure| failure.kind.name());
            format!("<failure type=\"{kind}\" message=\"{}\">{}</failure>", headline(), details())
        }
    };
    let _ = writeln!(out, ">{inside}</testcase>");
    out
}

pub fn write(out: &mut dyn Write, summary: &Summary, spool: &mut Spool) -> io::Result<()> {
    let (counts, problems) = (summary.counts(), summary.problems.len() as u64);
    let seconds: f64 = summary.columns.iter().map(|column| column.remarks.seconds).sum();
    writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>")?;
    let (tests, failures) = (counts.total() + problems, counts.failing() + problems);
    writeln!(
        out,
        "<testsuites name=\"canoncheck\" tests=\"{tests}\" failures=\"{failures}\" errors=\"0\" time=\"{:.3}\">",
        seconds.abs()
    )?;
    for (section, column) in summary.columns.iter().enumerate() {
        let (tests, failures) = (column.counts.total(), column.counts.failing());
        let skipped = tests - failures - column.counts.of(Verdict::Pass);
        open_suite(out, &column.identity.name, [tests, failures, skipped], column.remarks.seconds)?;
        writeln!(out, "    <properties>")?;
        let coverage = summary.coverage();
        let (ran, cases) = (column.counts.ran().to_string(), column.in_targets().to_string());
        let properties = [
            ("adapter.version", column.identity.version.as_str()),
            ("canoncheck.version", &summary.head.version),
            ("corpus.digest", &summary.head.digest),
            ("status", summary.status()),
            ("coverage", &coverage),
            ("cases.ran", &ran),
            ("cases.in-targets", &cases),
        ];
        for (key, value) in properties
            .into_iter()
            .chain(summary.head.not_checked.iter().map(|what| ("not-checked", &**what)))
            .chain(summary.head.warnings.iter().map(|warning| ("warning", &**warning)))
            .chain(summary.head.run_id.as_deref().map(|id| ("run.id", id)))
        {
            writeln!(out, "      <property name=\"{key}\" value=\"{}\"/>", name(value))?;
        }
        writeln!(out, "    </properties>")?;
        spool.copy_section(section, out)?;
        writeln!(out, "  </testsuite>")?;
    }
    if problems > 0 {
        open_suite(out, "canoncheck gate", [problems, problems, 0], 0.0)?;
        for (number, problem) in (1..).zip(&summary.problems) {
            let lines: Vec<_> =
                problem.describe().lines().map(|line| escape(&inert(line))).collect();
            let (kind, first) = (problem.kind.name(), lines.first().map_or("", String::as_str));
            let failure = format!(
                "<failure type=\"{kind}\" message=\"{first}\">{}</failure>",
                lines.join("\n")
            );
            writeln!(
                out,
                "    <testcase classname=\"canoncheck gate\" name=\"{kind} ({number})\">{failure}</testcase>"
            )?;
        }
        writeln!(out, "  </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}

fn open_suite(
    out: &mut dyn Write,
    suite: &str,
    [tests, failures, skipped]: [u64; 3],
    seconds: f64,
) -> io::Result<()> {
    let counts =
        format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"0\" skipped=\"{skipped}\"");
    writeln!(out, "  <testsuite name=\"{}\" {counts} time=\"{seconds:.3}\">", name(suite))
}
