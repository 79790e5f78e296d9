//! One stream of records into every report that was asked for. The main type is [`Reports`].

use std::path::{Path, PathBuf};

use super::compare::Change;
use super::spool::Spool;
use super::{
    Column, Head, Identity, Problem, ProblemKind, Remarks, Summary, badge, html, json, junit,
    markdown,
};
use crate::engine::runner::{Record, Verdict};
use crate::engine::suite::Registry;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files;
use crate::engine::support::kind::Kind;
use crate::engine::support::output::{self, Staged};
use crate::engine::support::text::excerpt;

/// Where each report goes. `-` is standard output.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Reports (- is standard output)")]
pub struct Paths {
    /// Write JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Write Markdown, small enough for a GitHub step summary
    #[arg(long, value_name = "FILE")]
    pub markdown: Option<PathBuf>,
    /// Write JSON, which `canoncheck report` reads
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Write one self-contained HTML page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write an SVG badge
    #[arg(long, value_name = "FILE")]
    pub badge: Option<PathBuf>,
}

impl Paths {
    fn kinds(&self) -> impl Iterator<Item = (Kind, &Path)> {
        let all = [
            (Kind::Junit, &self.junit),
            (Kind::Json, &self.json),
            (Kind::Markdown, &self.markdown),
            (Kind::Html, &self.html),
            (Kind::Badge, &self.badge),
        ];
        all.into_iter().filter_map(|(kind, path)| Some((kind, path.as_deref()?)))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Path> {
        self.kinds().map(|report| report.1)
    }

    pub fn takes_stdout(&self) -> bool {
        self.iter().any(|path| path == Path::new("-"))
    }

    /// Refuses, before anything runs, a report that would replace what it may not.
    pub fn check(&self, registry: &Registry, is_input: impl Fn(&Path) -> bool) -> Result<()> {
        for (at, (kind, path)) in self.kinds().enumerate() {
            let cause = if path.is_dir() {
                "it is a folder; a report needs a file name"
            } else if path != Path::new("-") && is_input(path) {
                "it is an input of this command, and a report would replace it"
            } else if path != Path::new("/dev/null")
                && self.iter().take(at).any(|other| files::is_same(other, path))
            {
                "two reports cannot go to one file"
            } else if !registry.suites_named(&path.to_string_lossy()).is_empty() {
                "it is the name of a suite, so the report's file name seems to be left out"
            } else {
                output::may_replace(path, Some(kind))?;
                if !registry.reads(path) {
                    continue;
                }
                "it is a published vector file, and a report does not replace one"
            };
            return Err(Error::new(format!("{}: {cause}", path.display())));
        }
        Ok(())
    }
}

pub struct Reports {
    pub summary: Summary,
    /// For the Markdown: what changed since a baseline.
    pub changes: Vec<Change>,
    paths: Paths,
    junit: Option<Spool>,
    json: Option<Spool>,
    /// For the JSON: the names of the failed cases that are not kept, each after its symptom.
    unkept: Option<Spool>,
}

impl Reports {
    pub fn new(head: Head, paths: Paths) -> Self {
        let [junit, json, unkept] = [&paths.junit, &paths.json, &paths.json]
            .map(|path| path.as_ref().map(|_| Spool::new()));
        Self {
            summary: Summary { head, ..Summary::default() },
            changes: Vec::new(),
            paths,
            junit,
            json,
            unkept,
        }
    }

    /// The records that follow are this adapter's.
    pub fn begin(&mut self, identity: Identity) {
        self.summary.columns.push(Column::new(identity));
        self.junit
            .iter_mut()
            .chain(&mut self.json)
            .chain(&mut self.unkept)
            .for_each(Spool::start_section);
    }

    pub fn record(&mut self, record: &Record) {
        let Some(column) = self.summary.columns.last_mut() else { return };
        let is_kept = column.add(record);
        let symptom = (!is_kept).then(|| column.add_unkept(record)).flatten();
        if let Some((spool, symptom)) = self.unkept.as_mut().zip(symptom) {
            spool.push(&json::unkept_line(&symptom, &record.item.name));
        }
        if let Some(spool) = &mut self.junit {
            spool.push(&junit::testcase(record, &self.summary.head, &column.identity, is_kept));
        }
        if let Some(spool) = &mut self.json {
            spool.push(if spool.is_section_empty() { "\n    " } else { ",\n    " });
            spool.push(&json::result(record));
        }
    }

    pub fn end(&mut self, remarks: Remarks) {
        let is_complete = self.summary.is_complete();
        let Some(column) = self.summary.columns.last_mut() else { return };
        column.settle(remarks);
        let (kind, cause) = match (column.counts.ran(), column.gaps().first()) {
            _ if !is_complete || column.counts.of(Verdict::Pass) + column.counts.failing() > 0 => {
                return;
            }
            (0, _) if !column.uncovered_ops.is_empty() => {
                let op =
                    column.uncovered_ops.first().map(|op| excerpt(op, 120)).unwrap_or_default();
                (
                    ProblemKind::NoCase,
                    format!("no case ran: it declares no op of these cases, such as {op}"),
                )
            }
            (0, Some(gap)) => (ProblemKind::NoCase, format!("no case ran; not covered: {gap}")),
            (0, None) => (ProblemKind::NoCase, "no case ran".to_owned()),
            _ => (
                ProblemKind::NonePassed,
                "no case passed, so nothing shows that the implementation works".to_owned(),
            ),
        };
        let problem = Problem::of(&column.identity.name, kind, cause);
        let is_said = |other: &Problem| other.kind == kind && other.adapter == problem.adapter;
        if !self.summary.problems.iter().any(is_said) {
            self.summary.problems.push(problem);
        }
    }

    /// Writes the files, all or none. A failure to do so becomes a problem of the run.
    pub fn finish(mut self) -> Summary {
        if let Err(error) = self.write() {
            self.summary.problems.push(Problem::new(ProblemKind::BadFile, error));
        }
        self.summary
    }

    fn write(&mut self) -> Result<()> {
        let (summary, mut staged) = (&self.summary, Vec::new());
        for (kind, path) in self.paths.kinds() {
            staged.push(Staged::write(path, Some(kind), |out| {
                match (kind, &mut self.junit, self.json.as_mut().zip(self.unkept.as_mut())) {
                    (Kind::Junit, Some(spool), _) => junit::write(out, summary, spool),
                    (Kind::Json, _, Some((spool, unkept))) => {
                        json::write(out, summary, spool, unkept)
                    }
                    (Kind::Markdown, ..) => {
                        out.write_all(markdown::render(summary, &self.changes).as_bytes())
                    }
                    (Kind::Html, ..) => out.write_all(html::render(summary).as_bytes()),
                    _ => out.write_all(badge::render(summary).as_bytes()),
                }
            })?);
        }
        staged.into_iter().try_for_each(Staged::commit)
    }
}
