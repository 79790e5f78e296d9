//! Turning targets (suite names, manifests, files, folders) into the cases of a run.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use sha2::{Digest, Sha256};

use super::names::{Fingerprint, Names};
use super::twins::Twins;
use super::{Manifest, Registry, Rule};
use crate::engine::primitives::json::array;
use crate::engine::protocol::Ops;
use crate::engine::runner::{Item, Origin};
use crate::engine::support::error::{Error, InFile, Result};
use crate::engine::support::files;
use crate::engine::support::interrupt;
use crate::engine::support::text::{count, did_you_mean, quote};
use crate::engine::vector::Case;
use crate::engine::vector::load::{Contents, Found, Loader};
use crate::engine::vector::native;
use crate::engine::vector::stream::CaseStream;
use crate::engine::vector::syntax::Syntax;

/// The vector files of a run. All but `.jsonl` files have been read and found sound.
pub struct Plan {
    pub registry: &'static Registry,
    pub ops: Ops,
    files: Vec<(Arc<Origin>, Found)>,
    /// The user's manifests.
    manifests: Vec<Manifest>,
    twins: OnceLock<Twins>,
    names: Names,
    loader: Loader,
    /// Each target as it was named, with the `target` of each of its files' cases.
    pub named: Vec<(String, HashSet<String>)>,
    /// If set, the built-in files that cannot hold a case of this name are not read.
    only: Option<String>,
}

/// What to leave out when targets are loaded.
#[derive(Default)]
pub struct Narrowing<'a> {
    /// The plan has this case if the targets do, and is quicker to load.
    pub only: Option<String>,
    /// Globs of files and folders that are not read.
    pub exclude: &'a [String],
}

impl Plan {
    pub fn load(registry: &'static Registry, targets: &[String]) -> Result<Self> {
        Self::load_for(registry, targets, Narrowing::default())
    }

