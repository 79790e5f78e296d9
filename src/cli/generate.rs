//! `canoncheck generate`.

use std::path::{Path, PathBuf};

use super::adapters::{self, AdapterArgs};
use crate::engine::adapter::Stop;
use crate::engine::generate::changes::Update;
use crate::engine::generate::{draft, golden};
use crate::engine::report::exit;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::count;
use crate::engine::support::{console, files};
use crate::engine::vector::native::Reading;
use crate::engine::vector::{Case, Expect, load};
use crate::protocols::{reference, registry};

/// Write the golden vector files, or fill in a draft where adapters agree
#[derive(clap::Args)]
#[command(
    after_help = "Exit codes: 0 done; 1 drift, a change that was not allowed, or adapters that disagree; 2 bad usage or a \
bad file; 3 an adapter would not start; 4 no adapter has an op of the draft."
)]
pub struct Args {
    /// A vector file whose cases may lack `expect`
    #[arg(value_name = "DRAFT")]
    draft: Option<PathBuf>,
    /// The folder to write to. For a draft it may also be a .json or .jsonl file
    #[arg(long, value_name = "DIR", default_value = "vectors")]
    out: PathBuf,
    /// Write nothing, and exit 1 with a diff if a file has drifted, is missing or is a stray
    #[arg(long)]
    check: bool,
    /// Let existing cases change their input, level or expectation, or be removed
    #[arg(long, conflicts_with = "check")]
    allow_changes: bool,
    #[command(flatten)]
    adapters: AdapterArgs,
}

impl Args {
    pub fn run(self) -> Result<u8> {
        let update = Update {
            root: &self.out,
            owns_root: true,
            is_in_place: false,
            check_only: self.check,
            allows_changes: self.allow_changes,
        };
        let is_golden = self.draft.is_none() && !self.adapters.names_any();
        let entrants = if is_golden { Vec::new() } else { self.adapters.entrants()? };
        let path = match (&self.draft, entrants.len()) {
            (None, 0) => {
                return update.apply(
                    &golden::files(registry())?
                        .into_iter()
                        .map(|file| (format!("{}.json", file.name), file))
                        .collect::<Vec<_>>(),
                );
            }
            (None, _) => {
                return Err(Error::new(
                    "adapters fill in a draft; name one: canoncheck generate DRAFT --cmd A --cmd B",
                ));
            }
            (Some(_), 0) => {
                return Err(Error::new(
                    "a draft is filled in by adapters; give two or more, such as --cmd A --cmd B",
                ));
            }
            (Some(path), _) => path,
        };
        let is_alone =
            entrants.iter().all(|entrant| entrant.spec.label() == entrants[0].spec.label());
        if is_alone {
            console::note(
                "warning: one adapter cannot check itself; whatever it gets wrong becomes a wrong vector",
            );
        }
        let mut file =
            load::read_native(path, &Reading { drafts: true, ..registry().ops.reading() })?;
        let is_file = files::has_extension(&self.out, "json") || load::is_lines(&self.out);
        // The file's name comes from the command line, never from the `name` inside the draft.
        let out = if is_file {
            self.out.clone()
        } else {
            self.out.join(path.file_name().unwrap_or_default())
        };
        adapters::with_panel(&entrants, |panel| {
            let disputes = draft::fill(&mut file, panel, &reference)?;
            disputes.iter().try_for_each(console::say)?;
            // In the draft itself an open case stays, since leaving it out would lose it.
            let is_in_place = files::is_same(path, &out);
            if !is_in_place {
                draft::keep_earlier(&mut file, load::read_native(&out, &Reading::lenient()).ok());
            }
            let is_refusal = |case: &Case| matches!(case.expect, Expect::Reject(_));
            if is_alone && disputes.is_empty() && file.cases.iter().all(is_refusal) {
                let cause = "the only adapter refuses every case, as a broken one would; add a valid case or a second adapter";
                return Err(Stop::Misbehaved(cause.to_owned()));
            }
            let name = out.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let code = Update {
                root: out.parent().unwrap_or(Path::new("")),
                owns_root: false,
                is_in_place,
                ..update
            }
            .apply(&[(name, file)])?;
            if disputes.is_empty() {
                return Ok(code);
            }
            console::say(format!("FAIL: no agreement on {}", count(disputes.len(), "case")))?;
            Ok(exit::FAILED)
        })
    }
}
