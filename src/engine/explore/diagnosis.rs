//! Naming the faults behind an adapter's wrong answers, or saying nothing.
//!
//! A fault is named only if it gives the adapter's wrong answers exactly, is never wrong where the
//! adapter is right, and no other fault explains the same cases as well.

use std::collections::{BTreeSet, HashSet};

use super::faulty::{is_alike, wrong_answer};
use crate::engine::adapter::Answer;
use crate::engine::findings::{self, Diagnosis};
use crate::engine::protocol::{Fault, Ops};
use crate::engine::runner::{FailureKind, Item, Record, Verdict};
use crate::engine::suite::Plan;
use crate::engine::support::interrupt;
use crate::engine::support::order;
use crate::engine::vector::{Case, Expect, Field, Fields};

/// The most right answers that a suspect is held against. This bounds the time on huge files.
const MAX_RIGHT: usize = 20_000;

/// The most wrong answers that every fault is tried on at a time.
const MAX_SAMPLE: usize = 12;

/// The cases that an adapter got right, by index.
#[derive(Default)]
pub struct Passed(Vec<u64>);

impl Passed {
    pub fn note(&mut self, record: &Record) {
        // Faults take the reference's choices, so a pass by another choice refutes none of them.
        let is_usual = match (&record.item.case.expect, &record.choice) {
            (Expect::Policy(policy), Some(choice)) => policy.outcomes[0].0 == choice.1,
            _ => true,
        };
        if matches!(record.verdict, Verdict::Pass | Verdict::Stale)
            && is_usual
            && self.0.len() < MAX_RIGHT
        {
            self.0.push(record.item.index);
        }
    }

    pub fn cases<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = Item<'a>> {
        let is_before_end = |item: &Item| self.0.last() >= Some(&item.index);
        plan.cases()
            .map_while(Result::ok)
            .take_while(move |item| is_before_end(item) && !interrupt::is_requested())
            .filter(|item| self.0.binary_search(&item.index).is_ok())
    }
}

/// A wrong answer that was clean.
struct Wrong<'a> {
    name: &'a str,
    case: &'a Case,
    answer: &'a Answer,
    symptom: String,
}

struct Suspect<'a> {
    fault: &'a Fault,
    /// The wrong answers that the fault gives too.
    explains: BTreeSet<usize>,
    /// How often both are wrong, but not alike. A second fault on the same case does that.
    differs: usize,
}

impl<'a> Wrong<'a> {
    fn of(record: &'a Record) -> Option<Self> {
        let failure = record.failure.as_ref();
        let failure =
            failure.filter(|f| !f.kind.is_breakdown() && f.kind != FailureKind::Policy)?;
        Some(Self {
            name: &record.item.name,
            case: &record.item.case,
            answer: &failure.answer,
            symptom: findings::key(record),
        })
    }
}

/// The cause of the one fault that gives most of these wrong answers, and is seldom wrong where the
/// adapter is right.
pub fn nearest(failed: &[&Record], right: &[&Case], plan: &Plan) -> Option<String> {
    let sample = failed.iter().step_by(failed.len().div_ceil(MAX_SAMPLE).max(1));
    let size = sample.len();
    let wrong: Vec<_> = sample
        .filter_map(|record| Wrong::of(record))
        .filter(|wrong| !is_alike(&plan.ops.run(&wrong.case.op, &wrong.case.input), wrong.answer))
        .collect();
    // Many bugs give the same yes or no, so there the match must be closer.
    let is_blunt = wrong.iter().all(|wrong| blunt_answer(wrong).is_some());
    let (least, spare) =
        if is_blunt { (size, failed.len() / 4) } else { (size.div_ceil(2), failed.len()) };
    let score = |fault: Fault| {
        let (mut alike, mut unlike) = (0, size - wrong.len());
        for wrong in &wrong {
            match wrong_answer(&plan.ops, &fault, wrong.case) {
                Some(answer) if is_alike(&answer, wrong.answer) => alike += 1,
                _ if unlike + least >= size => return None,
                _ => unlike += 1,
            }
        }
        let mut refuting =
            right.iter().filter(|case| wrong_answer(&plan.ops, &fault, case).is_some());
        (alike >= least.max(2) && refuting.nth(spare).is_none()).then_some((alike, fault.cause))
    };
    let mut scores: Vec<_> = plan.registry.faults().filter_map(score).collect();
    order::sort_by_key(&mut scores, |score| *score);
    let best = scores.pop()?;
    scores.last().is_none_or(|next| next.0 < best.0).then(|| best.1.to_owned())
}