    pub fn load_for(
        registry: &'static Registry,
        targets: &[String],
        narrowing: Narrowing,
    ) -> Result<Self> {
        let (files, manifests, twins, names, named) = Default::default();
        let (ops, loader, only) = (registry.ops.clone(), registry.loader(), narrowing.only);
        let mut plan = Self { registry, ops, files, manifests, twins, names, loader, named, only };
        plan.loader.exclude = globs(narrowing.exclude).map_err(Error::new)?;
        let mut seen = HashSet::new();
        for target in targets.iter().filter(|target| seen.insert(*target)) {
            let (had, excluded) = (plan.files.len(), plan.loader.excluded.len());
            let is_new = plan.add_target(target)?;
            let own: HashSet<_> =
                plan.files[had..].iter().map(|file| file.0.target.clone()).collect();
            let is_excluded = plan.loader.excluded.get(excluded).is_some_and(|path| path == target);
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

    /// A suite's name wins over a path, so that a run means the same in every folder. Says whether
    /// the target is new, and not one that an earlier target has brought in.
    fn add_target(&mut self, target: &str) -> Result<bool> {
        let path = Path::new(target);
        let exists = target == "-" || path.symlink_metadata().is_ok();
        let suites = self.registry.suites_named(target);
        if self.registry.suite(target).is_some() || !(exists || suites.is_empty()) {
            for suite in suites {
                if self.files.iter().all(|file| file.0.target != suite.name) {
                    self.add_built_in(suite)?;
                }
            }
            return Ok(false);
        }
        if !exists {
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

    fn add_built_in(&mut self, suite: &Manifest) -> Result<()> {
        for file in &suite.files {
            let path = PathBuf::from(file.trim_start_matches("../"));
            let name = file.trim_start_matches("../vectors/").trim_end_matches(".json");
            if self.only.as_ref().is_some_and(|only| !only.starts_with(name)) {
                continue;
            }
            let bytes =
                self.registry.file(&path).ok_or("not in this build; run `canoncheck generate`");
            let text = std::str::from_utf8(bytes.in_file(&path)?).in_file(&path)?;
            let (file, lines) = native::read_file(text, &self.ops.reading()).in_file(&path)?;
            let origin = Origin { suite: suite.name.clone(), target: suite.name.clone() };
            self.add(origin, Found { path, contents: Contents::Whole(file, lines) })?;
        }
        Ok(())
    }

    fn add_manifest(&mut self, target: &str) -> Result<bool> {
        let path = Path::new(target);
        let text = files::read_text(path)?;
        let suite = Manifest::parse(path, &text)?;
        let is_new = !suite
            .files
            .iter()
            .any(|file| self.loader.has_read(&files::folder_of(path).join(file)));
        let usual = self.loader.exclude.clone();
        if !suite.exclude.is_empty() {
            self.loader.exclude = globs(&suite.exclude).in_file(path)?;
        }
        for file in &suite.files {
            let listed = files::folder_of(path).join(file);
            if !listed.exists() {
                let line = crate::engine::support::toml_file::last_line_with(&text, file);
                return Err(Error::at_line(
                    path,
                    line,
                    format!("{} does not exist", listed.display()),
                ));
            }
            for found in self.loader.load(&listed)? {
                self.add(Origin { suite: suite.name.clone(), target: target.to_owned() }, found)?;
            }
        }
        self.loader.exclude = usual;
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

    /// The built-in suites here that have a case which `wanted` accepts.
    pub fn built_in_with(&self, wanted: impl Fn(&Case) -> bool) -> HashSet<String> {
        let has_one =
            |found: &Found| found.whole().is_some_and(|file| file.cases.iter().any(&wanted));
        let built_in =
            self.files.iter().filter(|file| self.registry.suite(&file.0.target).is_some());
        built_in.filter(|file| has_one(&file.1)).map(|file| file.0.target.clone()).collect()
    }

    pub fn keep_targets(&mut self, is_wanted: impl Fn(&str) -> bool) {
        self.files.retain(|(origin, _)| is_wanted(&origin.target));
        self.twins.take();
    }

    /// The `target` of each file's cases.
    pub fn targets(&self) -> impl Iterator<Item = &String> {
        self.files.iter().map(|file| &file.0.target)
    }

    /// Each case in order. It ends after the first error.
    pub fn cases(&self) -> Cases<'_> {
        Cases { plan: self, file: 0, case: 0, stream: None, streamed: Names::default(), index: 0 }
    }

    /// The number of cases, unless a streamed file makes it unknown.
    pub fn size(&self) -> Option<usize> {
        self.files.iter().map(|(_, found)| found.whole().map(|file| file.cases.len())).sum()
    }

    /// The built-in manifests, and then the user's.
    pub fn manifests(&self) -> impl Iterator<Item = &Manifest> {
        self.registry.suites.iter().chain(&self.manifests)
    }

    /// The valid case that a negative one names.
    pub fn twin_of(&self, item: &Item) -> Option<&Item<'static>> {
        item.case.twin.as_ref()?;
        self.twins.get_or_init(|| Twins::among(|| self.cases().flatten())).of(item)
    }

    /// Every rule that a case may name. A user's own wins over a built-in one.
    pub fn rules(&self) -> BTreeMap<String, Rule> {
        self.manifests()
            .flat_map(|suite| &suite.rules)
            .map(|rule| (rule.id.clone(), rule.clone()))
            .collect()
    }

    /// A hash of every case. It does not depend on where the files are, or on how they are spelt.
    pub fn digest(&self) -> Result<String> {
        let (mut hasher, mut line) = (Sha256::new(), String::new());
        for item in self.cases().take_while(|_| !interrupt::is_requested()) {
            let item = item?;
            line.clear();
            array![&item.name, item.case.to_json()].write(&mut line);
            hasher.update(&line);
        }
        Ok(format!("sha256:{}", hex::encode(hasher.finalize())))
    }

    /// The rules of the suites that were named, built-in or not.
    pub fn own_rules(&self) -> impl Iterator<Item = &Rule> {
        let is_named =
            |suite: &&Manifest| self.files.iter().any(|file| file.0.target == suite.name);
        self.registry
            .suites
            .iter()
            .filter(is_named)
            .chain(&self.manifests)
            .flat_map(|suite| &suite.rules)
    }

    pub fn has_read(&self, path: &Path) -> bool {
        self.loader.has_read(path)
    }

    /// The files that look like vectors and give no case.
    pub fn idle_files(&self) -> Vec<String> {
        let found = self.files.iter().map(|file| &file.1);
        let empty = found.filter(|found| found.whole().is_some_and(|file| file.cases.is_empty()));
        let unread = self
            .loader
            .passed_over()
            .filter(|path| Syntax::of(path).is_some_and(|syntax| syntax != Syntax::Json));
        empty
            .map(|found| &found.path)
            .chain(unread)
            .map(|path| path.display().to_string())
            .collect()
    }

    /// Whether the cases of this origin came through a user's manifest.
    pub fn has_manifest(&self, origin: &Origin) -> bool {
        files::has_extension(Path::new(&origin.target), "toml")
            && self.manifests.iter().any(|suite| suite.name == origin.suite)
    }

    /// What the targets hold that no case checks.
    pub fn not_checked(&self) -> Vec<String> {
        let mut all = Vec::new();
        for (_, found) in &self.files {
            let Contents::Whole(file, _) = &found.contents else { continue };
            all.extend(file.not_checked.iter().cloned());
        }
        let others: Vec<_> = self.loader.passed_over().collect();
        all.extend(
            others.iter().take(20).map(|path| format!("{}: not a vector file", path.display())),
        );
        all.extend(self.loader.excluded.iter().map(|path| format!("{}: excluded", path.display())));
        if others.len() > 20 {
            all.push(format!("{} of no known kind", count(others.len() - 20, "more file")));
        }
        all
    }
}

impl Found {
    fn whole(&self) -> Option<&crate::engine::vector::VectorFile> {
        if let Contents::Whole(file, _) = &self.contents { Some(file) } else { None }
    }

    fn name(&self) -> &str {
        match &self.contents {
            Contents::Whole(file, _) => &file.name,
            Contents::Streamed(name) => name,
        }
    }
}

pub struct Cases<'a> {
    plan: &'a Plan,
    file: usize,
    case: usize,
    stream: Option<CaseStream>,
    streamed: Names,
    index: u64,
}

impl<'a> Cases<'a> {
    fn advance(&mut self) -> Result<Option<Item<'a>>> {
        while let Some((origin, found)) = self.plan.files.get(self.file) {
            let case = match (&found.contents, &mut self.stream) {
                (Contents::Whole(file, _), _) => file.cases.get(self.case).map(Cow::Borrowed),
                (Contents::Streamed(_), Some(stream)) => stream.next_case()?.map(Cow::Owned),
                (Contents::Streamed(_), None) => {
                    self.stream = Some(CaseStream::open(&found.path, &self.plan.ops.reading())?);
                    continue;
                }
            };
            let Some(case) = case else {
                (self.file, self.case, self.stream) = (self.file + 1, 0, None);
                continue;
            };
            let name = full_name(found.name(), &case.id);
            if let Some(stream) = &self.stream {
                let print = Fingerprint::of(&name);
                if self.plan.names.contains(&print) || !self.streamed.insert(print) {
                    return Err(repeated(&found.path, Some(stream.line), &name));
                }
            }
            self.case += 1;
            self.index += 1;
            return Ok(Some(Item {
                index: self.index - 1,
                name,
                origin: Arc::clone(origin),
                case,
            }));
        }
        Ok(None)
    }
}

impl<'a> Iterator for Cases<'a> {
    type Item = Result<Item<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().inspect_err(|_| self.file = usize::MAX).transpose()
    }
}

fn globs(patterns: &[String]) -> std::result::Result<globset::GlobSet, String> {
    let each = patterns
        .iter()
        .map(|pattern| globset::Glob::new(pattern.trim_start_matches("./").trim_end_matches('/')));
    each.collect::<std::result::Result<Vec<_>, _>>()
        .and_then(globset::GlobSet::new)
        .map_err(|error| error.to_string())
}

fn full_name(file: &str, id: &str) -> String {
    [file, "/", id].concat()
}

fn repeated(path: &Path, line: Option<usize>, name: &str) -> Error {
    let cause =
        format!("the case name {} is repeated; each case of a run needs its own", quote(name));
    at(path, line, &cause)
}

fn at(path: &Path, line: Option<usize>, cause: &str) -> Error {
    line.map_or_else(|| Error::in_file(path, cause), |line| Error::at_line(path, line, cause))
}
