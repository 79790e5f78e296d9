//! `canoncheck interop`.

use std::collections::BTreeSet;

use super::adapters::{self, AdapterArgs};
use crate::engine::adapter::Stop;
use crate::engine::explore::interop::Matrix;
use crate::engine::report::exit;
use crate::engine::runner::select::Selection;
use crate::engine::support::console;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::{count, quote};
use crate::protocols::registry;

/// Have each adapter sign and every adapter verify, and show the matrix
#[derive(clap::Args)]
#[command(
    after_help = "Exit codes: 0 all agree; 1 a check failed; 2 bad usage; 3 an adapter would not start; 4 an adapter or a \
suite was in no pair."
)]
pub struct Args {
    /// Built-in suites [default: all that the adapters can sign and verify]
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
        let pairings = || registry().protocols.iter().flat_map(|protocol| protocol.pairings);
        if let Some(unknown) =
            self.suites.iter().find(|suite| pairings().all(|pairing| pairing.suite != *suite))
        {
            let known: Vec<_> = pairings()
                .map(|pairing| pairing.suite)
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect();
            return Err(Error::new(format!(
                "{} is not a suite that signs; there are {}",
                quote(unknown),
                known.join(", ")
            )));
        }
        let mut entrants = self.adapters.entrants()?;
        if !self.no_reference && entrants.iter().all(|entrant| entrant.spec.label() != "reference")
        {
            entrants.insert(0, adapters::reference());
        }
        if entrants.len() < 2 {
            return Err(Error::new(
                "interop needs two adapters, of which the reference is one; add --cmd 'COMMAND'",
            ));
        }
        let selection = Selection::new(self.filters, Vec::new(), None).map_err(Error::new)?;
        adapters::with_panel(&entrants, |panel| {
            let (mut checks, mut failures) = (0, 0);
            let mut idle: BTreeSet<_> = panel.names.iter().chain(&self.suites).cloned().collect();
            for pairing in pairings().filter(|pairing| {
                self.suites.is_empty() || self.suites.iter().any(|suite| suite == pairing.suite)
            }) {
                let Some(matrix) = Matrix::of(pairing, &selection, panel)? else { continue };
                console::say(matrix.render(&panel.names, self.verbose))?;
                (checks, failures) = (checks + matrix.checks(), failures + matrix.failures());
                let took_part = matrix
                    .signers
                    .iter()
                    .chain(&matrix.verifiers)
                    .map(|at| panel.names[*at].as_str());
                took_part.chain([pairing.suite]).for_each(|name| _ = idle.remove(name));
            }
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
