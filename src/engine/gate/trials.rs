//! Each case as a test, through libtest-mimic.

use std::process::ExitCode;

use libtest_mimic::{Arguments, Completion, Trial};

use super::Gate;
use super::demands::Demands;
use super::twins::Witness;
use super::whole::scope;
use crate::engine::adapter::{Connection, ask};
use crate::engine::report::{Head, Identity, Line, detail, exit};
use crate::engine::runner::{Item, Record, Verdict};
use crate::engine::suite::Plan;
use crate::engine::support::console;
use crate::engine::support::error::{Error, Result};
use crate::engine::support::text::{quote, visible};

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
    let plan = leak(Plan::load_for(gate.registry, &targets, only.clone())?);
    let entrant = if only.is_some() {
        leak(super::Entrant { suites: Vec::new(), ..entrant.clone() })
    } else {
        entrant
    };
    let demands = leak(Demands::load(entrant, plan, false)?);
    let connection = leak(Connection::start(&entrant.spec).map_err(Error::new)?);
    let head = leak(Head { rules: plan.rules(), ..Head::default() });
    let scope =
        (gate.targets.is_empty() && only.is_none()).then(|| scope(plan, Some(connection), demands));

    let mut usage = demands.known.as_ref().map(|known| known.usage(false));
    let mut unmatched = gate.selection.unmatched();
    let mut trials = Vec::new();
    for item in plan.cases() {
        let item = item?;
        let is_covered = connection.covers(&item.case);
        usage.iter_mut().for_each(|usage| usage.exists(&item.name, is_covered));
        unmatched.see(&item.name, &item.case.op);
        let is_in_scope = scope.as_ref().is_none_or(|scope| scope.contains(&item.origin.target));
        if is_in_scope && gate.selection.admits(&item.name, &item.case.op) {
            let trial = Trial::ignorable_test(visible(&item.name), move || {
                run(item, plan, connection, demands, gate.strict, head)
            });
            trials.push(trial.with_ignored_flag(!is_covered));
        }
    }

    let mut problems = demands.missing_ops(connection);
    if trials.iter().all(Trial::has_ignored_flag) {
        problems.push("no case ran: the adapter declares no op of these cases".to_owned());
    }
    problems.extend(
        plan.empty_targets.iter().map(|target| format!("{} holds no vector file", quote(target))),
    );
    problems.extend(unmatched.complaints());
    if let Some(usage) = usage.as_mut().filter(|usage| only.is_none() && !usage.unused().is_empty())
    {
        demands.look_beyond(usage, connection)?;
        problems.extend(usage.unused());
    }
    trials.push(Trial::test(GATE_TEST, move || {
        if problems.is_empty() { Ok(()) } else { Err(problems.join("\n").into()) }
    }));
    Ok(trials)
}

fn run(
    item: Item,
    plan: &Plan,
    connection: &Connection,
    demands: &Demands,
    strict: bool,
    head: &Head,
) -> std::result::Result<Completion, libtest_mimic::Failed> {
    if let Some(gap) = connection.gap(&item.case) {
        return Err(detail::gap(&Record::not_covered(item, gap)).into());
    }
    let reply = ask(&mut *connection.driver(), &[&item.case]).pop().ok_or("interrupted")?;
    let standard = demands.standard(strict);
    let record =
        Witness::new(plan, connection, standard.checker).review(standard.record(item, reply));
    match record.verdict {
        Verdict::Pass => Ok(Completion::Completed),
        Verdict::Warn => {
            Ok(Completion::ignored_with(format!("warning: {}", detail::headline(&record))))
        }
        Verdict::NotCovered => Ok(Completion::ignored_with(detail::gap(&record))),
        Verdict::Known => Ok(Completion::ignored_with("known failure")),
        _ => {
            let lines = detail::lines(&record, head, &Identity::default());
            Err(lines.iter().map(Line::text).collect::<Vec<_>>().join("\n").into())
        }
    }
}
