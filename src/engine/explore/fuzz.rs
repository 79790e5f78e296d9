//! Seeded requests to adapters, and each distinct disagreement as a small case.

use std::collections::{HashMap, HashSet};

use super::disagreement::{Probe, Symptom, explanations, shape};
use super::faulty::is_alike;
use super::requests::Requests;
use super::shrink::shrink;
use crate::engine::adapter::{OpError, Panel, Reply, Stop};
use crate::engine::primitives::digest::sha256_hex;
use crate::engine::protocol::Fault;
use crate::engine::runner::select::Selection;
use crate::engine::runner::{FailureKind, Record, Referee};
use crate::engine::suite::Registry;
use crate::engine::support::rng::Rng;
use crate::engine::support::text::quote;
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
    pub requests: &'a Requests<'a>,
    pub referee: &'a Referee<'a>,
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
            let probes = self.draw(&mut rng, panel, left.min(size) as usize)?;
            left -= probes.len() as u64;
            let replies =
                panel.ask_all(&probes.iter().map(|probe| &probe.case).collect::<Vec<_>>())?;
            for (probe, replies) in probes.iter().zip(replies) {
                findings.tallies.iter_mut().zip(&replies).for_each(|(tally, reply)| {
                    tally.0 += u64::from(reply.as_ref().is_some_and(|reply| {
                        !probe.is_open || !matches!(reply.answer, Err(OpError::Error(_)))
                    }))
                });
                for (adapter, record) in self.objections(probe, replies) {
                    findings.tallies[adapter].1 += 1;
                    breakdowns += cost(&record);
                    self.pursue(panel, adapter, &record, &faults, findings)?;
                }
            }
            size = if breakdowns > 0 { 32 } else { (size * 2).min(BATCH) };
        }
        findings.ended_early = left > 0;
        match findings.tallies.iter().position(|tally| *tally == (0, 0)) {
            Some(idle) => Err(Stop::NoCase(format!(
                "{}: no case ran: it has no op of these requests, or answers none",
                panel.names[idle]
            ))),
            None => Ok(()),
        }
    }

    /// Up to `count` probes, and at least one.
    fn draw(&self, rng: &mut Rng, panel: &Panel, count: usize) -> Result<Vec<Probe>, Stop> {
        let has_takers = |takes: &dyn Fn(usize) -> bool| {
            (0..panel.names.len()).filter(|adapter| takes(*adapter)).count()
                > usize::from(self.between_adapters)
        };
        let is_wanted = |case: &Case| {
            self.selection.admits_op(&case.op)
                && self.referee.has_op(&case.op)
                && has_takers(&|adapter| panel.has_op(adapter, &case.op))
        };
        let (mut probes, mut fruitless) = (Vec::new(), 0);
        while probes.len() < count && fruitless < MAX_DRAWS {
            let (had, wanted) = (probes.len(), count - probes.len());
            let drawn =
                (0..wanted).filter_map(|_| self.requests.draw(rng)).filter(is_wanted).collect();
            let made = Probe::all(self.requests, self.referee, drawn, self.between_adapters)
                .into_iter()
                .flatten();
            probes.extend(
                made.filter(|probe| has_takers(&|adapter| panel.covers(adapter, &probe.case))),
            );
            fruitless = if probes.len() > had { 0 } else { fruitless + wanted };
        }
        if probes.is_empty() {
            let suite = quote(&self.requests.suite);
            return Err(Stop::NoCase(format!(
                "no case ran: too few adapters have a selected op of {suite}, or the reference answers no request"
            )));
        }
        Ok(probes)
    }

    fn objections<'p>(
        &self,
        probe: &'p Probe,
        replies: Vec<Option<Reply>>,
    ) -> Vec<(usize, Record<'p>)> {
        let answers = || replies.iter().flatten().map(|reply| &reply.answer);
        // Where every adapter reports an error, it is the request that is wrong.
        let is_error = |reply: &Reply| {
            reply.breakdown.is_none() && matches!(reply.answer, Err(OpError::Error(_)))
        };
        let is_shared = || answers().all(|a| answers().all(|b| is_alike(a, b) || is_alike(b, a)));
        if self.between_adapters
            && (is_shared() || replies.iter().flatten().all(is_error) && probe.is_open)
        {
            return Vec::new();
        }
        let object = |(adapter, reply): (usize, Option<Reply>)| {
            Some((adapter, probe.objection(self.referee, reply?, self.strict)?))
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
                explanations(self.referee.ops, faults, &record.item.case, &failure.answer)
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
                self.first_with(panel, adapter, &symptom.broadly(), &record.item.case, inputs)?;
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
        case: &Case,
        inputs: &[Fields],
    ) -> Result<Option<(usize, Record<'static>)>, Stop> {
        let requests =
            inputs.iter().map(|input| Case { input: input.clone(), ..case.clone() }).collect();
        let probes = Probe::all(self.requests, self.referee, requests, self.between_adapters)
            .into_iter()
            .enumerate();
        let probes: Vec<_> = probes.filter_map(|(at, probe)| Some((at, probe?))).collect();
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
