//! `canoncheck report`.

use std::path::PathBuf;

use crate::engine::report::saved::Saved;
use crate::engine::report::{Paths, compare, merge};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::{console, files};

/// Render saved JSON reports in any format, merge shards, or compare two runs
#[derive(clap::Args)]
#[command(
    after_help = "The exit code is that of the saved run, or 2 if a shard is missing, repeated or mismatched."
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
        self.paths.check(|path| {
            self.reports.iter().chain(&self.baseline).any(|input| files::is_same(input, path))
        })?;
        let saved = self.load(&self.reports)?;
        let mut reports = merge::replay(&saved, self.paths.clone());
        if !self.baseline.is_empty() {
            reports.changes = compare::compare(&self.load(&self.baseline)?, &saved);
        }
        for change in &reports.changes {
            let cases: String = change.cases.iter().map(|case| format!("\n  - {case}")).collect();
            let text = format!("{}: {} {}{cases}", change.adapter, change.cases.len(), change.what);
            if self.paths.takes_stdout() { console::note(text) } else { console::say(text)? }
        }
        super::run::conclude(&reports.finish(), &self.paths, self.verbose)
    }

    fn load(&self, paths: &[PathBuf]) -> Result<Saved> {
        match paths {
            [path] if self.partial => Saved::load(path),
            _ if self.partial => Err(Error::new("--partial takes one report")),
            _ => merge::merge(paths.iter().map(|path| Saved::load(path)).collect::<Result<_>>()?),
        }
    }
}
