//! Loading the cases, starting the adapters, and giving each its pass.

use std::collections::HashSet;
use std::path::Path;
use std::time::{Instant, SystemTime, UNIX_EPOCH};

use super::census::Census;
use super::demands::Demands;
use super::pass::{Pass, note_interrupt};
use super::setup::Gate;
use crate::engine::adapter::{Connection, Kind, connect};
use crate::engine::report::{
    Head, Identity, Paths, Problem, ProblemKind, Remarks, Reports, Summary, run_id,
};
use crate::engine::runner::{Consultant, NAME_ONE, Referee};
use crate::engine::suite::{Loading, Plan};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::files;
use crate::engine::support::text::quote;

impl Gate<'_> {
    /// An error means that nothing ran. Whatever goes wrong later is a problem in the summary.
    pub fn run(&self, paths: Paths) -> Result<Summary> {
        let mut plan = self.load()?;
        let demands = self.entrants.iter().map(|entrant| Demands::load(self, entrant, &plan));
        let demands = demands.collect::<Result<Vec<_>>>()?;
        self.check_files(&plan, &paths)?;

        let reference = match (plan.checking_op(), &self.reference) {
            (None, _) => None,
            (Some(_), Some(spec)) => Some(Connection::start(spec)),
            (Some(op), None) => {
                return Err(Error::new(format!(
                    "cases are checked by {}, which is not built in; {NAME_ONE}",
                    quote(&op)
                )));
            }
        };
        let clock = Instant::now();
        let started = connect(self.entrants.iter().map(|entrant| &entrant.spec));
        let startup = clock.elapsed() / started.len().max(1) as u32;
        let scopes: Vec<_> = started
            .iter()
            .zip(&demands)
            .map(|((_, started), demands)| {
                self.targets.is_empty().then(|| scope(&plan, started.as_ref().ok(), demands))
            })
            .collect();
        plan.keep_targets(|target| {
            scopes.iter().any(|scope| scope.as_ref().is_none_or(|scope| scope.contains(target)))
        });

        let needs_digest = paths.iter().next().is_some();
        if needs_digest {
            plan.want_digest();
        }
        let finish = |mut reports: Reports| {
            reports.summary.head.digest = if needs_digest { plan.digest() } else { String::new() };
            Ok(reports.finish())
        };
        let mut reports = Reports::new(self.head(&plan), paths);
        if let Some(Err(cause)) = &reference {
            reports.summary.problems.push(Problem::of(
                "the reference",
                ProblemKind::WouldNotStart,
                cause,
            ));
            return finish(reports);
        }
        let consultant = reference.iter().flatten().next().map(Consultant::new);
        let referee = &Referee::new(&plan.ops, consultant.as_ref());
        let mut census = Census::new(self, &plan);
        for (((name, started), demands), scope) in started.into_iter().zip(&demands).zip(scopes) {
            let version =
                started.as_ref().map_or(String::new(), |connection| connection.version.clone());
            reports.begin(Identity {
                name: name.clone(),
                version,
                arguments: demands.entrant.arguments.clone(),
            });
            let remarks = match started {
                Ok(connection) => {
                    let pass = Pass {
                        gate: self,
                        plan: &plan,
                        scope,
                        name: &name,
                        connection: &connection,
                        demands,
                        referee,
                        startup,
                    };
                    pass.run(&mut reports, &mut census)
                }
                Err(cause) => {
                    reports.summary.problems.push(Problem::of(
                        &name,
                        ProblemKind::WouldNotStart,
                        cause,
                    ));
                    Remarks::default()
                }
            };
            note_interrupt(&mut reports.summary);
            reports.end(remarks);
        }
        if reports.summary.is_complete() {
            reports.summary.problems.extend(census.problems());
        }
        if !self.strict {
            reports.summary.head.warnings = census.warnings();
        }
        finish(reports)
    }

    pub(super) fn load(&self) -> Result<Plan> {
        if !self.targets.is_empty() {
            return Plan::load_for(self.registry, &self.targets, self.loading());
        }
        let required = self.entrants.iter().flat_map(|entrant| entrant.suites.iter().cloned());
        let targets: Vec<_> = self.registry.names().map(str::to_owned).chain(required).collect();
        Plan::load_for(self.registry, &targets, self.loading())
    }

    pub(super) fn loading(&self) -> Loading<'_> {
        Loading { exclude: &self.exclude, ..Loading::default() }
    }

    fn check_files(&self, plan: &Plan, paths: &Paths) -> Result<()> {
        let known: Vec<_> =
            self.entrants.iter().filter_map(|entrant| entrant.known_failures.as_deref()).collect();
        if self.update_known_failures {
            if known.len() < self.entrants.len() {
                return Err(Error::new(
                    "--update-known-failures needs --known-failures FILE, or `known_failures` in the config",
                ));
            }
            if let Some(at) = (0..known.len())
                .find(|at| known[..*at].iter().any(|other| files::is_same(other, known[*at])))
            {
                return Err(Error::in_file(
                    known[at],
                    "several adapters cannot update one known-failures file",
                ));
            }
        }
        let inputs = || {
            known
                .iter()
                .copied()
                .chain(self.config.as_deref())
                .chain(self.targets.iter().map(Path::new))
        };
        paths.check(self.registry, |path| {
            plan.has_read(path)
                || self
                    .entrants
                    .iter()
                    .map(|entrant| &entrant.spec)
                    .chain(&self.reference)
                    .any(|spec| spec.names_file(path))
                || inputs().any(|input| input.exists() && files::is_same(input, path))
        })
    }

    fn head(&self, plan: &Plan) -> Head {
        Head {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            targets: self.targets.clone(),
            filters: self.selection.filters.clone(),
            ops: self.selection.ops.clone(),
            shard: self.selection.shard,
            strict: self.strict,
            digest: String::new(),
            rules: plan.rules(),
            not_checked: plan.not_checked(),
            idle_files: plan.idle_files(),
            warnings: Vec::new(),
            started: Some(
                humantime::format_rfc3339_millis(SystemTime::now().max(UNIX_EPOCH)).to_string(),
            ),
            run_id: run_id(),
        }
    }
}

/// The targets that an adapter gets when none is named.
pub(super) fn scope(
    plan: &Plan,
    connection: Option<&Connection>,
    demands: &Demands,
) -> HashSet<String> {
    let mut scope = match (&demands.entrant.spec.kind, connection) {
        // A pipe that does not say what it does would take any op of the right shape.
        (Kind::Pipe(_, ops), _) if ops.is_empty() && demands.targets.is_empty() => {
            ["jcs".to_owned()].into()
        }
        (Kind::Pipe(_, ops), _) if ops.is_empty() => HashSet::new(),
        (_, connection) => {
            plan.built_in_with(|case| connection.is_some_and(|connection| connection.covers(case)))
        }
    };
    scope.extend(demands.targets.iter().cloned());
    scope
}
