//! `canoncheck audit`.

use std::path::{Path, PathBuf};

use super::adapters::{self, AdapterArgs};
use crate::engine::explore::audit::Audit;
use crate::engine::explore::swept::{self, Sweep};
use crate::engine::explore::wrapped;
use crate::engine::gate::Entrant;
use crate::engine::suite::Plan;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::count;
use crate::engine::support::{console, files};
use crate::engine::vector::{VectorFile, load};
use crate::protocols::registry;

/// Measure whether vectors catch known faults, or generic ones in your own implementation
#[derive(clap::Args)]
#[command(
    after_help = "The catalogue has faults for the built-in ops; only those in ops that have cases are counted. For any other \
op, name one adapter: it is taken as the reference, and wrapped in generic faults. Exit codes: 0 all are caught; 1 a fault \
survives, a rule has no case, or the reference fails or breaks; 2 bad usage or a bad file; 3 the reference would not start; 4 \
no fault was measured, or the reference lacks an op."
)]
pub struct Args {
    /// Built-in suites, suite manifests, vector files or folders [default: every built-in suite]
    #[arg(value_name = "SUITE|PATH")]
    targets: Vec<String>,
    /// Also name the case that catches each fault, and show each case on offer in full
    #[arg(long, short)]
    verbose: bool,
    /// Add a case for each generic fault that survives to this vector file, .json or .jsonl
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    adapters: AdapterArgs,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        let plan = &Plan::load_or_built_in(registry(), &self.targets)?;
        let reference = self.reference(plan)?;
        if reference.is_none() && self.out.is_some() {
            return Err(Error::new("--out needs a reference to answer; add --cmd 'COMMAND'"));
        }
        let mut audit = Audit::of(plan)?;
        let Some(reference) = reference else {
            return console::say(audit.render(self.verbose)).map(|()| audit.exit_code());
        };
        let seeds = swept::without_swept(plan, &self.targets)?;
        let sweep = &Sweep::of(seeds.as_ref().unwrap_or(plan))?;
        let out = self.out.as_deref().map(|path| Ok((path, so_far(plan, sweep.suite(), path)?)));
        let out = out.transpose().map_err(|error: Error| {
            Error::new(format!("--out must be a new file, or a vector file to add to: {error}"))
        })?;
        let checker = plan.checking_op().map(|_| &reference);
        adapters::with_panel(plan, std::slice::from_ref(&reference), checker, |panel, referee| {
            audit.add(wrapped::measure(plan, sweep, panel, referee)?);
            if let Some((path, mut file)) = out {
                let had = file.cases.len();
                for offer in audit.offers() {
                    if file.cases.iter().all(|case| case.id != offer.id) {
                        file.cases.push(offer.clone());
                    }
                }
                if !audit.has_sound_reference() {
                    console::note("warning: the reference is at fault, so nothing is written");
                } else if file.cases.len() > had {
                    files::write_atomic(path, file.render_for(path).as_bytes())?;
                    let added = count(file.cases.len() - had, "case");
                    console::note(format!("{}: {added} added", path.display()));
                }
            }
            console::say(audit.render(self.verbose))?;
            Ok(audit.exit_code())
        })
    }

    /// The one adapter that the flags name, or else the reference. That of a config is used
    /// unasked only for ops that are not built in.
    fn reference(&self, plan: &Plan) -> Result<Option<Entrant<'static>>> {
        if !self.adapters.names_any() {
            let has_own_ops =
                plan.cases().flatten().any(|item| !plan.ops.is_built_in(&item.case.op));
            return if has_own_ops { self.adapters.reference() } else { Ok(None) };
        }
        let (mut entrants, named) = (self.adapters.entrants()?, self.adapters.reference()?);
        let has_flag = |entrant: &Entrant| {
            entrant.arguments.iter().flatten().any(|argument| argument == "--reference")
        };
        match named {
            Some(named) if entrants.is_empty() => Ok(Some(named)),
            Some(named) if entrants.len() > 1 || entrants.iter().any(has_flag) => {
                let at = entrants.iter().position(|one| one.spec.label() == named.spec.label());
                match at {
                    Some(at) => Ok(Some(entrants.swap_remove(at))),
                    None if entrants.iter().any(has_flag) => Ok(Some(named)),
                    None => Err(Error::new(ONLY_ONE)),
                }
            }
            _ if entrants.len() == 1 => Ok(entrants.pop()),
            _ => Err(Error::new(ONLY_ONE)),
        }
    }
}

const ONLY_ONE: &str =
    "audit wraps one implementation; name it with one --cmd, --pipe or --adapter";

fn so_far(plan: &Plan, suite: &str, path: &Path) -> Result<VectorFile> {
    match !files::is_stream(path) && path.metadata().is_ok_and(|file| file.len() > 0) {
        true => load::read_native(path, &plan.ops.reading()),
        false => Ok(VectorFile::new(format!("{suite}{}", swept::OFFERED), Vec::new())),
    }
}
