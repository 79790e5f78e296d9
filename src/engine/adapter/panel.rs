//! Several adapters that are all asked the same questions. The main type is [`Panel`].

use std::thread;

use super::{Connection, Driver, Finding, Gap, Reply, Spec, ask, connect};
use crate::engine::support::error::Error;
use crate::engine::support::interrupt;
use crate::engine::support::text::excerpt;
use crate::engine::vector::Case;

const STACK: usize = 16 << 20;

pub struct Panel<'a> {
    pub names: Vec<String>,
    connections: &'a [Connection<'a>],
    drivers: Vec<Box<dyn Driver + 'a>>,
}

/// Why a panel's work ended without a result.
pub enum Stop {
    Interrupted,
    BadInput(Error),
    WouldNotStart(String),
    /// An adapter broke the protocol, and no request can take the blame.
    Misbehaved(String),
    NoCase(String),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::BadInput(error)
    }
}

impl Panel<'_> {
    pub fn convene<T>(
        specs: &[&Spec],
        work: impl FnOnce(&mut Panel) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let (mut names, mut connections) = (Vec::new(), Vec::new());
        for (name, started) in connect(specs.iter().copied()) {
            let name = excerpt(name, 120);
            connections.push(started.map_err(|cause| match interrupt::is_requested() {
                true => Stop::Interrupted,
                false => Stop::WouldNotStart(format!("{name}: {cause}")),
            })?);
            names.push(name);
        }
        let drivers = connections.iter().map(Connection::driver).collect();
        work(&mut Panel { names, connections: &connections, drivers })
    }

    pub fn has_op(&self, adapter: usize, op: &str) -> bool {
        self.connections[adapter].has_op(op)
    }

    pub fn covers(&self, adapter: usize, case: &Case) -> bool {
        self.connections[adapter].covers(case)
    }

    /// Whether the case needs a part that the adapter does without.
    pub fn lacks(&self, adapter: usize, case: &Case) -> bool {
        matches!(self.connections[adapter].gap(case), Some(Gap::Part(_)))
    }

    /// One adapter's reply to each case; `None` where it does not cover the case.
    pub fn ask_one(&mut self, adapter: usize, cases: &[&Case]) -> Result<Vec<Option<Reply>>, Stop> {
        consult(
            &self.names[adapter],
            &self.connections[adapter],
            &mut *self.drivers[adapter],
            cases,
        )
    }

    /// For each case, each adapter's reply. The adapters work at the same time.
    pub fn ask_all(&mut self, cases: &[&Case]) -> Result<Vec<Vec<Option<Reply>>>, Stop> {
        let seats = self.names.iter().zip(self.connections).zip(&mut self.drivers);
        let by_adapter = thread::scope(|scope| {
            let threads = seats.map(|((name, connection), driver)| {
                let thread = thread::Builder::new().stack_size(STACK);
                let started = thread
                    .spawn_scoped(scope, move || consult(name, connection, &mut **driver, cases));
                started.map_err(|cause| {
                    Stop::WouldNotStart(format!("{name}: no thread for it: {cause}"))
                })
            });
            let threads: Vec<_> = threads.collect();
            let join = |thread: thread::ScopedJoinHandle<_>| {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            };
            threads.into_iter().map(|thread| join(thread?)).collect::<Result<Vec<_>, _>>()
        })?;
        let mut by_adapter: Vec<_> = by_adapter.into_iter().map(Vec::into_iter).collect();
        Ok(cases
            .iter()
            .map(|_| by_adapter.iter_mut().map(|replies| replies.next().flatten()).collect())
            .collect())
    }
}

fn consult(
    name: &str,
    connection: &Connection,
    driver: &mut dyn Driver,
    cases: &[&Case],
) -> Result<Vec<Option<Reply>>, Stop> {
    let covered: Vec<_> = cases.iter().copied().filter(|case| connection.covers(case)).collect();
    let mut replies = ask(driver, &covered).into_iter();
    if interrupt::is_requested() {
        return Err(Stop::Interrupted);
    }
    for finding in connection.findings() {
        match finding {
            Finding::WouldNotStart(cause) => {
                return Err(Stop::WouldNotStart(format!("{name}: {cause}")));
            }
            Finding::Misbehaved(cause) => return Err(Stop::Misbehaved(format!("{name}: {cause}"))),
            Finding::Note(_) => {}
        }
    }
    Ok(cases.iter().map(|case| connection.covers(case).then(|| replies.next())?).collect())
}
