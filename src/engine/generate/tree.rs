//! A folder of files that canoncheck wrote, held against what it should be.

use std::io::ErrorKind;
use std::path::Path;

use walkdir::WalkDir;

use crate::engine::report::diff;
use crate::engine::support::error::{InFile, Result};
use crate::engine::support::files;
use crate::engine::support::output::{STAGED_PREFIX, Staged};
use crate::engine::support::text::excerpt;

/// A path within the folder, with `/` between its parts, and the file's bytes.
pub type Entry = (String, Vec<u8>);

pub struct Drift<'a> {
    pub path: &'a str,
    pub wanted: &'a [u8],
    /// `None` if the file is missing.
    pub found: Option<Vec<u8>>,
}

impl Drift<'_> {
    /// What is wrong with the file, and a diff.
    pub fn describe(&self, root: &Path, how: &str) -> String {
        let path = root.join(self.path);
        let Some(found) = &self.found else { return format!("missing: {}", path.display()) };
        let lines: String = diff::lines(self.wanted, found)
            .iter()
            .map(|line| format!("\n  {}", line.text()))
            .collect();
        format!("{how}: {}{lines}", path.display())
    }
}

/// The entries whose files are missing or differ by a byte.
pub fn drift<'a>(root: &Path, entries: &'a [Entry]) -> Result<Vec<Drift<'a>>> {
    let mut all = Vec::new();
    for (path, wanted) in entries {
        let file = root.join(path);
        let is_missing = file.metadata().is_err_and(|error| error.kind() == ErrorKind::NotFound);
        let found = (!is_missing).then(|| files::read_bytes(&file)).transpose()?;
        all.extend((found.as_ref() != Some(wanted)).then_some(Drift { path, wanted, found }));
    }
    Ok(all)
}

/// The files in the folder that are not entries. Hidden ones are the business of other tools.
pub fn strays(root: &Path, entries: &[Entry]) -> Result<Vec<String>> {
    if !root.exists() {
        return Ok(Vec::new());
    }
    let is_ours = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !name.starts_with('.') || name.starts_with(STAGED_PREFIX)
    };
    let mut strays = Vec::new();
    for entry in WalkDir::new(root).sort_by_file_name().into_iter().filter_entry(is_ours) {
        let entry = entry.in_file(root)?;
        let parts = entry.path().strip_prefix(root).unwrap_or(entry.path()).iter();
        let path = parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
        if !entry.path().is_dir() && !entries.iter().any(|known| known.0 == path) {
            strays.push(path);
        }
    }
    Ok(strays)
}

pub fn describe_strays(root: &Path, strays: &[String]) -> Vec<String> {
    let shown = strays
        .iter()
        .take(50)
        .map(|path| format!("stray: {}", excerpt(&*root.join(path).to_string_lossy(), 300)));
    shown.chain((strays.len() > 50).then(|| format!("stray: {} more", strays.len() - 50))).collect()
}

/// Mends the drift. No file is replaced until all the new ones are safe on disk.
pub fn mend(root: &Path, drift: &[Drift]) -> Result<()> {
    let staged = drift.iter().map(|file| Staged::bytes(&root.join(file.path), file.wanted));
    staged.collect::<Result<Vec<_>>>()?.into_iter().try_for_each(Staged::commit)
}

pub fn remove(root: &Path, paths: &[String]) -> Result<()> {
    paths
        .iter()
        .map(|path| root.join(path))
        .try_for_each(|path| std::fs::remove_file(&path).in_file(&path))
}

/// Whether a stray is a staged file that a killed canoncheck left behind.
pub fn is_leftover(path: &str) -> bool {
    path.rsplit('/').next().is_some_and(|name| name.starts_with(STAGED_PREFIX))
}
