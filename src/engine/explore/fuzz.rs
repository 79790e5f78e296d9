//! Seeded requests to adapters, and each distinct disagreement as a small case.

use std::collections::{HashMap, HashSet};

use super::disagreement::{Probe, Symptom, explanations, shape};
use super::faulty::is_alike;
use super::shrink::shrink;
use crate::engine::adapter::{Panel, Reply, Stop};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::protocol::{Fault, Generators};
use crate::engine::runner::select::Selection;
use crate::engine::runner::{FailureKind, Record};
use crate::engine::suite::Registry;
use crate::engine::support::rng::Rng;
use crate::engine::vector::{Case, Fields};

const BATCH: u64 = 1024;
/// A generator that gives no usable request in this many draws has none.
const MAX_DRAWS: usize = 20_000;
/// A common bug shows thousands of times. Only the first few of each symptom are shrunk.
const SHRINKS_EACH: usize = 4;
const MAX_SHRINKS: usize = 400;
/// Each crash costs a new process, and each hang a time-out, so the search ends after this many.
const MAX_BREAKDOWNS: u64 = 100;
const HANG_WEIGHT: u64 = 20;

pub struct Fuzz<'a> {
    pub registry: &'static Registry,
    pub suite: &'static Generators,
    pub seed: u64,
    pub cases: u64,
    pub selection: &'a Selection,
    /// Whether a wrong answer to what is only a `should` counts.
    pub strict: bool,
    /// Whether an answer counts only if another adapter gave a different one.
    pub between_adapters: bool,
}

/// One distinct disagreement, shrunk.
pub struct Found {
    pub adapter: usize,
    /// Its case has an id, and the reference's answer as its expectation.
    pub record: Record<'static>,
}

#[derive(Default)]
pub struct Findings {
    pub found: Vec<Found>,
    /// For each adapter: the requests that it got, and how many of its answers disagreed.
    pub tallies: Vec<(u64, u64)>,
    pub ended_early: bool,
    shrinks: HashMap<(usize, Symptom), usize>,
    distinct: HashSet<(usize, Symptom, String)>,
}

