//! `canoncheck run`.

use std::path::PathBuf;

use super::adapters::{self, AdapterArgs};
use crate::engine::gate::{Gate, default_jobs};
use crate::engine::report::{Paths, Summary, terminal};
use crate::engine::runner::select::{Selection, Shard};
use crate::engine::support::console;
use crate::engine::support::error::{Error, Result};

/// Run cases through adapters, and judge the answers
#[derive(clap::Args)]
#[command(
    after_help = "Exit codes: 0 the gate holds; 1 a case failed, none passed, or a known failure is stale; 2 bad usage, \
config or vector file; 3 an adapter would not start or greet; 4 no case of a target ran; 130 interrupted."
)]
pub struct Args {
    /// Built-in suites, suite manifests, vector files or folders [default: every built-in suite
    /// that the adapter has ops for]
    #[arg(value_name = "SUITE|PATH")]
    targets: Vec<String>,
    /// Only cases whose full name matches (repeatable)
    #[arg(long = "filter", value_name = "GLOB")]
    filters: Vec<String>,
    /// Only cases whose op matches (repeatable)
    #[arg(long = "op", value_name = "GLOB")]
    ops: Vec<String>,
    /// Leave out the files and folders whose paths end in a match (repeatable)
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Only the Kth of N parts, split by a stable hash of each name
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// How many instances of each adapter run at once [default: the cores, up to 8]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    jobs: Option<u16>,
    /// Fail on a wrong answer to a `should` case, a file that gives no case, and an unknown rule too
    #[arg(long)]
    strict: bool,
    /// Cases that are expected to fail: a full name or glob a line
    #[arg(long, value_name = "FILE")]
    known_failures: Option<PathBuf>,
    /// Rewrite the known-failures file to match this run, keeping its comments
    #[arg(long)]
    update_known_failures: bool,
    /// Send no further requests to shrink and explain failures
    #[arg(long)]
    no_probe: bool,
    /// Show every failure, warning and policy in full
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    adapters: AdapterArgs,
    #[command(flatten)]
    paths: Paths,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        let mut entrants = self.adapters.entrants()?;
        let config = self.adapters.config_path();
        if entrants.is_empty() {
            if self.update_known_failures {
                return Err(Error::new(
                    "--update-known-failures needs an adapter; the reference fails nothing, and would empty the file",
                ));
            }
            entrants.push(adapters::reference());
            if config.exists() {
                let config = config.display();
                console::note(format!(
                    "note: running the built-in reference; --adapter NAME or --all-adapters runs those in {config}"
                ));
            } else if self.targets.iter().any(|target| target.ends_with(".toml")) {
                console::note(
                    "note: running the built-in reference, which has only the built-in ops; --cmd COMMAND runs your adapter",
                );
            }
        }
        for entrant in &mut entrants {
            entrant.known_failures = self.known_failures.clone().or(entrant.known_failures.take());
        }
        let gate = Gate {
            registry: crate::protocols::registry(),
            targets: self.targets,
            entrants,
            selection: Selection::new(self.filters, self.ops, self.shard).map_err(Error::new)?,
            exclude: self.exclude,
            reference: self.adapters.reference()?.map(|entrant| entrant.spec),
            strict: self.strict,
            jobs: self.jobs.map_or_else(default_jobs, usize::from),
            update_known_failures: self.update_known_failures,
            probes: !self.no_probe,
            shows_progress: true,
            config: Some(config.to_owned()),
        };
        let _guard = adapters::supervise();
        conclude(&gate.run(self.paths.clone())?, &self.paths, self.verbose)
    }
}

/// Prints the summary, to stderr if a report has stdout, and gives the exit code.
pub fn conclude(summary: &Summary, paths: &Paths, verbose: bool) -> Result<u8> {
    let text = terminal::render(summary, verbose);
    if paths.takes_stdout() {
        console::note(anstream::adapter::strip_str(&text));
    } else {
        console::say_styled(&text)?;
    }
    Ok(summary.exit_code())
}
