//! Who says what the right answer is. The main type is [`Referee`].

use std::sync::{Mutex, PoisonError};

use super::judge::{Judgement, judge};
use crate::engine::adapter::{Answer, Connection, Driver, OpError, Reply, ask, call_guarded};
use crate::engine::protocol::Ops;
use crate::engine::support::text::quote;
use crate::engine::vector::{Case, Expect, Fields};

/// The built-in reference for its own ops, and for any other, the adapter that the user named.
pub struct Referee<'a> {
    pub ops: &'a Ops,
    adapter: Option<&'a dyn Consult>,
}

/// Hides the lifetime of a driver, which would otherwise bind all that holds a [`Referee`].
trait Consult: Sync {
    fn has_op(&self, op: &str) -> bool;
    fn ask(&self, cases: &[&Case]) -> Vec<Reply>;
}

/// One instance of an adapter that any thread may ask.
pub struct Consultant<'a>(&'a Connection<'a>, Mutex<Box<dyn Driver + 'a>>);

impl<'a> Consultant<'a> {
    pub fn new(connection: &'a Connection<'a>) -> Self {
        Self(connection, Mutex::new(connection.driver()))
    }
}

impl Consult for Consultant<'_> {
    fn has_op(&self, op: &str) -> bool {
        self.0.has_op(op)
    }

    fn ask(&self, cases: &[&Case]) -> Vec<Reply> {
        ask(&mut **self.1.lock().unwrap_or_else(PoisonError::into_inner), cases)
    }
}

impl<'a> Referee<'a> {
    pub fn new(ops: &'a Ops, adapter: Option<&'a Consultant>) -> Self {
        Self { ops, adapter: adapter.map(|adapter| adapter as &dyn Consult) }
    }

    pub fn has_op(&self, op: &str) -> bool {
        self.ops.is_built_in(op) || self.adapter.is_some_and(|adapter| adapter.has_op(op))
    }

    pub fn answer(&self, op: &str, input: &Fields) -> Answer {
        if self.ops.is_built_in(op) {
            return call_guarded(|| self.ops.run(op, input)).answer;
        }
        self.answers(&[&Case::request(op, input.clone())]).remove(0)
    }

    pub fn judge<'e>(&self, expect: &'e Expect, answer: &Answer) -> Judgement<'e> {
        judge(expect, answer, &|op, input| self.answer(op, input))
    }

    /// An answer for each case. An adapter gets all of its cases at once.
    pub fn answers(&self, cases: &[&Case]) -> Vec<Answer> {
        let is_asked = |case: &&Case| !self.ops.is_built_in(&case.op) && self.has_op(&case.op);
        let asked: Vec<_> = cases.iter().copied().filter(is_asked).collect();
        let mut replies = self
            .adapter
            .iter()
            .filter(|_| !asked.is_empty())
            .flat_map(|adapter| adapter.ask(&asked));
        let answer = |case: &&Case| match is_asked(case).then(|| replies.next()).flatten() {
            Some(reply) => reply.answer,
            None if self.ops.is_built_in(&case.op) => self.answer(&case.op, &case.input),
            None => Err(OpError::Error(format!(
                "no reference has the op {}; {NAME_ONE}",
                quote(&case.op)
            ))),
        };
        cases.iter().map(answer).collect()
    }
}

pub const NAME_ONE: &str =
    "name an adapter as the reference with --reference, or with `reference` in the config";