impl Fuzz<'_> {
    /// What was found before a [`Stop`] is still in `findings`.
    pub fn run(&self, panel: &mut Panel, findings: &mut Findings) -> Result<(), Stop> {
        let (mut rng, faults) = (Rng::new(self.seed), self.registry.faults().collect::<Vec<_>>());
        findings.tallies = vec![(0, 0); panel.names.len()];
        let (mut left, mut size, mut breakdowns) = (self.cases, 8, 0);
        while left > 0 && breakdowns < MAX_BREAKDOWNS {
            let probes = (0..left.min(size))
                .map(|_| self.draw(&mut rng, panel))
                .collect::<Result<Vec<_>, _>>()?;
            left -= probes.len() as u64;
            let replies =
                panel.ask_all(&probes.iter().map(|probe| &probe.case).collect::<Vec<_>>())?;
            for (probe, replies) in probes.iter().zip(replies) {
                findings
                    .tallies
                    .iter_mut()
                    .zip(&replies)
                    .for_each(|(tally, reply)| tally.0 += u64::from(reply.is_some()));
                for (adapter, record) in self.objections(probe, replies) {
                    findings.tallies[adapter].1 += 1;
                    breakdowns += cost(&record);
                    self.pursue(panel, adapter, &record, &faults, findings)?;
                }
            }
            size = if breakdowns > 0 { 32 } else { (size * 2).min(BATCH) };
        }
        findings.ended_early = left > 0;
        match findings.tallies.iter().position(|tally| tally.0 == 0) {
            Some(idle) => Err(Stop::NoCase(format!(
                "{}: no case ran: it has no op of these requests",
                panel.names[idle]
            ))),
            None => Ok(()),
        }
    }

    fn draw(&self, rng: &mut Rng, panel: &Panel) -> Result<Probe, Stop> {
        let needed = if self.between_adapters { 2 } else { 1 };
        let usable = (0..MAX_DRAWS).find_map(|_| {
            let (op, input) = (self.suite.fuzz)(rng);
            let takers =
                (0..panel.names.len()).filter(|adapter| panel.has_op(*adapter, op)).count();
            (takers >= needed && self.selection.admits_op(op))
                .then(|| Probe::new(&self.registry.ops, self.suite, op, input))?
                .filter(|probe| {
                    (0..panel.names.len()).filter(|at| panel.covers(*at, &probe.case)).count()
                        >= needed
                })
        });
        usable.ok_or_else(|| {
            Stop::NoCase(format!(
                "no case ran: too few adapters have a selected op of `{}`",
                self.suite.suite
            ))
        })
    }

    fn objections<'p>(
        &self,
        probe: &'p Probe,
        replies: Vec<Option<Reply>>,
    ) -> Vec<(usize, Record<'p>)> {
        let answers = || replies.iter().flatten().map(|reply| &reply.answer);
        if self.between_adapters
            && answers().all(|a| answers().all(|b| is_alike(a, b) || is_alike(b, a)))
        {
            return Vec::new();
        }
        let object = |(adapter, reply): (usize, Option<Reply>)| {
            Some((adapter, probe.objection(&self.registry.ops, reply?, self.strict)?))
        };
        replies.into_iter().enumerate().filter_map(object).collect()
    }

    /// Shrinks a disagreement if it may be new, and keeps it if it is.
    fn pursue(
        &self,
        panel: &mut Panel,
        adapter: usize,
        record: &Record,
        faults: &[Fault],
        findings: &mut Findings,
    ) -> Result<(), Stop> {
        let explain = |record: &Record| {
            record.failure.as_ref().map_or(Vec::new(), |failure| {
                explanations(&self.registry.ops, faults, &record.item.case, &failure.answer)
            })
        };
        let symptom = Symptom::of(record);
        if findings.shrinks.values().sum::<usize>() >= MAX_SHRINKS {
            return Ok(());
        }
        let tries = findings.shrinks.entry((adapter, symptom.clone())).or_default();
        if *tries >= if cost(record) > 0 { 1 } else { SHRINKS_EACH } {
            return Ok(());
        }
        *tries += 1;

        let mut smallest = record.to_static();
        let (batch, budget) = match cost(record) {
            0 => (32, 6000),
            HANG_WEIGHT => (1, 40),
            _ => (1, 1500),
        };
        shrink(record.item.case.input.clone(), batch, budget, |inputs| {
            let first =
                self.first_with(panel, adapter, &symptom.broadly(), &record.item.case.op, inputs)?;
            Ok::<_, Stop>(first.map(|(at, record)| {
                smallest = record;
                at
            }))
        })?;

        // Inputs that the same faults explain are one bug, however different they look.
        let identity = Some(explain(&smallest).join(" ")).filter(|faults| !faults.is_empty());
        let identity = identity.unwrap_or_else(|| shape(&smallest.item.case.input));
        if findings.distinct.insert((adapter, symptom.broadly(), identity)) {
            let case = smallest.item.case.to_mut();
            case.id = case_id(case);
            case.why = format!(
                "Shrunk from seed {}; {} disagreed ({}).",
                self.seed, panel.names[adapter], symptom.kind
            );
            findings.found.push(Found { adapter, record: smallest });
        }
        Ok(())
    }

    /// The first of these inputs on which the adapter shows the symptom.
    fn first_with(
        &self,
        panel: &mut Panel,
        adapter: usize,
        symptom: &Symptom,
        op: &str,
        inputs: &[Fields],
    ) -> Result<Option<(usize, Record<'static>)>, Stop> {
        let probes = inputs.iter().enumerate().filter_map(|(at, input)| {
            Some((at, Probe::new(&self.registry.ops, self.suite, op, input.clone())?))
        });
        let probes: Vec<_> = probes.collect();
        let cases: Vec<_> = probes.iter().map(|probe| &probe.1.case).collect();
        let replies = if self.between_adapters {
            panel.ask_all(&cases)?
        } else {
            let in_place = |reply| vec![None; adapter].into_iter().chain([reply]).collect();
            panel.ask_one(adapter, &cases)?.into_iter().map(in_place).collect()
        };
        Ok(probes.iter().zip(replies).find_map(|((at, probe), replies)| {
            let (_, record) = self
                .objections(probe, replies)
                .into_iter()
                .find(|objection| objection.0 == adapter)?;
            (Symptom::of(&record).broadly() == *symptom).then(|| (*at, record.to_static()))
        }))
    }
}

fn cost(record: &Record) -> u64 {
    match record.failure.as_ref().map(|failure| failure.kind) {
        Some(FailureKind::Timeout) => HANG_WEIGHT,
        Some(FailureKind::Crash | FailureKind::Protocol | FailureKind::NotRun) => 1,
        _ => 0,
    }
}

/// The same request has the same id, whichever seed found it.
fn case_id(case: &Case) -> String {
    let hash = sha256_hex(format!("{} {}", case.op, case.input.to_json()).as_bytes());
    format!("{}-{}", case.op.rsplit('.').next().unwrap_or_default(), &hash[..10])
}
