//! Asking the adapter again, to sharpen its findings. The main type is [`Prober`].
//!
//! It has a connection of its own, so nothing that happens here can reach a verdict.

use std::time::{Duration, Instant};

use super::finding::{Finding, Smallest};
use super::symptom::{Symptom, contents};
use crate::engine::adapter::{Answer, Connection, Driver, Reply, Spec, ask};
use crate::engine::explore::disagreement::Probe;
use crate::engine::explore::faulty::wrong_answer;
use crate::engine::explore::requests::Requests;
use crate::engine::explore::shrink::shrink;
use crate::engine::runner::mismatch::first_difference;
use crate::engine::runner::{Consultant, FailureKind, Record, Referee};
use crate::engine::suite::Plan;
use crate::engine::support::interrupt;
use crate::engine::support::text::excerpt;
use crate::engine::vector::{Case, Expect, Fields};

/// How many findings are probed, from the worst.
const MAX_FINDINGS: usize = 6;
/// Inputs tried for one finding, and at a time. One that kills the process costs far more.
const TRIES: (usize, usize) = (1200, 16);
const TRIES_IF_FATAL: (usize, usize) = (120, 1);
/// Listing the smaller forms of a larger input takes too long.
const MAX_INPUT: usize = 16 << 10;

const STATEFUL: &str = "the answer depends on earlier requests";

pub struct Prober<'a> {
    plan: &'a Plan,
    spec: &'a Spec<'a>,
    /// Who answers the ops that are not built in.
    reference: Option<&'a Spec<'a>>,
    /// About how long a process of the adapter takes to greet.
    startup: Duration,
    deadline: Instant,
}

/// Time is up, or the run was interrupted.
struct Stop;

impl<'a> Prober<'a> {
    /// It may take as long as the run that `began`, or a second. A fifth of that is left for the
    /// request that is under way.
    pub fn new(
        plan: &'a Plan,
        spec: &'a Spec<'a>,
        reference: Option<&'a Spec<'a>>,
        startup: Duration,
        began: Instant,
    ) -> Self {
        let allowance = (startup + began.elapsed()).max(Duration::from_secs(1));
        Self { plan, spec, reference, startup, deadline: Instant::now() + allowance.mul_f64(0.8) }
    }

