//! The work of one in-process instance. The main type is [`Lone`].

use super::record::{Sink, Source};
use super::{Item, Record, Standard};
use crate::engine::adapter::{Connection, Refill, Reply, Work};
use crate::engine::support::interrupt;
use crate::engine::vector::Case;

/// With no pipe to fill and no order to restore, one case at a time goes from the source to the
/// sink, and the next is read into its buffers.
pub struct Lone<'r, 'a> {
    connection: &'r Connection<'r>,
    standard: Standard<'r>,
    source: Source<'r, 'a>,
    sink: Sink<'r, 'a>,
    slot: Option<Item<'a>>,
    is_waiting: bool,
}

impl<'r, 'a> Lone<'r, 'a> {
    pub fn new(
        connection: &'r Connection<'r>,
        standard: Standard<'r>,
        source: Source<'r, 'a>,
        sink: Sink<'r, 'a>,
    ) -> Self {
        Self { connection, standard, source, sink, slot: None, is_waiting: false }
    }

    fn pass_on(&mut self, record_of: impl FnOnce(Item<'a>) -> Record<'a>) {
        let Some(item) = self.slot.take() else { return };
        let mut record = record_of(item);
        (self.sink)(&mut record);
        self.slot = Some(record.item);
    }
}

impl Work for Lone<'_, '_> {
    fn waiting(&self) -> usize {
        self.is_waiting.into()
    }

    fn case(&self, place: usize) -> &Case {
        &self.slot.as_slice()[place].case
    }

    fn refill(&mut self) -> Refill {
        while !self.is_waiting && !interrupt::is_requested() {
            (self.source)(&mut self.slot);
            let Some(item) = &self.slot else { break };
            match self.connection.gap(&item.case) {
                Some(gap) => self.pass_on(|item| Record::not_covered(item, gap)),
                None => self.is_waiting = true,
            }
        }
        if self.is_waiting { Refill::More } else { Refill::End }
    }

    fn finish(&mut self, reply: Reply) {
        let standard = self.standard;
        self.pass_on(|item| standard.record(item, reply));
        self.is_waiting = false;
    }
}
