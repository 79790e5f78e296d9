//! One adapter's pass over the cases.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::advice;
use super::census::Census;
use super::demands::Demands;
use super::explain::explain;
use super::setup::Gate;
use super::twins::Witness;
use crate::engine::adapter::{Connection, Finding};
use crate::engine::explore::diagnosis::Passed;
use crate::engine::findings::probe::Prober;
use crate::engine::report::{Column, Problem, ProblemKind, Remarks, Reports, Summary};
use crate::engine::runner::known::Usage;
use crate::engine::runner::{self, Item, Record, Referee};
use crate::engine::suite::Plan;
use crate::engine::support::error::Result;
use crate::engine::support::interrupt;
use crate::engine::support::kind::Kind;
use crate::engine::support::output::Staged;
use crate::engine::support::text::excerpt;

pub struct Pass<'a> {
    pub gate: &'a Gate<'a>,
    pub plan: &'a Plan,
    /// The targets that this adapter gets. `None` for all.
    pub scope: Option<HashSet<String>>,
    pub name: &'a str,
    pub connection: &'a Connection<'a>,
    pub demands: &'a Demands<'a>,
    pub referee: &'a Referee<'a>,
    /// About how long the adapter took to greet.
    pub startup: Duration,
}

impl Pass<'_> {
    pub fn run(&self, reports: &mut Reports, census: &mut Census) -> Remarks {
        let clock = Instant::now();
        let gate = self.gate;
        // The source and the sink can be on different threads, so each follows the list itself.
        let usage =
            || self.demands.known.as_ref().map(|known| known.usage(gate.update_known_failures));
        let (mut existing, mut outcomes) = (usage(), usage());
        let (mut bad_file, mut passed, bar) = (None, Passed::default(), self.progress_bar());

        let mut in_targets = 0;
        let mut is_taken = |item: &Item| {
            existing
                .iter_mut()
                .for_each(|usage| usage.exists(&item.name, self.connection.covers(&item.case)));
            census.see(item, || self.admits(item) && self.connection.covers(&item.case));
            in_targets += u64::from(self.is_in_scope(item));
            self.selects(item)
        };
        let mut cases = self.plan.cases();
        // Workers wait for the source, so the sink hashes the cases if it is to see them all.
        let is_all = self.scope.is_none() && gate.selection.is_all();
        let mut hasher = is_all.then(|| cases.lend_hasher()).flatten();
        let mut source = |slot: &mut _| loop {
            if let Err(error) = cases.refill(slot) {
                bad_file = Some(error);
            }
            if Option::as_ref(slot).is_none_or(&mut is_taken) {
                return;
            }
        };
        let standard = self.demands.standard(gate.strict, self.referee);
        let mut witness = Witness::new(self.plan, self.connection, self.referee);
        let mut sink = |record: &mut Record| {
            hasher.iter_mut().for_each(|hasher| hasher.add(&record.item.name, &record.item.case));
            witness.review(record);
            outcomes.iter_mut().for_each(|usage| usage.record(record));
            passed.note(record);
            reports.record(record);
            bar.iter().for_each(|bar| bar.inc(1));
        };
        runner::run(self.connection, standard, gate.jobs, &mut source, &mut sink);
        hasher.iter().for_each(|hasher| cases.keep_digest(hasher));
        bar.iter().for_each(ProgressBar::finish_and_clear);

        let mut remarks =
            Remarks { seconds: clock.elapsed().as_secs_f64(), in_targets, ..Remarks::default() };
        let summary = &mut reports.summary;
        let bad_file = bad_file.map(|error| Problem::new(ProblemKind::BadFile, error));
        summary.problems.extend(bad_file.filter(|problem| !summary.problems.contains(problem)));
        note_interrupt(summary);
        let mut found: Vec<_> = self
            .demands
            .missing_ops(self.connection)
            .into_iter()
            .map(|cause| (ProblemKind::MissingOp, cause))
            .collect();
        for finding in self.connection.findings() {
            match finding {
                Finding::WouldNotStart(cause) => found.push((ProblemKind::WouldNotStart, cause)),
                Finding::Misbehaved(cause) => found.push((ProblemKind::Misbehaved, cause)),
                Finding::Note(note) => remarks.notes.push(note),
            }
        }
        if let Some((usage, outcomes)) = existing.zip(outcomes).filter(|_| summary.is_complete()) {
            let is_down = summary.columns.last().is_some_and(Column::is_down);
            let is_sound =
                !is_down && found.iter().all(|problem| problem.0 == ProblemKind::MissingOp);
            match self.settle(usage.with_outcomes(outcomes), is_sound, &mut remarks) {
                Ok(stale) => {
                    found.extend(stale.into_iter().map(|cause| (ProblemKind::StaleEntry, cause)))
                }
                Err(error) => found.push((ProblemKind::BadFile, error.to_string())),
            }
        }
        summary
            .problems
            .extend(found.into_iter().map(|(kind, cause)| Problem::of(self.name, kind, cause)));
        if let Some(column) = summary.columns.last() {
            remarks.notes.extend(advice::notes(&self.plan.ops, self.connection, column));
            let may_probe = gate.probes && !column.is_down();
            let (spec, reference) = (&self.demands.entrant.spec, gate.reference.as_ref());
            let prober =
                || may_probe.then(|| Prober::new(self.plan, spec, reference, self.startup, clock));
            (remarks.findings, remarks.diagnoses) = explain(self.plan, column, &passed, prober);
        }
        remarks
    }

    fn is_in_scope(&self, item: &Item) -> bool {
        self.scope.as_ref().is_none_or(|scope| scope.contains(&item.origin.target))
    }

    fn admits(&self, item: &Item) -> bool {
        self.is_in_scope(item) && self.gate.selection.admits(&item.name, &item.case.op)
    }

    fn selects(&self, item: &Item) -> bool {
        self.admits(item) && self.gate.selection.in_shard(&item.name)
    }

    /// Gives the known failures that match no case, and rewrites their file if that was asked.
    fn settle(
        &self,
        mut usage: Usage,
        is_sound: bool,
        remarks: &mut Remarks,
    ) -> Result<Vec<String>> {
        let update = self.gate.update_known_failures;
        if update || !usage.unused().is_empty() {
            self.demands.look_beyond(&mut usage, self.connection)?;
        }
        if let Some(known) = self.demands.known.as_ref().filter(|_| update) {
            let path = known.path.display();
            remarks.notes.push(if is_sound {
                let text = usage.rewrite();
                Staged::write(&known.path, Some(Kind::KnownFailures), |out| {
                    out.write_all(text.as_bytes())
                })?
                .commit()?;
                format!("wrote {path}; this run was judged by the file as it was before")
            } else {
                format!("{path} was not updated, as the adapter broke")
            });
        }
        Ok(usage.unused())
    }

    fn progress_bar(&self) -> Option<ProgressBar> {
        let target = Some(ProgressDrawTarget::stderr())
            .filter(|target| self.gate.shows_progress && !target.is_hidden())?;
        let selected =
            || self.plan.cases().flatten().filter(|item| self.selects(item)).count() as u64;
        let length = self.plan.size().map(|_| selected());
        let layout = if length.is_some() {
            "{prefix} {wide_bar} {pos}/{len}"
        } else {
            "{prefix} {spinner} {pos}"
        };
        let bar = ProgressBar::with_draw_target(length, target).with_prefix(excerpt(self.name, 40));
        Some(bar.with_style(ProgressStyle::with_template(layout).ok()?))
    }
}

pub(super) fn note_interrupt(summary: &mut Summary) {
    let problem = Problem::new(
        ProblemKind::Interrupted,
        "interrupted: only the cases that had finished are counted",
    );
    if interrupt::is_requested() && !summary.problems.contains(&problem) {
        summary.problems.push(problem);
    }
}
