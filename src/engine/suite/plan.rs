//! The cases of a run, and what their manifests say. The main type is [`Plan`].

use std::borrow::Cow;
use std::collections::HashSet;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::digest::Hasher;
use super::manifest::{Manifest, Rule};
use super::names::{Fingerprint, Names};
use super::registry::Registry;
use super::rules::Rules;
use super::twins::Twins;
use crate::engine::protocol::Ops;
use crate::engine::runner::{Item, Origin};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::{count, quote};
use crate::engine::support::{files, interrupt};
use crate::engine::vector::load::{Contents, Found, Loader};
use crate::engine::vector::stream::CaseStream;
use crate::engine::vector::syntax::Syntax;
use crate::engine::vector::{Case, Expect};

/// The vector files of a run. All but `.jsonl` files have been read and found sound.
pub struct Plan {
    pub registry: &'static Registry,
    pub ops: Ops,
    pub(super) files: Vec<(Arc<Origin>, Found)>,
    /// The user's manifests.
    pub(super) manifests: Vec<Manifest>,
    pub(super) twins: OnceLock<Twins>,
    /// There if it is wanted.
    pub(super) digest: Option<OnceLock<String>>,
    pub(super) names: Names,
    pub(super) loader: Loader,
    /// Each target as it was named, with the `target` of each of its files' cases.
    pub named: Vec<(String, HashSet<String>)>,
    /// If set, the built-in files that cannot hold a case of this name are not read.
    pub(super) only: Option<String>,
}

impl Plan {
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
        let hasher =
            self.digest.as_ref().filter(|digest| digest.get().is_none()).map(|_| Hasher::default());
        Cases {
            plan: self,
            hasher,
            file: 0,
            case: 0,
            stream: None,
            streamed: Names::default(),
            index: 0,
        }
    }

    /// The number of cases, unless a streamed file makes it unknown.
    pub fn size(&self) -> Option<usize> {
        self.files.iter().map(|(_, found)| found.whole().map(|file| file.cases.len())).sum()
    }

    /// The built-in manifests, and then the user's.
    pub fn manifests(&self) -> impl Iterator<Item = &Manifest> {
        self.registry.suites().chain(&self.manifests)
    }

    /// The user's manifests.
    pub fn own_manifests(&self) -> &[Manifest] {
        &self.manifests
    }

    pub fn files(&self) -> impl Iterator<Item = &Found> {
        self.files.iter().map(|file| &file.1)
    }

    /// An op that is not built in, and by which some case has its answer checked. The search is
    /// made only where it is cheap, or a manifest makes it likely.
    pub fn checking_op(&self) -> Option<String> {
        let foreign = |case: &Case| {
            case.expect.choices().find_map(|choice| match choice {
                Expect::Verify(verify) if !self.ops.is_built_in(&verify.op) => {
                    Some(verify.op.clone())
                }
                _ => None,
            })
        };
        if self.ops.declared().next().is_some() {
            return self.cases().flatten().find_map(|item| foreign(&item.case));
        }
        self.files().filter_map(Found::whole).flat_map(|file| &file.cases).find_map(foreign)
    }

    /// The valid case that a negative one names.
    pub fn twin_of(&self, item: &Item) -> Option<&Item<'static>> {
        item.case.twin.as_ref()?;
        self.twins.get_or_init(|| Twins::among(|| self.cases().flatten())).of(item)
    }

    /// Every rule that a case may name.
    pub fn rules(&self) -> Rules {
        Rules::new(self.manifests.iter().flat_map(|suite| suite.rules.clone()), Some(self.registry))
    }

    /// Has the next whole pass over the cases work out their digest on its way.
    pub fn want_digest(&mut self) {
        self.digest = Some(OnceLock::new());
    }

    /// A hash of every case. It does not depend on where the files are, or on how they are spelt.
    /// After a bad line or an interrupt, it is of the cases until then.
    pub fn digest(&self) -> String {
        self.digest.as_ref().and_then(OnceLock::get).cloned().unwrap_or_else(|| {
            let mut cases = Cases { hasher: Some(Hasher::default()), ..self.cases() };
            cases.by_ref().take_while(|_| !interrupt::is_requested()).for_each(drop);
            cases.hasher.unwrap_or_default().finish()
        })
    }

    /// The rules of the suites that were named, built-in or not.
    pub fn own_rules(&self) -> impl Iterator<Item = &Rule> {
        let is_named =
            |suite: &&Manifest| self.files.iter().any(|file| file.0.target == suite.name);
        self.registry
            .suites()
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
        // A published index is read whole, and has nothing that a case could check.
        let is_index = |found: &Found| {
            found.whole().is_some_and(|file| file.not_checked.is_empty())
                && self.registry.reads(&found.path)
        };
        let empty = found.filter(|found| {
            found.whole().is_some_and(|file| file.cases.is_empty()) && !is_index(found)
        });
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
        let mut seen = HashSet::new();
        all.retain(|note| seen.insert(note.clone()));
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

pub struct Cases<'a> {
    plan: &'a Plan,
    file: usize,
    case: usize,
    stream: Option<CaseStream>,
    streamed: Names,
    index: u64,
    hasher: Option<Hasher>,
}