pub fn diagnose(failed: &[&Record], passed: &Passed, plan: &Plan) -> Vec<Diagnosis> {
    let wrong = failed.iter().filter_map(|record| Wrong::of(record));
    // Where the reference answers alike, so does every fault, and it is the vector that is wrong.
    let is_reference =
        |wrong: &Wrong| is_alike(&plan.ops.run(&wrong.case.op, &wrong.case.input), wrong.answer);
    let mut wrong: Vec<_> = wrong.filter(|wrong| !is_reference(wrong)).collect();
    drop_indiscriminate(&mut wrong, passed, plan);
    if wrong.is_empty() {
        return Vec::new();
    }
    let faults: Vec<_> = plan.registry.faults().collect();
    // Trying every fault on every case would take far longer than the run. A fault is pursued only
    // if it gives one of a few answers that nothing explains yet.
    let (mut untried, mut suspects) = (Vec::from_iter(&faults), Vec::<Suspect>::new());
    let mut left: Vec<_> = (0..wrong.len()).collect();
    while !left.is_empty() {
        let few = spread(&wrong, &left);
        let gives = |fault: &Fault, wrong: &Wrong| {
            wrong_answer(&plan.ops, fault, wrong.case)
                .is_some_and(|answer| is_alike(&answer, wrong.answer))
        };
        let likely = untried.extract_if(.., |fault| few.iter().any(|at| gives(fault, &wrong[*at])));
        let mut new: Vec<_> =
            likely.filter_map(|fault| suspect(&plan.ops, fault, &wrong)).collect();
        let mut right = passed.cases(plan);
        while !new.is_empty()
            && let Some(item) = right.next()
        {
            new.retain(|suspect| wrong_answer(&plan.ops, suspect.fault, &item.case).is_none());
        }
        if new.is_empty() {
            break;
        }
        left.retain(|at| new.iter().all(|suspect| !suspect.explains.contains(at)));
        suspects.extend(new);
    }
    if interrupt::is_requested() {
        return Vec::new();
    }
    let named = choose(suspects);
    let explained: HashSet<_> =
        named.iter().flat_map(|suspect| &suspect.explains).copied().collect();
    let sure = named
        .into_iter()
        .filter(|suspect| suspect.explains.iter().any(|at| is_telling(*at, &wrong, &explained)));
    let describe = |Suspect { fault, explains, .. }| Diagnosis {
        fault: fault.name.to_owned(),
        cause: fault.cause.to_owned(),
        fix: fault.fix.to_owned(),
        cases: explains.into_iter().map(|at| wrong[at].name.to_owned()).collect(),
    };
    let mut diagnoses: Vec<Diagnosis> = sure.map(describe).collect();
    // An answer that is too blunt to prove a fault is still explained by one that others prove.
    for wrong in failed.iter().filter_map(|record| Wrong::of(record)) {
        if diagnoses.iter().any(|found| found.cases.contains(wrong.name)) {
            continue;
        }
        let gives = |found: &&mut Diagnosis| {
            let fault = faults.iter().find(|fault| fault.name == found.fault);
            let answer = fault.and_then(|fault| wrong_answer(&plan.ops, fault, wrong.case));
            answer.is_some_and(|answer| is_alike(&answer, wrong.answer))
        };
        if let Some(found) = diagnoses.iter_mut().find(gives).filter(|_| !is_reference(&wrong)) {
            found.cases.insert(wrong.name.to_owned());
        }
    }
    diagnoses
}