    pub fn sharpen(&self, findings: &mut Vec<Finding>, records: &[&Record<'static>]) {
        let lead = |finding: &Finding| {
            records.iter().copied().find(|record| Some(&record.item.name) == finding.cases.first())
        };
        if findings.is_empty() || !self.has_time(Duration::ZERO) {
            return;
        }
        let brief = |spec: &'_ Spec<'_>| self.patience().min(spec.timeout);
        let spec = Spec { timeout: brief(self.spec), ..self.spec.clone() };
        let Ok(connection) = Connection::start(&spec) else { return };
        let is_foreign =
            records.iter().any(|record| !self.plan.ops.is_built_in(&record.item.case.op));
        let reference = self.reference.filter(|_| is_foreign);
        let reference = reference.map(|spec| Spec { timeout: brief(spec), ..spec.clone() });
        let reference = reference.as_ref().and_then(|spec| Connection::start(spec).ok());
        let consultant = reference.as_ref().map(Consultant::new);
        let referee = Referee::new(&self.plan.ops, consultant.as_ref());

        let mut driver = None;
        for finding in findings.iter_mut().take(MAX_FINDINGS) {
            // The run itself has sent each case that killed a process to a new one.
            let Some(record) = lead(finding).filter(|record| !is_fatal(record)) else { continue };
            if connection.is_in_process() || (driver.is_some() && !self.has_time(2 * self.startup))
            {
                break;
            }
            let replies = ask(&mut **driver.insert(connection.driver()), &[&record.item.case]);
            if replies.first().is_some_and(|reply| has_recovered(record, reply, &referee)) {
                mark_stateful(finding);
            }
        }
        join_stateful(findings);

        let mut driver = driver.unwrap_or_else(|| connection.driver());
        let mut requests = None;
        for finding in findings.iter_mut().take(MAX_FINDINGS) {
            let Some(record) = lead(finding) else { continue };
            let case = &record.item.case;
            let can_judge = referee.has_op(&case.op) || is_fatal(record);
            let is_stateful = finding.cause.as_deref() == Some(STATEFUL);
            if !can_judge
                || is_stateful
                || case.input.size() > MAX_INPUT
                || !self.has_time(Duration::ZERO)
            {
                continue;
            }
            let Ok(requests) = requests.get_or_insert_with(|| Requests::new(self.plan)) else {
                return;
            };
            let mut search = Search {
                prober: self,
                connection: &connection,
                driver: &mut *driver,
                referee: &referee,
                requests,
                record,
                smallest: None,
                passed: Vec::new(),
            };
            search.run();
            search.report(finding);
        }
    }

    /// How long a probe waits for a reply.
    fn patience(&self) -> Duration {
        (3 * self.startup).max(Duration::from_millis(400))
    }

    fn has_time(&self, needed: Duration) -> bool {
        Instant::now() + needed < self.deadline && !interrupt::is_requested()
    }
}

fn kind(record: &Record) -> Option<FailureKind> {
    record.failure.as_ref().map(|failure| failure.kind)
}

fn is_fatal(record: &Record) -> bool {
    kind(record).is_some_and(|kind| kind.is_breakdown() && kind != FailureKind::Error)
}

/// Whether a case that failed in the run passes alone. A signer that draws random numbers may do
/// that by chance, and an unpinned outcome always does.
fn has_recovered(record: &Record, reply: &Reply, referee: &Referee) -> bool {
    let expect = &record.item.case.expect;
    kind(record) != Some(FailureKind::Policy)
        && !expect.choices().any(|choice| matches!(choice, Expect::Verify(_)))
        && referee.judge(expect, &reply.answer).is_met()
}

fn mark_stateful(finding: &mut Finding) {
    finding.cause = Some(STATEFUL.to_owned());
    finding.fix = Some("keep nothing from one call to the next".to_owned());
    finding.resembles = None;
    let case = excerpt(&finding.cases[0], 200);
    finding.notes.insert(0, format!("{case} passes when it is the first request of a new process"));
}

fn join_stateful(findings: &mut Vec<Finding>) {
    let is_stateful = |finding: &Finding| finding.cause.as_deref() == Some(STATEFUL);
    let Some(first) = findings.iter().position(is_stateful) else { return };
    while let Some(last) = findings.iter().rposition(is_stateful).filter(|last| *last > first) {
        let other = findings.remove(last);
        findings[first].join(other);
    }
}

/// The shrinking of one case.
struct Search<'s> {
    prober: &'s Prober<'s>,
    connection: &'s Connection<'s>,
    driver: &'s mut dyn Driver,
    referee: &'s Referee<'s>,
    requests: &'s Requests<'s>,
    record: &'s Record<'static>,
    smallest: Option<Record<'static>>,
    /// The probes that got a right answer.
    passed: Vec<(Case, Answer)>,
}

