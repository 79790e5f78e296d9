//! Sharing cases out among the instances of an adapter, and putting the records back in order.
//!
//! There is no thread but the workers. Each reads a batch from the source, has it answered and
//! judged, and passes on whatever is next in order.

use std::collections::{HashMap, VecDeque};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::lone::Lone;
use super::record::{Sink, Source};
use super::{Item, Record, Standard};
use crate::engine::adapter::{Connection, Refill, Reply, Work};
use crate::engine::support::interrupt;
use crate::engine::vector::Case;

const MAX_BATCH: usize = 256;
const MAX_BATCH_BYTES: usize = 1 << 20;
/// No batch is read while this much is read but not yet passed on, which bounds memory.
const WINDOW_BYTES: usize = 16 << 20;
/// Batches grow from one case until they take about this long, so slow cases spread evenly.
const BATCH_TIME: Duration = Duration::from_millis(4);
/// Room for values that are nested to the limit, in an unoptimised build.
const STACK: usize = 16 << 20;

/// Gives `sink` a record for each item, in order. If interrupted, it gives those that finished.
pub fn run<'a>(
    connection: &Connection,
    standard: Standard,
    jobs: usize,
    source: Source<'_, 'a>,
    sink: Sink<'_, 'a>,
) {
    if jobs == 1 && connection.is_in_process() {
        let lone = Mutex::new(Lone::new(connection, standard, source, sink));
        return on_threads(1, || connection.driver().serve(&mut *lock(&lone)));
    }
    let shared = Shared {
        connection,
        standard,
        intake: Mutex::new(Intake { source, next: 0, is_done: false }),
        outlet: Mutex::new(Outlet { sink, next: 0, ready: HashMap::new(), open_bytes: 0 }),
        room: Condvar::new(),
    };
    on_threads(jobs, || {
        let mut worker = Worker {
            shared: &shared,
            batches: VecDeque::new(),
            queue: VecDeque::new(),
            size: 1,
            clock: Instant::now(),
            is_done: false,
        };
        connection.driver().serve(&mut worker);
        worker.batches.drain(..).for_each(|batch| shared.deliver(batch));
    });
}

fn on_threads(count: usize, work: impl Fn() + Sync) {
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().stack_size(STACK).spawn_scoped(scope, &work).ok();
        if (0..count).filter_map(spawn).count() == 0 {
            work();
        }
    });
}

struct Shared<'r, 'a> {
    connection: &'r Connection<'r>,
    standard: Standard<'r>,
    intake: Mutex<Intake<'r, 'a>>,
    outlet: Mutex<Outlet<'r, 'a>>,
    room: Condvar,
}

struct Intake<'r, 'a> {
    source: Source<'r, 'a>,
    next: u64,
    is_done: bool,
}

struct Outlet<'r, 'a> {
    sink: Sink<'r, 'a>,
    next: u64,
    ready: HashMap<u64, Batch<'a>>,
    open_bytes: usize,
}

struct Batch<'a> {
    number: u64,
    bytes: usize,
    /// How many of its cases still wait in the worker's queue.
    waiting: usize,
    records: Vec<Record<'a>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Shared<'_, 'a> {
    fn deliver(&self, mut batch: Batch<'a>) {
        batch.records.sort_unstable_by_key(|record| record.item.index);
        let outlet = &mut *lock(&self.outlet);
        if batch.number != outlet.next {
            outlet.ready.insert(batch.number, batch);
            return;
        }
        let was_full = outlet.open_bytes > WINDOW_BYTES;
        let mut due = Some(batch);
        while let Some(mut batch) = due {
            outlet.next += 1;
            outlet.open_bytes -= batch.bytes;
            batch.records.iter_mut().for_each(&mut *outlet.sink);
            due = outlet.ready.remove(&outlet.next);
        }
        // Waking is a system call, even when nobody waits.
        if was_full {
            self.room.notify_all();
        }
    }

    /// A worker that has cases in hand must not wait: they may be what the others wait for.
    fn has_room(&self, may_wait: bool) -> bool {
        let mut outlet = lock(&self.outlet);
        while may_wait && outlet.open_bytes > WINDOW_BYTES {
            outlet = self.room.wait(outlet).unwrap_or_else(PoisonError::into_inner);
        }
        outlet.open_bytes <= WINDOW_BYTES
    }
}

struct Worker<'s, 'r, 'a> {
    shared: &'s Shared<'r, 'a>,
    batches: VecDeque<Batch<'a>>,
    queue: VecDeque<Item<'a>>,
    size: usize,
    /// When the last batch was finished.
    clock: Instant,
    is_done: bool,
}

impl Worker<'_, '_, '_> {
    /// Takes a batch of up to `size` cases. `false` if there is no room for one, or nothing left.
    fn take(&mut self, size: usize) -> bool {
        if self.is_done || !self.shared.has_room(self.queue.is_empty()) {
            return false;
        }
        let mut intake = lock(&self.shared.intake);
        let mut batch =
            Batch { number: intake.next, bytes: 0, waiting: 0, records: Vec::with_capacity(size) };
        intake.next += 1;
        intake.is_done |= interrupt::is_requested();
        while !intake.is_done && batch.waiting < size && batch.bytes < MAX_BATCH_BYTES {
            let mut slot = None;
            (intake.source)(&mut slot);
            let Some(item) = slot else {
                intake.is_done = true;
                break;
            };
            batch.bytes += 1024 + item.case.size();
            if let Some(gap) = self.shared.connection.gap(&item.case) {
                batch.records.push(Record::not_covered(item, gap));
            } else {
                batch.waiting += 1;
                self.queue.push_back(item);
            }
        }
        self.is_done = intake.is_done;
        drop(intake);
        lock(&self.shared.outlet).open_bytes += batch.bytes;
        if batch.waiting == 0 {
            self.shared.deliver(batch)
        } else {
            self.batches.push_back(batch)
        }
        true
    }
}

impl Work for Worker<'_, '_, '_> {
    fn waiting(&self) -> usize {
        self.queue.len()
    }

    fn case(&self, place: usize) -> &Case {
        &self.queue[place].case
    }

    fn refill(&mut self) -> Refill {
        // A driver that asks while it still has cases is pipelining, and wants a batch in reserve.
        let wanted = if self.queue.is_empty() { 1 } else { 2 * self.size };
        while self.queue.len() < wanted && self.take(self.size) {}
        if self.is_done { Refill::End } else { Refill::More }
    }

    fn look_ahead(&mut self) {
        self.take(MAX_BATCH);
    }

    fn finish(&mut self, reply: Reply) {
        let (Some(item), Some(batch)) = (self.queue.pop_front(), self.batches.front_mut()) else {
            return;
        };
        batch.records.push(self.shared.standard.record(item, reply));
        batch.waiting -= 1;
        if let Some(batch) = (batch.waiting == 0).then(|| self.batches.pop_front()).flatten() {
            self.shared.deliver(batch);
            let took = std::mem::replace(&mut self.clock, Instant::now()).elapsed();
            if took < BATCH_TIME {
                self.size = (self.size * 2).min(MAX_BATCH);
            } else if took > 4 * BATCH_TIME {
                self.size = self.size.div_ceil(2);
            }
        }
    }
}
