//! Everything that is said about one failure, as lines that each format styles in its own way.

use super::line::{Line, Tone};
use super::{Column, Head, Identity, diff};
use crate::engine::adapter::{Gap, stderr};
use crate::engine::findings::{Finding, contents};
use crate::engine::primitives::json::Json;
use crate::engine::runner::select::pattern_for;
use crate::engine::runner::{Failure, Record, Verdict, mismatch};
use crate::engine::support::shell;
use crate::engine::support::text::{excerpt, inert};
use crate::engine::vector::write::as_text;
use crate::engine::vector::{Case, Expect, Field, Fields};

const MAX_FIELDS: usize = 12;
const MAX_FIELD_BYTES: usize = 600;
pub const STALE: &str = "it passes, but is listed as a known failure; take it off the list";

/// Why a case is not covered.
pub fn gap(record: &Record) -> String {
    match record.gap.as_deref() {
        Some(Gap::Part(part)) => format!("not covered: it lacks {}", excerpt(part, 120)),
        Some(Gap::Twin(twin)) => format!(
            "not covered: it does not pass the twin {}, so its refusal proves nothing",
            excerpt(twin, 300)
        ),
        _ => format!("not covered: no op {}", excerpt(&record.item.case.op, 120)),
    }
}

/// The first line of what went wrong.
pub fn headline(record: &Record) -> String {
    let message = record.failure.as_ref().map_or(STALE, |failure| &failure.message);
    inert(&shorten(message.lines().next().unwrap_or_default()))
}

pub fn lines(record: &Record, head: &Head, adapter: &Identity) -> Vec<Line> {
    let case = &*record.item.case;
    let mut lines = vec![Line::plain("problem", headline(record))];
    for more in record.failure.iter().flat_map(|failure| failure.message.lines().skip(1).take(8)) {
        let hint = more.strip_prefix("hint: ");
        lines.push(Line::plain(
            if hint.is_some() { "hint" } else { "" },
            shorten(hint.unwrap_or(more)),
        ));
    }
    for id in case.rules.iter().take(3) {
        let mut line = Line::plain("rule", excerpt(id, 120));
        if let Some(rule) = head.rules.get(id) {
            line.push(Tone::Plain, format!(" ({}): {}", rule.level, excerpt(&rule.text, 400)));
            if !rule.source.is_empty() {
                line.push(Tone::Faint, format!(" [{}]", excerpt(&rule.source, 120)));
            }
        }
        lines.push(line);
    }
    if let Some(failure) = &record.failure {
        lines.extend((!case.why.is_empty()).then(|| Line::plain("why", excerpt(&case.why, 400))));
        lines.push(Line::plain("op", excerpt(&case.op, 120)));
        lines.extend(fields("input", &case.input));
        lines.extend(answer(case, failure));
        let stderr = failure.stderr.lines().take(stderr::MAX_LINES).enumerate();
        lines.extend(stderr.map(|(at, line)| {
            Line::toned(if at == 0 { "stderr" } else { "" }, Tone::Faint, shorten(line))
        }));
    }
    lines.extend(rerun(record, head, adapter).map(|command| Line::plain("rerun", command)));
    lines
}

/// What a finding knows beyond its headline and its cases.
pub fn evidence(finding: &Finding) -> Vec<Line> {
    let mut lines = Vec::new();
    lines.extend(finding.cause.is_some().then(|| Line::plain("seen", shorten(&finding.summary))));
    lines.extend(finding.notes.iter().take(12).map(|note| Line::plain("note", shorten(note))));
    if let Some(smallest) = &finding.smallest {
        lines.extend(fields("smallest", &smallest.input));
        let (op, problem) = (excerpt(&smallest.op, 120), shorten(&smallest.problem));
        lines.push(Line::plain("problem", format!("{op}: {problem}")));
        lines
            .extend(smallest.neighbour.iter().flat_map(|passes| contrast(passes, &smallest.input)));
    }
    lines
}

/// Where an input that passes differs from one that fails.
fn contrast(passes: &Fields, fails: &Fields) -> Vec<Line> {
    let gone = fails.iter().filter(|field| passes.get(field.0).is_none());
    let mut lines: Vec<_> = gone
        .map(|field| Line::plain("passes", format!("without {}", excerpt(field.0, 60))))
        .collect();
    for (name, field) in passes.iter().filter(|(name, field)| fails.get(name) != Some(field)) {
        match fails.get(name).filter(|other| other.size() > 60) {
            Some(other) => {
                let [good, bad, caret] =
                    diff::around_difference(&contents(field), &contents(other));
                lines.extend([
                    Line { label: "passes", ..good },
                    Line { label: "fails", ..bad },
                    caret,
                ]);
            }
            None => lines.extend(fields("passes", &Fields::new().with(name, field.clone()))),
        }
    }
    lines
}

