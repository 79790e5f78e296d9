//! Parsing the vector files that are inside the binary. The main type is [`Parsed`].

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::registry::Registry;
use crate::engine::support::error::{InFile, Result};
use crate::engine::vector::load::{Contents, Found};
use crate::engine::vector::native::{self, Reading};

/// Beyond this, the largest file takes longer than the share of any other thread.
const MAX_THREADS: usize = 8;

/// Files that were parsed ahead of their turn, by their path in a manifest.
pub struct Parsed(HashMap<&'static str, Result<Found>>);

impl Parsed {
    /// Uses every core, as parsing the corpus takes nearly as long as running it.
    pub fn of(registry: &Registry, files: &[&'static str], reading: &Reading) -> Self {
        let next = AtomicUsize::new(0);
        let work = || {
            let mine = std::iter::from_fn(|| files.get(next.fetch_add(1, Ordering::Relaxed)));
            mine.map(|file| (*file, parse(registry, file, reading))).collect::<Vec<_>>()
        };
        let cores = thread::available_parallelism().map_or(1, usize::from);
        thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> =
                (1..cores.min(files.len()).min(MAX_THREADS)).filter_map(spawn).collect();
            let own = work();
            let theirs = others.into_iter().filter_map(|other| other.join().ok()).flatten();
            Self(own.into_iter().chain(theirs).collect())
        })
    }

    /// Parses the file now, if it was not parsed before.
    pub fn take(&mut self, registry: &Registry, file: &str, reading: &Reading) -> Result<Found> {
        self.0.remove(file).unwrap_or_else(|| parse(registry, file, reading))
    }
}

fn parse(registry: &Registry, file: &str, reading: &Reading) -> Result<Found> {
    let path = PathBuf::from(file.trim_start_matches("../"));
    let bytes = registry.file(&path).ok_or("not in this build; run `canoncheck generate`");
    let text = std::str::from_utf8(bytes.in_file(&path)?).in_file(&path)?;
    let (file, lines) = native::read_file(text, reading).in_file(&path)?;
    Ok(Found { path, contents: Contents::Whole(file, lines) })
}
