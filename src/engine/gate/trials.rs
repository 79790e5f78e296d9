//! Each case as a test, through libtest-mimic.

use std::process::ExitCode;

use libtest_mimic::{Arguments, Completion, Failed, Trial};

use super::census::Census;
use super::demands::Demands;
use super::setup::{Entrant, Gate};
use super::twins::Witness;
use super::whole::scope;
use crate::engine::adapter::{Connection, Gap, ask};
use crate::engine::report::{Head, Identity, Line, detail, exit};
use crate::engine::runner::{Item, Record, Referee, Verdict};
use crate::engine::suite::{Loading, Plan};
use crate::engine::support::console;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::visible;
use crate::engine::vector::Level;

const GATE_TEST: &str = "gate";

pub fn main(gate: Result<Gate<'static>>) -> ExitCode {
    let arguments = Arguments::from_args();
    match gate.and_then(|gate| trials(leak(gate), &arguments)) {
        Ok(trials) => libtest_mimic::run(&arguments, trials).exit_code(),
        Err(error) => {
            console::note(format_args!("error: {error}"));
            ExitCode::from(exit::BAD_INPUT)
        }
    }
}

/// Tests must own what they use, and the process ends with them.
fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

fn trials(gate: &'static Gate, arguments: &Arguments) -> Result<Vec<Trial>> {
    let entrant = &gate.entrants[0];
    // nextest starts a process for each test, which should not read the whole corpus.
    let only = arguments.filter.clone().filter(|name| arguments.exact && name != GATE_TEST);
    let targets = if gate.targets.is_empty() {
        gate.registry.names().map(str::to_owned).collect()
    } else {
        gate.targets.clone()
    };
    let loading = Loading { only: only.clone(), ..gate.loading() };
    let plan = leak(Plan::load_for(gate.registry, &targets, loading)?);
    let entrant = if only.is_some() {
        leak(Entrant { suites: Vec::new(), ..entrant.clone() })
    } else {
        entrant
    };
    let demands = leak(Demands::load(gate, entrant, plan)?);
    let connection = leak(Connection::start(&entrant.spec).map_err(Error::new)?);
    let head = leak(Head { rules: plan.rules(), ..Head::default() });
    let scope =
        (gate.targets.is_empty() && only.is_none()).then(|| scope(plan, Some(connection), demands));

    let judge =
        move |item: &Item<'static>| judge(item.clone(), plan, connection, demands, gate.strict);
    let mut usage = demands.known.as_ref().map(|known| known.usage(false));
    let mut census = Census::new(gate, plan);
    let (mut trials, mut covered) = (Vec::new(), Vec::new());
    for item in plan.cases() {
        let item = item?;
        let is_covered = connection.covers(&item.case);
        usage.iter_mut().for_each(|usage| usage.exists(&item.name, is_covered));
        let is_selected = scope.as_ref().is_none_or(|scope| scope.contains(&item.origin.target))
            && gate.selection.admits(&item.name, &item.case.op);
        census.see(&item, || is_selected && is_covered);
        if !is_selected {
            continue;
        }
        // nextest shows a test as skipped only if the list of tests says so, so a case that may
        // turn out to be skipped is judged for that list.
        let may_be_skipped = item.case.level == Level::Should
            || item.case.twin.is_some()
            || demands.known.as_ref().is_some_and(|known| known.lists(&item.name));
        let is_ignored = !is_covered
            || (arguments.list
                && may_be_skipped
                && judge(&item).is_some_and(|record| excuse(&record).is_some()));
        covered.extend(is_covered.then(|| item.clone()));
        let trial = Trial::ignorable_test(visible(&item.name), move || {
            conclude(&judge(&item).ok_or("interrupted")?, head)
        });
        trials.push(trial.with_ignored_flag(is_ignored));
    }

    let mut problems = demands.missing_ops(connection);
    problems.extend(census.problems().into_iter().map(|problem| problem.message));
    if let Some(usage) = usage.as_mut().filter(|usage| only.is_none() && !usage.unused().is_empty())
    {
        demands.look_beyond(usage, connection)?;
        problems.extend(usage.unused());
    }
    trials.push(Trial::test(GATE_TEST, move || {
        if covered.is_empty() {
            problems.push("no case ran: the adapter declares no op of these cases".to_owned());
        } else if !covered.iter().filter_map(judge).any(|record| record.verdict == Verdict::Pass) {
            problems.push("no case passed".to_owned());
        }
        if problems.is_empty() { Ok(()) } else { Err(problems.join("\n").into()) }
    }));
    Ok(trials)
}

/// `None` if the run is interrupted.
fn judge<'a>(
    item: Item<'a>,
    plan: &Plan,
    connection: &Connection,
    demands: &Demands,
    strict: bool,
) -> Option<Record<'a>> {
    if let Some(gap) = connection.gap(&item.case) {
        return Some(Record::not_covered(item, gap));
    }
    let reply = ask(&mut *connection.driver(), &[&item.case]).pop()?;
    let referee = &Referee::new(&plan.ops, None);
    let standard = demands.standard(strict, referee);
    let mut record = standard.record(item, reply);
    Witness::new(plan, connection, referee).review(&mut record);
    Some(record)
}

/// Why a case that has run counts as neither passed nor failed, if it does.
fn excuse(record: &Record) -> Option<String> {
    match (record.verdict, record.gap.as_deref()) {
        (Verdict::Warn, _) => Some(format!("warning: {}", detail::headline(record))),
        (Verdict::Known, _) => Some("known failure".to_owned()),
        (_, Some(Gap::Twin(_))) => Some(detail::gap(record)),
        _ => None,
    }
}

fn conclude(record: &Record, head: &Head) -> std::result::Result<Completion, Failed> {
    match (record.verdict, excuse(record)) {
        (_, Some(excuse)) => Ok(Completion::ignored_with(excuse)),
        (Verdict::Pass, _) => Ok(Completion::Completed),
        (Verdict::NotCovered, _) => Err(detail::gap(record).into()),
        _ => {
            let lines = detail::lines(record, head, &Identity::default());
            Err(lines.iter().map(Line::text).collect::<Vec<_>>().join("\n").into())
        }
    }
}
