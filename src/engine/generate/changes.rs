//! Bringing vector files on disk up to date, case by case.

use std::collections::HashMap;
use std::path::Path;

use super::tree::{self, Entry};
use crate::engine::primitives::json::Json;
use crate::engine::report::exit;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::{count, excerpt};
use crate::engine::support::{console, files, kind};
use crate::engine::vector::native::Reading;
use crate::engine::vector::write::{ascii, has_our_layout};
use crate::engine::vector::{Case, VectorFile, load};

const MAX_LISTED: usize = 30;

#[derive(Clone, Copy)]
pub struct Update<'a> {
    pub root: &'a Path,
    /// The paths in `root` at which there should be nothing but the files.
    pub owned: Option<&'a dyn Fn(&str) -> bool>,
    /// Whether the one file is the draft that it was made from.
    pub is_in_place: bool,
    pub check_only: bool,
    pub allows_changes: bool,
}

/// Full names of cases.
#[derive(Default)]
struct Changes {
    added: Vec<String>,
    /// The op, input, level or expectation is different.
    changed: Vec<String>,
    /// Only its rules, reason, needs, twin or harm are.
    reworded: Vec<String>,
    removed: Vec<String>,
}

impl Update<'_> {
    /// Takes each file with its path in `root`, says what it did, and gives the exit code.
    pub fn apply(self, files: &[(String, VectorFile)]) -> Result<u8> {
        let render = |(path, file): &(String, VectorFile)| {
            let is_built_in = self.owned.is_some();
            let text =
                if is_built_in { file.render_packed() } else { file.render_for(Path::new(path)) };
            (path.clone(), text.into_bytes())
        };
        let entries: Vec<Entry> = files.iter().map(render).collect();
        let drift = tree::drift(self.root, &entries)?;
        let mut strays =
            if self.owned.is_some() { tree::strays(self.root, &entries)? } else { Vec::new() };
        strays.retain(|path| self.owned.is_some_and(|owns| owns(path)));
        // An old file may be out of step with today's ops; that is a change, not an error.
        let read = |path: &str| load::read_native(&self.root.join(path), &Reading::lenient());
        // A stray is ours to remove only if `generate` wrote it, in a folder that it fills.
        let folder = |path: &str| path.split_once('/').map(|(folder, _)| folder.to_owned());
        let retired = strays.iter().filter_map(|path| {
            let is_ours = folder(path).is_some()
                && files.iter().any(|file| folder(&file.0) == folder(path))
                && has_our_layout(&files::glimpse(&self.root.join(path)));
            Some((
                path,
                read(path).ok().filter(|file| is_ours && *path == format!("{}.json", file.name))?,
            ))
        });
        let (retired, mut old): (Vec<_>, Vec<_>) =
            retired.map(|(path, file)| (path.clone(), file)).unzip();
        let mut lines = Vec::new();
        for (path, new) in files {
            let found =
                drift.iter().find(|file| file.path == path).and_then(|file| file.found.as_ref());
            let Some(found) = found.filter(|bytes| !bytes.is_empty()) else { continue };
            let before = read(path);
            if !(self.check_only
                || self.is_in_place
                || before.as_ref() == Ok(new)
                || is_earlier(found, new))
            {
                let cause = "`generate` did not write it, and so does not replace it; move it, or name another place with --out";
                return Err(Error::in_file(&self.root.join(path), cause));
            }
            match before {
                Ok(file) => old.push(file),
                Err(error) if self.owned.is_some() || self.check_only || self.allows_changes => {
                    lines.push(format!("unreadable: {error}"))
                }
                Err(error) => return Err(error),
            }
        }
        let new = files.iter().filter(|(path, _)| drift.iter().any(|file| file.path == path));
        let changes = Changes::between(old.iter(), new.map(|file| &file.1));
        lines.extend(changes.lines());
        let size = format!(
            "{} in {}",
            count(files.iter().map(|file| file.1.cases.len()).sum::<usize>(), "case"),
            count(files.len(), "file")
        );

        let (code, conclusion) = if self.check_only {
            lines.extend(drift.iter().map(|file| file.describe(self.root, "differs")));
            lines.extend(tree::describe_strays(self.root, &strays));
            match drift.len() + strays.len() {
                0 => (exit::HOLDS, format!("PASS: {size} are up to date")),
                wrong => (
                    exit::FAILED,
                    format!("FAIL: {} out of date, missing or stray", count(wrong, "file")),
                ),
            }
        } else if !(self.allows_changes || changes.changed.is_empty() && changes.removed.is_empty())
        {
            let advice = "nothing was written; --allow-changes lets existing cases change or go";
            (exit::FAILED, format!("FAIL: {}; {advice}", changes.tally()))
        } else {
            tree::mend(self.root, &drift)?;
            let (ours, others): (Vec<_>, Vec<_>) = strays
                .into_iter()
                .partition(|path| retired.contains(path) || tree::is_leftover(path));
            tree::remove(self.root, &ours)?;
            lines.extend(tree::describe_strays(self.root, &others));
            let place =
                if let [(path, _)] = files { self.root.join(path) } else { self.root.to_owned() };
            (exit::HOLDS, format!("{}: {size}; {}", place.display(), changes.tally()))
        };
        lines.push(conclusion);
        console::say(lines.join("\n")).map(|()| code)
    }
}

/// Whether these bytes, which may since have been edited or damaged, began as an earlier `new`.
fn is_earlier(bytes: &[u8], new: &VectorFile) -> bool {
    let text = kind::plain(bytes);
    let has = |key: &str, value: &String| {
        let value = ascii(&Json::from(value).to_string());
        [": ", ":"].iter().any(|colon| text.contains(&format!("\"{key}\"{colon}{value}")))
    };
    has_our_layout(&text)
        && (has("name", &new.name) || new.cases.iter().any(|case| has("id", &case.id)))
}

impl Changes {
    fn between<'a>(
        old: impl Iterator<Item = &'a VectorFile>,
        new: impl Iterator<Item = &'a VectorFile>,
    ) -> Self {
        let named = |file: &'a VectorFile| {
            file.cases.iter().map(|case| (format!("{}/{}", file.name, case.id), case))
        };
        let mut old: HashMap<_, &Case> = old.flat_map(named).collect();
        let mut changes = Self::default();
        for (name, case) in new.flat_map(named) {
            match old.remove(&name) {
                Some(before) if before == case => {}
                None => changes.added.push(name),
                Some(before) if before.is_draft() => changes.added.push(name),
                Some(Case { op, level, input, expect, .. })
                    if (op, level, input, expect)
                        == (&case.op, &case.level, &case.input, &case.expect) =>
                {
                    changes.reworded.push(name);
                }
                Some(_) => changes.changed.push(name),
            }
        }
        changes.removed = old.into_keys().collect();
        changes.removed.sort();
        changes
    }

    fn kinds(&self) -> [(&str, &[String]); 4] {
        [
            ("added", &self.added),
            ("changed", &self.changed),
            ("reworded", &self.reworded),
            ("removed", &self.removed),
        ]
    }

    fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (kind, names) in self.kinds() {
            // What needs the flag is listed in full, since someone has to read it first.
            let limit =
                if matches!(kind, "changed" | "removed") { names.len() } else { MAX_LISTED };
            lines.extend(
                names.iter().take(limit).map(|name| format!("{kind}: {}", excerpt(name, 300))),
            );
            lines.extend(
                (names.len() > limit).then(|| format!("{kind}: {} more", names.len() - limit)),
            );
        }
        lines
    }

    fn tally(&self) -> String {
        self.kinds().map(|(kind, names)| format!("{} {kind}", names.len())).join(", ")
    }
}
