//! What a config demands of one adapter, loaded and checked before anything starts.

use std::collections::{BTreeMap, BTreeSet};

use super::setup::{Entrant, Gate};
use crate::engine::adapter::{Connection, Spec};
use crate::engine::runner::known::{KnownFailures, Usage};
use crate::engine::runner::select::Patterns;
use crate::engine::runner::{Referee, Standard};
use crate::engine::suite::{Loading, Manifest, Plan};
use crate::engine::support::error::{Error, Result};
use crate::engine::support::order;
use crate::engine::support::text::{did_you_mean, quote};
use crate::engine::vector::Expect;

pub struct Demands<'a> {
    pub entrant: &'a Entrant<'a>,
    pub known: Option<KnownFailures>,
    /// The required suites, spelt as the targets of their cases.
    pub targets: BTreeSet<String>,
    /// Each op that it must declare, with the first suite that needs it.
    ops: BTreeMap<String, String>,
    required: Plan,
}

impl<'a> Demands<'a> {
    pub fn load(gate: &Gate, entrant: &'a Entrant<'a>, plan: &Plan) -> Result<Self> {
        let fail = |cause: String| {
            Error::new(format!("adapter {}: {cause}", quote(&entrant.spec.label())))
        };
        let known = entrant.known_failures.as_deref().map(|path| {
            if gate.update_known_failures {
                KnownFailures::load_to_update(path)
            } else {
                KnownFailures::load(path)
            }
        });
        let required = Plan::load_for(
            plan.registry,
            &entrant.suites,
            Loading { exclude: &gate.exclude, ..Loading::default() },
        )?;
        if let Some((empty, _)) = required.named.iter().find(|named| named.1.is_empty()) {
            return Err(fail(format!("the required suite {} holds no vector file", quote(empty))));
        }
        let excused = Patterns::new(entrant.missing_ops.iter().map(String::as_str))
            .map_err(|error| fail(error.1))?;
        let mut ops = BTreeMap::new();
        for item in required.cases() {
            let item = item?;
            if !ops.contains_key(&item.case.op)
                && !excused.is_match(&item.case.op)
                && entrant.spec.lacked_by(&item.case).is_none()
            {
                ops.insert(item.case.op.clone(), item.origin.suite.clone());
            }
        }
        check_lacks(&entrant.spec, plan.manifests().chain(required.manifests()))?;
        if !entrant.pins.is_empty() {
            let policies = policies([plan, &required, &Plan::built_in(plan.registry)?])?;
            entrant
                .pins
                .iter()
                .try_for_each(|(name, outcome)| check_pin(&policies, name, outcome))
                .map_err(fail)?;
        }
        Ok(Self {
            entrant,
            known: known.transpose()?,
            targets: required.targets().cloned().collect(),
            ops,
            required,
        })
    }

    pub fn standard<'s>(&'s self, strict: bool, referee: &'s Referee<'s>) -> Standard<'s> {
        Standard { strict, pins: &self.entrant.pins, known: self.known.as_ref(), referee }
    }

    /// A complaint for each op of a required suite that the adapter does not declare.
    pub fn missing_ops(&self, connection: &Connection) -> Vec<String> {
        let missing = self.ops.iter().filter(|(op, _)| !connection.has_op(op));
        missing
            .map(|(op, suite)| {
                format!(
                    "it does not declare {}, an op of the required suite {}",
                    quote(op),
                    quote(suite)
                )
            })
            .collect()
    }

    /// Tells `usage` of the cases outside a run's targets, so that entries for them are not stale.
    pub fn look_beyond(&self, usage: &mut Usage, connection: &Connection) -> Result<()> {
        for plan in [&self.required, &Plan::built_in(self.required.registry)?] {
            plan.cases().try_for_each(|item| {
                item.map(|item| usage.exists(&item.name, connection.covers(&item.case)))
            })?;
        }
        Ok(())
    }
}

/// A misspelt part would excuse nothing, and leave its user to wonder why.
pub fn check_lacks<'m>(spec: &Spec, manifests: impl Iterator<Item = &'m Manifest>) -> Result<()> {
    if spec.lacks.is_empty() {
        return Ok(());
    }
    let parts: BTreeSet<_> =
        order::gather(manifests.flat_map(|suite| suite.parts.keys()).map(String::as_str));
    let Some(unknown) = spec.lacks.iter().find(|part| !parts.contains(part.as_str())) else {
        return Ok(());
    };
    Err(Error::new(format!(
        "adapter {}: it lacks {}, which is not in `canoncheck list parts`{}",
        quote(&spec.label()),
        quote(unknown),
        did_you_mean(unknown, parts)
    )))
}

/// The outcomes of each policy.
fn policies(plans: [&Plan; 3]) -> Result<BTreeMap<String, BTreeSet<String>>> {
    let mut all = BTreeMap::<_, BTreeSet<_>>::new();
    for item in plans.into_iter().flat_map(Plan::cases) {
        if let Expect::Policy(policy) = &item?.case.expect {
            all.entry(policy.name.clone())
                .or_default()
                .extend(policy.outcomes.iter().map(|outcome| outcome.0.clone()));
        }
    }
    Ok(all)
}

/// A misspelt pin would pin nothing, and the gate would hold whatever the adapter chose.
fn check_pin(
    policies: &BTreeMap<String, BTreeSet<String>>,
    name: &str,
    outcome: &str,
) -> std::result::Result<(), String> {
    let Some(outcomes) = policies.get(name) else {
        let hint = did_you_mean(name, policies.keys().map(String::as_str));
        return Err(format!("no case has the pinned policy {}{hint}", quote(name)));
    };
    let allowed = outcomes.iter().map(|outcome| quote(outcome)).collect::<Vec<_>>().join(", ");
    let cause =
        format!("the policy {} has no outcome {}; it has {allowed}", quote(name), quote(outcome));
    outcomes.contains(outcome).then_some(()).ok_or(cause)
}
