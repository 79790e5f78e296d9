//! What a run is asked to do.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::engine::adapter::Spec;
use crate::engine::runner::select::Selection;
use crate::engine::suite::Registry;

/// An adapter, and what it is held to.
#[derive(Clone)]
pub struct Entrant<'a> {
    pub spec: Spec<'a>,
    /// The arguments of `canoncheck run` that select it.
    pub arguments: Option<Vec<String>>,
    /// Targets of which it must have every op, but for `missing_ops`.
    pub suites: Vec<String>,
    pub missing_ops: Vec<String>,
    pub known_failures: Option<PathBuf>,
    /// The outcome that it must take for each of these policies.
    pub pins: BTreeMap<String, String>,
}

impl<'a> Entrant<'a> {
    pub fn new(spec: Spec<'a>) -> Self {
        let (arguments, suites, missing_ops, known_failures, pins) = Default::default();
        Self { spec, arguments, suites, missing_ops, known_failures, pins }
    }
}

pub struct Gate<'a> {
    pub registry: &'static Registry,
    /// With none, each adapter gets its required suites, and the built-in ones that it has ops for.
    pub targets: Vec<String>,
    pub entrants: Vec<Entrant<'a>>,
    /// Who answers the ops that are not built in.
    pub reference: Option<Spec<'a>>,
    pub selection: Selection,
    /// Globs of files in the targets that are not read.
    pub exclude: Vec<String>,
    pub strict: bool,
    pub jobs: usize,
    pub update_known_failures: bool,
    /// Whether an adapter that fails is asked again, to sharpen its findings.
    pub probes: bool,
    pub shows_progress: bool,
    /// The file that the entrants came from, which no report may replace.
    pub config: Option<PathBuf>,
}

pub fn default_jobs() -> usize {
    std::thread::available_parallelism().map_or(1, |cores| cores.get().min(8))
}
