//! `canoncheck interop`.

use std::collections::{BTreeSet, HashSet};

use super::adapters::{self, AdapterArgs};
use crate::engine::adapter::Stop;
use crate::engine::explore::interop::Matrix;
use crate::engine::explore::pairs::Pair;
use crate::engine::report::exit;
use crate::engine::runner::select::Selection;
use crate::engine::suite::Plan;
use crate::engine::support::console;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::order;
use crate::engine::support::text::{count, quote};
use crate::protocols::registry;

/// Have each adapter sign and every adapter verify, and show the matrix
#[derive(clap::Args)]
#[command(
    after_help = "Exit codes: 0 all agree; 1 a check failed; 2 bad usage; 3 an adapter would not start; 4 an adapter or a \
suite was in no pair."
)]
pub struct Args {
    /// Built-in suites, or manifests with pairings [default: all built-in suites that the adapters can sign and verify]
    #[arg(value_name = "SUITE")]
    suites: Vec<String>,
    /// Only samples whose name matches (repeatable)
    #[arg(long = "filter", value_name = "GLOB")]
    filters: Vec<String>,
    /// Leave out the reference, which otherwise signs and verifies too
    #[arg(long)]
    no_reference: bool,
    /// List every failed check
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    adapters: AdapterArgs,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        let plan = &Plan::load_or_built_in(registry(), &self.suites)?;
        let pairs = Pair::all(plan);
        // Each named target, with the suites that it stands for.
        let suites_of = |targets: &HashSet<String>| {
            let cases = plan.cases().flatten().filter(|item| targets.contains(&item.origin.target));
            cases.map(|item| item.origin.suite.clone()).collect::<HashSet<_>>()
        };
        let named = plan.named.iter().filter(|named| self.suites.contains(&named.0));
        let mut named: Vec<_> = named.map(|(name, targets)| (name, suites_of(targets))).collect();
        if let Some((name, _)) =
            named.iter().find(|named| pairs.iter().all(|pair| !named.1.contains(pair.suite)))
        {
            let built_in = registry().protocols.iter().flat_map(|protocol| protocol.pairings);
            let known: BTreeSet<_> = order::gather(built_in.map(|pairing| pairing.suite));
            let known = Vec::from_iter(known).join(", ");
            return Err(Error::new(format!(
                "{} is not a suite that signs; there are {known}, and any manifest with [[pairings]]",
                quote(name)
            )));
        }
        let mut entrants = self.adapters.entrants()?;
        let has =
            |is_built_in| pairs.iter().any(|pair| plan.ops.is_built_in(pair.sign) == is_built_in);
        let references = [
            has(true).then(adapters::reference),
            self.adapters.reference()?.filter(|_| has(false)),
        ];
        for reference in references.into_iter().flatten().filter(|_| !self.no_reference) {
            if entrants.iter().all(|entrant| entrant.spec.label() != reference.spec.label()) {
                entrants.insert(0, reference);
            }
        }
        if entrants.len() < 2 {
            return Err(Error::new(
                "interop needs two adapters, of which the reference is one; add --cmd 'COMMAND'",
            ));
        }
        let selection = Selection::new(self.filters, Vec::new(), None).map_err(Error::new)?;
        adapters::with_panel(plan, &entrants, None, |panel, _| {
            let (mut checks, mut failures) = (0, 0);
            let mut idle: BTreeSet<_> = order::gather(panel.names.iter().cloned());
            for pair in &pairs {
                let Some(matrix) = Matrix::of(pair, &selection, panel)? else { continue };
                console::say(matrix.render(&panel.names, self.verbose))?;
                (checks, failures) = (checks + matrix.checks(), failures + matrix.failures());
                let took_part = matrix
                    .signers
                    .iter()
                    .chain(&matrix.verifiers)
                    .map(|at| panel.names[*at].as_str());
                took_part.for_each(|name| _ = idle.remove(name));
                named.retain(|named| !named.1.contains(pair.suite));
            }
            idle.extend(named.into_iter().map(|named| named.0.clone()));
            if failures == 0 && !idle.is_empty() {
                let idle: Vec<_> = idle.iter().map(|name| quote(name)).collect();
                return Err(Stop::NoCase(format!(
                    "no pair of a signer and a verifier for {}",
                    idle.join(", ")
                )));
            }
            let (status, code) =
                if failures == 0 { ("PASS", exit::HOLDS) } else { ("FAIL", exit::FAILED) };
            console::say(format!("{status}: {}, {failures} failed", count(checks, "check")))?;
            Ok(code)
        })
    }
}