impl<'a> Cases<'a> {
    /// Puts the next item in `slot`, with the buffers of any that is there. After the last item or
    /// an error, the slot is empty.
    pub fn refill(&mut self, slot: &mut Option<Item<'a>>) -> Result<()> {
        let found = self.advance(slot);
        if !matches!(found, Ok(true)) {
            *slot = None;
        }
        found.map(drop).inspect_err(|_| self.file = usize::MAX)
    }

    fn advance(&mut self, slot: &mut Option<Item<'a>>) -> Result<bool> {
        while let Some((origin, found)) = self.plan.files.get(self.file) {
            let item = slot.get_or_insert_with(|| {
                let case = Cow::Owned(Case::blank());
                Item { index: 0, name: String::new(), origin: Arc::clone(origin), case }
            });
            let is_read = match (&found.contents, &mut self.stream) {
                (Contents::Whole(file, _), _) => {
                    file.cases.get(self.case).map(|case| item.case = Cow::Borrowed(case)).is_some()
                }
                (Contents::Streamed(..), Some(stream)) => stream.read_into(item.case.to_mut())?,
                (Contents::Streamed(_, reading), None) => {
                    self.stream = Some(CaseStream::open(&found.path, reading)?);
                    continue;
                }
            };
            if !is_read {
                (self.file, self.case, self.stream) = (self.file + 1, 0, None);
                continue;
            }
            if !Arc::ptr_eq(&item.origin, origin) {
                item.origin = Arc::clone(origin);
            }
            let Item { index, name, case, .. } = item;
            name.clear();
            name.reserve(found.name().len() + 1 + case.id.len());
            name.extend([found.name(), "/", &case.id]);
            if let Some(stream) = &self.stream {
                let print = Fingerprint::of(name);
                if self.plan.names.contains(&print) || !self.streamed.insert(print) {
                    return Err(repeated(&found.path, Some(stream.line), name));
                }
            }
            self.hasher.iter_mut().for_each(|hasher| hasher.add(name, case));
            *index = self.index;
            self.case += 1;
            self.index += 1;
            return Ok(true);
        }
        self.hasher.iter().for_each(|hasher| self.keep_digest(hasher));
        Ok(false)
    }

    /// Leaves the hashing, if any is due, to a caller who can do it while the next cases are read.
    pub fn lend_hasher(&mut self) -> Option<Hasher> {
        self.hasher.take()
    }

    /// Makes this the plan's digest, if it is of every case.
    pub fn keep_digest(&self, hasher: &Hasher) {
        let is_whole = self.file == self.plan.files.len() && hasher.count == self.index;
        if let Some(digest) = self.plan.digest.as_ref().filter(|_| is_whole) {
            digest.get_or_init(|| hasher.clone().finish());
        }
    }
}

impl<'a> Iterator for Cases<'a> {
    type Item = Result<Item<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut slot = None;
        self.refill(&mut slot).map(|()| slot).transpose()
    }
}

pub(super) fn full_name(file: &str, id: &str) -> String {
    [file, "/", id].concat()
}

pub(super) fn repeated(path: &Path, line: Option<usize>, name: &str) -> Error {
    let cause =
        format!("the case name {} is repeated; each case of a run needs its own", quote(name));
    at(path, line, &cause)
}

pub(super) fn at(path: &Path, line: Option<usize>, cause: &str) -> Error {
    line.map_or_else(|| Error::in_file(path, cause), |line| Error::at_line(path, line, cause))
}
