//! Turning targets (suite names, manifests, files, folders) into a [`Plan`].

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use super::built_in::Parsed;
use super::manifest::Manifest;
use super::names::Fingerprint;
use super::plan::{Plan, at, full_name, repeated};
use super::registry::Registry;
#[cfg(feature = "import")]
use crate::engine::import::import;
use crate::engine::runner::Origin;
use crate::engine::support::error::{Error, InFile, Result};
use crate::engine::support::text::{did_you_mean, quote};
use crate::engine::support::{files, toml_file};
use crate::engine::vector::load::{Contents, Found};
use crate::engine::vector::native::Reading;

/// How targets are loaded.
#[derive(Default)]
pub struct Loading<'a> {
    /// The plan has this case if the targets do, and is quicker to load.
    pub only: Option<String>,
    /// Globs of files and folders that are not read.
    pub exclude: &'a [String],
    /// Whether cases may lack their expectation.
    pub drafts: bool,
}

impl Plan {
    pub fn load(registry: &'static Registry, targets: &[String]) -> Result<Self> {
        Self::load_for(registry, targets, Loading::default())
    }

    pub fn load_for(
        registry: &'static Registry,
        targets: &[String],
        loading: Loading,
    ) -> Result<Self> {
        let (files, manifests, twins, names, named) = Default::default();
        let (ops, loader, only) = (registry.ops.clone(), registry.loader(), loading.only);
        let mut plan = Self {
            registry,
            ops,
            files,
            manifests,
            twins,
            names,
            loader,
            named,
            only,
            digest: None,
        };
        plan.loader.reading.drafts = loading.drafts;
        plan.loader.exclude.push(globs(loading.exclude).map_err(Error::new)?);
        let suites = targets.iter().flat_map(|target| built_in_named(registry, target));
        let files: Vec<_> = suites.flat_map(|suite| plan.wanted(suite)).collect();
        let mut parsed = Parsed::of(registry, &files, &plan.ops.reading());
        let mut seen = HashSet::new();
        for target in targets.iter().filter(|target| seen.insert(*target)) {
            let (had, excluded) = (plan.files.len(), plan.loader.excluded.len());
            let is_new = plan.add_target(target, &mut parsed)?;
            let own: HashSet<_> =
                plan.files[had..].iter().map(|file| file.0.target.clone()).collect();
            let is_excluded =
                plan.loader.excluded.get(excluded).is_some_and(|path| path == Path::new(target));
            if !own.is_empty() || (is_new && !is_excluded) {
                plan.named.push((target.clone(), own));
            }
        }
        plan.loader.complain().map(|()| plan)
    }

    pub fn load_or_built_in(registry: &'static Registry, targets: &[String]) -> Result<Self> {
        if targets.is_empty() { Self::built_in(registry) } else { Self::load(registry, targets) }
    }

    /// Every built-in suite.
    pub fn built_in(registry: &'static Registry) -> Result<Self> {
        Self::load(registry, &registry.names().map(str::to_owned).collect::<Vec<_>>())
    }

    /// Says whether the target is new, and not one that an earlier target has brought in.
    fn add_target(&mut self, target: &str, parsed: &mut Parsed) -> Result<bool> {
        let path = Path::new(target);
        let suites = built_in_named(self.registry, target);
        if !suites.is_empty() {
            for suite in suites {
                if self.files.iter().all(|file| file.0.target != suite.name) {
                    self.add_built_in(suite, parsed)?;
                }
            }
            return Ok(false);
        }
        if !exists(target) {
            let hint =
                Some(did_you_mean(target, self.registry.names())).filter(|hint| !hint.is_empty());
            let hint = hint.unwrap_or("; `canoncheck list` shows the suites".to_owned());
            return Err(Error::new(format!(
                "{} is not a built-in suite, a file or a folder{hint}",
                quote(target)
            )));
        }
        if files::has_extension(path, "toml") && !path.is_dir() {
            return self.add_manifest(target);
        }
        let is_new = !self.loader.has_read(path);
        for found in self.loader.load(path)? {
            let target = found.path.to_string_lossy().into_owned();
            self.add(Origin { suite: found.name().to_owned(), target }, found)?;
        }
        Ok(is_new)
    }

