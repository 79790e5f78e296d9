//! What passes between a runner and one instance of an adapter.

use super::{Answer, OpError};
use crate::engine::vector::Case;

/// One instance of an adapter: a thread, a long-lived process, or a process for each case.
pub trait Driver: Send {
    /// Answers all of `work`, in order, unless the run is interrupted.
    fn serve(&mut self, work: &mut dyn Work);
}

/// A queue of cases that wait for their replies.
pub trait Work {
    fn waiting(&self) -> usize;

    /// The case at this place in the queue.
    fn case(&self, place: usize) -> &Case;

    /// Lengthens the queue if it is short. It blocks only when the queue is empty.
    fn refill(&mut self) -> Refill;

    /// Lengthens the queue well beyond what the driver is about to need, if it can.
    fn look_ahead(&mut self) {}

    /// Gives the first case its reply, and takes it off the queue.
    fn finish(&mut self, reply: Reply);
}

/// What may follow the cases that are now in a queue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Refill {
    More,
    /// Nothing for now, but the driver will be asked again.
    Pause,
    /// Nothing: the driver can shut down.
    End,
}

/// What became of one request.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reply {
    pub answer: Answer,
    /// Set when the adapter gave no answer at all. `answer` is then an error that says why.
    pub breakdown: Option<Breakdown>,
    /// The tail of stderr, where it may explain something.
    pub stderr: String,
}

impl From<Answer> for Reply {
    fn from(answer: Answer) -> Self {
        Self { answer, breakdown: None, stderr: String::new() }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Breakdown {
    Crash,
    Timeout,
    /// Output that is not the reply that was due.
    Protocol,
    /// The adapter was given up on, or would not start again.
    NotRun,
}

/// A breakdown that is not yet pinned on a case.
#[derive(Debug, Clone)]
pub struct Trouble {
    pub breakdown: Breakdown,
    pub message: String,
    pub stderr: String,
}

impl Trouble {
    pub fn new(breakdown: Breakdown, message: impl Into<String>) -> Self {
        Self { breakdown, message: message.into(), stderr: String::new() }
    }

    /// The message, and then the tail of stderr.
    pub fn describe(&self) -> String {
        let tail = self.stderr.lines().map(|line| format!("\n  stderr | {line}"));
        [self.message.clone()].into_iter().chain(tail).collect()
    }
}

impl From<Trouble> for Reply {
    fn from(Trouble { breakdown, message, stderr }: Trouble) -> Self {
        Self { answer: Err(OpError::Error(message)), breakdown: Some(breakdown), stderr }
    }
}

/// The replies to these cases. There are fewer only if the run is interrupted.
pub fn ask(driver: &mut dyn Driver, cases: &[&Case]) -> Vec<Reply> {
    struct List<'a>(&'a [&'a Case], Vec<Reply>);

    impl Work for List<'_> {
        fn waiting(&self) -> usize {
            (self.0.len() - self.1.len()).min(512)
        }

        fn case(&self, place: usize) -> &Case {
            self.0[self.1.len() + place]
        }

        fn refill(&mut self) -> Refill {
            if self.1.len() + self.waiting() < self.0.len() { Refill::More } else { Refill::Pause }
        }

        fn finish(&mut self, reply: Reply) {
            self.1.push(reply);
        }
    }

    let mut list = List(cases, Vec::with_capacity(cases.len()));
    driver.serve(&mut list);
    list.1
}

/// Serves `work` with a function that answers one case, or gives `None` when interrupted.
pub fn serve_each(work: &mut dyn Work, mut answer: impl FnMut(&Case) -> Option<Reply>) {
    loop {
        if work.waiting() == 0 {
            work.refill();
        }
        let Some(reply) = (work.waiting() > 0).then(|| answer(work.case(0))).flatten() else {
            return;
        };
        work.finish(reply);
    }
}
