//! A user's own implementation, wrapped in one generic fault at a time. The main function is
//! [`measure`].

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::audit::{Catch, Measured, Tested};
use super::slips::{SLIPS, Slip};
use super::swept::Sweep;
use crate::engine::adapter::{Answer, OpError, Panel, Stop};
use crate::engine::runner::Referee;
use crate::engine::suite::Plan;
use crate::engine::support::order;
use crate::engine::support::text::excerpt;
use crate::engine::vector::{Case, Expect, Field, Level};

/// How many cases are asked at once in the search for one that catches a fault.
const BATCH: usize = 64;

/// A case that the reference passes, with its name and the reference's answer.
struct Known {
    name: String,
    case: Case,
    answer: Answer,
}

/// What a fault does to one field.
enum Wrap {
    Input(&'static Slip),
    Output(&'static Slip),
    /// It uses this value whatever it is given, or acts as if the field were not there.
    Ignores(Option<Field>),
    /// For a value of the field that it has met, it repeats its first answer.
    Caches(HashMap<String, Answer>),
}

struct Reference<'a, 'p> {
    panel: &'a mut Panel<'p>,
    referee: &'a Referee<'a>,
    sweep: &'a Sweep<'a>,
    /// The requests that got neither an output nor a refusal.
    breaks: Vec<String>,
}

/// Holds the cases of `plan` against the faults of the one adapter in `panel`.
pub fn measure(
    plan: &Plan,
    sweep: &Sweep,
    panel: &mut Panel,
    referee: &Referee,
) -> Result<Measured, Stop> {
    let items = plan.cases().collect::<Result<Vec<_>, _>>()?;
    let cases: Vec<_> = items.iter().map(|item| &*item.case).collect();
    let mut measured = Measured { gaps: gaps(plan, &cases), ..Measured::default() };
    let mut ops = BTreeMap::<&str, Vec<Known>>::new();
    for (item, reply) in items.iter().zip(panel.ask_one(0, &cases)?) {
        let (name, case) = (item.name.clone(), &*item.case);
        match reply.map(|reply| reply.answer) {
            Some(answer) if referee.judge(&case.expect, &answer).is_met() => {
                ops.entry(&case.op).or_default().push(Known { name, case: case.clone(), answer });
            }
            Some(_) => measured.doubtful.push(name),
            None if panel.has_op(0, &case.op) || plan.ops.is_built_in(&case.op) => {}
            None => _ = measured.absent.insert(case.op.clone()),
        }
    }

    let requests = sweep.requests(plan)?;
    let mut reference = Reference { panel, referee, sweep, breaks: Vec::new() };
    for (op, own) in &ops {
        let swept = reference.settle(requests.iter().filter(|case| case.op == *op).collect())?;
        if swept.is_empty() && own.iter().all(|known| known.answer.is_err()) {
            measured.gaps.push(format!("a valid input of the op {op}"));
        }
        let mut ranked: Vec<_> = own.iter().collect();
        order::sort_by_key(&mut ranked, |known| known.case.level == Level::Should);
        for (field, wrap) in wraps(plan, sweep, own, &swept) {
            let (name, cause) = wrap.describe(op, &field);
            let catch = reference.first_wrong(&field, &wrap, ranked.iter().copied())?;
            let offer = match catch {
                Some(_) => None,
                None => reference.first_wrong(&field, &wrap, swept.iter())?,
            };
            if catch.is_some() || offer.is_some() {
                let catch = catch.map(|known| Catch {
                    case: known.name.clone(),
                    needs_strict: known.case.level == Level::Should,
                });
                let offer = offer.map(|known| known.case.clone());
                measured.faults.push(Tested { group: "generic", name, cause, catch, offer });
            }
        }
        // An answer that has since changed would have been put down to some fault.
        let again = reference.ask(&own.iter().map(|known| &known.case).collect::<Vec<_>>())?;
        let changed = own.iter().zip(again).filter(|(known, answer)| {
            answer
                .as_ref()
                .is_some_and(|answer| !referee.judge(&known.case.expect, answer).is_met())
        });
        measured
            .doubtful
            .extend(changed.map(|(known, _)| format!("{}, when asked again", known.name)));
    }
    measured.breaks = reference.breaks;
    Ok(measured)
}

/// The ops and optional fields that a manifest declares and no case has. No sweep reaches them.
fn gaps(plan: &Plan, cases: &[&Case]) -> Vec<String> {
    let mut gaps = Vec::new();
    for op in plan.ops.declared() {
        let own: Vec<_> = cases.iter().filter(|case| case.op == op.name).collect();
        if own.is_empty() {
            gaps.push(format!("the op {}", op.name));
            continue;
        }
        let unused = op
            .input
            .iter()
            .filter(|slot| own.iter().all(|case| case.input.get(slot.name).is_none()));
        gaps.extend(unused.map(|slot| format!("the field `{}` of {}", slot.name, op.name)));
    }
    gaps
}

/// The built-in reference's answer, which has the last word on its own ops.
fn built_in(referee: &Referee, case: &Case) -> Option<Answer> {
    referee.ops.is_built_in(&case.op).then(|| referee.answer(&case.op, &case.input))
}

fn key(field: &Field) -> String {
    field.to_json().to_string()
}

/// Each fault that one op may have, with its field. `own` has the suite's cases of the op.
fn wraps(plan: &Plan, sweep: &Sweep, own: &[Known], swept: &[Known]) -> Vec<(String, Wrap)> {
    let op = &own[0].case.op;
    let (mut inputs, mut outputs) = (BTreeSet::new(), BTreeSet::new());
    for Known { case, answer, .. } in own.iter().chain(swept) {
        inputs.extend(case.input.iter().map(|field| field.0.to_owned()));
        for output in answer.iter().map(|output| plan.ops.output_of(op, output)) {
            outputs.extend(output.iter().map(|field| field.0.to_owned()));
        }
    }
    let seeds = || sweep.seeds.iter().filter(|seed| seed.case.op == *op);
    let mut all = Vec::new();
    for name in &inputs {
        all.extend(SLIPS.iter().map(|slip| (name.clone(), Wrap::Input(slip))));
        let slots = plan.ops.get(op).map_or(&[][..], |op| op.input);
        let is_optional = slots.iter().any(|slot| slot.name == name && slot.is_optional);
        let usual = seeds().find_map(|seed| seed.case.input.get(name)).filter(|_| !is_optional);
        all.push((name.clone(), Wrap::Ignores(usual.cloned())));
        if inputs.len() > 1 {
            let first = own.iter().rev().filter_map(|known| {
                Some((key(known.case.input.get(name)?), Ok(known.answer.clone().ok()?)))
            });
            all.push((name.clone(), Wrap::Caches(first.collect())));
        }
    }
    for name in &outputs {
        all.extend(SLIPS.iter().map(|slip| (name.clone(), Wrap::Output(slip))));
    }
    all
}

impl Wrap {
    /// Its name, and what it does.
    fn describe(&self, op: &str, field: &str) -> (String, String) {
        let (side, name, cause) = match self {
            Self::Input(slip) => ("input", slip.name, slip.cause),
            Self::Output(slip) => ("output", slip.name, slip.cause),
            Self::Ignores(_) => ("input", "ignore", "ignores {}"),
            Self::Caches(_) => ("input", "cache", "caches its answers by {} alone"),
        };
        let (op, field) = (excerpt(op, 120), excerpt(field, 60));
        let place = format!("the {side} `{field}`");
        (format!("{op}/{side}.{field}/{name}"), cause.replace("{}", &place))
    }

    /// What it asks the reference in place of `case`, if that is something else.
    fn request(&self, name: &str, case: &Case) -> Option<Case> {
        let (old, input) = (case.input.get(name)?, || case.input.clone());
        let input = match self {
            Self::Input(slip) => input().with(name, slip.apply(old)?),
            Self::Ignores(Some(usual)) if usual != old => input().with(name, usual.clone()),
            Self::Ignores(None) => input().without(name),
            _ => return None,
        };
        Some(Case { needs: case.needs.clone(), ..Case::request(&case.op, input) })
    }

    /// What it answers without asking again, if that may be something else.
    fn answer(&self, name: &str, known: &Known) -> Option<Answer> {
        match self {
            Self::Output(slip) => {
                let output = known.answer.as_ref().ok()?;
                Some(Ok(output.clone().with(name, slip.apply(output.get(name)?)?)))
            }
            Self::Caches(first) => first.get(&key(known.case.input.get(name)?)).cloned(),
            _ => None,
        }
    }
}

impl Reference<'_, '_> {
    /// An answer for each case, or `None` if it is not covered or the reference breaks on it.
    fn ask(&mut self, cases: &[&Case]) -> Result<Vec<Option<Answer>>, Stop> {
        let (replies, referee) = (self.panel.ask_one(0, cases)?, self.referee);
        let clean = cases.iter().zip(replies).map(|(case, reply)| match reply?.answer {
            // The request breaks the contract of a built-in op.
            Err(OpError::Error(_))
                if matches!(built_in(referee, case), Some(Err(OpError::Error(_)))) =>
            {
                None
            }
            Err(OpError::Error(cause)) => {
                let input = excerpt(case.input.to_json().to_string(), 200);
                self.breaks.push(format!(
                    "{} {input}: {}",
                    excerpt(&case.op, 120),
                    excerpt(cause, 200)
                ));
                None
            }
            answer => Some(answer),
        });
        Ok(clean.collect())
    }

    /// The cases that the reference's answers make, the best to offer first.
    fn settle(&mut self, requests: Vec<&Case>) -> Result<Vec<Known>, Stop> {
        let answers = self.ask(&requests)?;
        let known = requests.iter().zip(answers).filter_map(|(request, answer)| {
            let (answer, ours) = (answer?, built_in(self.referee, request));
            let case =
                self.sweep.settle(self.referee, request, ours.as_ref().unwrap_or(&answer))?;
            let is_right = ours.is_none() || self.referee.judge(&case.expect, &answer).is_met();
            is_right.then(|| Known { name: case.id.clone(), case, answer })
        });
        let mut known: Vec<_> = known.collect();
        order::sort_by_key(&mut known, |Known { case, .. }| {
            (case.level, matches!(case.expect, Expect::Reject(_)), case.input.size())
        });
        Ok(known)
    }

    /// The first case that the wrapped reference fails.
    fn first_wrong<'k>(
        &mut self,
        field: &str,
        wrap: &Wrap,
        mut cases: impl Iterator<Item = &'k Known>,
    ) -> Result<Option<&'k Known>, Stop> {
        let (referee, sweep) = (self.referee, self.sweep);
        let is_wrong = |known: &Known, answer: Option<Answer>| {
            answer.is_some_and(|answer| !referee.judge(&known.case.expect, &answer).is_met())
        };
        if matches!(wrap, Wrap::Output(_) | Wrap::Caches(_)) {
            return Ok(cases.find(|known| is_wrong(known, wrap.answer(field, known))));
        }
        let mut changed = cases.filter_map(|known| {
            Some((known, wrap.request(field, &known.case).filter(|case| sweep.admits(case))?))
        });
        // Most faults fall to one of the first cases, and an adapter may be slow.
        let mut size = 1;
        loop {
            let (batch, requests): (Vec<_>, Vec<_>) = changed.by_ref().take(size).unzip();
            let answers = self.ask(&requests.iter().collect::<Vec<_>>())?;
            let wrong = batch
                .iter()
                .zip(answers)
                .find_map(|(known, answer)| is_wrong(known, answer).then_some(*known));
            if wrong.is_some() || batch.is_empty() {
                return Ok(wrong);
            }
            size = BATCH.min(4 * size);
        }
    }
}