impl Search<'_> {
    fn run(&mut self) {
        let (budget, batch) = if is_fatal(self.record) { TRIES_IF_FATAL } else { TRIES };
        // Whatever stops it, the smallest input so far stands.
        let _ = shrink(self.record.item.case.input.clone(), batch, budget, |inputs| {
            self.first_failing(inputs)
        });
    }

    /// The first of these inputs that fails as the case does.
    fn first_failing(&mut self, inputs: &[Fields]) -> Result<Option<usize>, Stop> {
        // A breakdown is repeated in a new process before it is believed.
        let cost = match kind(self.record) {
            Some(FailureKind::Timeout) => 2 * (self.prober.patience() + self.prober.startup),
            _ if is_fatal(self.record) => 2 * self.prober.startup,
            _ => Duration::ZERO,
        };
        for (at, probe) in self.probes(inputs).into_iter().enumerate() {
            if !self.prober.has_time(cost) {
                return Err(Stop);
            }
            let Some(probe) = probe.filter(|probe| self.connection.covers(&probe.case)) else {
                continue;
            };
            let reply = ask(self.driver, &[&probe.case]).pop().ok_or(Stop)?;
            let answer = reply.answer.clone();
            match probe.objection(self.referee, reply, true) {
                Some(record) if looks(&record) == looks(self.record) => {
                    self.smallest = Some(record.to_static());
                    return Ok(Some(at));
                }
                Some(_) => {}
                None if probe.is_open && !is_fatal(self.record) => {}
                None => self.passed.push((probe.case.clone(), answer)),
            }
        }
        Ok(None)
    }

    fn probes(&self, inputs: &[Fields]) -> Vec<Option<Probe>> {
        let case = &*self.record.item.case;
        let cases = inputs.iter().map(|input| Case { input: input.clone(), ..case.clone() });
        if self.referee.has_op(&case.op) {
            return Probe::all(self.requests, self.referee, cases.collect(), false);
        }
        // With no reference, only a breakdown can be told from a right answer.
        let open = |case: Case| {
            let request = Case::request(&case.op, case.input);
            let is_sound =
                self.requests.admits(&request) && self.referee.ops.check(&request).is_ok();
            let level = crate::engine::vector::Level::Should;
            is_sound.then_some(Probe { case: Case { level, ..request }, is_open: true })
        };
        cases.map(open).collect()
    }

    fn report(self, finding: &mut Finding) {
        let (plan, record) = (self.prober.plan, self.smallest.as_ref().unwrap_or(self.record));
        // A fault that is wrong where the adapter has just been right is not the adapter's bug.
        let fault = plan.registry.faults().find(|fault| {
            finding.cause.as_deref() == Some(fault.cause)
                && fault.ops.contains(&record.item.case.op.as_str())
        });
        let refutes = |(case, answer): &(Case, Answer)| {
            matches!(case.expect, Expect::Output(_) | Expect::Reject(_))
                && answer.is_ok() == matches!(case.expect, Expect::Output(_))
                && fault
                    .as_ref()
                    .is_some_and(|fault| wrong_answer(&plan.ops, fault, case).is_some())
        };
        if self.passed.iter().any(refutes) {
            finding.doubt();
        }
        let case = &record.item.case;
        let role = plan.ops.role(&case.op);
        let valid = self
            .passed
            .iter()
            .map(|passed| &passed.0)
            .filter(|passed| !role.is_negative(&passed.expect));
        let neighbour = valid.min_by_key(|passed| distance(&passed.input, &case.input));
        if self.smallest.is_none() && neighbour.is_none() {
            return;
        }
        let problem = match record.failure.as_deref() {
            Some(failure) if failure.kind != FailureKind::Timeout => {
                failure.message.lines().next().unwrap_or_default()
            }
            _ => "it hangs",
        };
        finding.smallest = Some(Smallest {
            op: case.op.clone(),
            input: case.input.clone(),
            problem: excerpt(problem, 400),
            neighbour: neighbour.map(|passed| passed.input.clone()),
        });
    }
}

/// What must stay the same while an input shrinks, so that it does not slide into another bug.
fn looks(record: &Record) -> Option<Symptom> {
    record.failure.as_ref().map(|failure| Symptom::of(&record.item.case, failure))
}

/// The bytes of two inputs that lie between what their fields start and end with alike.
fn distance(one: &Fields, other: &Fields) -> usize {
    let between = |name: &str| {
        let [a, b] = [one, other].map(|input| input.get(name).map(contents).unwrap_or_default());
        let start = first_difference(&a, &b);
        let ends = a[start..].iter().rev().zip(b[start..].iter().rev());
        a.len() + b.len() - 2 * (start + ends.take_while(|(a, b)| a == b).count())
    };
    one.iter().chain(other.iter()).map(|field| between(field.0)).sum()
}
