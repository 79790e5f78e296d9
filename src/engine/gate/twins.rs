//! A refusal counts only if the adapter passes the valid case beside it. The main type is
//! [`Witness`].

use std::collections::HashMap;

use crate::engine::adapter::{Connection, Driver, Gap, ask};
use crate::engine::runner::{Record, Referee, Verdict};
use crate::engine::suite::Plan;

/// Follows one adapter's records in order. It asks for a twin itself only if that has not run:
/// if it comes later, or a filter or a shard leaves it out.
pub struct Witness<'a> {
    plan: &'a Plan,
    connection: &'a Connection<'a>,
    referee: &'a Referee<'a>,
    /// By the index of each case, whether the answer was right, where there was one.
    seen: Vec<Option<bool>>,
    asked: HashMap<u64, bool>,
    driver: Option<Box<dyn Driver + 'a>>,
}

impl<'a> Witness<'a> {
    pub fn new(plan: &'a Plan, connection: &'a Connection<'a>, referee: &'a Referee<'a>) -> Self {
        Self { plan, connection, referee, seen: Vec::new(), asked: HashMap::new(), driver: None }
    }

    /// Puts "not covered" in place of a pass that proves nothing. A failure stays one.
    pub fn review(&mut self, record: &mut Record) {
        let is_right = matches!(record.verdict, Verdict::Pass | Verdict::Stale);
        let index = record.item.index as usize;
        self.seen.resize(self.seen.len().max(index + 1), None);
        self.seen[index] = Some(is_right);
        let Some(name) = record.item.twin_name().filter(|_| is_right) else { return };
        let is_proven = self.plan.twin_of(&record.item).is_some_and(|twin| {
            self.seen.get(twin.index as usize).copied().flatten().unwrap_or_else(|| {
                *self.asked.entry(twin.index).or_insert_with(|| {
                    let driver = self.driver.get_or_insert_with(|| self.connection.driver());
                    self.connection.covers(&twin.case)
                        && ask(&mut **driver, &[&twin.case]).iter().any(|reply| {
                            self.referee.judge(&twin.case.expect, &reply.answer).is_met()
                        })
                })
            })
        });
        if !is_proven {
            (record.verdict, record.choice) = (Verdict::NotCovered, None);
            record.gap = Some(Box::new(Gap::Twin(name)));
        }
    }
}
