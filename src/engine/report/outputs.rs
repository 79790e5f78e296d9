//! One stream of records into every report that was asked for. The main type is [`Reports`].

use std::io::Write;
use std::path::{Path, PathBuf};

use super::compare::Change;
use super::spool::Spool;
use super::{
    Column, Head, Identity, Problem, ProblemKind, Remarks, Summary, badge, html, json, junit,
    markdown,
};
use crate::engine::runner::Record;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files::{self, Staged};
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
    pub fn iter(&self) -> impl Iterator<Item = &Path> {
        [&self.junit, &self.markdown, &self.json, &self.html, &self.badge]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
    }

    pub fn takes_stdout(&self) -> bool {
        self.iter().any(|path| path == "-")
    }

    /// Refuses, before anything runs, a report that would replace an input or another report.
    pub fn check(&self, is_input: impl Fn(&Path) -> bool) -> Result<()> {
        for (at, path) in self.iter().enumerate() {
            let cause = if path.is_dir() {
                "it is a folder; a report needs a file name"
            } else if path != "-" && is_input(path) {
                "it is an input of this command, and a report would replace it"
            } else if path != "/dev/null"
                && self.iter().take(at).any(|other| files::is_same(other, path))
            {
                "two reports cannot go to one file"
            } else {
                continue;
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
}

impl Reports {
    pub fn new(head: Head, paths: Paths) -> Self {
        let [junit, json] =
            [&paths.junit, &paths.json].map(|path| path.as_ref().map(|_| Spool::new()));
        Self {
            summary: Summary { head, ..Summary::default() },
            changes: Vec::new(),
            paths,
            junit,
            json,
        }
    }

    /// The records that follow are this adapter's.
    pub fn begin(&mut self, identity: Identity) {
        self.summary.columns.push(Column::new(identity));
        self.junit.iter_mut().chain(&mut self.json).for_each(Spool::start_section);
    }

    pub fn record(&mut self, record: &Record) {
        let Some(column) = self.summary.columns.last_mut() else { return };
        let is_kept = column.add(record);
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
        column.remarks = remarks;
        if column.counts.ran() == 0 && is_complete {
            let cause = match column.uncovered_ops.first() {
                Some(op) => format!(
                    "no case ran: it declares no op of these cases, such as {}",
                    excerpt(op, 120)
                ),
                None => "no case ran".to_owned(),
            };
            let problem = Problem::of(&column.identity.name, ProblemKind::NoCase, cause);
            let is_said =
                |other: &Problem| other.kind == problem.kind && other.adapter == problem.adapter;
            if !self.summary.problems.iter().any(is_said) {
                self.summary.problems.push(problem);
            }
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
        let (summary, paths) = (&self.summary, &self.paths);
        let mut staged = Vec::new();
        let mut stage =
            |path: &Option<PathBuf>,
             fill: &mut dyn FnMut(&mut dyn Write) -> std::io::Result<()>| {
                path.iter().try_for_each(|path| {
                    Staged::write(path, &mut *fill).map(|file| staged.push(file))
                })
            };
        if let Some(spool) = &mut self.junit {
            stage(&paths.junit, &mut |out| junit::write(out, summary, spool))?;
        }
        if let Some(spool) = &mut self.json {
            stage(&paths.json, &mut |out| json::write(out, summary, spool))?;
        }
        stage(&paths.markdown, &mut |out| {
            out.write_all(markdown::render(summary, &self.changes).as_bytes())
        })?;
        stage(&paths.html, &mut |out| out.write_all(html::render(summary).as_bytes()))?;
        stage(&paths.badge, &mut |out| out.write_all(badge::render(summary).as_bytes()))?;
        staged.into_iter().try_for_each(Staged::commit)
    }
}
