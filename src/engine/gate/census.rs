//! What was asked for and did not run. The main type is [`Census`].

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::setup::Gate;
use crate::engine::report::{Problem, ProblemKind};
use crate::engine::runner::select::Unmatched;
use crate::engine::runner::{Item, Origin};
use crate::engine::suite::{Plan, Rules};
use crate::engine::support::text::{did_you_mean, quote};

const MAX_UNKNOWN_RULES: usize = 50;

/// Sees every case of the targets once for each adapter, whichever shard it is in.
pub struct Census<'a> {
    gate: &'a Gate<'a>,
    plan: &'a Plan,
    unmatched: Unmatched<'a>,
    /// The targets of which some adapter gets a case, and the last origin that was put there.
    live: HashSet<String>,
    last: Option<Arc<Origin>>,
    rules: Rules,
    /// Each rule that no manifest has, with the first case that cites it.
    unknown_rules: BTreeMap<String, String>,
}

impl<'a> Census<'a> {
    pub fn new(gate: &'a Gate<'a>, plan: &'a Plan) -> Self {
        let rules = plan.rules();
        let (live, last, unknown_rules) = Default::default();
        Self { gate, plan, unmatched: gate.selection.unmatched(), live, last, rules, unknown_rules }
    }

    /// `is_taken` says whether the adapter would run the case, in this shard or another.
    pub fn see(&mut self, item: &Item, is_taken: impl FnOnce() -> bool) {
        self.unmatched.see(&item.name, &item.case.op);
        if !self.last.as_ref().is_some_and(|last| Arc::ptr_eq(last, &item.origin)) && is_taken() {
            self.live.insert(item.origin.target.clone());
            self.last = Some(Arc::clone(&item.origin));
        }
        for rule in &item.case.rules {
            if self.unknown_rules.len() < MAX_UNKNOWN_RULES
                && !self.plan.own_manifests().is_empty()
                && self.rules.get(rule).is_none()
                && self.plan.has_manifest(&item.origin)
            {
                self.unknown_rules.entry(rule.clone()).or_insert_with(|| item.name.clone());
            }
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        let warn = |(rule, case): (&String, &String)| {
            let hint = did_you_mean(rule, self.rules.ids());
            format!(
                "case {} cites the rule {}, which its suite lacks{hint}",
                quote(case),
                quote(rule)
            )
        };
        self.unknown_rules.iter().map(warn).collect()
    }

    /// Once every case has been seen: what keeps the run from being green.
    pub fn problems(&self) -> Vec<Problem> {
        let idle = self.plan.named.iter().filter_map(|(name, targets)| {
            if targets.is_empty() {
                return Some(format!("{} holds no vector file", quote(name)));
            }
            // A run of no case at all has a problem of its own.
            let is_due = self.gate.targets.contains(name) && !self.live.is_empty();
            (is_due && targets.is_disjoint(&self.live)).then(|| {
                format!("no adapter ran any case of {}, which was named as a target", quote(name))
            })
        });
        let unmatched = idle.chain(self.unmatched.complaints());
        let mut problems: Vec<_> =
            unmatched.map(|cause| Problem::new(ProblemKind::NoMatch, cause)).collect();
        if self.gate.strict {
            let idle = self.plan.idle_files().into_iter();
            problems.extend(idle.map(|file| {
                Problem::new(
                    ProblemKind::IdleFile,
                    format!("{file}: it gives no case; import or exclude it"),
                )
            }));
            problems.extend(
                self.warnings()
                    .into_iter()
                    .map(|cause| Problem::new(ProblemKind::UnknownRule, cause)),
            );
        }
        problems
    }
}
