//! Running cases from Rust.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::process::ExitCode;

use crate::engine::adapter::{Adapter, Kind, Spec};
use crate::engine::gate::{Entrant, Gate, default_jobs, trials};
use crate::engine::report::{Paths, Summary, exit, terminal};
use crate::engine::runner::Verdict;
use crate::engine::runner::select::Selection;
use crate::engine::support::error::Error;

/// A run of cases through an in-process [`Adapter`].
///
/// ```
/// use canoncheck::{Reference, Run, Verdict};
///
/// let outcome = Run::new().target("jcs").filter("jcs/keys/*").run(&Reference)?;
/// assert!(outcome.holds(), "{outcome}");
/// assert!(outcome.count(Verdict::Pass) > 10);
/// # Ok::<(), canoncheck::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Run {
    targets: Vec<String>,
    required: Vec<String>,
    filters: Vec<String>,
    lacks: Vec<String>,
    strict: bool,
    no_probe: bool,
    jobs: Option<usize>,
    known_failures: Option<PathBuf>,
    pins: BTreeMap<String, String>,
    junit: Option<PathBuf>,
}

impl Run {
    /// With no target, it runs every built-in suite that the adapter has ops for.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a built-in suite, a suite manifest, a vector file or a folder.
    pub fn target(mut self, target: impl Into<String>) -> Self {
        self.targets.push(target.into());
        self
    }

    /// Adds a target of which the adapter must declare every op.
    pub fn require(mut self, target: impl Into<String>) -> Self {
        let target = target.into();
        self.required.push(target.clone());
        self.target(target)
    }

    /// Runs only the cases whose full name matches one of the globs given.
    pub fn filter(mut self, glob: impl Into<String>) -> Self {
        self.filters.push(glob.into());
        self
    }

    /// Names an optional part or revision that the adapter does without. Its cases are not covered.
    pub fn lacks(mut self, part: impl Into<String>) -> Self {
        self.lacks.push(part.into());
        self
    }

    /// Makes a wrong answer to a `should` case fail.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Whether an adapter that fails gets further calls, to shrink its failures. By default it does.
    pub fn probe(self, probe: bool) -> Self {
        Self { no_probe: !probe, ..self }
    }

    /// Sets the number of threads. The default is the number of cores, up to 8.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs: Some(jobs.max(1)), ..self }
    }

    /// Reads a known-failures file.
    pub fn known_failures(self, path: impl Into<PathBuf>) -> Self {
        Self { known_failures: Some(path.into()), ..self }
    }

    /// Demands one outcome of a policy.
    pub fn pin(mut self, policy: impl Into<String>, outcome: impl Into<String>) -> Self {
        self.pins.insert(policy.into(), outcome.into());
        self
    }

    /// Makes [`Self::run`] write a JUnit report.
    pub fn junit(self, path: impl Into<PathBuf>) -> Self {
        Self { junit: Some(path.into()), ..self }
    }

    /// Runs the cases. An error means that a file or a setting is bad, and nothing ran.
    pub fn run(&self, adapter: &dyn Adapter) -> Result<Outcome, Error> {
        self.gate(adapter)?
            .run(Paths { junit: self.junit.clone(), ..Paths::default() })
            .map(Outcome)
    }

    /// The whole `main` of a test target with `harness = false`: each case becomes a test, under
    /// `cargo test` and nextest. Cases that are not covered show as ignored. One more test,
    /// `gate`, fails if no case is covered, a required op is missing or a known failure is stale.
    pub fn test(&self, adapter: impl Adapter + 'static) -> ExitCode {
        trials::main(self.gate(Box::leak(Box::new(adapter))))
    }

    fn gate<'a>(&self, adapter: &'a dyn Adapter) -> Result<Gate<'a>, Error> {
        let entrant = Entrant {
            suites: self.required.clone(),
            known_failures: self.known_failures.clone(),
            pins: self.pins.clone(),
            ..Entrant::new(Spec {
                lacks: self.lacks.clone(),
                ..Spec::new(Kind::InProcess(adapter))
            })
        };
        Ok(Gate {
            registry: crate::protocols::registry(),
            targets: self.targets.clone(),
            entrants: vec![entrant],
            selection: Selection::new(self.filters.clone(), Vec::new(), None)
                .map_err(Error::new)?,
            strict: self.strict,
            jobs: self.jobs.unwrap_or_else(default_jobs),
            update_known_failures: false,
            probes: !self.no_probe,
            shows_progress: false,
            reference: None,
            exclude: Vec::new(),
            config: None,
        })
    }
}

/// A finished [`Run`]. It displays as `canoncheck run` would print it.
#[derive(Debug)]
#[must_use]
pub struct Outcome(Summary);

impl Outcome {
    /// Whether the gate holds: cases ran, and nothing failed.
    pub fn holds(&self) -> bool {
        self.exit_code() == exit::HOLDS
    }

    /// The exit code that `canoncheck run` would give.
    pub fn exit_code(&self) -> u8 {
        self.0.exit_code()
    }

    /// The number of cases with this verdict.
    pub fn count(&self, verdict: Verdict) -> u64 {
        self.0.counts().of(verdict)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        anstream::adapter::strip_str(&terminal::render(&self.0, false)).fmt(f)
    }
}
