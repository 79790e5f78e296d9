//! One self-contained page: the findings, each failure's diff, and then matrices, folded.

use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::detail;
use super::junit::escape;
use super::line::{Line, Tone};
use super::{Column, Counts, Summary, groups};
use crate::engine::primitives::digest::sha256;
use crate::engine::primitives::json::Json;
use crate::engine::runner::{Record, Verdict};
use crate::engine::support::text::{count, excerpt, inert};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
/// How many cases of a group are listed before the rest are folded.
const SHOWN: usize = 4;

/// Anyone's text.
fn text(text: &str) -> String {
    escape(&excerpt(text, 400))
}

/// Text that already has its markers.
fn marked(text: &str) -> String {
    escape(&inert(text))
}

/// Text that already has its markers, with what is between backticks as code.
fn prose(text: &str) -> String {
    let parts: Vec<_> = inert(text).split('`').map(escape).collect();
    if parts.len().is_multiple_of(2) {
        return parts.join("`");
    }
    let show = |(at, part): (usize, &String)| {
        if at % 2 == 1 { format!("<code>{part}</code>") } else { part.clone() }
    };
    parts.iter().enumerate().map(show).collect()
}

pub fn render(summary: &Summary) -> String {
    let (head, status) = (&summary.head, summary.status());
    // Should escaping ever fail, the browser still runs no script but ours and fetches nothing.
    let hash = BASE64_STANDARD.encode(sha256(SCRIPT.as_bytes()));
    let policy =
        format!("default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{hash}'");
    let mut out = format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>canoncheck: {status}</title>
<style>{STYLE}</style>
</head>
<body>
<h1>canoncheck <span class="status {}">{status}</span></h1>
<p>{}</p>
<p class="faint">Corpus <code>{}</code>, canoncheck {}</p>
"#,
        if status == "PASS" { "pass" } else { "fail" },
        marked(&summary.reason()),
        text(&head.digest),
        text(&head.version),
    );
    for problem in &summary.problems {
        let lines: Vec<_> = problem.describe().lines().map(marked).collect();
        let _ = writeln!(out, "<pre class=\"problem\">{}</pre>", lines.join("\n"));
    }
    findings(&mut out, summary);
    list(&mut out, "Warnings", head.warnings.iter().map(|warning| prose(warning)));
    list(&mut out, "Files that gave no case", head.idle_files.iter().map(|file| text(file)));
    list(&mut out, "Not checked", head.not_checked.iter().map(|what| text(what)));
    out.push_str(
        r#"<form id="filters">
<input id="search" type="search" placeholder="Filter rules and cases" aria-label="Filter rules and cases">
<label><input id="wrong-only" type="checkbox"> Only rules with wrong answers</label>
<button type="reset">Clear</button> <span id="showing" class="faint" role="status"></span>
</form>
"#,
    );
    suites(&mut out, summary);
    rules(&mut out, summary);
    out.push_str("<div id=\"cases\">\n");
    summary
        .columns
        .iter()
        .enumerate()
        .for_each(|(place, column)| adapter(&mut out, summary, place, column));
    out + "</div>\n<script>" + SCRIPT + "</script>\n</body>\n</html>\n"
}

/// A line for each finding, which leads to its cases.
fn findings(out: &mut String, summary: &Summary) {
    for (place, column) in summary.columns.iter().enumerate() {
        let findings = &column.remarks.findings;
        if findings.is_empty() {
            continue;
        }
        let (name, number) =
            (marked(&column.identity.to_string()), count(findings.len(), "finding"));
        let _ = writeln!(out, "<h2>{name}: {number}</h2>\n<ol class=\"findings\">");
        for (at, finding) in findings.iter().enumerate() {
            let _ = writeln!(
                out,
                "<li><span class=\"status harm {0}\">{0}</span> <a href=\"#finding-{place}-{at}\">{1}</a> {2}</li>",
                finding.harm.name(),
                count(finding.count(), "case"),
                prose(&groups::headline(finding))
            );
        }
        out.push_str("</ol>\n");
    }
}

/// A table is folded, but for that of the suites where nothing else fills the page.
fn open_table(out: &mut String, summary: &Summary, id: &str, title: &str, corner: &str) {
    let open = if id == "suites" && summary.counts().failing() == 0 { " open" } else { "" };
    let _ = write!(
        out,
        "<details class=\"table\" id=\"{id}-fold\"{open}><summary>{title}</summary>\n<div class=\"scroll\"><table id=\"{id}\">\n<thead><tr><th>{corner}</th>"
    );
    for Column { identity, .. } in &summary.columns {
        let _ = write!(
            out,
            "<th>{}<small>{}</small></th>",
            text(&identity.name),
            text(&identity.version)
        );
    }
    out.push_str("</tr></thead>\n<tbody>\n");
}

const CLOSE_TABLE: &str = "</tbody></table></div></details>\n";

fn suites(out: &mut String, summary: &Summary) {
    let row = |out: &mut String, name: &str, cell: &dyn Fn(&Column) -> String| {
        let cells: String = summary.columns.iter().map(cell).collect();
        let _ = writeln!(out, "<tr><th>{}</th>{cells}</tr>", text(name));
    };
    let cell =
        |counts: Counts| format!("<td class=\"{}\">{}</td>", counts.worst().name(), counts.brief());
    open_table(out, summary, "suites", "Suites", "Suite");
    summary
        .suites()
        .into_iter()
        .for_each(|suite| row(out, suite, &|column| cell(column.suite(suite))));
    out.push_str(CLOSE_TABLE);
    if !summary.policies().is_empty() {
        open_table(out, summary, "policies", "Policies", "Policy");
        for policy in summary.policies() {
            row(out, policy, &|column| format!("<td>{}</td>", marked(&column.choice(policy))));
        }
        out.push_str(CLOSE_TABLE);
    }
}

