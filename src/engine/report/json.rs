//! Writing the JSON report. `schemas/report.schema.json` describes it, and `saved` reads it.

use std::collections::HashSet;
use std::io::{self, Write};

use super::spool::Spool;
use super::{Column, Counts, Summary};
use crate::engine::adapter::{Answer, Gap, OpError};
use crate::engine::findings::Finding;
use crate::engine::primitives::json::{Json, Number, Object, object};
use crate::engine::runner::{Record, Verdict};
use crate::engine::vector::Fields;
use crate::engine::vector::write::ascii;

pub const FORMAT: &str = "canoncheck-report/1";

pub fn result(record: &Record) -> String {
    let (item, case) = (&record.item, &record.item.case);
    let mut result = object! {
        "index" => item.index,
        "name" => &item.name,
        "verdict" => record.verdict.name(),
        "suite" => &item.origin.suite,
        "target" => &item.origin.target,
        "op" => &case.op,
        "level" => case.level.name(),
        "rules" => case.rules.iter().collect::<Json>(),
    };
    if let Some((name, outcome)) = record.choice.as_deref() {
        result = result.with("policy", object! { "name" => name, "outcome" => outcome });
    }
    if !case.needs.is_empty() {
        result = result.with("needs", case.needs.iter().collect::<Json>());
    }
    match record.gap.as_deref() {
        Some(Gap::Part(part)) => result = result.with("lacks", part),
        Some(Gap::Twin(twin)) => result = result.with("failed_twin", twin),
        _ => {}
    }
    if let Some(failure) = &record.failure {
        let failure = object! {
            "kind" => failure.kind.name(),
            "way" => failure.way.name(),
            "harm" => failure.harm.name(),
            "message" => &failure.message,
            "why" => &case.why,
            "input" => case.input.to_json(),
            "expect" => case.expect.to_json(),
            "answer" => answer(&failure.answer),
            "stderr" => &failure.stderr,
        };
        result = result.with("failure", failure);
    }
    ascii(&result.to_string())
}

fn answer(answer: &Answer) -> Json {
    match answer {
        Ok(output) => object! { "output" => output.to_json() },
        Err(OpError::Reject(reason)) => object! { "reject" => reason },
        Err(OpError::Error(message)) => object! { "error" => message },
    }
}

pub fn counts(counts: &Counts) -> Json {
    Verdict::ALL
        .iter()
        .map(|verdict| (verdict.name(), counts.of(*verdict)))
        .collect::<Object>()
        .into()
}

pub fn write(
    out: &mut dyn Write,
    summary: &Summary,
    spool: &mut Spool,
    unkept: &mut Spool,
) -> io::Result<()> {
    let head = &summary.head;
    let problems = summary.problems.iter().map(|problem| {
        object! { "kind" => problem.kind.name(), "adapter" => problem.adapter.as_ref(), "message" => &problem.message }
    });
    let rules = summary.rule_ids().into_iter().filter_map(|id| head.rules.get(id)).map(|rule| {
        object! { "id" => &rule.id, "level" => rule.level.name(), "text" => &rule.text, "source" => &rule.source }
    });
    let top = object! {
           "format" => FORMAT,
           "canoncheck" => &head.version,
           "status" => summary.status().to_lowercase(),
           "exit_code" => u32::from(summary.exit_code()),
           "complete" => summary.is_complete(),
           "coverage" => coverage(&summary.columns).with("summary", summary.coverage()),
    "started" => head.started.as_ref(),
    "run_id" => head.run_id.as_ref(),
           "corpus_digest" => &head.digest,
           "targets" => head.targets.iter().collect::<Json>(),
           "filters" => head.filters.iter().collect::<Json>(),
           "ops" => head.ops.iter().collect::<Json>(),
           "shard" => head.shard.map(|shard| shard.to_string()),
           "strict" => head.strict,
           "problems" => problems.collect::<Json>(),
           "not_checked" => head.not_checked.iter().collect::<Json>(),
           "idle_files" => head.idle_files.iter().collect::<Json>(),
           "warnings" => head.warnings.iter().collect::<Json>(),
           "rules" => rules.collect::<Json>(),
       };
    open(out, &top, "", "adapters")?;
    for (section, column) in summary.columns.iter().enumerate() {
        write!(out, "{}\n  ", if section == 0 { "" } else { "," })?;
        open(out, &adapter(column), "  ", "findings")?;
        for (at, found) in column.remarks.findings.iter().enumerate() {
            let members = ascii(&finding(found).to_string());
            let names: Vec<_> = found.cases.iter().map(|name| string(name)).collect();
            let (comma, members) = (if at == 0 { "" } else { "," }, &members[..members.len() - 1]);
            write!(out, "{comma}\n    {members},\"cases\":[{}", names.join(","))?;
            if !found.unkept.is_empty() {
                let symptoms = found.unkept.keys().map(|key| string(key).into_bytes()).collect();
                let is_first = names.is_empty();
                unkept.copy_section(
                    section,
                    &mut Names { out, symptoms, line: Vec::new(), is_first },
                )?;
            }
            write!(out, "]}}")?;
        }
        write!(out, "],\n   \"results\": [")?;
        spool.copy_section(section, out)?;
        write!(out, "\n  ]}}")?;
    }
    writeln!(out, "\n]}}")
}

