//! `canoncheck generate`.

use std::path::{Path, PathBuf};

use super::adapters::{self, AdapterArgs};
use crate::engine::adapter::{Panel, Stop};
use crate::engine::explore::swept::{self, Sweep};
use crate::engine::gate::Entrant;
use crate::engine::generate::changes::Update;
use crate::engine::generate::grow::{self, Growth};
use crate::engine::generate::{draft, golden};
use crate::engine::primitives::json::Json;
use crate::engine::report::exit;
use crate::engine::runner::Referee;
use crate::engine::suite::{Loading, Plan};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::kind::Kind;
use crate::engine::support::text::count;
use crate::engine::support::{console, files};
use crate::engine::vector::native::Reading;
use crate::engine::vector::{Case, Expect, VectorFile, load};
use crate::protocols::registry;

/// Write the golden vector files, or fill in drafts and grow suites where adapters agree
#[derive(clap::Args)]
#[command(
    after_help = "Exit codes: 0 done; 1 drift, a change that was not allowed, or adapters that disagree; 2 bad usage or a \
bad file; 3 an adapter would not start; 4 no adapter has an op of the draft, or nothing could be grown."
)]
pub struct Args {
    /// A vector file whose cases may lack `expect`; a manifest, whose files are filled in place; or a
    /// built-in suite [default: every built-in suite]
    #[arg(value_name = "DRAFT|SUITE")]
    target: Option<String>,
    /// The folder to write to. For one draft, or with --grow, it may also be a .json or .jsonl file [default: vectors]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The manifest whose ops a draft is held to
    #[arg(long, value_name = "MANIFEST", requires = "target")]
    suite: Option<String>,
    /// Write nothing, and exit 1 with a diff if a file has drifted, is missing or is a stray
    #[arg(long)]
    check: bool,
    /// Let existing cases change their input, level or expectation, or be removed
    #[arg(long, conflicts_with = "check")]
    allow_changes: bool,
    /// After a deliberate change: replace an expectation where all adapters agree on another answer
    #[arg(long, requires = "target")]
    record_again: bool,
    /// Put awkward values in a manifest's cases, and add those on which the adapters agree to grown.json
    #[arg(long, requires = "target", conflicts_with_all = ["suite", "allow_changes"])]
    grow: bool,
    #[command(flatten)]
    adapters: AdapterArgs,
}

/// The adapters whose agreement makes an expectation.
struct Jury {
    entrants: Vec<Entrant<'static>>,
    reference: Option<Entrant<'static>>,
    is_alone: bool,
}

fn is_file_name(path: &Path) -> bool {
    files::has_extension(path, "json") || load::is_lines(path)
}

impl Args {
    pub fn run(self) -> Result<u8> {
        let is_built_in =
            |name: &str| !Path::new(name).is_file() && !registry().suites_named(name).is_empty();
        match self.target.as_deref().filter(|target| !is_built_in(target)) {
            Some(target) if self.grow => self.grow(target),
            Some(target) => self.fill(target),
            None if self.grow => Err(Error::new(
                "the built-in suites are swept already; --grow takes a manifest or a vector file",
            )),
            None if self.adapters.names_any() => Err(Error::new(
                "adapters fill in a draft; name one: canoncheck generate DRAFT --cmd A --cmd B",
            )),
            None => self.golden(),
        }
    }

    fn out(&self) -> &Path {
        self.out.as_deref().unwrap_or(Path::new("vectors"))
    }