fn rules(out: &mut String, summary: &Summary) {
    if summary.rule_ids().is_empty() {
        return;
    }
    open_table(out, summary, "rules", "Rules", "Rule");
    for id in summary.rule_ids() {
        let about = summary.head.rules.get(id).map_or(String::new(), |rule| {
            format!(
                " <span class=\"faint\">{}</span><small>{} {}</small>",
                rule.level,
                prose(&excerpt(&rule.text, 400)),
                text(&rule.source)
            )
        });
        let _ = write!(out, "<tr data-rule=\"{0}\"><th>{0}{about}</th>", text(id));
        for (place, column) in summary.columns.iter().enumerate() {
            let counts = column.rules.get(id).copied().unwrap_or_default();
            let inside = match counts.worst() {
                Verdict::Pass | Verdict::NotCovered => counts.brief(),
                _ => format!("<a href=\"#cases\" data-adapter=\"{place}\">{}</a>", counts.brief()),
            };
            let _ = write!(out, "<td class=\"{}\">{inside}</td>", counts.worst().name());
        }
        out.push_str("</tr>\n");
    }
    out.push_str(CLOSE_TABLE);
}

fn list(out: &mut String, title: &str, items: impl ExactSizeIterator<Item = String>) {
    if items.len() > 0 {
        let _ = write!(out, "<details><summary>{title} ({})</summary><ul>", items.len());
        items.for_each(|item| _ = write!(out, "<li>{item}</li>"));
        out.push_str("</ul></details>\n");
    }
}

fn adapter(out: &mut String, summary: &Summary, place: usize, column: &Column) {
    let name = marked(&column.identity.to_string());
    let _ = writeln!(
        out,
        "<section class=\"adapter\" data-adapter=\"{place}\"><h2>{name}</h2>\n<p>{}</p>",
        column.counts
    );
    list(out, "Notes", column.remarks.notes.iter().map(|note| prose(note)));
    list(out, "Not covered", column.gaps().iter().map(|gap| marked(gap)));
    for (verdict, heading) in groups::SECTIONS {
        for (at, group) in groups::of(column, verdict).iter().enumerate() {
            let tag = format!("<span class=\"status {}\">{heading}</span>", verdict.name());
            let id =
                group.finding.map_or(String::new(), |_| format!(" id=\"finding-{place}-{at}\""));
            let _ = writeln!(
                out,
                "<section class=\"group\"{id}><h3>{tag} {}</h3>",
                prose(&group.title)
            );
            let evidence = group.finding.map(detail::evidence).unwrap_or_default();
            if !evidence.is_empty() {
                lines(out, &evidence);
                out.push('\n');
            }
            let (first, rest) = group.records.split_at(group.records.len().min(SHOWN));
            for (at, record) in first.iter().enumerate() {
                case(out, summary, column, record, at == 0 && verdict.fails_gate());
            }
            if !rest.is_empty() {
                let more = count(rest.len(), "more case");
                let _ = writeln!(out, "<details class=\"more\"><summary>{more}</summary>");
                rest.iter().for_each(|record| case(out, summary, column, record, false));
                out.push_str("</details>\n");
            }
            out.push_str("</section>\n");
        }
        let left_out = groups::left_out(column, verdict);
        if left_out > 0 {
            let _ = writeln!(
                out,
                "<p>{heading}: {}, which the JSON and JUnit reports list.</p>",
                count(left_out, "more case")
            );
        }
    }
    out.push_str("</section>\n");
}

fn case(out: &mut String, summary: &Summary, column: &Column, record: &Record, is_open: bool) {
    let rules: Json = record.item.case.rules.iter().map(|rule| excerpt(rule, 400)).collect();
    let (rules, open) = (escape(&rules.to_string()), if is_open { " open" } else { "" });
    let _ = write!(
        out,
        "<details class=\"case\" data-rules=\"{rules}\"{open}><summary>{}</summary>",
        text(&record.item.name)
    );
    lines(out, &detail::lines_in(column, record, &summary.head));
    out.push_str("</details>\n");
}

fn lines(out: &mut String, lines: &[Line]) {
    out.push_str("<pre>");
    for line in lines {
        // A caret points at a column, which a wrapped line does not keep.
        let is_caret = line.label.is_empty() && line.text().trim() == "^";
        let class = if is_caret { "line caret" } else { "line" };
        let _ = write!(out, "<span class=\"{class}\"><i>{}</i>", line.margin());
        for (tone, span) in &line.spans {
            let _ = match tone {
                Tone::Plain => write!(out, "{}", escape(span)),
                Tone::Faint => write!(out, "<i>{}</i>", escape(span)),
                Tone::Expected => write!(out, "<ins>{}</ins>", escape(span)),
                Tone::Actual if line.label.is_empty() => write!(out, "<b>{}</b>", escape(span)),
                Tone::Actual => write!(out, "<del>{}</del>", escape(span)),
            };
        }
        out.push_str("\n</span>");
    }
    out.push_str("</pre>");
}