fn string(text: &str) -> String {
    ascii(&Json::from(text).to_string())
}

/// What [`Names`] reads. Neither string has a bare tab or line feed.
pub fn unkept_line(symptom: &str, name: &str) -> String {
    format!("{}\t{}\n", string(symptom), string(name))
}

/// Passes on, as elements of an array, the names on the lines that have one of these symptoms.
struct Names<'a> {
    out: &'a mut dyn Write,
    symptoms: HashSet<Vec<u8>>,
    line: Vec<u8>,
    is_first: bool,
}

impl Write for Names<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|byte| *byte == b'\n') {
            self.line.extend(piece);
            let Some(line) = self.line.strip_suffix(b"\n") else { continue };
            let tab =
                memchr::memchr(b'\t', line).filter(|tab| self.symptoms.contains(&line[..*tab]));
            if let Some(tab) = tab {
                self.out.write_all(if std::mem::take(&mut self.is_first) { b"" } else { b"," })?;
                self.out.write_all(&line[tab + 1..])?;
            }
            self.line.clear();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// All but its cases, which may be too many to hold.
fn finding(found: &Finding) -> Json {
    let smallest = found.smallest.as_ref().map(|smallest| {
        object! {
            "op" => &smallest.op,
            "input" => smallest.input.to_json(),
            "problem" => &smallest.problem,
            "neighbour" => smallest.neighbour.as_ref().map(Fields::to_json),
        }
    });
    object! {
        "harm" => found.harm.name(),
        "cause" => found.cause.as_ref(),
        "fix" => found.fix.as_ref(),
        "resembles" => found.resembles.as_ref(),
        "summary" => &found.summary,
        "notes" => found.notes.iter().collect::<Json>(),
        "smallest" => smallest,
        "symptoms" => found.symptoms.iter().collect::<Json>(),
    }
}

fn coverage(columns: &[Column]) -> Json {
    let sum = |of: fn(&Column) -> u64| columns.iter().map(of).sum::<u64>();
    object! { "cases" => sum(Column::in_targets), "ran" => sum(|column| column.counts.ran()) }
}

fn adapter(column: &Column) -> Json {
    let diagnoses = column.remarks.diagnoses.iter().map(|found| {
        object! { "fault" => &found.fault, "cause" => &found.cause, "fix" => &found.fix, "cases" => found.cases.iter().collect::<Json>() }
    });
    object! {
        "name" => &column.identity.name,
        "version" => &column.identity.version,
        "arguments" => column.identity.arguments.as_ref().map(|words| words.iter().collect::<Json>()),
        "seconds" => Number::from_f64((column.remarks.seconds * 1000.0).round() / 1000.0),
        "counts" => counts(&column.counts),
        "coverage" => coverage(std::slice::from_ref(column)),
        "notes" => column.remarks.notes.iter().collect::<Json>(),
        "diagnoses" => diagnoses.collect::<Json>(),
    }
}

/// An object's members, one a line, and then the start of a last one that is an array.
fn open(out: &mut dyn Write, members: &Json, indent: &str, array: &str) -> io::Result<()> {
    write!(out, "{{")?;
    for (name, value) in members.as_object().into_iter().flat_map(Object::iter) {
        write!(out, "\"{name}\": {},\n{indent} ", ascii(&value.to_string()))?;
    }
    write!(out, "\"{array}\": [")
}