    fn update<'a>(&self, root: &'a Path) -> Update<'a> {
        let allows_changes = self.allow_changes || self.record_again;
        Update { root, owned: None, is_in_place: false, check_only: self.check, allows_changes }
    }

    fn golden(&self) -> Result<u8> {
        let named = self.target.as_deref().map(|name| registry().suites_named(name));
        let is_wanted = |name: &str| {
            named.as_ref().is_none_or(|suites| suites.iter().any(|suite| suite.name == name))
        };
        let files = golden::files(registry(), is_wanted)?
            .into_iter()
            .map(|file| (format!("{}.json", file.name), file));
        let owns = |path: &str| is_wanted(path.split('/').next().unwrap_or(path));
        Update { owned: Some(&owns), ..self.update(self.out()) }.apply(&files.collect::<Vec<_>>())
    }

    fn jury(&self, has_own_ops: bool) -> Result<Jury> {
        let mut entrants = self.adapters.entrants()?;
        let reference = self.adapters.reference()?.filter(|_| has_own_ops);
        let is_new = |spec: &&Entrant| {
            entrants.iter().all(|entrant| entrant.spec.label() != spec.spec.label())
        };
        entrants.splice(..0, reference.iter().filter(is_new).cloned().collect::<Vec<_>>());
        if entrants.is_empty() {
            let work = if self.grow { "a suite is grown" } else { "a draft is filled in" };
            return Err(Error::new(format!(
                "{work} by adapters; give two or more, such as --cmd A --cmd B"
            )));
        }
        let is_alone =
            entrants.iter().all(|entrant| entrant.spec.label() == entrants[0].spec.label());
        if is_alone {
            console::note(
                "warning: one adapter cannot check itself; whatever it gets wrong becomes a wrong vector",
            );
        }
        Ok(Jury { entrants, reference, is_alone })
    }

    fn grow(&self, target: &str) -> Result<u8> {
        let (targets, source) = (&[target.to_owned()], Path::new(target));
        let whole = &Plan::load(registry(), targets)?;
        let seeds = swept::without_swept(whole, targets)?;
        let sweep = &Sweep::of(seeds.as_ref().unwrap_or(whole))?;
        let is_manifest = files::has_extension(source, "toml");
        let out = &match &self.out {
            Some(out) if is_file_name(out) => out.clone(),
            Some(folder) => folder.join("grown.json"),
            None if source.is_dir() => source.join("grown.json"),
            None => grow::place(whole, source),
        };
        let mut file = grow::so_far(whole, sweep.suite(), out)?;
        let before = file.clone();
        let has_own_ops = whole.cases().flatten().any(|item| !whole.ops.is_built_in(&item.case.op));
        let Jury { entrants, reference, .. } = self.jury(has_own_ops)?;
        let checker = reference.as_ref().or(entrants.first());
        let checker = checker.filter(|_| whole.checking_op().is_some());
        adapters::with_panel(whole, &entrants, checker, |panel, referee| {
            let growth = Growth::of(whole, sweep, &mut file, panel, referee, self.record_again)?;
            growth.lines().iter().try_for_each(console::say)?;
            let (size, mut code) = (file.cases.len(), exit::HOLDS);
            if file == before {
                console::say(format!(
                    "{}: {}; nothing to add",
                    out.display(),
                    count(size, "case")
                ))?;
            } else if !load::is_lines(out) && file.render().len() > files::MAX_FILE {
                let cause = "it would be too large to read whole; name a .jsonl file with --out";
                return Err(Error::in_file(out, cause).into());
            } else {
                let name = out.file_name().unwrap_or_default().to_string_lossy().into_owned();
                let update = self.update(out.parent().unwrap_or(Path::new("")));
                code = Update { is_in_place: true, ..update }.apply(&[(name, file)])?;
            }
            if is_manifest && out.is_file() && !Plan::load(registry(), targets)?.has_read(out) {
                let (out, home) = (files::identity(out), files::identity(files::folder_of(source)));
                let entry = Json::from(&*out.strip_prefix(home).unwrap_or(&out).to_string_lossy());
                let listed = whole.own_manifests().iter().flat_map(|suite| &suite.files);
                let all: Vec<_> =
                    listed.map(Json::from).chain([entry]).map(|entry| entry.to_string()).collect();
                console::say(format!(
                    "{}: {target} does not run these cases; give it this line, above its first table:\n  files = [{}]",
                    if self.check { "FAIL" } else { "note" },
                    all.join(", ")
                ))?;
                code = if self.check { exit::FAILED } else { code };
            }
            let (findings, cases) = growth.failures();
            if findings == 0 {
                return Ok(code);
            }
            let (cases, findings) = (count(cases, "case"), count(findings, "finding"));
            console::say(format!("FAIL: no agreement on {cases}, in {findings}"))?;
            Ok(exit::FAILED)
        })
    }

    fn fill(&self, target: &str) -> Result<u8> {
        let is_manifest = files::has_extension(Path::new(target), "toml");
        let manifests: Vec<_> =
            self.suite.iter().cloned().chain(is_manifest.then(|| target.to_owned())).collect();
        let plan = &Plan::load_for(
            registry(),
            &manifests,
            Loading { drafts: true, ..Loading::default() },
        )?;
        let paths: Vec<_> = match is_manifest {
            true => plan
                .files()
                .map(|found| &*found.path)
                .filter(|path| Kind::of_file(path) == Some(Kind::Vectors))
                .collect(),
            false => vec![Path::new(target)],
        };
        let is_one_file = is_file_name(self.out());
        if paths.is_empty() || is_one_file && paths.len() > 1 {
            let cause = format!(
                "it lists {} to fill in; imported ones are never written, and --out FILE takes one",
                count(paths.len(), "vector file")
            );
            return Err(Error::in_file(Path::new(target), cause));
        }
        let reading = Reading { drafts: true, ..plan.ops.reading() };
        let drafts = paths
            .iter()
            .map(|path| load::read_native(path, &reading))
            .collect::<Result<Vec<_>>>()?;

        let has_own_ops =
            drafts.iter().flat_map(|file| &file.cases).any(|case| !plan.ops.is_built_in(&case.op));
        let Jury { entrants, reference, is_alone } = self.jury(has_own_ops)?;
        adapters::with_panel(plan, &entrants, reference.as_ref(), |panel, referee| {
            let (mut code, mut disputes) = (exit::HOLDS, 0);
            for (path, file) in paths.iter().zip(drafts) {
                // The file's name comes from the command line, never from the `name` inside the draft.
                let out = match &self.out {
                    None if is_manifest => path.to_path_buf(),
                    _ if is_one_file => self.out().to_owned(),
                    _ => self.out().join(path.file_name().unwrap_or_default()),
                };
                let filled = self.fill_file(path, &out, file, is_alone, panel, referee)?;
                (code, disputes) = (code.max(filled.0), disputes + filled.1);
            }
            if disputes == 0 {
                return Ok(code);
            }
            console::say(format!("FAIL: no agreement on {}", count(disputes, "case")))?;
            Ok(exit::FAILED)
        })
    }

    /// Gives an exit code, and the number of cases in dispute.
    fn fill_file(
        &self,
        path: &Path,
        out: &Path,
        mut file: VectorFile,
        is_alone: bool,
        panel: &mut Panel,
        referee: &Referee,
    ) -> std::result::Result<(u8, usize), Stop> {
        let before = file.clone();
        let disputes = draft::fill(&mut file, panel, referee, self.record_again)?;
        disputes.iter().try_for_each(console::say)?;
        // In the draft itself an open case stays, since leaving it out would lose it.
        let is_in_place = files::is_same(path, out);
        if is_in_place && file == before {
            console::say(format!(
                "{}: {}; nothing to record",
                path.display(),
                count(file.cases.len(), "case")
            ))?;
            return Ok((exit::HOLDS, disputes.len()));
        }
        if !is_in_place {
            draft::keep_earlier(&mut file, load::read_native(out, &Reading::lenient()).ok());
        }
        let is_refusal = |case: &Case| matches!(case.expect, Expect::Reject(_));
        if is_alone && disputes.is_empty() && file.cases.iter().all(is_refusal) {
            let cause = "the only adapter refuses every case, as a broken one would; add a valid case or a second adapter";
            return Err(Stop::Misbehaved(cause.to_owned()));
        }
        let name = out.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let update = Update { is_in_place, ..self.update(out.parent().unwrap_or(Path::new(""))) };
        Ok((update.apply(&[(name, file)])?, disputes.len()))
    }
}
