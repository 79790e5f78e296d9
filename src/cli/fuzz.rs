//! `canoncheck fuzz`.

use std::path::PathBuf;
use std::sync::Arc;

use anstyle::Style;

use super::adapters::{self, AdapterArgs};
use crate::engine::explore::fuzz::{Findings, Found, Fuzz};
use crate::engine::explore::requests::Requests;
use crate::engine::gate::Entrant;
use crate::engine::report::terminal::Screen;
use crate::engine::report::{Head, Identity, detail, exit};
use crate::engine::runner::Origin;
use crate::engine::runner::select::Selection;
use crate::engine::suite::Plan;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::count;
use crate::engine::support::{console, files};
use crate::engine::vector::native::Reading;
use crate::engine::vector::{Expect, Fields, VectorFile, load};
use crate::protocols::registry;

/// Send seeded requests to adapters, and shrink each distinct disagreement to a small case
#[derive(clap::Args)]
#[command(
    after_help = "Exit codes: 0 no disagreement; 1 one was found; 2 bad usage; 3 an adapter would not start; 4 an adapter has \
no op of the suite; 130 interrupted."
)]
pub struct Args {
    /// A built-in suite, or a manifest or vector file whose own cases are mutated
    #[arg(value_name = "SUITE|PATH")]
    suite: String,
    /// The same seed gives the same requests, and the same file
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many requests to send
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,
    /// Add what is found to this vector file, .json or .jsonl
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Only ops that match (repeatable)
    #[arg(long = "op", value_name = "GLOB")]
    ops: Vec<String>,
    /// Count a wrong answer to what is only a `should`
    #[arg(long)]
    strict: bool,
    /// Compare the adapters with each other: an answer that they all give is no disagreement
    #[arg(long)]
    no_reference: bool,
    #[command(flatten)]
    adapters: AdapterArgs,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        let plan = &Plan::load(registry(), std::slice::from_ref(&self.suite))?;
        let requests = &Requests::new(plan)?;
        let entrants = self.adapters.entrants()?;
        let has_own_ops = plan.cases().flatten().any(|item| !plan.ops.is_built_in(&item.case.op));
        let named = self.adapters.reference()?.filter(|_| has_own_ops && !self.no_reference);
        // With no reference the first adapter stands in for one, and nothing says which side is right.
        let is_peer = has_own_ops && named.is_none();
        if entrants.len() < 1 + usize::from(self.no_reference || is_peer) {
            return Err(Error::new(
                "fuzz needs an adapter, such as --cmd 'COMMAND', and two where there is no reference",
            ));
        }
        let reference = named.as_ref().or(entrants.first().filter(|_| is_peer));
        let selection = &Selection::new(Vec::new(), self.ops.clone(), None).map_err(Error::new)?;
        let file = self.file_so_far(plan, &requests.suite)?;
        adapters::with_panel(plan, &entrants, reference, |panel, referee| {
            let fuzz = Fuzz {
                registry: registry(),
                requests,
                referee,
                seed: self.seed,
                cases: self.cases,
                selection,
                strict: self.strict,
                between_adapters: self.no_reference || is_peer,
            };
            let mut findings = Findings::default();
            let ended = fuzz.run(panel, &mut findings);
            let mut screen = Screen::default();
            self.save_and_show(
                file,
                &mut findings.found,
                &entrants,
                &panel.names,
                is_peer,
                &mut screen,
            )?;
            if is_peer && !findings.found.is_empty() {
                screen.line(Style::new(), format!("note: with no reference, \"expected\" is what {} answers, and a saved case is a draft", panel.names[0]));
            }
            for (name, (sent, wrong)) in panel.names.iter().zip(&findings.tallies) {
                screen.line(
                    Style::new(),
                    format!("{name}: {}, {wrong} disagreed", count(*sent, "case")),
                );
            }
            if findings.ended_early {
                screen.line(
                    Style::new(),
                    "note: ended early, as crashes and hangs made the search too slow",
                );
            }
            if ended.is_ok() {
                let status = if findings.found.is_empty() { "PASS" } else { "FAIL" };
                let saved = self.out.as_ref().filter(|_| !findings.found.is_empty());
                let saved =
                    saved.map_or(String::new(), |path| format!(", written to {}", path.display()));
                let found = count(findings.found.len(), "distinct disagreement");
                screen.line(
                    Style::new().bold(),
                    format!("{status}: {found} with seed {}{saved}", self.seed),
                );
            }
            console::say_styled(&screen.0)?;
            ended.map(|()| if findings.found.is_empty() { exit::HOLDS } else { exit::FAILED })
        })
    }

    /// Earlier findings are kept, and a file of any other kind is never replaced.
    fn file_so_far(&self, plan: &Plan, suite: &str) -> Result<VectorFile> {
        let has_contents = |path: &&PathBuf| {
            !files::is_stream(path)
                && path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
        };
        match self.out.as_ref().filter(has_contents) {
            Some(path) => load::read_native(path, &Reading { drafts: true, ..plan.ops.reading() })
                .map_err(|error| {
                    Error::new(format!(
                        "--out must be a new file, or a vector file to add to: {error}"
                    ))
                }),
            None => Ok(VectorFile::named(format!("fuzz/{suite}"))),
        }
    }

    fn save_and_show(
        &self,
        mut file: VectorFile,
        found: &mut [Found],
        entrants: &[Entrant],
        names: &[String],
        is_peer: bool,
        screen: &mut Screen,
    ) -> Result<()> {
        let had = file.cases.len();
        let target = self.out.as_ref().map(|path| path.to_string_lossy().into_owned());
        let origin = Arc::new(Origin {
            suite: file.name.clone(),
            target: target.clone().unwrap_or_default(),
        });
        for Found { adapter, record } in found {
            let item = &mut record.item;
            (item.name, item.origin) =
                (format!("{}/{}", file.name, item.case.id), Arc::clone(&origin));
            if !file.cases.iter().any(|case| case.id == item.case.id) {
                let mut case = item.case.clone().into_owned();
                if is_peer {
                    case.expect = Expect::Output(Fields::new());
                }
                file.cases.push(case);
            }
            let identity = Identity {
                arguments: target
                    .as_ref()
                    .filter(|_| !is_peer)
                    .and(entrants[*adapter].arguments.clone()),
                ..Identity::default()
            };
            screen.line(Style::new().bold(), format!("{}: {}", names[*adapter], item.name));
            screen.details(&detail::lines(
                record,
                &Head { strict: self.strict, ..Head::default() },
                &identity,
            ));
        }
        let out = self.out.as_ref().filter(|_| file.cases.len() > had);
        out.map_or(Ok(()), |path| files::write_atomic(path, file.render_for(path).as_bytes()))
    }
}