    /// The files of a built-in suite that have to be read.
    fn wanted<'s>(&self, suite: &'s Manifest) -> Vec<&'s str> {
        let is_wanted = |file: &&str| {
            let name = file.trim_start_matches("../vectors/").trim_end_matches(".json");
            self.only.as_ref().is_none_or(|only| only.starts_with(name))
        };
        suite.files.iter().map(String::as_str).filter(is_wanted).collect()
    }

    fn add_built_in(&mut self, suite: &Manifest, parsed: &mut Parsed) -> Result<()> {
        for file in self.wanted(suite) {
            let found = parsed.take(self.registry, file, &self.ops.reading())?;
            self.add(Origin { suite: suite.name.clone(), target: suite.name.clone() }, found)?;
        }
        Ok(())
    }

    fn add_manifest(&mut self, target: &str) -> Result<bool> {
        let path = Path::new(target);
        let text = files::read_text(path)?;
        let suite = Manifest::parse(path, &text)?;
        if self.loader.has_read(path) {
            return Ok(false);
        }
        self.loader.consume([&path.to_owned()]);
        let ops = suite.ops(&self.registry.ops, path, &text)?;
        self.ops = self.ops.with(ops.declared().collect());
        let origin = || Origin { suite: suite.name.clone(), target: target.to_owned() };
        let reading = Reading { drafts: self.loader.reading.drafts, ..ops.reading() };
        let usual =
            (std::mem::replace(&mut self.loader.reading, reading), self.loader.exclude.len());
        self.loader.exclude.push(globs(&suite.exclude).in_file(path)?);

        #[cfg(feature = "import")]
        let mappings = suite
            .imports
            .iter()
            .map(|table| (toml_file::line_at(&text, table.span().start), table.get_ref()));
        #[cfg(feature = "import")]
        for imported in
            import(path, &suite.name, mappings, &ops, |file| !self.loader.excludes(file))?
        {
            self.loader.consume(imported.consumed.iter().chain([&imported.path]));
            self.add(
                origin(),
                Found { path: imported.path, contents: Contents::Whole(imported.file, Vec::new()) },
            )?;
        }
        let mut is_new = true;
        for file in &suite.files {
            let listed = files::folder_of(path).join(file);
            if !listed.exists() {
                let line = toml_file::last_line_with(&text, file);
                return Err(Error::at_line(
                    path,
                    line,
                    format!("{} does not exist", listed.display()),
                ));
            }
            is_new &= !self.loader.has_read(&listed);
            for found in self.loader.load(&listed)? {
                self.add(origin(), found)?;
            }
        }
        self.loader.reading = usual.0;
        self.loader.exclude.truncate(usual.1);
        self.manifests.push(suite);
        Ok(is_new)
    }

    fn add(&mut self, origin: Origin, mut found: Found) -> Result<()> {
        if let Contents::Whole(file, lines) = &mut found.contents {
            // A published file has no place to say what its cases need.
            if lines.is_empty() {
                file.cases.iter_mut().for_each(|case| self.ops.mark_needs(case));
            }
            super::twins::check(file)
                .map_err(|(index, cause)| at(&found.path, lines.get(index).copied(), &cause))?;
            for (index, case) in file.cases.iter().enumerate() {
                let name = full_name(&file.name, &case.id);
                if !self.names.insert(Fingerprint::of(&name)) {
                    return Err(repeated(&found.path, lines.get(index).copied(), &name));
                }
            }
        }
        self.files.push((Arc::new(origin), found));
        Ok(())
    }
}

fn exists(target: &str) -> bool {
    target == "-" || Path::new(target).symlink_metadata().is_ok()
}

/// A suite's name wins over a path, so that a run means the same in every folder. A path wins over
/// the name of a family of suites.
fn built_in_named(registry: &'static Registry, target: &str) -> Vec<&'static Manifest> {
    let is_path = registry.suite(target).is_none() && exists(target);
    if is_path { Vec::new() } else { registry.suites_named(target) }
}

fn globs(patterns: &[String]) -> std::result::Result<globset::GlobSet, String> {
    let each = patterns
        .iter()
        .map(|pattern| globset::Glob::new(pattern.trim_start_matches("./").trim_end_matches('/')));
    each.collect::<std::result::Result<Vec<_>, _>>()
        .and_then(globset::GlobSet::new)
        .map_err(|error| error.to_string())
}