/// A few of these wrong answers: the first with each symptom, and some from all over.
fn spread(wrong: &[Wrong], left: &[usize]) -> BTreeSet<usize> {
    let mut seen = HashSet::new();
    let firsts = left.iter().filter(|at| seen.insert(&wrong[**at].symptom)).take(2 * MAX_SAMPLE);
    order::gather(firsts.chain(left.iter().step_by(left.len().div_ceil(MAX_SAMPLE))).copied())
}

/// An adapter that always refuses, or always says "valid", matches every strict or lax fault. So a
/// blunt answer counts only in an op where the adapter has shown that it can give another.
fn drop_indiscriminate(wrong: &mut Vec<Wrong>, passed: &Passed, plan: &Plan) {
    let key = |wrong: &Wrong| Some((wrong.case.op.clone(), blunt_answer(wrong)?));
    let mut constant: HashSet<_> = wrong.iter().filter_map(key).collect();
    let mut right = passed.cases(plan);
    while !constant.is_empty()
        && let Some(Item { case, .. }) = right.next()
    {
        constant.retain(|(op, answer)| *op != case.op || !demands_other(&case.expect, answer));
    }
    wrong.retain(|wrong| key(wrong).is_none_or(|key| !constant.contains(&key)));
}

fn suspect<'a>(ops: &Ops, fault: &'a Fault, wrong: &[Wrong]) -> Option<Suspect<'a>> {
    let mut suspect = Suspect { fault, explains: BTreeSet::new(), differs: 0 };
    for (at, wrong) in wrong.iter().enumerate().take_while(|_| !interrupt::is_requested()) {
        match wrong_answer(ops, fault, wrong.case) {
            Some(answer) if is_alike(&answer, wrong.answer) => _ = suspect.explains.insert(at),
            Some(_) => suspect.differs += 1,
            None => {}
        }
    }
    (suspect.explains.len() > suspect.differs / 3).then_some(suspect)
}

/// A refusal, or a yes, a no or a status: an answer that many different bugs give.
fn blunt_answer(wrong: &Wrong) -> Option<String> {
    let Ok(output) = wrong.answer else { return Some(String::new()) };
    let is_word =
        |field: &Field| matches!(field, Field::Json(value) if value.to_string().len() <= 24);
    output.iter().all(|(_, field)| is_word(field)).then(|| spell(output))
}

fn spell(output: &Fields) -> String {
    output.to_json().to_string()
}

/// Whether meeting this expectation shows that the adapter does not always give `blunt`.
fn demands_other(expect: &Expect, blunt: &str) -> bool {
    expect.choices().all(|choice| match choice {
        Expect::Reject(_) => !blunt.is_empty(),
        Expect::Output(wanted) => {
            let answer = blunt.parse::<crate::Json>().unwrap_or_default();
            wanted.iter().any(|(name, field)| answer[name] != field.to_json())
        }
        _ => true,
    })
}

/// A blunt answer is evidence only if named faults explain most of the cases that got it.
fn is_telling(at: usize, wrong: &[Wrong], explained: &HashSet<usize>) -> bool {
    if blunt_answer(&wrong[at]).is_none() {
        return true;
    }
    let is_same = |other: &usize| {
        wrong[*other].case.op == wrong[at].case.op
            && is_alike(wrong[at].answer, wrong[*other].answer)
    };
    let (known, unknown): (Vec<_>, Vec<_>) =
        (0..wrong.len()).filter(is_same).partition(|other| explained.contains(other));
    known.len() >= unknown.len()
}

/// Takes the fault that explains the most cases, then the best for those left, and so on.
fn choose(mut suspects: Vec<Suspect>) -> Vec<Suspect> {
    let mut named = Vec::new();
    loop {
        suspects.retain(|suspect| !suspect.explains.is_empty());
        order::sort_by_key(&mut suspects, |suspect| {
            (suspect.explains.len(), std::cmp::Reverse(suspect.differs))
        });
        let Some(best) = suspects.pop() else { return named };
        let has_rival = suspects
            .iter()
            .any(|other| other.explains == best.explains && other.differs == best.differs);
        suspects
            .iter_mut()
            .for_each(|other| other.explains.retain(|at| !best.explains.contains(at)));
        if !has_rival {
            named.push(best);
        }
    }
}
