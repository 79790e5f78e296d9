//! `canoncheck report`.

use std::path::PathBuf;

use crate::engine::report::saved::Saved;
use crate::engine::report::{Paths, compare, merge, run_id};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::{console, files};
use crate::protocols::registry;

/// Render saved JSON reports in any format, merge shards, or compare two runs
#[derive(clap::Args)]
#[command(
    after_help = "The exit code is that of the saved run, or 2 if a shard is missing, repeated, mismatched or from another run."
)]
pub struct Args {
    /// A report from `run --json`, or one for each shard
    #[arg(value_name = "REPORT", required = true)]
    reports: Vec<PathBuf>,
    /// An earlier run to compare with (repeat it for shards)
    #[arg(long, alias = "compare", value_name = "REPORT")]
    baseline: Vec<PathBuf>,
    /// Render one shard without the others
    #[arg(long)]
    partial: bool,
    /// Show every failure, warning and policy in full
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    paths: Paths,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        self.paths.check(registry(), |path| {
            self.reports.iter().chain(&self.baseline).any(|input| files::is_same(input, path))
        })?;
        let saved = self.load(&self.reports, run_id().as_deref())?;
        if self.reports.len() > 1 && saved.head.run_id.is_none() {
            let since = saved
                .head
                .started
                .as_ref()
                .map_or(String::new(), |time| format!(", the first from {time},"));
            console::note(format!(
                "note: these shards{since} have no run ID, so leftovers of an earlier run would pass unseen; set CANONCHECK_RUN_ID"
            ));
        }
        let mut reports = merge::replay(&saved, self.paths.clone())?;
        if !self.baseline.is_empty() {
            let baseline = self.load(&self.baseline, None)?;
            if saved.head.started.is_some() && baseline.head.started > saved.head.started {
                console::note(
                    "warning: the baseline is newer than the report, whose verdict this is; are they swapped?",
                );
            }
            reports.changes = compare::compare(&baseline, &saved)?;
        }
        for change in &reports.changes {
            let cases: String = change.cases.iter().map(|case| format!("\n  - {case}")).collect();
            let text = format!("{}: {} {}{cases}", change.adapter, change.count, change.what);
            if self.paths.takes_stdout() { console::note(text) } else { console::say(text)? }
        }
        super::run::conclude(&reports.finish(), &self.paths, self.verbose)
    }

    fn load(&self, paths: &[PathBuf], own_id: Option<&str>) -> Result<Saved> {
        match paths {
            [path] if self.partial => Saved::load(path),
            _ if self.partial => Err(Error::new("--partial takes one report")),
            _ => merge::merge(
                paths.iter().map(|path| Saved::load(path)).collect::<Result<_>>()?,
                own_id,
            ),
        }
    }
}
