//! `canoncheck audit`.

use crate::engine::explore::audit::Audit;
use crate::engine::suite::Plan;
use crate::engine::support::console;
use crate::engine::support::error::Result;
use crate::protocols::registry;

/// Measure whether vectors catch the faults of the catalogue, and have a case for each rule
#[derive(clap::Args)]
#[command(
    after_help = "Only faults in ops that the vectors have cases for are counted. Exit codes: 0 all are caught; 1 a fault \
survives, a rule has no case, or the reference fails a case; 2 a bad file; 4 no fault was measured."
)]
pub struct Args {
    /// Built-in suites, suite manifests, vector files or folders [default: every built-in suite]
    #[arg(value_name = "SUITE|PATH")]
    targets: Vec<String>,
    /// Also name the case that catches each fault
    #[arg(long, short)]
    verbose: bool,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        let audit = Audit::of(&Plan::load_or_built_in(registry(), &self.targets)?)?;
        console::say(audit.render(self.verbose)).map(|()| audit.exit_code())
    }
}