/// [`lines`], less a hint about an adapter's wiring where its other answers show that to be sound.
pub fn lines_in(column: &Column, record: &Record, head: &Head) -> Vec<Line> {
    let mut lines = lines(record, head, &column.identity);
    if column.counts.of(Verdict::Pass) > 0 {
        let is_flush =
            |line: &&mut Line| line.label == "hint" && line.text().contains("flush stdout");
        for line in lines.iter_mut().filter(is_flush) {
            *line = Line::plain(
                "hint",
                "it answers other cases, so this input hangs it; if it is only slow, raise --timeout",
            );
        }
    }
    lines
}

/// Cuts a line that already has its markers.
fn shorten(line: &str) -> String {
    line.char_indices()
        .nth(1000)
        .map_or_else(|| line.to_owned(), |(at, _)| line[..at].to_owned() + "…")
}

/// A line for each field, with the label on the first.
pub fn fields(label: &'static str, fields: &Fields) -> Vec<Line> {
    let line = |(at, (name, field)): (usize, (&str, &Field))| {
        let mut line =
            Line::toned(if at == 0 { label } else { "" }, Tone::Faint, excerpt(name, 60) + ": ");
        let value = match field {
            Field::Json(value) => excerpt(value.to_string(), MAX_FIELD_BYTES),
            Field::Bytes(bytes) if bytes.is_empty() => "(no bytes)".to_owned(),
            Field::Bytes(bytes) if is_binary(bytes) => {
                "hex ".to_owned() + &excerpt(hex::encode(bytes), MAX_FIELD_BYTES)
            }
            Field::Bytes(bytes) => excerpt(bytes, MAX_FIELD_BYTES),
        };
        line.push(Tone::Plain, value);
        line
    };
    fields.iter().take(MAX_FIELDS).enumerate().map(line).collect()
}

/// Keys and signatures read best as hex; text with a few bad bytes reads best as text.
fn is_binary(bytes: &[u8]) -> bool {
    let printable =
        bytes.iter().filter(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()).count();
    bytes.len() >= 16 && printable * 3 < bytes.len() * 2 && as_text(bytes).is_none()
}

/// What was answered, beside what was expected.
fn answer(case: &Case, failure: &Failure) -> Vec<Line> {
    let wanted = match mismatch::nearest(&case.expect, &failure.answer) {
        Expect::Output(wanted) => Some(wanted),
        _ => None,
    };
    match (wanted, &failure.answer) {
        (_, Err(_)) if failure.kind.is_breakdown() => Vec::new(),
        (wanted, Err(_)) => wanted.map_or(Vec::new(), |wanted| fields("expected", wanted)),
        (None, Ok(output)) => fields("actual", output),
        (Some(wanted), Ok(output)) => match mismatch::first_wrong(wanted, output) {
            Some((_, Field::Bytes(wanted), Some(Field::Bytes(found)))) => {
                diff::lines(wanted, found)
            }
            Some((
                _,
                Field::Json(Json::String(wanted)),
                Some(Field::Json(Json::String(found))),
            )) if wanted.len() > 30 => diff::lines(wanted.as_bytes(), found.as_bytes()),
            _ => [fields("expected", wanted), fields("actual", output)].concat(),
        },
    }
}

fn rerun(record: &Record, head: &Head, adapter: &Identity) -> Option<String> {
    let (target, pattern) = (&record.item.origin.target, pattern_for(&record.item.name));
    // Neither may pass for a flag.
    let target = if target.starts_with('-') && target != "-" {
        format!("./{target}")
    } else {
        target.clone()
    };
    let pattern = pattern.strip_prefix('-').map_or(pattern.clone(), |rest| format!("[-]{rest}"));
    let words = ["canoncheck", "run", &target, "--filter", &pattern].into_iter();
    let words = words.chain(adapter.arguments.as_ref()?.iter().map(String::as_str));
    Some(shell::join(words.chain(head.strict.then_some("--strict"))))
        .filter(|line| line.len() < 8192)
}
